//! The first thing in a game that could not be read, and whether it was a player's foul.

use super::verdict::{Ruling, StatedResult};
use super::{Cause, Effect, Termination};
use crate::shogi::{Color, Move, Position, Square};

pub struct Fault {
    pub line: u32,
    pub cause: Cause,
    pub effect: Effect,
    /// As long as the game does not go on after it.
    pub foul: Option<Foul>,
}

/// An illegal move.
pub struct Foul {
    offender: Color,
    to: Option<Square>,
    /// Where the move left the offender's king.
    king: Option<Square>,
    is_king_taken: bool,
}

impl Foul {
    pub fn new(position: &Position, offender: Color, mv: Option<Move>) -> Foul {
        let (to, king) = (mv.map(Move::to), position.king(offender));
        let king = if mv.and_then(Move::from).is_some_and(|from| Some(from) == king) { to } else { king };
        Foul { offender, to, king, is_king_taken: false }
    }

    /// Where the illegal move went, for a reply written as `同`.
    pub fn destination(&self) -> Option<Square> {
        self.to
    }

    /// After one more move. Where a check may be ignored, as on Shogi Club 24, taking the king ends the game.
    pub fn followed_by(self, to: Option<Square>) -> Option<Foul> {
        (!self.is_king_taken && to.is_some() && to == self.king)
            .then_some(Foul { is_king_taken: true, ..self })
    }

    /// The winner, if the record owns that the move was a foul.
    pub fn winner(&self, verdict: Option<StatedResult>) -> Option<Color> {
        match verdict.map(|verdict| (verdict.termination, verdict.ruling)) {
            Some((Some(Termination::Foul), Ruling::Winner(winner))) => Some(winner),
            // After an illegal move, ShogiGUI's `win` is for the other side.
            Some((Some(Termination::Foul), _) | (Some(Termination::Declaration), Ruling::MoverWins)) => {
                Some(!self.offender)
            }
            Some((None | Some(Termination::Resignation), Ruling::Winner(winner)))
                if winner != self.offender =>
            {
                Some(winner)
            }
            Some((_, Ruling::Winner(winner))) if winner == self.offender => None,
            _ => self.is_king_taken.then_some(!self.offender),
        }
    }
}
