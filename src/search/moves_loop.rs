//! Trying a node's moves: which to skip, and how deep to search the rest.

use arrayvec::ArrayVec;

use super::Bound;
use super::alpha_beta::Node;
use super::categories::Classifier;
use super::cost::Candidate;
use super::depth::Depth;
use super::exchange::gains_at_least;
use super::picker::{Picker, Quiets, Surroundings};
use super::queue::is_tactical;
use super::statistics::Arrival;
use super::worker::Worker;
use crate::eval::Score;
use crate::shogi::{CheckSquares, Move};
use crate::system::cpu::accelerated;

/// This many cuts among a node's children say that its later moves will fare no better.
const REFUTATIONS: u32 = 3;

impl<'a> Worker<'a> {
    /// The best score, and its move if that is above alpha.
    pub fn try_moves<const PRINCIPAL: bool>(&mut self, node: &Node) -> (Score, Option<Move>) {
        accelerated(
            #[inline(always)]
            || self.try_each_move::<PRINCIPAL>(node),
        )
    }

    #[inline(always)]
    fn try_each_move<const PRINCIPAL: bool>(&mut self, node: &Node) -> (Score, Option<Move>) {
        let around = self.surroundings(node);
        let classifier = Classifier::new(self.line.position(), &around.attacks, around.last);
        let surprises = self.surprises(self.plies[node.ply - 1].category);
        let quiets = if PRINCIPAL { Quiets::All } else { self.quiets_worth_trying(node) };
        let mut picker = Picker::new(node.hash_move, self.plies[node.ply].killers, quiets);
        let (mut alpha, mut best, mut best_move, mut rank) = (node.alpha, -Score::INFINITE, None, 0);
        let mut failures = ArrayVec::<Move, 32>::new();
        let plies = node.depth.whole_plies();
        let last_quiet_rank = self.tuned.quiet_moves_base
            + plies * plies * (1 + i32::from(node.improving)) * self.tuned.quiet_moves_per_ply_squared / 16;

        while let Some(mv) = picker.next(self.line.position(), self.statistics, &around) {
            if Some(mv) == node.excluded {
                continue;
            }
            rank += 1;
            let position = self.line.position();
            let (tactical, checks) =
                (is_tactical(position, mv), around.checks.is_check(mv, position.landed_piece(mv)));
            // Nothing is skipped until some move avoids a loss, so every mate score is true.
            let may_skip = !best.is_loss();
            if may_skip && rank >= last_quiet_rank {
                picker.quiets = Quiets::None;
            }
            let history = self.statistics.of(position, mv, node.antecedents);
            let may_prune = may_skip && !tactical && !checks;
            if may_prune && history < -self.tuned.bad_history_per_ply * plies {
                continue;
            }
            let safe = picker.is_known_safe(position).unwrap_or_else(
                #[inline(always)]
                || classifier.is_safe(position, mv),
            );
            let affordable = self.affordable_loss(tactical || checks, plies);
            if may_skip && !safe && !gains_at_least(position, mv, -affordable) {
                continue;
            }
            self.expect(Some(mv));
            let categories = match surprises {
                Some(_) => Some(classifier.categories(position, &around.checks, mv, safe)),
                None => None,
            };
            let candidate = Candidate {
                mv,
                safe,
                surprise: surprises.zip(categories).map(|(surprises, categories)| surprises.of(categories)),
                doubt: picker.doubt(position, &around, mv),
                rank,
                tactical,
                checks,
                killer: picker.is_at_killer(),
                history,
            };
            let surcharge =
                self.tuned.surcharge(node, &candidate, self.plies[node.ply + 1].cuts > REFUTATIONS);
            if may_prune && self.is_hopeless(node, &candidate, alpha, surcharge) {
                continue;
            }
            let extension = match Some(mv) == node.hash_move {
                true => self.extension::<PRINCIPAL>(node, mv),
                false => Ok(Depth::ZERO),
            };
            let depth = match extension {
                Ok(Depth::ZERO) => node.depth - Depth::PLY + self.tuned.rebate(&candidate),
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
                    self.plies[node.ply].cuts += 1;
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
            // One of the moves left out might have held.
            _ if quiets != Quiets::All && best.is_loss() => {
                (node.evaluation.map_or(node.alpha, |standing| standing.min(node.alpha)), None)
            }
            (0, None) => (Score::mated_in(node.ply), None),
            (0, Some(_)) => (node.alpha, None),
            _ => (best, best_move),
        }
    }

    #[inline(always)]
    fn surroundings(&mut self, node: &Node) -> Surroundings<'a> {
        Surroundings {
            attacks: *self.line.attacks(),
            checks: CheckSquares::of(self.line.position()),
            antecedents: node.antecedents,
            last: self.plies[node.ply - 1].played,
            habits: self.shared.knowledge.habits,
            history_per_habit: self.tuned.history_per_habit,
        }
    }

