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
pub struct Verdict {
    pub termination: Option<Termination>,
    pub ruling: Ruling,
}

impl Verdict {
    pub const UNKNOWN: Verdict = Verdict::bare(Ruling::Undecided);

    pub const fn new(termination: Termination, ruling: Ruling) -> Verdict {
        Verdict { termination: Some(termination), ruling }
    }

    /// Of a word that speaks of the side to move, when it is said of `side` instead.
    pub fn said_of(self, side: Color) -> Verdict {
        match self.ruling.outcome(side) {
            Outcome::Win(winner) => Verdict { ruling: Ruling::Winner(winner), ..self },
            _ => self,
        }
    }

    /// A result with no reason given.
    pub const fn bare(ruling: Ruling) -> Verdict {
        Verdict { termination: None, ruling }
    }
}
