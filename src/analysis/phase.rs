//! The opening, the middlegame and the endgame.

use serde::Serialize;

use crate::eval::Progress;
use crate::shogi::{Bitboard, Color, PieceKind, Position, attacks};

/// By then even a slow game has left its opening behind.
const LAST_OPENING_PLY: u32 = 40;
/// Swapping the rook's pawns and taking a side pawn is still part of an opening.
const OPENING_PAWNS: u8 = 2;
const LATE: Progress = Progress(10);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Phase {
    Opening,
    Middlegame,
    Endgame,
}

impl Phase {
    pub const ALL: [Phase; 3] = [Phase::Opening, Phase::Middlegame, Phase::Endgame];

    /// Of each position of a game, which never goes back to an earlier phase.
    pub fn along(positions: &[Position]) -> Vec<Phase> {
        let reached = |phase: &mut Phase, position| {
            *phase = Phase::of(position).max(*phase);
            Some(*phase)
        };
        positions.iter().scan(Phase::Opening, reached).collect()
    }

    pub(super) fn of(position: &Position) -> Phase {
        let has_fought = |color| {
            let hand = position.hand(color);
            hand.officers() > hand.count(PieceKind::Bishop) || hand.count(PieceKind::Pawn) > OPENING_PAWNS
        };
        if Progress::of(position) >= LATE || Color::ALL.into_iter().any(|color| is_hunted(position, color)) {
            Phase::Endgame
        } else if position.move_number() > LAST_OPENING_PLY || Color::ALL.into_iter().any(has_fought) {
            Phase::Middlegame
        } else {
            Phase::Opening
        }
    }

    pub fn name(self) -> &'static str {
        ["opening", "middlegame", "endgame"][self as usize]
    }
}

/// Whether an enemy with pieces to drop has got at the king.
fn is_hunted(position: &Position, color: Color) -> bool {
    let ring = position.king(color).map_or(Bitboard::EMPTY, attacks::king);
    let pressed = (ring & position.attack_map()[!color].at_least_once()).len();
    let has_entered = (position.occupied_by(!color) & Bitboard::promotion_zone(!color)).any();
    has_entered && pressed >= 2 && position.hand(!color).officers() >= 2
}
