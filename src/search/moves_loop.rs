//! Trying a node's moves: which to skip, and how deep to search the rest.

use arrayvec::ArrayVec;

use super::Bound;
use super::alpha_beta::SearchNode;
use super::depth::Depth;
use super::histories::PieceTo;
use super::picker::{Picker, Quiets, Surroundings};
use super::reductions::Candidate;
use super::worker::Worker;
use crate::policy::{Classifier, Recent, is_tactical};
use crate::score::Score;
use crate::shogi::see_at_least;
use crate::shogi::{CheckSquares, Move};
use crate::system::cpu::accelerated;

/// This many cutoffs among a node's children say that its later moves will fare no better.
const MANY_CUTOFFS: u32 = 3;

impl<'a> Worker<'a> {
    /// The best score, and its move if that is above alpha.
    pub fn try_moves<const PRINCIPAL: bool>(&mut self, node: &SearchNode) -> (Score, Option<Move>) {
        accelerated(
            #[inline(always)]
            || self.try_each_move::<PRINCIPAL>(node),
        )
    }

    #[inline(always)]
    fn try_each_move<const PRINCIPAL: bool>(&mut self, node: &SearchNode) -> (Score, Option<Move>) {
        let quiets = if PRINCIPAL { Quiets::All } else { self.quiets_worth_trying(node) };
        let around = self.surroundings(node, quiets);
        let classifier = Classifier::new(self.line.position(), &around.attacks, around.recent.last);
        let surprisals = self.surprisals(around.recent.category);
        let mut picker = Picker::new(node.hash_move, self.plies[node.ply].killers, quiets);
        let (mut alpha, mut best, mut best_move, mut rank) = (node.alpha, -Score::INFINITE, None, 0);
        let mut failures = ArrayVec::<Move, 32>::new();
        let plies = node.depth.whole_plies();
        // The most that a move skipped as futile was thought to reach.
        let mut skipped_reach = self.futile_reach(node, plies, alpha).filter(|_| quiets == Quiets::Checks);
        let last_quiet_rank = self.tuned.late_move_base
            + plies * plies * (1 + i32::from(node.improving)) * self.tuned.late_move_per_ply_squared / 16;

        while let Some(mv) =
            picker.next(self.line.position(), self.histories, self.predictions, &around, &self.tuned)
        {
            if Some(mv) == node.excluded {
                continue;
            }
            rank += 1;
            let position = self.line.position();
            let (tactical, checks) =
                (is_tactical(position, mv), around.checks.is_check(mv, position.landed_piece(mv)));
            // Nothing is skipped until some move avoids a loss, so every mate score is true.
            let may_skip = !best.is_loss();
            // Late move pruning, and then pruning by history, by the policy and by SEE.
            if may_skip && rank >= last_quiet_rank {
                picker.quiets = Quiets::None;
            }
            let history = self.histories.of(position, mv, node.earlier_moves);
            let may_prune = may_skip && !tactical && !checks;
            if may_prune && history < -self.tuned.history_pruning_per_ply * plies {
                continue;
            }
            let predicted = picker.surprisal(mv);
            let limit = || self.tuned.greatest_surprisal(plies, history, tactical || checks);
            if may_skip && predicted.is_some_and(|surprisal| i32::from(surprisal.0) > limit()) {
                continue;
            }
            let safe = picker.is_known_safe(position).unwrap_or_else(
                #[inline(always)]
                || classifier.is_safe(position, mv),
            );
            let affordable = self.see_margin(tactical || checks, plies);
            if may_skip && !safe && !see_at_least(position, mv, -affordable) {
                continue;
            }
            self.prefetch_child(Some(mv));
            let categories = match surprisals {
                Some(_) => Some(classifier.categories(position, &around.checks, mv, safe)),
                None => None,
            };
            let candidate = Candidate {
                safe,
                surprisal: surprisals
                    .zip(categories)
                    .map(|(surprisals, categories)| surprisals.of(categories)),
                predicted,
                policy_gap: picker.policy_gap(position, &around, mv),
                rank,
                tactical,
                checks,
                killer: picker.is_at_killer(),
                history,
            };
            let reduction =
                self.tuned.reduction(node, &candidate, self.plies[node.ply + 1].cutoffs > MANY_CUTOFFS);
            // A quiet move that has passed at full depth is judged again, by what its reduction leaves.
            if may_prune {
                let plies_after = (plies - reduction.whole_plies()).max(1);
                if let Some(reach) = self.futile_reach(node, plies_after, alpha) {
                    skipped_reach = skipped_reach.max(Some(reach));
                    continue;
                }
                let affordable = self.see_margin(false, plies_after);
                if !safe && plies_after < plies && !see_at_least(position, mv, -affordable) {
                    continue;
                }
            }
            let extension = match Some(mv) == node.hash_move {
                true => self.singular_extension::<PRINCIPAL>(node, mv),
                false => Ok(Depth::ZERO),
            };
            let depth = match extension {
                Ok(Depth::ZERO) => node.depth - Depth::PLY + self.tuned.fractional_extension(&candidate),
                Ok(extension) => node.depth - Depth::PLY + extension,
                Err(cut) => return (cut, None),
            };
            self.plies[node.ply].category = categories.map(|categories| categories.first());
            let score = self.search_move::<PRINCIPAL>(
                mv,
                (alpha, node.beta),
                depth,
                (rank > 1).then_some(reduction),
                node.cut_node,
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
                    self.plies[node.ply].cutoffs += 1;
                    break;
                }
            } else {
                let _ = failures.try_push(mv);
            }
        }

