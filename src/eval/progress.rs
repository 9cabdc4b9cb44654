use crate::shogi::{Bitboard, Color, Position};

/// How far a game has come, judged from the position alone: 0 at the start, `END` in an endgame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Progress(pub u8);

impl Progress {
    pub const END: Progress = Progress(16);

    /// One step for each piece other than a pawn in a hand, and two for each piece in the enemy camp.
    #[inline(always)]
    pub fn of(position: &Position) -> Progress {
        let steps = |color: Color| {
            let held = position.hand(color).officers();
            held + 2 * (position.occupied_by(color) & Bitboard::promotion_zone(color)).len() as u8
        };
        Progress(steps(Color::Black) + steps(Color::White)).min(Progress::END)
    }
}
