//! Marking the moves at which the score falls.

use serde::{Deserialize, Serialize};

use super::examine::{Examiner, Line, Pursuit};
use super::{Analysis, Explanation, Finding, Flaw, MoveTime, Reason, chance_for, natural, reason, scores};
use crate::score::Score;
use crate::shogi::{Color, History, Move, Position};

/// A longer mate is marked only if missing it costs as much as an inaccuracy.
const LONGEST_OWED_MATE: usize = 7;
/// What a missed mate counts for in a game that stays won.
const LEAST_COST: f64 = 0.05;
/// A mistake counts for this much if only an engine's move avoids it.
const HIDDEN_SHARE: f64 = 0.5;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Mark {
    pub flaw: Flaw,
    /// What follows the move.
    pub refutation: Vec<Move>,
    pub explanation: Option<Explanation>,
    /// A good move that a player might well have thought of.
    pub natural: Option<Move>,
}

/// A marked move, with all that is needed to tell of it away from its game.
#[derive(Clone)]
pub struct Slip {
    pub ply: usize,
    pub position: Position,
    pub previous: Option<Move>,
    pub played: Move,
    pub better: Vec<Move>,
    pub mark: Mark,
    /// For Black, before and after the move.
    pub scores: [Score; 2],
    pub time: Option<MoveTime>,
}

impl Slip {
    pub fn mover(&self) -> Color {
        self.position.side_to_move()
    }

    /// The mover's, before and after.
    pub fn chances(&self) -> [f64; 2] {
        self.scores.map(|score| chance_for(score, self.mover()))
    }

    pub fn loss(&self) -> f64 {
        let [before, after] = self.chances();
        (before - after).max(0.0)
    }

    pub fn cost(&self) -> f64 {
        self.loss().max(LEAST_COST)
    }

    /// How much there is to learn from it: what it cost, and whether it could be avoided.
    pub fn weight(&self) -> f64 {
        self.cost() * if self.mark.natural.is_some() { 1.0 } else { HIDDEN_SHARE }
    }

    pub fn reason(&self) -> Option<Reason> {
        self.mark.explanation.as_ref().map(|explanation| explanation.reason)
    }

    /// The move of either line that makes the reason's point.
    pub fn key_move(&self) -> Option<Move> {
        self.mark.explanation.as_ref()?.key_move(&self.better, &self.punished_line())
    }

    /// The move played, and then its refutation.
    pub fn punished_line(&self) -> Vec<Move> {
        [&[self.played], &self.mark.refutation[..]].concat()
    }
}

impl Analysis {
    /// The move of index `ply`, if it has a mark.
    pub fn slip(&self, ply: usize) -> Option<Slip> {
        let (finding, moves) = (&self.findings[ply], self.history.moves());
        Some(Slip {
            mark: finding.mark.clone()?,
            ply,
            position: self.history.positions()[ply].clone(),
            previous: moves[..ply].last().copied(),
            played: moves[ply],
            better: finding.best.clone(),
            scores: [finding.score, self.findings[ply + 1].score],
            time: self.times[ply],
        })
    }

    /// The plies of the mate by checks that the score after `ply` moves stands for, from the attacker's next move.
    pub fn mate_by_checks(&self, ply: usize) -> Option<usize> {
        let (position, best) = (&self.history.positions()[ply], &self.findings[ply].best);
        let after_reply =
            || is_mate_by_checks(&position.after(*best.first()?), &best[1..]).then_some(best.len() - 1);
        is_mate_by_checks(position, best).then_some(best.len()).or_else(after_reply)
    }

    pub fn slips(&self) -> impl Iterator<Item = Slip> {
        (0..self.game.moves.len()).filter_map(|ply| self.slip(ply))
    }
}

/// `lines` are those of all the positions of `whole`.
pub(super) fn finding(examiner: &mut Examiner<'_>, whole: &History, lines: &[Line], ply: usize) -> Finding {
    let score = Score(lines[ply].score.0 * whole.positions()[ply].side_to_move().sign());
    let mut best = lines[ply].moves.clone();
    let played = whole.moves().get(ply).filter(|&played| best.first().is_some_and(|first| first != played));
    let mark = played.and_then(|&played| {
        let position = &whole.positions()[ply];
        let by_loss = Flaw::of_loss(scores::loss(lines, ply));
        // A mate that stays on for several moves is missed once.
        let is_owed = passes_short_mate(whole, lines, ply)
            && !ply.checked_sub(2).is_some_and(|last| passes_short_mate(whole, lines, last));
        let misses_mate = match by_loss {
            Some(_) => is_mate_by_checks(position, &best),
            None => {
                is_owed && matches!(examiner.pursue(position, played), Pursuit::NoCheck | Pursuit::Escapes(_))
            }
        };
        let flaw = if misses_mate { Flaw::MissedMate } else { by_loss? };

        let game = whole.until(ply);
        let mut punished = lines[ply + 1].preceded_by(played);
        if !is_mate_by_checks(&whole.positions()[ply + 1], &punished.moves[1..]) {
            punished.moves = examiner.lengthened(&game, &punished.moves);
        }
        if !is_mate_by_checks(position, &best) {
            best = examiner.lengthened(&game, &best);
        }
        let better = Line { score: lines[ply].score, moves: best.clone() };
        Some(Mark {
            flaw,
            explanation: reason::explain(examiner, &game, &better, &punished),
            natural: natural::good_move(examiner, &game, &better, &punished),
            refutation: punished.moves.split_off(1),
        })
    });
    Finding { score, best, mark }
}

fn passes_short_mate(game: &History, lines: &[Line], ply: usize) -> bool {
    let best = &lines[ply].moves;
    best.len() <= LONGEST_OWED_MATE
        && is_mate_by_checks(&game.positions()[ply], best)
        && best[0] != game.moves()[ply]
}

/// Whether the side to move checks all along `line`, and mates at its end.
pub(super) fn is_mate_by_checks(position: &Position, line: &[Move]) -> bool {
    let mut position = position.clone();
    let checks = line.iter().enumerate().all(|(ply, &mv)| {
        position.play(mv);
        ply % 2 == 1 || position.in_check()
    });
    checks && line.len() % 2 == 1 && position.legal_moves().is_empty()
}