        if let Some(mv) = best_move {
            self.update_histories(node, mv, &failures);
        }
        match (rank, node.excluded) {
            // One of the moves left out might have held.
            _ if quiets != Quiets::All && best.is_loss() => {
                (node.evaluation.map_or(node.alpha, |evaluation| evaluation.min(node.alpha)), None)
            }
            (0, None) => (Score::mated_in(node.ply), None),
            (0, Some(_)) => (node.alpha, None),
            // An upper bound must allow for the moves that were skipped.
            _ if !best.is_loss() => {
                (skipped_reach.map_or(best, |reach| best.max(reach.min(node.alpha))), best_move)
            }
            _ => (best, best_move),
        }
    }

    #[inline(always)]
    fn surroundings(&mut self, node: &SearchNode, quiets: Quiets) -> Surroundings<'a> {
        let is_deep = node.depth >= self.tuned.policy_from && quiets != Quiets::Checks;
        let own = match node.ply.checked_sub(2) {
            Some(earlier) => self.plies[earlier].played,
            None => self.shared.game.moves().last().copied(),
        };
        Surroundings {
            attacks: *self.line.attacks(),
            checks: CheckSquares::of(self.line.position()),
            earlier_moves: node.earlier_moves,
            recent: Recent {
                last: self.plies[node.ply - 1].played,
                category: self.plies[node.ply - 1].category,
                own,
            },
            quiet_policy: self.shared.knowledge.quiet_policy,
            policy: self.policy.filter(|_| is_deep),
        }
    }

    /// Moves that would only be skipped are not even generated.
    fn quiets_worth_trying(&self, node: &SearchNode) -> Quiets {
        let plies = node.depth.whole_plies();
        match node.evaluation {
            _ if node.alpha.is_loss() => Quiets::All,
            Some(_) if self.futile_reach(node, plies, node.alpha).is_some() => Quiets::Checks,
            Some(_) if plies <= self.tuned.safe_drops_plies => Quiets::Safe,
            _ => Quiets::All,
        }
    }

    /// Futility pruning: what a quiet move and a search of `plies` in all might reach, if that is not above `alpha`.
    #[inline(always)]
    fn futile_reach(&self, node: &SearchNode, plies: i32, alpha: Score) -> Option<Score> {
        let reach = node.evaluation? + self.tuned.futility_base + self.tuned.futility_per_ply * (plies - 1);
        (plies <= self.tuned.futility_plies && reach <= alpha).then_some(reach)
    }

    /// Late move reduction: any move but the first must beat alpha at `reduction` less depth,
    /// and is searched to `depth` only if it does.
    #[inline(always)]
    pub fn search_move<const PRINCIPAL: bool>(
        &mut self,
        mv: Move,
        (alpha, beta): (Score, Score),
        depth: Depth,
        reduction: Option<Depth>,
        cut_node: bool,
    ) -> Score {
        self.descend(Some(mv));
        let reduced =
            reduction.map(|reduction| (depth - reduction).max(Depth::PLY)).filter(|&reduced| reduced < depth);
        let mut score = match reduced {
            Some(reduced) => -self.search::<false>(-alpha - 1, -alpha, reduced, true),
            None => Score::INFINITE,
        };
        // The first try may have fallen short by too little to be worth repeating.
        let repeats = reduced.is_none_or(|reduced| reduced.whole_plies() < depth.whole_plies());
        if score > alpha && repeats && (!PRINCIPAL || reduction.is_some()) {
            score = -self.search::<false>(-alpha - 1, -alpha, depth, !cut_node);
        }
        if PRINCIPAL && score > alpha {
            score = -self.search::<true>(-beta, -alpha, depth, false);
        }
        self.ascend();
        score
    }

    /// SEE pruning: the most that a move may lose in the exchange on its square and still be searched.
    fn see_margin(&self, is_forcing: bool, plies: i32) -> i32 {
        plies
            * if is_forcing {
                self.tuned.forcing_see_per_ply
            } else {
                self.tuned.quiet_see_per_ply_squared * plies
            }
    }

    /// Singular extension: the hash move is extended if no other comes near it.
    /// Multi-cut: if another also reaches beta, one of the two will hold, and the error is the node's score.
    fn singular_extension<const PRINCIPAL: bool>(
        &mut self,
        node: &SearchNode,
        mv: Move,
    ) -> Result<Depth, Score> {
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
            self.search::<false>(bar - 1, bar, Depth((node.depth - Depth::PLY).0 / 2), node.cut_node);
        self.plies[node.ply].excluded = None;
        if second < bar {
            // Twice only in the first half of a line, or it could grow without end.
            let is_double = !PRINCIPAL
                && bar - second > self.tuned.double_extension_margin
                && node.ply < self.iteration as usize;
            Ok(Depth::plies(1 + i32::from(is_double)))
        } else if bar >= node.beta {
            Err(bar)
        } else {
            Ok(if known >= node.beta || node.cut_node { Depth::plies(-1) } else { Depth::ZERO })
        }
    }

    fn update_histories(&mut self, node: &SearchNode, best: Move, failures: &[Move]) {
        let (position, bonus) = (self.line.position(), self.history_bonus(node.depth));
        let malus = bonus * self.tuned.history_malus_share / 16;
        let quiet = !is_tactical(position, best);
        for (mv, bonus) in failures.iter().map(|&mv| (mv, -malus)).chain([(best, bonus)]) {
            if is_tactical(position, mv) {
                self.histories.update_capture(position, mv, bonus);
            } else if quiet {
                self.histories.update_quiet(
                    position.side_to_move(),
                    mv,
                    PieceTo::of(position, mv),
                    node.earlier_moves,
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
