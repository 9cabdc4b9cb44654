//! Carrying the line of a mate on to its end. The search's own stops where PDS or the hash table knew the rest.

use std::time::Instant;

use super::Variation;
use super::worker::Worker;
use crate::score::Score;
use crate::shogi::{Color, Move, Position};

/// A line may take as many of the prover's nodes as the search has had of its own, within these bounds.
const LINE_NODES: (u64, u64) = (20_000, 500_000);
/// A search that must stop still gives a report's lines so many, about two milliseconds' worth.
const GRACE_NODES: u64 = 2000;

/// What a search has found out so far, by first move.
#[derive(Default)]
pub struct MateLines {
    whole: Vec<(Vec<Move>, Score)>,
    /// With the search's nodes at the time. They are tried again once those have doubled.
    failed: Vec<(Move, Score, u64)>,
}

/// In the prover's count of nodes.
#[derive(Clone, Copy)]
struct Allowance {
    grace_until: u64,
    until: u64,
}

impl Worker<'_> {
    /// Tells whether a score has changed, since a mate has turned out shorter.
    pub fn complete_mates(&mut self, variations: &mut [Variation], known: &mut MateLines) -> bool {
        let (grace_until, mut has_changed) = (self.prover.nodes() + GRACE_NODES, false);
        for variation in variations.iter_mut().filter(|variation| variation.score.mate_distance().is_some()) {
            if let Some((moves, score)) = self.whole_line(variation, known, grace_until) {
                has_changed |= score != variation.score;
                (variation.moves, variation.score) = (moves, score);
            }
        }
        has_changed
    }

    fn whole_line(
        &mut self,
        variation: &Variation,
        known: &mut MateLines,
        grace_until: u64,
    ) -> Option<(Vec<Move>, Score)> {
        let (first, claimed) = (variation.moves[0], variation.score);
        let is_as_short = |(moves, score): &&(Vec<Move>, Score)| {
            moves[0] == first && score.is_win() == claimed.is_win() && score.0.abs() >= claimed.0.abs()
        };
        if let Some(whole) = known.whole.iter().rfind(is_as_short) {
            return Some(whole.clone());
        }
        if known
            .failed
            .iter()
            .any(|&(mv, score, nodes)| (mv, score) == (first, claimed) && self.nodes < 2 * nodes)
        {
            return None;
        }
        let (began, until) =
            (Instant::now(), self.prover.nodes() + self.nodes.clamp(LINE_NODES.0, LINE_NODES.1));
        let whole = self.read_mate(variation, Allowance { grace_until, until });
        self.mate_time += began.elapsed();
        match &whole {
            Some(whole) => known.whole.push(whole.clone()),
            None => known.failed.push((first, claimed, self.nodes)),
        }
        whole
    }

    fn read_mate(&mut self, variation: &Variation, allowance: Allowance) -> Option<(Vec<Move>, Score)> {
        let (root, score, mut moves) = (self.shared.game.current(), variation.score, variation.moves.clone());
        let plies = score.mate_distance()? as usize;
        let attacker = if score.is_win() { root.side_to_move() } else { !root.side_to_move() };
        let mut end = root.clone();
        moves.iter().for_each(|&mv| end.play(mv));
        // The prover knows only checks, so the hash table leads past any quiet moves.
        loop {
            if end.side_to_move() == attacker
                && end.declaration(self.shared.request.rules.declaration).is_some()
            {
                return None;
            }
            if let Some(rest) = self.mate_from(&end, attacker, plies.checked_sub(moves.len())?, allowance) {
                moves.extend(rest);
                break;
            }
            let next = self.shared.table.probe(end.key())?.mv.filter(|&mv| end.is_legal(mv))?;
            end.play(next);
            moves.push(next);
        }
        if moves.len() == plies {
            return Some((moves, score));
        }
        // This defence is beaten sooner than the score says. Only the longest of all can correct the score.
        let Some(rest) = self.mate_from(&root.after(moves[0]), attacker, plies - 1, allowance) else {
            return Some((moves, score));
        };
        let exact =
            if score.is_win() { Score::mate_in(1 + rest.len()) } else { Score::mated_in(1 + rest.len()) };
        Some(([&moves[..1], &rest].concat(), exact))
    }

    fn mate_from(
        &mut self,
        position: &Position,
        attacker: Color,
        plies: usize,
        allowance: Allowance,
    ) -> Option<Vec<Move>> {
        let shared = self.shared;
        let is_spent = |nodes| {
            nodes >= allowance.until
                || shared.is_finished()
                || nodes >= allowance.grace_until && shared.signals.must_stop()
        };
        self.prover.line(position, attacker, plies as u16, &is_spent)
    }
}
