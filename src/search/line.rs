//! The line of play from the root to the node being searched.

use crate::eval::{Evaluation, Evaluator, Score};
use crate::policy::touched_by;
use crate::shogi::{AttackMap, Bitboard, Move, Position};

/// No line is longer.
pub const MAX_PLY: usize = 120;

#[derive(Clone)]
struct Frame {
    position: Position,
    /// Worked out only when someone asks, so stale unless `evaluated`.
    evaluation: Evaluation,
    evaluated: bool,
    /// The squares of the move that led here.
    touched: Bitboard,
}

/// The positions of a line, each evaluated from its parent when first needed.
pub struct Line<'a> {
    evaluator: &'a Evaluator,
    frames: Vec<Frame>,
    ply: usize,
}

impl<'a> Line<'a> {
    pub fn new(evaluator: &'a Evaluator, root: &Position) -> Line<'a> {
        let frame = Frame {
            position: root.clone(),
            evaluation: evaluator.begin(root),
            evaluated: true,
            touched: Bitboard::EMPTY,
        };
        Line { evaluator, frames: vec![frame], ply: 0 }
    }

    /// The distance from the root.
    pub fn ply(&self) -> usize {
        self.ply
    }

    pub fn root(&self) -> &Position {
        &self.frames[0].position
    }

    pub fn position(&self) -> &Position {
        &self.frames[self.ply].position
    }

    /// Plays a legal move, or passes.
    #[inline(always)]
    pub fn push(&mut self, mv: Option<Move>) {
        self.ply += 1;
        if self.ply == self.frames.len() {
            self.frames.extend_from_within(..1);
        }
        let [.., parent, frame] = &mut self.frames[..=self.ply] else { return };
        frame.position.clone_from(&parent.position);
        match mv {
            Some(mv) => frame.position.play(mv),
            None => frame.position.play_null_move(),
        }
        (frame.evaluated, frame.touched) = (false, mv.map_or(Bitboard::EMPTY, touched_by));
    }

    pub fn pop(&mut self) {
        self.ply -= 1;
    }

    #[inline(always)]
    pub fn evaluate(&mut self) -> Score {
        let evaluator = self.evaluator;
        let frame = self.evaluated();
        evaluator.score(&frame.evaluation, &frame.position)
    }

    /// For the side that plays the legal move `mv`.
    pub fn evaluation_after(&mut self, mv: Move) -> Score {
        self.push(Some(mv));
        let score = -self.evaluate();
        self.pop();
        score
    }

    #[inline(always)]
    pub fn attacks(&mut self) -> &AttackMap {
        self.evaluated().evaluation.attacks()
    }

    /// The squares that the side to move attacks, and those that the other does.
    #[inline(always)]
    pub fn attacked_by_each(&mut self) -> [Bitboard; 2] {
        let (us, attacks) = (self.position().side_to_move(), self.attacks());
        [attacks[us].at_least_once(), attacks[!us].at_least_once()]
    }

    #[inline(always)]
    fn evaluated(&mut self) -> &Frame {
        if !self.frames[self.ply].evaluated {
            self.catch_up();
        }
        &self.frames[self.ply]
    }

    /// In one step from the last position evaluated, since those between may never be needed.
    #[inline(never)]
    fn catch_up(&mut self) {
        let (before, [frame, ..]) = self.frames.split_at_mut(self.ply) else { return };
        let mut touched = frame.touched;
        for earlier in before.iter().rev() {
            if earlier.evaluated {
                frame.evaluation = earlier.evaluation;
                break;
            }
            touched |= earlier.touched;
        }
        // A null move changes no pattern.
        if touched.any() {
            self.evaluator.advance(&mut frame.evaluation, &frame.position, touched);
        }
        frame.evaluated = true;
    }
}
