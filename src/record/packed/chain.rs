//! Making games of training positions, while each follows from the move of the one before.

use crate::record::{Game, Outcome, RecordedMove, RecordedScore, limits};
use crate::shogi::{Move, Position};

#[derive(Default)]
pub struct Chain(Option<Links>);

struct Links {
    /// Where the first position stands in its file.
    place: u32,
    game: Game,
    /// `None` after a position without a move.
    end: Option<Position>,
}

impl Chain {
    /// Gives the game before, if this position does not continue it. `mv` is legal.
    pub fn push(
        &mut self,
        place: u32,
        position: Position,
        (mv, score): (Option<Move>, Option<RecordedScore>),
        outcome: Outcome,
    ) -> Option<(u32, Game)> {
        let continues = self.0.as_ref().is_some_and(|Links { game, end, .. }| {
            end.as_ref().is_some_and(|end| end.key() == position.key())
                && game.outcome == outcome
                && game.moves.len() < limits::PLIES
        });
        let ended = if continues { None } else { self.finish() };
        let links = (self.0).get_or_insert_with(|| Links {
            place,
            game: Game { outcome, ..Game::new(position.clone()) },
            end: None,
        });
        links.end = mv.map(|mv| position.after(mv));
        match mv {
            Some(mv) => links.game.moves.push(RecordedMove::new(mv, score)),
            None => links.game.final_score = score,
        }
        ended
    }

    /// The game so far, with its place.
    pub fn finish(&mut self) -> Option<(u32, Game)> {
        self.0.take().map(|links| (links.place, links.game))
    }
}
