//! A node of the principal variation search, up to the point where its moves are tried.

use super::Bound;
use super::corrections::Situation;
use super::depth::Depth;
use super::histories::{EarlierMoves, PieceTo};
use super::queue::Queue;
use super::table::Entry;
use super::worker::Worker;
use crate::policy::is_tactical;
use crate::score::Score;
use crate::shogi::see_at_least;
use crate::shogi::{Bitboard, Move};
use crate::system::cpu::accelerated;

/// What is known about a node before its moves are tried.
pub struct SearchNode {
    pub ply: usize,
    pub depth: Depth,
    pub alpha: Score,
    pub beta: Score,
    /// Whether the parent expects some move here to reach beta.
    pub cut_node: bool,
    /// Whether the position is, or once was, on a principal variation.
    pub principal: bool,
    pub entry: Option<Entry>,
    /// Legal.
    pub hash_move: Option<Move>,
    pub hash_move_is_tactical: bool,
    pub excluded: Option<Move>,
    /// With its correction. `None` in check.
    pub evaluation: Option<Score>,
    /// Whether the evaluation is above the one two plies earlier.
    pub improving: bool,
    /// Whether a null move has shown that the other side threatens mate.
    pub mate_threat: bool,
    pub earlier_moves: EarlierMoves,
}

