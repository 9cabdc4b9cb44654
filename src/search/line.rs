//! The line of play from the root to the node being searched.

use crate::eval::{Evaluation, Evaluator, Score};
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

/// The squares whose occupant a move changes.
pub fn touched_by(mv: Move) -> Bitboard {
    Bitboard::of(mv.to()) | mv.from().map_or(Bitboard::EMPTY, Bitboard::of)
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

    pub fn position(&self) -> &Position {
        &self.frames[self.ply].position
    }

    /// Plays a legal move, or passes.
    #[inline]
    pub fn push(&mut self, mv: Option<Move>) {
        self.ply += 1;
        if self.ply == self.frames.len() {
            self.frames.extend_from_within(..1);
        }
        let (parent, frame) = self.parent_and_frame(self.ply);
        frame.position.clone_from(&parent.position);
        match mv {
            Some(mv) => frame.position.play(mv),
            None => frame.position.pass(),
        }
        (frame.evaluated, frame.touched) = (false, mv.map_or(Bitboard::EMPTY, touched_by));
    }

    pub fn pop(&mut self) {
        self.ply -= 1;
    }

    pub fn evaluate(&mut self) -> Score {
        self.catch_up();
        let frame = &self.frames[self.ply];
        self.evaluator.score(&frame.evaluation, &frame.position)
    }

    pub fn attacks(&mut self) -> AttackMap {
        self.catch_up();
        *self.frames[self.ply].evaluation.attacks()
    }

    fn catch_up(&mut self) {
        let evaluator = self.evaluator;
        let known = self.frames[..=self.ply].iter().rposition(|frame| frame.evaluated).unwrap_or_default();
        for ply in known + 1..=self.ply {
            let (parent, frame) = self.parent_and_frame(ply);
            frame.evaluation.clone_from(&parent.evaluation);
            evaluator.advance(&mut frame.evaluation, &frame.position, frame.touched);
            frame.evaluated = true;
        }
    }

    fn parent_and_frame(&mut self, ply: usize) -> (&Frame, &mut Frame) {
        let (before, from_here) = self.frames.split_at_mut(ply);
        (&before[ply - 1], &mut from_here[0])
    }
}
