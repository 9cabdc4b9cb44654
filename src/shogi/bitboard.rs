use std::fmt;
use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, Not, Sub};

use super::{Color, Square};

/// A set of squares. `a - b` is the set difference.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Bitboard(pub(super) u128);

/// Rank `a` of every file.
const TOP_RANK: u128 = Bitboard::ALL.0 / 0x1ff;

impl Bitboard {
    pub const EMPTY: Bitboard = Bitboard(0);
    pub const ALL: Bitboard = Bitboard((1 << Square::COUNT) - 1);

    pub const fn of(square: Square) -> Bitboard {
        // A load is quicker than a shift across two words.
        static SINGLES: [u128; 128] = {
            let mut singles = [0; 128];
            let mut index = 0;
            while index < Square::COUNT {
                singles[index] = 1 << index;
                index += 1;
            }
            singles
        };
        Bitboard(SINGLES[square.index() % 128])
    }

    pub const fn file(file: u8) -> Bitboard {
        Bitboard(0x1ff << (9 * file))
    }

    pub const fn rank(rank: u8) -> Bitboard {
        Bitboard(TOP_RANK << rank)
    }

    /// The `count` ranks furthest from `color`'s seat.
    pub const fn far_ranks(color: Color, count: u8) -> Bitboard {
        let ranks = TOP_RANK * ((1 << count) - 1);
        Bitboard(match color {
            Color::Black => ranks,
            Color::White => ranks << (9 - count),
        })
    }

    pub const fn promotion_zone(color: Color) -> Bitboard {
        Bitboard::far_ranks(color, 3)
    }

    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub const fn any(self) -> bool {
        self.0 != 0
    }

    pub const fn contains(self, square: Square) -> bool {
        self.0 & Bitboard::of(square).0 != 0
    }

    /// [`Bitboard::contains`] as 1 or 0. It is the quicker for a set that lies in memory.
    #[inline(always)]
    pub fn bit(&self, square: Square) -> usize {
        let words = [self.0 as u64, (self.0 >> 64) as u64];
        (words[square.index() / 64 % 2] >> (square.index() % 64) & 1) as usize
    }

    pub const fn len(self) -> u32 {
        self.0.count_ones()
    }

    pub const fn has_several(self) -> bool {
        self.0 & self.0.wrapping_sub(1) != 0
    }

    pub const fn first(self) -> Option<Square> {
        if self.is_empty() { None } else { Some(Square::from_index(self.0.trailing_zeros() as usize)) }
    }

    /// Bit `n` stands for the square of index `n`.
    pub const fn bits(self) -> u128 {
        self.0
    }

    /// Every square moved by up to a file and two ranks; those that leave the board are lost.
    #[inline(always)]
    pub const fn shifted(self, files: i8, ranks: i8) -> Bitboard {
        let leaving =
            Bitboard::far_ranks(if ranks < 0 { Color::Black } else { Color::White }, ranks.unsigned_abs());
        let (staying, step) = (self.0 & !leaving.0, 9 * files + ranks);
        Bitboard(if step < 0 { staying >> -step } else { (staying << step) & Bitboard::ALL.0 })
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
        let marks = (((self.0 & FIRST_EIGHT) + FIRST_EIGHT) | self.0) & (TOP_RANK << 8);
        Bitboard(marks | (marks - (marks >> 8)))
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
        Squares { low: self.0 as u64, high: (self.0 >> 64) as u64 }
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
    ($operator:ident, $method:ident, $assigning:ident, $assign:ident) => {
        impl $operator for Bitboard {
            type Output = Bitboard;

            fn $method(self, other: Bitboard) -> Bitboard {
                Bitboard(self.0.$method(other.0))
            }
        }

        impl $assigning for Bitboard {
            fn $assign(&mut self, other: Bitboard) {
                self.0.$assign(other.0);
            }
        }
    };
}

set_operator!(BitAnd, bitand, BitAndAssign, bitand_assign);
set_operator!(BitOr, bitor, BitOrAssign, bitor_assign);
set_operator!(BitXor, bitxor, BitXorAssign, bitxor_assign);

impl Sub for Bitboard {
    type Output = Bitboard;

    fn sub(self, other: Bitboard) -> Bitboard {
        Bitboard(self.0 & !other.0)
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
