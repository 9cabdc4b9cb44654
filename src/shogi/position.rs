use super::zobrist::{self, Key, split_mix};
use super::{Bitboard, Color, Gait, Hand, Move, Origin, Piece, PieceKind, Square, attacks};

/// A valid position. It is a small plain value: searches copy it instead of undoing moves.
#[derive(Clone, PartialEq, Eq)]
pub struct Position {
    by_color: [Bitboard; 2],
    by_gait: [Bitboard; 8],
    checkers: Bitboard,
    board: [Option<Piece>; Square::COUNT],
    kings: [Option<Square>; 2],
    side_to_move: Color,
    hands: [Hand; 2],
    board_key: u64,
    move_number: u32,
}

impl Position {
    pub(super) fn assemble(
        board: &[Option<Piece>; Square::COUNT],
        hands: [Hand; 2],
        side_to_move: Color,
        move_number: u32,
    ) -> Position {
        let mut position = Position {
            by_color: [Bitboard::EMPTY; 2],
            by_gait: [Bitboard::EMPTY; 8],
            checkers: Bitboard::EMPTY,
            board: [None; Square::COUNT],
            kings: [None; 2],
            side_to_move,
            hands,
            board_key: if side_to_move == Color::White { zobrist::WHITE_TO_MOVE } else { 0 },
            move_number,
        };
        for (square, piece) in Square::all().zip(board) {
            if let Some(piece) = *piece {
                position.put(piece, square);
            }
        }
        position.find_checkers();
        position
    }

    pub fn side_to_move(&self) -> Color {
        self.side_to_move
    }

    /// The number of the ply about to be played, from 1.
    pub fn move_number(&self) -> u32 {
        self.move_number
    }

    pub fn piece_at(&self, square: Square) -> Option<Piece> {
        self.board[square.index()]
    }

    pub fn hand(&self, color: Color) -> Hand {
        self.hands[color]
    }

    /// `None` for the attacker in a mate problem.
    pub fn king(&self, color: Color) -> Option<Square> {
        self.kings[color]
    }

    pub fn occupied(&self) -> Bitboard {
        self.by_color[0] | self.by_color[1]
    }

    pub fn occupied_by(&self, color: Color) -> Bitboard {
        self.by_color[color]
    }

    /// Both sides' pieces that have `gait`.
    pub fn with_gait(&self, gait: Gait) -> Bitboard {
        self.by_gait[gait as usize]
    }

    pub fn movers(&self, color: Color, gait: Gait) -> Bitboard {
        self.by_color[color] & self.with_gait(gait)
    }

    /// The pieces of exactly this kind. [`Position::movers`] is quicker for golds and their like.
    #[inline]
    pub fn pieces(&self, color: Color, kind: PieceKind) -> Bitboard {
        let (first, second) = kind.gaits();
        let alike = self.movers(color, first) & self.with_gait(second);
        match first {
            Gait::Gold => alike
                .into_iter()
                .filter(|&square| self.piece_at(square) == Some(Piece::new(color, kind)))
                .collect(),
            Gait::King => alike - self.with_gait(Gait::Bishop) - self.with_gait(Gait::Rook),
            Gait::Bishop | Gait::Rook if first == second => alike - self.with_gait(Gait::King),
            _ => alike,
        }
    }

    /// The squares on which `other` has another occupant.
    #[inline(always)]
    pub fn differences(&self, other: &Position) -> Bitboard {
        let mut differences = (self.by_color[0] ^ other.by_color[0]) | (self.by_color[1] ^ other.by_color[1]);
        for (&ours, theirs) in self.by_gait.iter().zip(other.by_gait) {
            differences |= ours ^ theirs;
        }
        for square in self.with_gait(Gait::Gold) - differences {
            if self.piece_at(square) != other.piece_at(square) {
                differences |= Bitboard::of(square);
            }
        }
        differences
    }

    /// Gives `each` every piece that one of the two positions has in a hand beyond the other's: with how many of its
    /// kind come before it there, and 1 if `other` has it or -1 if this one does.
    #[inline(always)]
    pub fn hand_differences(&self, other: &Position, each: impl FnMut(Piece, u8, i32)) {
        Hand::differences(self.hands, other.hands, each);
    }

