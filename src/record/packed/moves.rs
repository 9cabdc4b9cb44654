//! A move in 16 bits: its destination, its origin, and whether it promotes.

use super::{Dialect, PackedError};
use crate::shogi::{Move, Origin, PieceKind, Position, Square};

const FIELD: u16 = 0x7f;
const ORIGIN_SHIFT: u16 = 7;

impl Dialect {
    /// The bits for a promotion and for a drop, and the origin of a dropped pawn.
    fn move_marks(self) -> (u16, u16, usize) {
        match self {
            Dialect::YaneuraOu => (1 << 15, 1 << 14, 1),
            Dialect::Apery => (1 << 14, 0, Square::COUNT),
        }
    }

    pub fn pack_move(self, mv: Move) -> [u8; 2] {
        let (promotion, drop, first_drop) = self.move_marks();
        let (origin, mark) = match mv.origin() {
            Origin::Board(from) => (from.index(), if mv.promotes() { promotion } else { 0 }),
            Origin::Hand(kind) => (first_drop + kind.index(), drop),
        };
        (mv.to().index() as u16 | (origin as u16) << ORIGIN_SHIFT | mark).to_le_bytes()
    }

    /// A move that is legal in `position`.
    pub(super) fn unpack_move(self, bytes: [u8; 2], position: &Position) -> Result<Move, PackedError> {
        self.decode_move(bytes).filter(|&mv| position.is_legal(mv)).ok_or(PackedError::Move)
    }

    /// Whether or not it is legal anywhere.
    pub fn decode_move(self, bytes: [u8; 2]) -> Option<Move> {
        let ((promotion, drop, first_drop), bits) = (self.move_marks(), u16::from_le_bytes(bytes));
        let square = |index: usize| (index < Square::COUNT).then(|| Square::from_index(index));
        let origin = usize::from(bits >> ORIGIN_SHIFT & FIELD);
        let mv =
            square((bits & FIELD).into()).and_then(|to| match square(origin).filter(|_| bits & drop == 0) {
                Some(from) => (from != to).then(|| Move::board(from, to, bits & promotion != 0)),
                None => Some(Move::drop(*PieceKind::IN_HAND.get(origin.checked_sub(first_drop)?)?, to)),
            });
        mv.filter(|&mv| self.pack_move(mv) == bytes)
    }
}

/// Whether the bits stand for no move: nothing, a pass, resigning, a declaration or a game's end.
pub(super) fn is_no_move(bytes: [u8; 2]) -> bool {
    let bits = u16::from_le_bytes(bytes);
    bits >> ORIGIN_SHIFT == bits & FIELD
}
