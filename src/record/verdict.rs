//! How a record says that a game ended.

use super::{Outcome, Termination};
use crate::shogi::Color;

/// Most endings name no side, and speak of the one whose turn it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ruling {
    MoverWins,
    MoverLoses,
    Winner(Color),
    Draw,
    Undecided,
}

impl Ruling {
    pub fn outcome(self, mover: Color) -> Outcome {
        match self {
            Ruling::MoverWins => Outcome::Win(mover),
            Ruling::MoverLoses => Outcome::Win(!mover),
            Ruling::Winner(winner) => Outcome::Win(winner),
            Ruling::Draw => Outcome::Draw,
            Ruling::Undecided => Outcome::Unknown,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StatedResult {
    pub termination: Option<Termination>,
    pub ruling: Ruling,
}

impl StatedResult {
    pub const UNKNOWN: StatedResult = StatedResult::bare(Ruling::Undecided);

    pub const fn new(termination: Termination, ruling: Ruling) -> StatedResult {
        StatedResult { termination: Some(termination), ruling }
    }

    /// Of a word that speaks of the side to move, when it is said of `side` instead.
    pub fn said_of(self, side: Color) -> StatedResult {
        match self.ruling.outcome(side) {
            Outcome::Win(winner) => StatedResult { ruling: Ruling::Winner(winner), ..self },
            _ => self,
        }
    }

    /// A result with no reason given.
    pub const fn bare(ruling: Ruling) -> StatedResult {
        StatedResult { termination: None, ruling }
    }
}
