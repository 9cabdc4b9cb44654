use std::fmt;
use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, Not, Sub};

use super::{Color, Square};
use crate::system::register::Register;

/// A set of squares. `a - b` is the set difference.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Bitboard(Register);

/// Rank `a` of every file.
const TOP_RANK: u128 = Bitboard::ALL.bits() / 0x1ff;

impl Bitboard {
    pub const EMPTY: Bitboard = Bitboard::from_bits(0);
    pub const ALL: Bitboard = Bitboard::from_bits((1 << Square::COUNT) - 1);

    pub const fn of(square: Square) -> Bitboard {
        // A load is quicker than a shift across two words.
        static SINGLES: [Bitboard; 128] = {
            let mut singles = [Bitboard::EMPTY; 128];
            let mut index = 0;
            while index < Square::COUNT {
                singles[index] = Bitboard::from_bits(1 << index);
                index += 1;
            }
            singles
        };
        SINGLES[square.index() % 128]
    }

    pub const fn file(file: u8) -> Bitboard {
        Bitboard::from_bits(0x1ff << (9 * file))
    }

    pub const fn rank(rank: u8) -> Bitboard {
        Bitboard::from_bits(TOP_RANK << rank)
    }

    /// The `count` ranks furthest from `color`'s seat.
    pub const fn far_ranks(color: Color, count: u8) -> Bitboard {
        let ranks = TOP_RANK * ((1 << count) - 1);
        Bitboard::from_bits(match color {
            Color::Black => ranks,
            Color::White => ranks << (9 - count),
        })
    }

    pub const fn promotion_zone(color: Color) -> Bitboard {
        Bitboard::far_ranks(color, 3)
    }

    pub const fn is_empty(self) -> bool {
        self.bits() == 0
    }

    pub const fn any(self) -> bool {
        self.bits() != 0
    }

    #[inline(always)]
    pub fn contains(self, square: Square) -> bool {
        (self & Bitboard::of(square)).any()
    }

    /// [`Bitboard::contains`] as 1 or 0. It is the quicker for a set that lies in memory.
    #[inline(always)]
    pub fn bit(&self, square: Square) -> usize {
        let words = [self.bits() as u64, (self.bits() >> 64) as u64];
        (words[square.index() / 64 % 2] >> (square.index() % 64) & 1) as usize
    }

    pub const fn len(self) -> u32 {
        self.bits().count_ones()
    }

    pub const fn has_several(self) -> bool {
        self.bits() & self.bits().wrapping_sub(1) != 0
    }

    pub const fn first(self) -> Option<Square> {
        if self.is_empty() { None } else { Some(Square::from_index(self.bits().trailing_zeros() as usize)) }
    }

    /// Bit `n` stands for the square of index `n`.
    pub const fn bits(self) -> u128 {
        self.0.bits()
    }

    pub(super) const fn from_bits(bits: u128) -> Bitboard {
        Bitboard(Register::new(bits))
    }

    /// Every square moved by up to a file and two ranks; those that leave the board are lost.
    #[inline(always)]
    pub const fn shifted(self, files: i8, ranks: i8) -> Bitboard {
        let leaving =
            Bitboard::far_ranks(if ranks < 0 { Color::Black } else { Color::White }, ranks.unsigned_abs());
        let (staying, step) = (self.bits() & !leaving.bits(), 9 * files + ranks);
        Bitboard::from_bits(if step < 0 {
            staying >> -step
        } else {
            (staying << step) & Bitboard::ALL.bits()
        })
    }

    /// Every square moved one rank away from `color`'s seat.
    #[inline(always)]
    pub const fn advanced(self, color: Color) -> Bitboard {
        match color {
            Color::Black => self.shifted(0, -1),
            Color::White => self.shifted(0, 1),
        }
    }

    /// The whole of every file that has a square in this set.
    pub const fn whole_files(self) -> Bitboard {
        // Adding 0xff to a file's first eight bits carries into the ninth if any is set.
        const FIRST_EIGHT: u128 = TOP_RANK * 0xff;
        let marks = (((self.bits() & FIRST_EIGHT) + FIRST_EIGHT) | self.bits()) & (TOP_RANK << 8);
        Bitboard::from_bits(marks | (marks - (marks >> 8)))
    }
}

pub struct Squares {
    low: u64,
    high: u64,
}

impl Iterator for Squares {
    type Item = Square;

    #[inline(always)]
    fn next(&mut self) -> Option<Square> {
        let index = if self.low != 0 {
            let index = self.low.trailing_zeros();
            self.low &= self.low - 1;
            index
        } else if self.high != 0 {
            let index = 64 + self.high.trailing_zeros();
            self.high &= self.high - 1;
            index
        } else {
            return None;
        };
        Some(Square::from_index(index as usize))
    }

    /// A loop for each word, in which tests of other sets for the square need only that word.
    #[inline(always)]
    fn for_each<F: FnMut(Square)>(self, mut visit: F) {
        let Squares { mut low, mut high } = self;
        while low != 0 {
            visit(Square::from_index(low.trailing_zeros() as usize));
            low &= low - 1;
        }
        while high != 0 {
            visit(Square::from_index(64 + high.trailing_zeros() as usize));
            high &= high - 1;
        }
    }
}

impl IntoIterator for Bitboard {
    type Item = Square;
    type IntoIter = Squares;

    fn into_iter(self) -> Squares {
        Squares { low: self.bits() as u64, high: (self.bits() >> 64) as u64 }
    }
}

impl FromIterator<Square> for Bitboard {
    #[inline(always)]
    fn from_iter<I: IntoIterator<Item = Square>>(squares: I) -> Bitboard {
        let mut set = Bitboard::EMPTY;
        for square in squares {
            set |= Bitboard::of(square);
        }
        set
    }
}

macro_rules! set_operator {
    ($operator:ident, $method:ident, $assigning:ident, $assign:ident, $operation:ident) => {
        impl $operator for Bitboard {
            type Output = Bitboard;

            fn $method(self, other: Bitboard) -> Bitboard {
                Bitboard(self.0.$operation(other.0))
            }
        }

        impl $assigning for Bitboard {
            fn $assign(&mut self, other: Bitboard) {
                *self = self.$method(other);
            }
        }
    };
}

set_operator!(BitAnd, bitand, BitAndAssign, bitand_assign, and);
set_operator!(BitOr, bitor, BitOrAssign, bitor_assign, or);
set_operator!(BitXor, bitxor, BitXorAssign, bitxor_assign, xor);

impl Sub for Bitboard {
    type Output = Bitboard;

    fn sub(self, other: Bitboard) -> Bitboard {
        Bitboard(self.0.without(other.0))
    }
}

impl Not for Bitboard {
    type Output = Bitboard;

    fn not(self) -> Bitboard {
        self ^ Bitboard::ALL
    }
}

impl fmt::Debug for Bitboard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(*self).finish()
    }
}
