//! The lines of a CSA record that give the start position.

use super::{color, piece_kind, square};
use crate::record::problem::{Cause, Excerpt};
use crate::shogi::{Color, Piece, PieceKind, Position, Setup, Square};

const ALL_ROWS: u16 = (1 << 9) - 1;

#[derive(Default)]
pub struct Layout {
    /// `None` until a line gives some of the position.
    setup: Option<Setup>,
    /// A bit for each of `P1` to `P9` seen.
    rows: u16,
    holds_the_rest: Option<Color>,
}

impl Layout {
    /// Takes a line that starts with `P`.
    pub fn add(&mut self, line: &str) -> Result<(), Cause> {
        // Rows lose and gain spaces on their way through mail and web pages.
        let packed: Vec<u8> = line.split_whitespace().flat_map(str::bytes).collect();
        let understood = match packed[..] {
            [_, b'I', ref removals @ ..] => self.even_without(removals),
            [_, rank @ b'1'..=b'9', ref cells @ ..] => self.row(rank - b'1', cells),
            [_, sign, ref pieces @ ..] => color(sign).and_then(|color| self.place(color, pieces)),
            _ => None,
        };
        understood.ok_or_else(|| Cause::BadPosition(format!("cannot make sense of {}", Excerpt::from(line))))
    }

    fn even_without(&mut self, removals: &[u8]) -> Option<()> {
        let setup = self.setup.insert(Position::start().setup());
        for removal in removals.chunks(4) {
            let (&[file, rank], code) = removal.split_first_chunk()?;
            let removed = setup.board[square(file, rank)?.index()].take()?;
            (removed.kind() == piece_kind(code)?).then_some(())?;
        }
        Some(())
    }

    fn row(&mut self, rank: u8, mut cells: &[u8]) -> Option<()> {
        (self.rows & 1 << rank == 0).then_some(())?;
        self.rows |= 1 << rank;
        let setup = self.setup.get_or_insert_default();
        for file in (0..9).rev() {
            let occupant;
            (occupant, cells) = match *cells {
                [b'*', ref rest @ ..] => (None, rest),
                [sign, a, b, ref rest @ ..] => (Some(Piece::new(color(sign)?, piece_kind(&[a, b])?)), rest),
                _ => return None,
            };
            setup.board[Square::new(file, rank)?.index()] = occupant;
        }
        cells.is_empty().then_some(())
    }

    fn place(&mut self, color: Color, pieces: &[u8]) -> Option<()> {
        for entry in pieces.chunks(4) {
            let setup = self.setup.get_or_insert_default();
            match entry.split_first_chunk()? {
                (b"00", b"AL") => self.holds_the_rest = Some(color),
                (b"00", code) => {
                    let held = setup.hands[color].get_mut(piece_kind(code)?.index())?;
                    *held = held.saturating_add(1);
                }
                (&[file, rank], code) => {
                    let piece = Piece::new(color, piece_kind(code)?);
                    setup.board[square(file, rank)?.index()].replace(piece).is_none().then_some(())?;
                }
            }
        }
        Some(())
    }

    /// A record with no position at all is an even game.
    pub fn finish(self, side_to_move: Color) -> Result<Position, Cause> {
        if self.rows != 0 && self.rows != ALL_ROWS {
            return Err(Cause::BadPosition(format!("row P{} is missing", self.rows.trailing_ones() + 1)));
        }
        let mut setup = self.setup.unwrap_or_else(|| Position::start().setup());
        setup.side_to_move = side_to_move;
        complete(setup, self.holds_the_rest)
    }
}

/// Checks a diagram, after giving one side every piece that is not in play, as mate problems do.
pub fn complete(mut setup: Setup, holds_the_rest: Option<Color>) -> Result<Position, Cause> {
    if let Some(color) = holds_the_rest {
        for kind in PieceKind::IN_HAND {
            let spare = usize::from(kind.in_set()).saturating_sub(setup.in_play(kind));
            setup.hands[color][kind.index()] += spare as u8;
        }
    }
    setup.validate().map_err(|error| Cause::BadPosition(error.to_string()))
}
