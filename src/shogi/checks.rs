//! Which moves give check.

use super::zobrist::{self, Key};
use super::{Bitboard, Color, Move, MoveList, MoveSink, Piece, PieceKind, Position, Square, attacks};

/// From where the side to move would check, worked out once for all the moves of a position.
pub struct CheckSquares {
    direct: [Bitboard; PieceKind::COUNT],
    /// Pieces that uncover a check by leaving their line to the king.
    uncovering: Bitboard,
    king: Option<Square>,
}

impl CheckSquares {
    #[inline(always)]
    pub fn of(position: &Position) -> CheckSquares {
        let (them, occupied) = (!position.side_to_move(), position.occupied());
        let king = position.king(them);
        let mut direct = [Bitboard::EMPTY; PieceKind::COUNT];
        if let Some(king) = king {
            let (bishop, rook) = (attacks::bishop(king, occupied), attacks::rook(king, occupied));
            let (gold, around) = (attacks::gold(them, king), attacks::king(king));
            let (pawn, lance) = (attacks::pawn(them, king), rook & attacks::lance_ray(them, king));
            let (knight, silver) = (attacks::knight(them, king), attacks::silver(them, king));
            let (horse, dragon, never) = (bishop | around, rook | around, Bitboard::EMPTY);
            direct = [
                pawn, lance, knight, silver, bishop, rook, gold, never, gold, gold, gold, gold, horse, dragon,
            ];
        }
        CheckSquares { direct, uncovering: position.shields(them), king }
    }

    /// The squares from which `kind` attacks the enemy king.
    pub fn direct(&self, kind: PieceKind) -> Bitboard {
        self.direct[kind.index()]
    }

    /// Every square on which a check could land. Generating only these spares the king's steps.
    pub fn landings(&self) -> Bitboard {
        use PieceKind::*;
        if self.uncovering.any() {
            Bitboard::ALL
        } else {
            self.direct(Horse) | self.direct(Rook) | self.direct(Knight)
        }
    }

    /// The destinations on which the piece leaving `from` uncovers a check.
    pub fn uncovered_by(&self, from: Square) -> Bitboard {
        match self.king {
            Some(king) if self.uncovering.contains(from) => !attacks::ray(king, from),
            _ => Bitboard::EMPTY,
        }
    }

    /// Whether the legal move that leaves `landed` on its destination gives check.
    pub fn is_check(&self, mv: Move, landed: Piece) -> bool {
        let uncovered = mv.from().map_or(Bitboard::EMPTY, |from| self.uncovered_by(from));
        (self.direct(landed.kind()) | uncovered).contains(mv.to())
    }
}

struct OnlyChecks<'a, S> {
    squares: &'a CheckSquares,
    inner: &'a mut S,
}

impl<S: MoveSink> MoveSink for OnlyChecks<'_, S> {
    #[inline(always)]
    fn piece_moves(&mut self, kind: PieceKind, from: Square, plain: Bitboard, promoting: Bitboard) {
        let checking = |kind| self.squares.direct(kind) | self.squares.uncovered_by(from);
        self.inner.piece_moves(kind, from, plain & checking(kind), promoting & checking(kind.promoted()));
    }

    #[inline(always)]
    fn drops(&mut self, kind: PieceKind, targets: Bitboard) {
        self.inner.drops(kind, targets & self.squares.direct(kind));
    }

    #[inline(always)]
    fn pawn_pushes(&mut self, color: Color, plain: Bitboard, promoting: Bitboard) {
        let king_file = self.squares.king.map_or(Bitboard::EMPTY, |king| Bitboard::file(king.file()));
        let uncovering = (self.squares.uncovering - king_file).advanced(color);
        let checking = |kind| self.squares.direct(kind) | uncovering;
        self.inner.pawn_pushes(
            color,
            plain & checking(PieceKind::Pawn),
            promoting & checking(PieceKind::ProPawn),
        );
    }
}

impl Position {
    /// Every legal move that gives check, unpromoted ones included.
    pub fn checking_moves(&self) -> MoveList {
        let mut moves = MoveList::new();
        self.generate_checks(&mut moves);
        moves
    }

    /// Gives `sink` the moves of [`Position::checking_moves`].
    pub fn generate_checks(&self, sink: &mut impl MoveSink) {
        let squares = CheckSquares::of(self);
        self.generate(squares.landings(), &mut OnlyChecks { squares: &squares, inner: sink });
    }

    /// The [`Position::board_key`] after a legal move, so that a mate search can look a check or
    /// an evasion up without playing it.
    #[inline(always)]
    pub fn board_key_after(&self, mv: Move) -> Key {
        let lifted = |square| self.piece_at(square).map_or(0, |piece| zobrist::placement(piece, square));
        let changes = mv.from().map_or(0, |from| lifted(from) ^ lifted(mv.to()));
        Key(self.board_key().0
            ^ zobrist::WHITE_TO_MOVE
            ^ changes
            ^ zobrist::placement(self.landed_piece(mv), mv.to()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shogi::testing::random_positions;

    #[test]
    fn checks_are_the_moves_that_leave_the_enemy_in_check() {
        for position in random_positions(6, 5000) {
            let (squares, checks) = (CheckSquares::of(&position), position.checking_moves());
            let legal = position.legal_moves();
            if !position.in_check() {
                let mut after = position.clone();
                after.play_null_move();
                assert_eq!(position.key_after_null_move(), after.key());
            }
            assert!(checks.iter().all(|mv| legal.contains(mv)));
            for mv in legal {
                assert_eq!(position.board_key_after(mv), position.after(mv).board_key());
                assert_eq!(position.key_after(mv), position.after(mv).key());
                let expected = position.after(mv).in_check();
                assert_eq!(checks.contains(&mv), expected, "{mv} in {position}");
                assert_eq!(squares.is_check(mv, position.landed_piece(mv)), expected, "{mv} in {position}");
            }
        }
    }
}
