//! Asking the mate searches about a node.

use super::Bound;
use super::alpha_beta::Node;
use super::depth::Depth;
use super::line::MAX_PLY;
use super::parameters as tuned;
use super::table::Entry;
use super::worker::Worker;
use crate::eval::Score;
use crate::mate::{Verdict, mate_in_one_with};
use crate::shogi::Move;

/// Keeps a proof's score within the range of mates.
const LONGEST_PROOF: u16 = 1000;

impl Worker<'_> {
    /// Evaluates a position that is not in check, unless the table has done so or it has a mate
    /// in one, whose score is then the error. The table only evaluates positions without one.
    #[inline]
    pub fn evaluate_or_mate(&mut self, entry: Option<&Entry>) -> Result<Score, Score> {
        if let Some(evaluation) = entry.and_then(|entry| entry.evaluation) {
            return Ok(evaluation);
        }
        let attacks = self.line.attacks();
        match mate_in_one_with(self.line.position(), &attacks).and_then(|mv| self.accept_mate(mv, 1)) {
            Some(mate) => Err(mate),
            None => Ok(self.line.evaluate()),
        }
    }

    /// Looks for a mate by PDS, on a budget that shrinks with the depth left and that the
    /// predictor scales. After a pass this finds threats of mate.
    pub fn prove_mate(&mut self, node: &Node) -> Option<Score> {
        let plies = node.depth.whole_plies();
        // A proof need not be the shortest, so it cannot improve on a known mate.
        if plies < tuned::MATE_SEARCH_FROM_PLIES
            || node.evaluation.is_none()
            || node.excluded.is_some()
            || node.alpha.is_win()
        {
            return None;
        }
        let attacks = self.line.attacks();
        let (position, base) = (
            self.line.position(),
            (tuned::MATE_NODES_PER_PLY_SQUARED * plies * plies).min(tuned::MOST_MATE_NODES),
        );
        let margin = || self.shared.knowledge.mate_predictor.margin(position, &attacks);
        let budget = self.shared.request.mate_budget.scale(base as u32, margin);
        let verdict = (budget >= tuned::FEWEST_MATE_NODES).then(|| self.prover.prove(position, budget));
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
        let last_ply = position.move_number().saturating_add(plies.into());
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