impl Worker<'_> {
    /// The score of the current position, exact if it lies between `alpha` and `beta`.
    /// Only `PRINCIPAL` nodes have a window wider than one point.
    #[inline(always)]
    pub fn search<const PRINCIPAL: bool>(
        &mut self,
        alpha: Score,
        beta: Score,
        depth: Depth,
        cut_node: bool,
    ) -> Score {
        if depth < Depth::PLY {
            return self.quiesce::<PRINCIPAL>(alpha, beta, 0);
        }
        accelerated(
            #[inline(always)]
            move || self.search_node::<PRINCIPAL>(alpha, beta, depth, cut_node),
        )
    }

    #[inline(always)]
    fn search_node<const PRINCIPAL: bool>(
        &mut self,
        alpha: Score,
        beta: Score,
        depth: Depth,
        cut_node: bool,
    ) -> Score {
        // Step 1: the rules, and mates that are already too far away to matter.
        let ply = self.line.ply();
        if PRINCIPAL {
            self.plies[ply].variation.clear();
        }
        if let Some(score) = self.ruling() {
            return score;
        }
        let (alpha, beta) = (alpha.max(Score::mated_in(ply)), beta.min(Score::mate_in(ply + 1)));
        if alpha >= beta {
            return alpha;
        }
        self.plies[ply + 1].killers[1] = None;
        self.plies[ply + 2].cutoffs = 0;

        // Step 2: the hash table.
        let (position, excluded, earlier_moves) =
            (self.line.position(), self.plies[ply].excluded, self.earlier_moves(ply));
        let key = position.key();
        let entry = self.shared.table.probe(key);
        let hash_move = entry.and_then(|entry| entry.mv).filter(|&mv| position.is_legal(mv));
        if !PRINCIPAL
            && excluded.is_none()
            && let Some(score) =
                entry.and_then(|entry| entry.settles(depth - self.tuned.table_slack, ply, alpha, beta))
        {
            if let Some(mv) = hash_move.filter(|&mv| score >= beta && !is_tactical(position, mv)) {
                let (piece_to, bonus) = (PieceTo::of(position, mv), self.history_bonus(depth) / 2);
                self.histories.update_quiet(position.side_to_move(), mv, piece_to, earlier_moves, bonus);
            }
            return score;
        }
        let hash_move_is_tactical = hash_move.is_some_and(|mv| is_tactical(position, mv));
        let principal = PRINCIPAL || entry.is_some_and(|entry| entry.principal);

        // Step 3: the evaluation.
        let (raw, evaluation) = self.evaluate(entry.as_ref(), earlier_moves).unzip();
        self.plies[ply].evaluation = evaluation;
        if excluded.is_none() {
            self.reward_gain(ply);
        }
        let earlier = ply.checked_sub(2).and_then(|earlier| self.plies[earlier].evaluation);
        let improving = evaluation.is_some() && evaluation > earlier;
        let mut node = SearchNode {
            ply,
            depth,
            alpha,
            beta,
            cut_node,
            principal,
            entry,
            hash_move,
            hash_move_is_tactical,
            excluded,
            evaluation,
            improving,
            mate_threat: false,
            earlier_moves,
        };

        // Step 4: cheap evidence that the node needs no full search.
        if !PRINCIPAL && let Some(score) = self.prune_node(&mut node) {
            if entry.is_none() && !self.stopped {
                self.shared.table.store(
                    key,
                    Entry { mv: None, score: None, evaluation: raw, depth: Depth::ZERO, principal },
                );
            }
            return score;
        }
        if let Some(mate) = self.find_mate(&node) {
            return mate;
        }
        // Internal iterative reduction: a node that no earlier iteration found a move for is unlikely to matter.
        if hash_move.is_none()
            && (PRINCIPAL || cut_node)
            && depth >= Depth::plies(self.tuned.iterative_reduction_from_plies)
        {
            node.depth = depth - Depth::PLY;
        }

        // Step 5: the moves.
        let (best, best_move) = self.try_moves::<PRINCIPAL>(&node);
        if self.stopped || excluded.is_some() {
            return best;
        }

        // Step 6: remember the result.
        let bound = match best_move {
            _ if best >= beta => Bound::Lower,
            Some(_) => Bound::Exact,
            None => Bound::Upper,
        };
        let score = Some((best.delayed(-(ply as i32)), bound));
        self.shared
            .table
            .store(key, Entry { mv: best_move, score, evaluation: raw, depth: node.depth, principal });
        self.learn_from_result(&node, best, best_move, bound);
        best
    }

    #[inline(always)]
    fn prune_node(&mut self, node: &mut SearchNode) -> Option<Score> {
        let evaluation = node.evaluation.filter(|_| node.excluded.is_none() && !node.beta.is_decisive())?;
        let estimate = node.entry.map_or(evaluation, |entry| entry.refine(evaluation));
        let plies = node.depth.whole_plies();

        // Reverse futility: so far ahead that a shallow search is unlikely to lose the lead.
        let lead_needed = self.tuned.reverse_futility_per_ply * (2 * plies - i32::from(node.improving)) / 2;
        if !node.principal
            && plies <= self.tuned.reverse_futility_plies
            && estimate - node.beta >= lead_needed
        {
            return Some(node.beta + (estimate - node.beta) / 2);
        }
        // Razoring: so far behind that only a capture could help.
        if node.alpha - estimate > self.tuned.razor_base + self.tuned.razor_per_ply_squared * plies * plies {
            return Some(self.quiesce::<false>(node.alpha, node.beta, 0));
        }
        match self.null_move_pruning(node, estimate) {
            None if plies >= self.tuned.probcut_from_plies => self.probcut(node, evaluation),
            outcome => outcome,
        }
    }

    /// Null move pruning: if giving up the turn holds beta, some move will, since drops leave almost no zugzwang.
    #[inline(always)]
    fn null_move_pruning(&mut self, node: &mut SearchNode, estimate: Score) -> Option<Score> {
        let after_a_null_move = self.plies[node.ply - 1].played.is_none();
        if after_a_null_move
            || estimate < node.beta
            || node.depth < Depth::plies(self.tuned.null_move_from_plies)
        {
            return None;
        }
        self.prefetch_child(None);
        let lead = Depth::plies(((estimate - node.beta) / self.tuned.null_move_margin_per_ply).min(3));
        let depth = node.depth - self.tuned.null_move_reduction - Depth(node.depth.0 / 4) - lead;
        self.plies[node.ply].category = None;
        self.descend(None);
        let score = -self.search::<false>(-node.beta, -node.alpha, depth, false);
        self.ascend();
        node.mate_threat = score.is_loss();
        (score >= node.beta).then_some(if score.is_win() { node.beta } else { score })
    }

    /// ProbCut: a capture that clears beta by a wide margin in a shallow search will clear it in a deep one.
    fn probcut(&mut self, node: &SearchNode, evaluation: Score) -> Option<Score> {
        let goal = node.beta + self.tuned.probcut_margin;
        let (depth, known) =
            (node.depth - self.tuned.probcut_reduction, node.entry.and_then(|entry| entry.score));
        if known.is_some_and(|(score, _)| score < goal) {
            return None;
        }
        let mut queue = Queue::default();
        let [victims, _] = self.line.attacked_by_each();
        queue.fill_forcing(self.line.position(), victims, Bitboard::ALL, |_| Some(0));
        while let Some(mv) = queue.pop() {
            self.prefetch_child(Some(mv));
            if !see_at_least(self.line.position(), mv, (goal - evaluation).max(0)) {
                continue;
            }
            self.plies[node.ply].category = None;
            self.descend(Some(mv));
            let mut score = -self.quiesce::<false>(-goal, -goal + 1, 0);
            if score >= goal {
                score = -self.search::<false>(-goal, -goal + 1, depth, !node.cut_node);
            }
            self.ascend();
            if score >= goal {
                if !self.stopped {
                    let entry = Entry {
                        mv: Some(mv),
                        score: Some((score.delayed(-(node.ply as i32)), Bound::Lower)),
                        evaluation: None,
                        depth: depth + Depth::PLY,
                        principal: node.principal,
                    };
                    self.shared.table.store(self.line.position().key(), entry);
                }
                return Some(if score.is_win() { score } else { score - self.tuned.probcut_margin });
            }
        }
        None
    }

    fn learn_from_result(&mut self, node: &SearchNode, best: Score, best_move: Option<Move>, bound: Bound) {
        let (position, parent) = (self.line.position(), &self.plies[node.ply - 1]);
        // Nothing answered the last move, so it was a good one.
        if let (Bound::Upper, Some(mv), true) = (bound, parent.played, parent.played_quiet) {
            let (piece_to, earlier_moves) = (parent.piece_to, self.earlier_moves(node.ply - 1));
            let bonus = self.history_bonus(node.depth) / 2;
            self.histories.update_quiet(!position.side_to_move(), mv, piece_to, earlier_moves, bonus);
        }
        // Correction history: unless a capture explains the difference, the evaluation was off.
        if let Some(evaluation) = node.evaluation
            && !best.is_decisive()
            && !best_move.is_some_and(|mv| is_tactical(position, mv))
            && bound != if best > evaluation { Bound::Upper } else { Bound::Lower }
        {
            let situation = Situation::at_end_of(&self.line, node.earlier_moves);
            self.corrections.update(situation, best - evaluation, node.depth);
        }
    }

    /// Rewards the quiet move that led to the node at `ply` for what it did to the evaluation.
    #[inline(always)]
    fn reward_gain(&mut self, ply: usize) {
        const GREATEST_GAIN: i32 = 250;
        let parent = &self.plies[ply - 1];
        if let (Some(mv), true, Some(before), Some(after)) =
            (parent.played, parent.played_quiet, parent.evaluation, self.plies[ply].evaluation)
        {
            let gain = (-after - before + self.tuned.usual_loss).clamp(-GREATEST_GAIN, GREATEST_GAIN);
            let (mover, bonus) = (!self.line.position().side_to_move(), gain * self.tuned.gain_reward / 16);
            self.histories.update_quiet(mover, mv, parent.piece_to, [PieceTo::NONE; 3], bonus);
        }
    }

    /// What the histories give a move that was best at `depth`.
    pub fn history_bonus(&self, depth: Depth) -> i32 {
        (self.tuned.history_bonus_per_ply * depth.whole_plies()).min(self.tuned.greatest_history_bonus)
    }
}
