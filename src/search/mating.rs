//! Asking the mate searches about a node.

use std::time::Instant;

use super::Bound;
use super::alpha_beta::SearchNode;
use super::depth::Depth;
use super::line::MAX_PLY;
use super::table::Entry;
use super::worker::Worker;
use crate::mate::{MateBudget, ProofResult, mate_in_one_with};
use crate::score::Score;
use crate::shogi::Move;

/// Keeps a proof's score within the range of mates.
const LONGEST_PROOF: u16 = 1000;
/// A mate in one is cheap to find again, so it is stored as a shallow result, which ageing evicts.
const MATE_IN_ONE_DEPTH: Depth = Depth::plies(4);

impl Worker<'_> {
    /// Looks for a mate in one, and then by PDS, at a node whose moves are about to be tried.
    #[inline(always)]
    pub fn find_mate(&mut self, node: &SearchNode) -> Option<Score> {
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

    /// The budget on the principal variation, which grows with the search.
    fn principal_mate_nodes(&self, ply: usize) -> u32 {
        let at_root = self.nodes / self.tuned.nodes_per_root_mate_node as u64;
        at_root.min(self.tuned.most_root_mate_nodes as u64) as u32 >> ply
    }

    /// PDS, on a budget that shrinks with the depth left. After a null move this finds threats of mate,
    /// and on the principal variation it checks that the move about to be played is safe.
    #[inline(never)]
    fn prove_mate(&mut self, node: &SearchNode) -> Option<Score> {
        let (plies, base) = (node.depth.whole_plies(), self.mate_nodes(node.depth));
        let is_principal = node.beta - node.alpha > 1;
        // A later iteration asks again only once the budget has doubled.
        let was_asked = node.entry.is_some_and(|entry| {
            entry.depth.whole_plies() >= self.tuned.mate_search_from_plies
                && self.mate_nodes(entry.depth).ilog2() >= base.ilog2()
        });
        let (first, length) = if is_principal && node.ply as i32 <= self.tuned.principal_mate_plies {
            self.ask_prover(base.max(self.principal_mate_nodes(node.ply)))?
        } else if was_asked {
            return None;
        } else {
            self.ask_prover(base)?
        };
        // With depth enough, a principal node finds the shortest mate and its line by itself.
        if is_principal && i32::from(length) < plies { None } else { self.accept_mate(first, length) }
    }

    /// A mate from the root, which may begin with a sacrifice that the main search hardly looks at.
    pub fn prove_root_mate(&mut self) -> Option<(Move, Score)> {
        let base = self.principal_mate_nodes(0);
        if base < self.tuned.fewest_mate_nodes as u32 {
            return None;
        }
        let (first, length) = self.ask_prover(base)?;
        // The prover does not know the game, which its move might repeat.
        self.descend(Some(first));
        let is_ruled = self.ruling().is_some();
        self.ascend();
        if is_ruled { None } else { Some((first, self.accept_mate(first, length)?)) }
    }

    /// The first move of a mate and its most plies, if PDS finds one in `base` nodes as the predictor scales them.
    fn ask_prover(&mut self, base: u32) -> Option<(Move, u16)> {
        let shared = self.shared;
        if shared.request.mate_budget == MateBudget::Off {
            return None;
        }
        let (began, attacks) = (Instant::now(), *self.line.attacks());
        let position = self.line.position();
        let margin = || shared.knowledge.mate_predictor.margin(position, &attacks);
        let budget = shared.request.mate_budget.scale(base, margin);
        let must_stop = || shared.signals.must_stop() || shared.is_finished();
        let verdict = (budget >= base.min(self.tuned.fewest_mate_nodes as u32))
            .then(|| self.prover.prove_until(position, budget, must_stop));
        self.mate_time += began.elapsed();
        self.poll();
        match verdict? {
            ProofResult::Mate { first, plies } => Some((first, plies)),
            ProofResult::NoMate | ProofResult::Unknown => None,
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
        let (bound, depth) = match plies {
            1 => (Bound::Exact, MATE_IN_ONE_DEPTH),
            _ => (Bound::Lower, Depth::plies(MAX_PLY as i32)),
        };
        let score = Some((Score::mate_in(plies.into()), bound));
        let entry = Entry { mv: Some(first), score, evaluation: None, depth, principal: false };
        self.shared.table.store(position.key(), entry);
        self.plies[ply].variation.clear();
        self.plies[ply].variation.push(first);
        Some(Score::mate_in(ply + usize::from(plies)))
    }
}
