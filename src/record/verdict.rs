//! How a record says that a game ended, and the tables that turn words into results and back.

use super::{Game, Outcome, Termination, closing};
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

/// The ending words of one format. Where two mean the same, the first is written.
pub struct Vocabulary(pub &'static [(&'static str, Verdict)]);

impl Vocabulary {
    pub fn meaning(&self, word: &str) -> Option<Verdict> {
        self.0.iter().find(|(known, _)| *known == word).map(|&(_, verdict)| verdict)
    }

    /// The word for how `game` ended, if there is one that tells the truth.
    pub fn word_for(&self, game: &Game) -> Option<&'static str> {
        // No format has a word for perpetual check, which is a foul.
        let termination = match game.termination {
            Some(Termination::PerpetualCheck) => Some(Termination::Foul),
            None if game.outcome == Outcome::Unknown && closing::is_mimicked_in(game) => {
                Some(Termination::Interruption)
            }
            other => other,
        };
        let fits = |verdict: &Verdict| {
            verdict.termination == termination && verdict.ruling.outcome(game.final_mover()) == game.outcome
        };
        self.0.iter().find(|(_, verdict)| fits(verdict)).map(|&(word, _)| word)
    }
}