    /// Moves that would only be skipped are not even generated.
    fn quiets_worth_trying(&self, node: &Node) -> Quiets {
        let plies = node.depth.whole_plies();
        match node.evaluation {
            _ if node.alpha.is_loss() => Quiets::All,
            Some(_) if self.is_futile(node, plies, node.alpha) => Quiets::Checks,
            Some(_) if plies <= self.tuned.sound_drops_plies => Quiets::Sound,
            _ => Quiets::All,
        }
    }

    /// Whether a quiet move and a search of `plies` in all are unlikely to reach `alpha`.
    #[inline(always)]
    fn is_futile(&self, node: &Node, plies: i32, alpha: Score) -> bool {
        let reach = self.tuned.futility_base + self.tuned.futility_per_ply * (plies - 1);
        plies <= self.tuned.futility_plies && node.evaluation.is_some_and(|now| now + reach <= alpha)
    }

    /// Searches one move to `depth`. Any but the first has a `surcharge`: it must first beat alpha
    /// at that much less depth, and is searched in full only if it does.
    #[inline(always)]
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
        let mut score = match reduced {
            Some(reduced) => -self.search::<false>(-alpha - 1, -alpha, reduced, true),
            None => Score::INFINITE,
        };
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

    /// The most that a move may lose in the exchange on its square and still be searched.
    fn affordable_loss(&self, is_forcing: bool, plies: i32) -> i32 {
        plies
            * if is_forcing {
                self.tuned.forcing_loss_per_ply
            } else {
                self.tuned.quiet_loss_per_ply_squared * plies
            }
    }

    /// Judges a quiet move, which has passed at full depth, by what is left once it has paid its surcharge.
    #[inline(always)]
    fn is_hopeless(&self, node: &Node, candidate: &Candidate, alpha: Score, surcharge: Depth) -> bool {
        let (position, plies) = (self.line.position(), node.depth.whole_plies());
        let plies_after = (plies - surcharge.whole_plies()).max(1);
        self.is_futile(node, plies_after, alpha)
            || !(candidate.safe
                || plies_after == plies
                || gains_at_least(position, candidate.mv, -self.affordable_loss(false, plies_after)))
    }

    /// Extends the hash move if no other comes near it. If another also reaches beta, one of
    /// the two will hold, and the error is the node's score.
    fn extension<const PRINCIPAL: bool>(&mut self, node: &Node, mv: Move) -> Result<Depth, Score> {
        let plies = node.depth.whole_plies();
        let worth_testing = plies >= self.tuned.singular_from_plies && node.ply < 2 * self.iteration as usize;
        let entry = node.entry.filter(|entry| worth_testing && entry.depth >= node.depth - Depth::plies(3));
        let Some((known, Bound::Lower | Bound::Exact)) =
            entry.and_then(|entry| entry.score).filter(|(score, _)| !score.is_decisive())
        else {
            return Ok(Depth::ZERO);
        };
        let bar = known - self.tuned.singular_margin_per_ply * plies;
        self.plies[node.ply].excluded = Some(mv);
        let second =
            self.search::<false>(bar - 1, bar, Depth((node.depth - Depth::PLY).0 / 2), node.expects_cut);
        self.plies[node.ply].excluded = None;
        if second < bar {
            // Twice only in the first half of a line, or it could grow without end.
            let is_outstanding = !PRINCIPAL
                && bar - second > self.tuned.outstanding_margin
                && node.ply < self.iteration as usize;
            Ok(Depth::plies(1 + i32::from(is_outstanding)))
        } else if bar >= node.beta {
            Err(bar)
        } else {
            Ok(if known >= node.beta || node.expects_cut { Depth::plies(-1) } else { Depth::ZERO })
        }
    }

    fn reward_best(&mut self, node: &Node, best: Move, failures: &[Move]) {
        let (position, bonus) = (self.line.position(), self.reward(node.depth));
        let malus = bonus * self.tuned.failure_share / 16;
        let quiet = !is_tactical(position, best);
        for (mv, bonus) in failures.iter().map(|&mv| (mv, -malus)).chain([(best, bonus)]) {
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
