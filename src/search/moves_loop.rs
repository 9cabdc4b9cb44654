//! Trying a node's moves: which to skip, and how deep to search the rest.

use arrayvec::ArrayVec;

use super::alpha_beta::{Node, reward};
use super::categories::Classifier;
use super::cost::{Candidate, surcharge};
use super::depth::Depth;
use super::exchange::gains_at_least;
use super::parameters as tuned;
use super::picker::{Picker, Surroundings, history, is_tactical};
use super::probabilities::Context;
use super::statistics::Arrival;
use super::worker::Worker;
use super::{Bound, DepthPolicy};
use crate::eval::Score;
use crate::shogi::{CheckSquares, Move};

impl Worker<'_> {
    /// The best score, and its move if that is above alpha.
    pub fn try_moves<const PRINCIPAL: bool>(&mut self, node: &Node) -> (Score, Option<Move>) {
        let (attacks, checks) = (self.line.attacks(), CheckSquares::of(self.line.position()));
        let around = Surroundings { attacks, checks, antecedents: node.antecedents };
        let parent = &self.plies[node.ply - 1];
        let classifier = Classifier::new(self.line.position(), &attacks, parent.played);
        let probabilities = self.shared.knowledge.move_probabilities;
        let surprises = match self.shared.request.depth_policy {
            _ if !probabilities.is_trained() => None,
            DepthPolicy::History => {
                Some(probabilities.surprises(Some(Context::new(self.line.position(), parent.category))))
            }
            DepthPolicy::Category => Some(probabilities.surprises(None)),
            DepthPolicy::Plain => None,
        };
        let mut picker = Picker::new(node.hash_move, self.plies[node.ply].killers);
        let (mut alpha, mut best, mut best_move, mut rank) = (node.alpha, -Score::INFINITE, None, 0);
        let mut failures = ArrayVec::<Move, 32>::new();
        let plies = node.depth.whole_plies();
        let quiets_wanted = tuned::QUIET_MOVES_BASE + plies * plies * (1 + i32::from(node.improving)) / 2;

        while let Some(mv) = picker.next(self.line.position(), self.statistics, &around) {
            if Some(mv) == node.excluded {
                continue;
            }
            rank += 1;
            let position = self.line.position();
            let safe = classifier.is_safe(position, mv);
            let categories = surprises.map(|_| classifier.categories(position, &around.checks, mv, safe));
            let candidate = Candidate {
                mv,
                safe,
                surprise: surprises.zip(categories).map(|(surprises, categories)| surprises.of(categories)),
                rank,
                tactical: is_tactical(position, mv),
                checks: around.checks.is_check(mv, position.landed_piece(mv)),
                history: history(position, mv, self.statistics, node.antecedents),
            };
            let surcharge = surcharge(node, &candidate);

            // Nothing is skipped until some move avoids a loss, so every mate score is true.
            if !best.is_loss() {
                if rank >= quiets_wanted {
                    picker.skip_quiets();
                }
                if self.is_hopeless(node, &candidate, alpha, surcharge) {
                    continue;
                }
            }
            let depth = match self.extension(node, mv) {
                Ok(extension) => node.depth - Depth::PLY + extension,
                Err(cut) => return (cut, None),
            };
            self.plies[node.ply].category = categories.map(|categories| categories.first());
            let score = self.search_move::<PRINCIPAL>(
                mv,
                (alpha, node.beta),
                depth,
                (rank > 1).then_some(surcharge),
                node.expects_cut,
            );
            if self.stopped {
                return (best, None);
            }

            best = best.max(score);
            if score > alpha {
                (alpha, best_move) = (score, Some(mv));
                if PRINCIPAL {
                    self.adopt_variation(mv);
                }
                if score >= node.beta {
                    break;
                }
            } else {
                let _ = failures.try_push(mv);
            }
        }

        if let Some(mv) = best_move {
            self.reward_best(node, mv, &failures);
        }
        match (rank, node.excluded) {
            (0, None) => (Score::mated_in(node.ply), None),
            (0, Some(_)) => (node.alpha, None),
            _ => (best, best_move),
        }
    }

    /// Searches one move to `depth`. Any but the first has a `surcharge`: it must first beat alpha
    /// at that much less depth, and is searched in full only if it does.
    pub fn search_move<const PRINCIPAL: bool>(
        &mut self,
        mv: Move,
        (alpha, beta): (Score, Score),
        depth: Depth,
        surcharge: Option<Depth>,
        expects_cut: bool,
    ) -> Score {
        self.descend(Some(mv));
        let reduced =
            surcharge.map(|surcharge| (depth - surcharge).max(Depth::PLY)).filter(|&reduced| reduced < depth);
        let mut score = reduced
            .map_or(Score::INFINITE, |reduced| -self.search::<false>(-alpha - 1, -alpha, reduced, true));
        // The first try may have fallen short by too little to be worth repeating.
        let repeats = reduced.is_none_or(|reduced| reduced.whole_plies() < depth.whole_plies());
        if score > alpha && repeats && (!PRINCIPAL || surcharge.is_some()) {
            score = -self.search::<false>(-alpha - 1, -alpha, depth, !expects_cut);
        }
        if PRINCIPAL && score > alpha {
            score = -self.search::<true>(-beta, -alpha, depth, false);
        }
        self.ascend();
        score
    }

    fn is_hopeless(&self, node: &Node, candidate: &Candidate, alpha: Score, surcharge: Depth) -> bool {
        let (position, plies) = (self.line.position(), node.depth.whole_plies());
        let loses_more_than = |loss: i32| !candidate.safe && !gains_at_least(position, candidate.mv, -loss);
        if candidate.tactical || candidate.checks {
            return loses_more_than(tuned::FORCING_LOSS_PER_PLY * plies);
        }
        let plies_after = (plies - surcharge.whole_plies()).max(1);
        let reach = tuned::FUTILITY_BASE + tuned::FUTILITY_PER_PLY * (plies_after - 1);
        let futile =
            plies_after <= tuned::FUTILITY_PLIES && node.evaluation.is_some_and(|now| now + reach <= alpha);
        futile
            || candidate.history < -tuned::BAD_HISTORY_PER_PLY * plies
            || loses_more_than(tuned::QUIET_LOSS_PER_PLY_SQUARED * plies_after * plies_after)
    }

    /// Extends the hash move if no other comes near it. If another also reaches beta, one of
    /// the two will hold, and the error is the node's score.
    fn extension(&mut self, node: &Node, mv: Move) -> Result<Depth, Score> {
        let plies = node.depth.whole_plies();
        let worth_testing = Some(mv) == node.hash_move
            && plies >= tuned::SINGULAR_FROM_PLIES
            && node.ply < 2 * self.iteration as usize;
        let entry = node.entry.filter(|entry| worth_testing && entry.depth >= node.depth - Depth::plies(3));
        let Some((known, Bound::Lower | Bound::Exact)) =
            entry.and_then(|entry| entry.score).filter(|(score, _)| !score.is_decisive())
        else {
            return Ok(Depth::ZERO);
        };
        let bar = known - tuned::SINGULAR_MARGIN_PER_PLY * plies;
        self.plies[node.ply].excluded = Some(mv);
        let second =
            self.search::<false>(bar - 1, bar, Depth((node.depth - Depth::PLY).0 / 2), node.expects_cut);
        self.plies[node.ply].excluded = None;
        if second < bar {
            Ok(Depth::PLY)
        } else if bar >= node.beta {
            Err(bar)
        } else {
            Ok(if known >= node.beta { Depth::plies(-1) } else { Depth::ZERO })
        }
    }

    fn reward_best(&mut self, node: &Node, best: Move, failures: &[Move]) {
        let (position, bonus) = (self.line.position(), reward(node.depth));
        let quiet = !is_tactical(position, best);
        for (mv, bonus) in failures.iter().map(|&mv| (mv, -bonus)).chain([(best, bonus)]) {
            if is_tactical(position, mv) {
                self.statistics.reward_capture(position, mv, bonus);
            } else if quiet {
                self.statistics.reward_quiet(
                    position.side_to_move(),
                    mv,
                    Arrival::of(position, mv),
                    node.antecedents,
                    bonus,
                );
            }
        }
        let killers = &mut self.plies[node.ply].killers;
        if quiet && killers[0] != Some(best) {
            *killers = [Some(best), killers[0]];
        }
    }
}
