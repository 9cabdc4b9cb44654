use std::fmt;

use super::Color;

/// A square, numbered file by file: 1a is 0, 1i is 8, 9i is 80.
///
/// Files and ranks count from 0 here, so `7g` has file 6 and rank 6.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
#[serde(try_from = "u8")]
pub struct Square(u8);

impl TryFrom<u8> for Square {
    type Error = &'static str;

    fn try_from(index: u8) -> Result<Square, &'static str> {
        (usize::from(index) < Square::COUNT).then_some(Square(index)).ok_or("no such square")
    }
}

impl Square {
    pub const COUNT: usize = 81;

    pub const fn new(file: u8, rank: u8) -> Option<Square> {
        if file < 9 && rank < 9 { Some(Square(file * 9 + rank)) } else { None }
    }

    /// The square as records write it, with file and rank from 1 to 9.
    pub const fn from_digits(file: u8, rank: u8) -> Option<Square> {
        Square::new(file.wrapping_sub(1), rank.wrapping_sub(1))
    }

    /// `index` must be below [`Square::COUNT`].
    pub const fn from_index(index: usize) -> Square {
        debug_assert!(index < Square::COUNT);
        Square(index as u8)
    }

    pub fn all() -> impl DoubleEndedIterator<Item = Square> + Clone {
        (0..Square::COUNT).map(Square::from_index)
    }

    pub const fn index(self) -> usize {
        self.0 as usize
    }

    pub const fn file(self) -> u8 {
        self.0 / 9
    }

    pub const fn rank(self) -> u8 {
        self.0 % 9
    }

    /// The rank as `color` sees it: 0 is the far edge.
    pub const fn rank_for(self, color: Color) -> u8 {
        self.seen_by(color).rank()
    }

    /// The same square with the board turned round.
    pub const fn rotated(self) -> Square {
        Square(80 - self.0)
    }

    /// The same square with left and right exchanged.
    pub const fn mirrored(self) -> Square {
        Square((8 - self.file()) * 9 + self.rank())
    }

    /// The square with the board turned so that `color` sits in Black's seat.
    pub const fn seen_by(self, color: Color) -> Square {
        match color {
            Color::Black => self,
            Color::White => self.rotated(),
        }
    }

    pub const fn offset(self, files: i8, ranks: i8) -> Option<Square> {
        Square::new(self.file().wrapping_add_signed(files), self.rank().wrapping_add_signed(ranks))
    }

    /// The number of king steps to `other`.
    pub fn distance(self, other: Square) -> u8 {
        self.file().abs_diff(other.file()).max(self.rank().abs_diff(other.rank()))
    }

    pub(super) const fn from_usi(file: u8, rank: u8) -> Option<Square> {
        Square::new(file.wrapping_sub(b'1'), rank.wrapping_sub(b'a'))
    }
}

impl fmt::Display for Square {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.file() + 1, char::from(b'a' + self.rank()))
    }
}

impl fmt::Debug for Square {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
