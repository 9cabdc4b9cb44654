//! Moves in Western notation: `P7g-7f`, and Hodges' shorter `P-7f`, `Bx2b+`, `S*4e` and `N-3c=`.

use crate::record::japanese::Description;
use crate::shogi::{PieceKind, Position, Square};

pub struct WesternMove {
    description: Description,
    /// As much of it as is written: a file, a rank, both or neither.
    origin: (Option<u8>, Option<u8>),
}

/// From 1, as a letter or a digit.
fn rank(letter: u8) -> Option<u8> {
    matches!(letter, b'a'..=b'i').then(|| letter - b'a' + 1).or_else(|| file(letter))
}

fn file(digit: u8) -> Option<u8> {
    matches!(digit, b'1'..=b'9').then(|| digit - b'0')
}

pub fn split_piece(text: &str) -> Option<(PieceKind, &str)> {
    let mut letters = text.chars();
    let kind = match letters.next()? {
        '+' => PieceKind::from_letter(letters.next()?).filter(|kind| kind.can_promote())?.promoted(),
        'T' => PieceKind::Pawn.promoted(),
        'H' => PieceKind::Horse,
        'D' => PieceKind::Dragon,
        letter => PieceKind::from_letter(letter)?,
    };
    Some((kind, letters.as_str()))
}

impl WesternMove {
    pub fn parse(word: &str) -> Option<WesternMove> {
        let (kind, rest) = split_piece(word.trim_end_matches(['!', '?', '#', ',']))?;
        let squares = rest.strip_suffix(['+', '=']).unwrap_or(rest);
        let is_sign = |letter| "-–x×:*'’".contains(letter);
        let (from, to) = squares
            .split_once(is_sign)
            .or_else(|| squares.split_at_checked(squares.len().checked_sub(2)?))?;
        let to = match *to.as_bytes() {
            [digit, letter] => Some(Square::from_digits(file(digit)?, rank(letter)?)?),
            [] if squares.ends_with('x') => None,
            _ => return None,
        };
        let origin = match *from.trim_matches(['(', ')']).as_bytes() {
            [] => (None, None),
            [digit @ b'1'..=b'9'] => (file(digit), None),
            [letter] => (None, Some(rank(letter)?)),
            [digit, letter] => (Some(file(digit)?), Some(rank(letter)?)),
            _ => return None,
        };
        let mut description = Description::new(to, kind);
        description.says_drop = squares.contains(['*', '\'', '’']);
        // Saying either keeps a move on the board from being taken for a drop.
        description.promotes = Some(rest.ends_with('+'));
        Some(WesternMove { description, origin })
    }

    /// With half an origin, the piece is looked for in `position`. If several fit, the move stays ambiguous.
    pub fn description(&self, position: &Position) -> Option<Description> {
        let from = match (self.origin, self.description.to) {
            ((None, None), _) => None,
            ((Some(file), Some(rank)), _) => Square::from_digits(file, rank),
            ((file, rank), to) => {
                let fits = |from: &Square| {
                    file.is_none_or(|file| file == from.file() + 1)
                        && rank.is_none_or(|rank| rank == from.rank() + 1)
                };
                let us = position.side_to_move();
                let pieces = position.pieces(us, self.description.kind)
                    & position.attackers(us, to?, position.occupied());
                let mut origins = pieces.into_iter().filter(fits);
                Some(origins.next()?).filter(|_| origins.next().is_none())
            }
        };
        Some(Description { from, ..self.description })
    }
}