    /// The pieces that check the side to move.
    pub fn checkers(&self) -> Bitboard {
        self.checkers
    }

    pub fn in_check(&self) -> bool {
        self.checkers.any()
    }

    /// A hash of the board, both hands and the side to move.
    pub fn key(&self) -> Key {
        with_hands(self.board_key(), self.hands)
    }

    /// The key after a legal move, without playing it.
    #[inline(always)]
    pub fn key_after(&self, mv: Move) -> Key {
        let mut hands = self.hands;
        match (mv.origin(), self.piece_at(mv.to())) {
            (Origin::Hand(kind), _) => hands[self.side_to_move].remove(kind),
            (_, Some(captured)) => hands[self.side_to_move].add(captured.kind().unpromoted()),
            _ => {}
        }
        with_hands(self.board_key_after(mv), hands)
    }

    pub fn key_after_null_move(&self) -> Key {
        with_hands(Key(self.board_key ^ zobrist::WHITE_TO_MOVE), self.hands)
    }

    /// A hash of the board and the side to move, for positions that differ only in their hands.
    pub fn board_key(&self) -> Key {
        Key(self.board_key)
    }

    /// The piece that a legal move picks up or drops, before any promotion.
    #[inline(always)]
    pub fn moved_piece(&self, mv: Move) -> Piece {
        match mv.origin() {
            Origin::Board(from) => self.piece_at(from).expect("a legal move starts on a piece"),
            Origin::Hand(kind) => Piece::new(self.side_to_move, kind),
        }
    }

    /// The piece that a legal move leaves on its destination.
    #[inline(always)]
    pub fn landed_piece(&self, mv: Move) -> Piece {
        let piece = self.moved_piece(mv);
        if mv.promotes() { piece.promoted() } else { piece }
    }

    pub fn is_capture(&self, mv: Move) -> bool {
        self.piece_at(mv.to()).is_some()
    }

    /// Plays a move that must be legal: generated here, or passed by [`Position::is_legal`].
    #[inline(always)]
    pub fn play(&mut self, mv: Move) {
        let (us, to, landed) = (self.side_to_move, mv.to(), self.landed_piece(mv));
        match mv.origin() {
            Origin::Hand(kind) => self.hands[us].remove(kind),
            Origin::Board(from) => {
                self.lift(self.moved_piece(mv), from);
                if let Some(captured) = self.piece_at(to) {
                    self.lift(captured, to);
                    self.hands[us].add(captured.kind().unpromoted());
                }
            }
        }
        self.put(landed, to);
        self.hand_over();
        self.find_checkers();
    }

    /// The position after a move that must be legal.
    #[inline]
    pub fn after(&self, mv: Move) -> Position {
        let mut next = self.clone();
        next.play(mv);
        next
    }

    /// Gives the turn away, which the rules never allow but searches try. Not when in check.
    pub fn play_null_move(&mut self) {
        debug_assert!(!self.in_check());
        self.hand_over();
    }

    /// The position after a null move, unless the side to move is in check.
    pub fn after_null_move(&self) -> Option<Position> {
        let mut after = Some(self).filter(|position| !position.in_check())?.clone();
        after.play_null_move();
        Some(after)
    }

    /// Moves a piece from the other side's hand to the mover's, which only a search does.
    pub fn receive(&mut self, kind: PieceKind) {
        self.hands[!self.side_to_move].remove(kind);
        self.hands[self.side_to_move].add(kind);
    }

    /// `color`'s pieces that attack `target` when sliders are stopped by `occupied`.
    #[inline(always)]
    pub fn attackers(&self, color: Color, target: Square, occupied: Bitboard) -> Bitboard {
        let sliders = (attacks::lance(!color, target, occupied) & self.with_gait(Gait::Lance))
            | (attacks::bishop(target, occupied) & self.with_gait(Gait::Bishop))
            | (attacks::rook(target, occupied) & self.with_gait(Gait::Rook));
        self.step_attackers(color, target) | (sliders & self.by_color[color])
    }

    #[inline(always)]
    pub fn is_attacked(&self, by: Color, target: Square, occupied: Bitboard) -> bool {
        self.step_attackers(by, target).any() || self.slide_attackers(by, target, occupied).any()
    }

