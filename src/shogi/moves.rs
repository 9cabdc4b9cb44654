use std::fmt;
use std::num::NonZeroU16;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{PieceKind, Square};

/// A move, legal or not. `Option<Move>` is two bytes.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Move(NonZeroU16);

/// Where a moving piece comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Board(Square),
    Hand(PieceKind),
}

const FIELD: u16 = 0x7f;
const ORIGIN_SHIFT: u16 = 7;
const PROMOTES: u16 = 1 << 14;
const ALWAYS_SET: NonZeroU16 = NonZeroU16::new(1 << 15).unwrap();

impl Move {
    /// The bound of [`Move::origin_index`].
    pub const ORIGINS: usize = Square::COUNT + PieceKind::IN_HAND.len();

    pub fn board(from: Square, to: Square, promotes: bool) -> Move {
        Move(
            ALWAYS_SET
                | (to.index() as u16
                    | (from.index() as u16) << ORIGIN_SHIFT
                    | (u16::from(promotes) * PROMOTES)),
        )
    }

    /// `kind` must be one of [`PieceKind::IN_HAND`].
    pub fn drop(kind: PieceKind, to: Square) -> Move {
        debug_assert!(PieceKind::IN_HAND.contains(&kind));
        Move(ALWAYS_SET | (to.index() as u16 | ((Square::COUNT + kind.index()) as u16) << ORIGIN_SHIFT))
    }

    /// The same move with the board turned round.
    pub fn rotated(self) -> Move {
        match self.origin() {
            Origin::Board(from) => Move::board(from.rotated(), self.to().rotated(), self.promotes()),
            Origin::Hand(kind) => Move::drop(kind, self.to().rotated()),
        }
    }

    /// The same move, to another square.
    pub fn redirected(self, to: Square) -> Move {
        Move(ALWAYS_SET | (self.bits() & !FIELD | to.index() as u16))
    }

    pub const fn to(self) -> Square {
        Square::from_index((self.0.get() & FIELD) as usize)
    }

    pub const fn origin(self) -> Origin {
        match self.origin_index().checked_sub(Square::COUNT) {
            Some(kind) => Origin::Hand(PieceKind::from_low_bits(kind & 7)),
            None => Origin::Board(Square::from_index(self.origin_index())),
        }
    }

    /// The square left, or `None` for a drop.
    pub const fn from(self) -> Option<Square> {
        match self.origin() {
            Origin::Board(from) => Some(from),
            Origin::Hand(_) => None,
        }
    }

    pub const fn origin_index(self) -> usize {
        (self.0.get() >> ORIGIN_SHIFT & FIELD) as usize
    }

    pub const fn is_drop(self) -> bool {
        self.origin_index() >= Square::COUNT
    }

    pub const fn promotes(self) -> bool {
        self.0.get() & PROMOTES != 0
    }

    /// In USI notation, with spaces between.
    pub fn list(moves: &[Move]) -> String {
        moves.iter().map(Move::to_string).collect::<Vec<_>>().join(" ")
    }

    /// Never 0, so that tables can use 0 for no move.
    pub const fn bits(self) -> u16 {
        self.0.get()
    }

    /// The inverse of [`Move::bits`]; `None` for anything that it cannot return.
    pub fn from_bits(bits: u16) -> Option<Move> {
        let candidate = Move(NonZeroU16::new(bits)?);
        let well_formed = bits & ALWAYS_SET.get() != 0
            && usize::from(bits & FIELD) < Square::COUNT
            && candidate.origin_index() < if candidate.promotes() { Square::COUNT } else { Move::ORIGINS };
        well_formed.then_some(candidate)
    }
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0:?} is not a move in USI notation (like 7g7f, 8h2b+ or P*5e)")]
pub struct ParseMoveError(String);

impl FromStr for Move {
    type Err = ParseMoveError;

    fn from_str(text: &str) -> Result<Move, ParseMoveError> {
        let parsed = match *text.as_bytes() {
            [letter, b'*', file, rank] => PieceKind::from_letter(letter.into())
                .filter(|&kind| kind != PieceKind::King)
                .zip(Square::from_usi(file, rank))
                .map(|(kind, to)| Move::drop(kind, to)),
            [a, b, c, d] | [a, b, c, d, b'+'] => Square::from_usi(a, b)
                .zip(Square::from_usi(c, d))
                .map(|(from, to)| Move::board(from, to, text.len() == 5)),
            _ => None,
        };
        parsed.ok_or_else(|| ParseMoveError(text.chars().take(24).collect()))
    }
}

/// Written in USI notation.
impl fmt::Display for Move {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.origin() {
            Origin::Board(from) => write!(f, "{from}{}{}", self.to(), if self.promotes() { "+" } else { "" }),
            Origin::Hand(kind) => write!(f, "{}*{}", kind.letter(), self.to()),
        }
    }
}

impl Serialize for Move {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Move {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Move, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}

impl fmt::Debug for Move {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_move_survives_bits_and_text() {
        let moves: Vec<Move> = (0..=u16::MAX).filter_map(Move::from_bits).collect();
        assert_eq!(moves.len(), 81 * 81 * 2 + 7 * 81);
        for mv in moves {
            assert_eq!(mv.to_string().parse(), Ok(mv));
        }
    }

    #[test]
    fn malformed_moves_are_refused() {
        for text in ["", "7g7", "7g7j", "0a1a", "K*5e", "p*5e", "P*5e+", "7g7f=", "７g7f"] {
            assert!(text.parse::<Move>().is_err(), "{text}");
        }
    }
}
