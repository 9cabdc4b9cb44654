//! The tables that turn words into results and back.

use super::verdict::StatedResult;
use super::{Game, Outcome, Termination, closing};

/// The ending words of one format. Where two mean the same, the first is written.
pub struct Vocabulary(pub &'static [(&'static str, StatedResult)]);

impl Vocabulary {
    pub fn meaning(&self, word: &str) -> Option<StatedResult> {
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
        let fits = |verdict: &StatedResult| {
            verdict.termination == termination && verdict.ruling.outcome(game.final_mover()) == game.outcome
        };
        self.0.iter().find(|(_, verdict)| fits(verdict)).map(|&(word, _)| word)
    }
}