    #[inline(always)]
    pub fn step_attackers(&self, color: Color, target: Square) -> Bitboard {
        // Steps are symmetric: look back from the target with the other colour's steps.
        let steppers = (attacks::pawn(!color, target) & self.with_gait(Gait::Pawn))
            | (attacks::knight(!color, target) & self.with_gait(Gait::Knight))
            | (attacks::silver(!color, target) & self.with_gait(Gait::Silver))
            | (attacks::gold(!color, target) & self.with_gait(Gait::Gold))
            | (attacks::king(target) & self.with_gait(Gait::King));
        steppers & self.by_color[color]
    }

    /// `color`'s sliders that would attack `target` on an empty board.
    #[inline(always)]
    pub fn snipers(&self, color: Color, target: Square) -> Bitboard {
        let snipers = (attacks::lance_ray(!color, target) & self.with_gait(Gait::Lance))
            | (attacks::bishop_rays(target) & self.with_gait(Gait::Bishop))
            | (attacks::rook_rays(target) & self.with_gait(Gait::Rook));
        snipers & self.by_color[color]
    }

    /// Few sliders line up with any one square, so this tests each instead of looking up attacks.
    #[inline(always)]
    pub(super) fn slide_attackers(&self, color: Color, target: Square, occupied: Bitboard) -> Bitboard {
        attacks::unblocked(self.snipers(color, target), target, occupied)
    }

    /// The pieces, of either side, that stand alone between `color`'s king and an enemy slider.
    #[inline(always)]
    pub fn shields(&self, color: Color) -> Bitboard {
        let Some(king) = self.king(color) else { return Bitboard::EMPTY };
        let mut shields = Bitboard::EMPTY;
        for sniper in self.snipers(!color, king) {
            let blockers = attacks::between(king, sniper) & self.occupied();
            shields |= if blockers.has_several() { Bitboard::EMPTY } else { blockers };
        }
        shields
    }

    #[inline(always)]
    fn put(&mut self, piece: Piece, square: Square) {
        let (first, second) = piece.kind().gaits();
        let spot = Bitboard::of(square);
        self.by_color[piece.color()] |= spot;
        self.by_gait[first as usize] |= spot;
        self.by_gait[second as usize] |= spot;
        self.board[square.index()] = Some(piece);
        self.board_key ^= zobrist::placement(piece, square);
        if piece.kind() == PieceKind::King {
            self.kings[piece.color()] = Some(square);
        }
    }

    #[inline(always)]
    fn lift(&mut self, piece: Piece, square: Square) {
        let (first, second) = piece.kind().gaits();
        let rest = !Bitboard::of(square);
        self.by_color[piece.color()] &= rest;
        self.by_gait[first as usize] &= rest;
        self.by_gait[second as usize] &= rest;
        self.board[square.index()] = None;
        self.board_key ^= zobrist::placement(piece, square);
    }

    fn hand_over(&mut self) {
        self.side_to_move = !self.side_to_move;
        self.board_key ^= zobrist::WHITE_TO_MOVE;
        self.move_number = self.move_number.saturating_add(1);
    }

    #[inline(always)]
    fn find_checkers(&mut self) {
        let them = !self.side_to_move;
        self.checkers = match self.king(self.side_to_move) {
            Some(king) => self.step_attackers(them, king) | self.slide_attackers(them, king, self.occupied()),
            None => Bitboard::EMPTY,
        };
    }
}

fn with_hands(board: Key, [black, white]: [Hand; 2]) -> Key {
    Key(board.0 ^ split_mix(!(u64::from(black.bits()) << 32 | u64::from(white.bits()))))
}

#[cfg(test)]
mod tests {
    use crate::shogi::testing::random_positions;

    #[test]
    fn differences_are_the_squares_with_other_occupants() {
        let positions = random_positions(5, 2000);
        for (old, new) in positions.iter().zip(&positions[40..]) {
            let differs = |&square: &super::Square| old.piece_at(square) != new.piece_at(square);
            assert_eq!(old.differences(new), super::Square::all().filter(differs).collect());
        }
    }

    #[test]
    fn played_positions_equal_the_same_ones_built_from_scratch() {
        for position in random_positions(4, 5000) {
            assert_eq!(position.setup().validate(), Ok(position));
        }
    }
}
