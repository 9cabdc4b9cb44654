//! The moves worth considering, and the simplest facts about one.

use crate::shogi::{Bitboard, Color, Move, MoveSink, PieceKind, Position, Square};
use crate::system::cpu::accelerated;

/// Leaves out declined promotions that can only matter for avoiding a pawn-drop mate.
struct Sensible<'a, S> {
    moves: &'a mut S,
    color: Color,
}

impl<S: MoveSink> MoveSink for Sensible<'_, S> {
    #[inline(always)]
    fn piece_moves(&mut self, kind: PieceKind, from: Square, plain: Bitboard, promoting: Bitboard) {
        let pointless = match kind {
            PieceKind::Bishop | PieceKind::Rook => promoting,
            PieceKind::Lance => Bitboard::far_ranks(self.color, 2),
            _ => Bitboard::EMPTY,
        };
        self.moves.piece_moves(kind, from, plain - pointless, promoting);
    }

    #[inline(always)]
    fn drops(&mut self, kind: PieceKind, targets: Bitboard) {
        self.moves.drops(kind, targets);
    }

    #[inline(always)]
    fn pawn_pushes(&mut self, color: Color, plain: Bitboard, promoting: Bitboard) {
        self.moves.pawn_pushes(color, plain - promoting, promoting);
    }
}

/// The moves to `targets` that a search tries. There is one whenever there is a legal move.
#[inline(never)]
pub fn sensible_moves(position: &Position, targets: Bitboard, moves: &mut impl MoveSink) {
    accelerated(
        #[inline(always)]
        || position.generate(targets, &mut Sensible { moves, color: position.side_to_move() }),
    );
}

/// Captures and pawn promotions, which change the material for good.
#[inline(always)]
pub fn is_tactical(position: &Position, mv: Move) -> bool {
    position.is_capture(mv) || (mv.promotes() && position.moved_piece(mv).kind() == PieceKind::Pawn)
}
