//! Asking the mate searches about a node.

use std::time::Instant;

use super::Bound;
use super::alpha_beta::Node;
use super::depth::Depth;
use super::line::MAX_PLY;
use super::table::Entry;
use super::worker::Worker;
use crate::eval::Score;
use crate::mate::{MateBudget, Verdict, mate_in_one_with};
use crate::shogi::Move;

/// Keeps a proof's score within the range of mates.
const LONGEST_PROOF: u16 = 1000;

impl Worker<'_> {
    /// Looks for a mate in one, and then by PDS, at a node whose moves are about to be tried.
    #[inline(always)]
    pub fn find_mate(&mut self, node: &Node) -> Option<Score> {
        let evaluation = node.evaluation.filter(|_| node.excluded.is_none())?;
        if let Some(mate) = self.mate_in_one(node.entry.as_ref()) {
            return Some(mate);
        }
        // A node that stands above beta will probably cut without a mate. A proof need not be the
        // shortest, so it cannot improve on a known mate.
        let is_needed = evaluation < node.beta && !node.alpha.is_win();
        if is_needed && node.depth.whole_plies() >= self.tuned.mate_search_from_plies {
            self.prove_mate(node)
        } else {
            None
        }
    }

    /// For a position that is not in check.
    #[inline(always)]
    pub fn mate_in_one(&mut self, entry: Option<&Entry>) -> Option<Score> {
        // An upper bound comes from trying the moves, and so after this test.
        if matches!(entry.and_then(|entry| entry.score), Some((_, Bound::Upper))) {
            return None;
        }
        let attacks = *self.line.attacks();
        let mv = mate_in_one_with(self.line.position(), &attacks)?;
        self.accept_mate(mv, 1)
    }

    fn mate_nodes(&self, depth: Depth) -> u32 {
        let plies = depth.whole_plies();
        (self.tuned.mate_nodes_per_ply_squared * plies * plies).clamp(1, self.tuned.most_mate_nodes) as u32
    }

    /// PDS, on a budget that shrinks with the depth left and that the predictor scales. After a
    /// null move this finds threats of mate.
    #[inline(never)]
    fn prove_mate(&mut self, node: &Node) -> Option<Score> {
        let (plies, base) = (node.depth.whole_plies(), self.mate_nodes(node.depth));
        // A later iteration asks again only once the budget has doubled.
        let was_asked = node.entry.is_some_and(|entry| {
            entry.depth.whole_plies() >= self.tuned.mate_search_from_plies
                && self.mate_nodes(entry.depth).ilog2() >= base.ilog2()
        });
        if was_asked || self.shared.request.mate_budget == MateBudget::Off {
            return None;
        }
        let (began, attacks) = (Instant::now(), *self.line.attacks());
        let position = self.line.position();
        let margin = || self.shared.knowledge.mate_predictor.margin(position, &attacks);
        let budget = self.shared.request.mate_budget.scale(base, margin);
        let verdict = (budget >= base.min(self.tuned.fewest_mate_nodes as u32))
            .then(|| self.prover.prove(position, budget));
        self.mate_time += began.elapsed();
        self.poll();
        match verdict? {
            // With depth enough, a principal node finds the shortest mate and its line by itself.
            Verdict::Mate { plies: length, .. }
                if node.beta - node.alpha > 1 && i32::from(length) < plies =>
            {
                None
            }
            Verdict::Mate { first, plies } => self.accept_mate(first, plies),
            Verdict::NoMate | Verdict::Unknown => None,
        }
    }

    /// Records a mate in at most `plies` from the current position, if the game lasts that long.
    fn accept_mate(&mut self, first: Move, plies: u16) -> Option<Score> {
        let (position, ply) = (self.line.position(), self.line.ply());
        let last_ply = position.move_number().saturating_add(plies.into()) - 1;
        if plies > LONGEST_PROOF || self.shared.request.rules.move_limit.is_some_and(|limit| last_ply > limit)
        {
            return None;
        }
        let score =
            Some((Score::mate_in(plies.into()), if plies == 1 { Bound::Exact } else { Bound::Lower }));
        let entry = Entry {
            mv: Some(first),
            score,
            evaluation: None,
            depth: Depth::plies(MAX_PLY as i32),
            principal: false,
        };
        self.shared.table.store(position.key(), entry);
        self.plies[ply].variation.clear();
        self.plies[ply].variation.push(first);
        Some(Score::mate_in(ply + usize::from(plies)))
    }
}
