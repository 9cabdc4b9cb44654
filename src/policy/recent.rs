//! The last moves of a game or a line, as far as the policy looks back.

use super::categories::{Category, categories_of};
use crate::shogi::{History, Move, Position};

/// A null move, or one before the start of a record, is `None`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Recent {
    pub last: Option<Move>,
    pub category: Option<Category>,
    /// The previous move of the side that is now to move.
    pub own: Option<Move>,
}

impl Recent {
    pub fn of(game: &History) -> Recent {
        let skipped = game.moves().len().saturating_sub(2);
        let moves = game.positions().iter().zip(game.moves()).skip(skipped);
        moves.fold(Recent::default(), |recent, (position, &mv)| recent.after(position, mv))
    }

    /// Once `mv` has been played in `position`.
    pub fn after(self, position: &Position, mv: Move) -> Recent {
        let category = categories_of(position, self.last, mv).first();
        Recent { last: Some(mv), category: Some(category), own: self.last }
    }
}
