//! The inputs of `nn.bin` files, each from one side's seat.

use crate::eval::nnue::{Changes, hand_changes, king_of};
use crate::shogi::{Bitboard, Color, Piece, PieceKind, Position, Square};

/// The row of the biases. Those of the file's inputs follow.
pub const BIAS: u32 = 1;
const FIRST_INPUT: u32 = BIAS + 1;
/// Every piece but a king has a number below this, and 0 stands for one that is out of play.
const NUMBERS: u32 = 1548;
const PIECES_BESIDES_KINGS: usize = 38;

/// By kind: the number of the first in the own hand, and in the other's.
const IN_HAND: [[u32; 2]; 7] = [[1, 20], [39, 44], [49, 54], [59, 64], [79, 82], [85, 88], [69, 74]];
/// By kind: the number of an own piece on the first square. Only K-P has kings.
const ON_BOARD: [u32; PieceKind::COUNT] =
    [90, 252, 414, 576, 900, 1224, 738, NUMBERS, 738, 738, 738, 738, 1062, 1386];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InputSet {
    /// Each piece, and both kings.
    Kp,
    /// Each piece with the own king.
    HalfKp,
}

impl InputSet {
    pub const ALL: [InputSet; 2] = [InputSet::Kp, InputSet::HalfKp];

    pub fn count(self) -> usize {
        match self {
            InputSet::Kp => NUMBERS as usize + 2 * Square::COUNT,
            InputSet::HalfKp => NUMBERS as usize * Square::COUNT,
        }
    }

    /// A file has this, XOR twice its width, before its first layer.
    pub fn hash(self) -> u32 {
        match self {
            InputSet::Kp => 0x3F57_17FF,
            InputSet::HalfKp => 0x5D69_D5B8,
        }
    }

    #[inline(always)]
    pub fn bucket(self, position: &Position, seat: Color) -> usize {
        if self == InputSet::Kp { 0 } else { king_of(position, seat).seen_by(seat).index() }
    }

    #[inline(always)]
    fn first_row(self, position: &Position, seat: Color) -> u32 {
        FIRST_INPUT + NUMBERS * self.bucket(position, seat) as u32
    }

    /// `first` is the row of number 0.
    #[inline(always)]
    fn board_row(self, first: u32, seat: Color, piece: Option<Piece>, square: Square) -> u32 {
        match piece {
            Some(piece) if self == InputSet::Kp || piece.kind() != PieceKind::King => {
                let place = usize::from(piece.color() != seat) * Square::COUNT + square.seen_by(seat).index();
                first + ON_BOARD[piece.kind().index()] + place as u32
            }
            _ => Changes::NONE,
        }
    }

    pub fn active(self, position: &Position, seat: Color, changes: &mut Changes) {
        let first = self.first_row(position, seat);
        let mut in_play = 0;
        changes.add(BIAS);
        for color in Color::ALL {
            let king = Piece::new(color, PieceKind::King);
            changes.add(self.board_row(first, seat, Some(king), king_of(position, color)));
            for square in
                position.occupied_by(color).into_iter().filter(|&at| Some(at) != position.king(color))
            {
                changes.add(self.board_row(first, seat, position.piece_at(square), square));
                in_play += 1;
            }
            for (kind, count) in position.hand(color).iter() {
                (0..count).for_each(|nth| changes.add(first + hand_number(seat, color, kind, nth)));
                in_play += usize::from(count);
            }
        }
        (in_play..PIECES_BESIDES_KINGS).for_each(|_| changes.add(first));
    }

    #[inline(always)]
    pub fn changes(
        self,
        old: &Position,
        new: &Position,
        touched: Bitboard,
        seat: Color,
        changes: &mut Changes,
    ) {
        let first = self.first_row(new, seat);
        for square in touched {
            let gone = self.board_row(first, seat, old.piece_at(square), square);
            changes.replace(gone, self.board_row(first, seat, new.piece_at(square), square));
        }
        hand_changes(old, new, changes, |holder, kind, nth| first + hand_number(seat, holder, kind, nth));
    }
}

#[inline(always)]
fn hand_number(seat: Color, holder: Color, kind: PieceKind, nth: u8) -> u32 {
    IN_HAND[kind.index()][usize::from(holder != seat)] + u32::from(nth)
}
