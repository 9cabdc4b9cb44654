//! SFEN, the one-line notation of a position.

use std::fmt::{self, Write};
use std::str::FromStr;

use super::{Color, Piece, PieceKind, Position, Setup, SetupError, Square};

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum SfenError {
    #[error("an SFEN has a board, a side to move, the hands and perhaps a move number")]
    Fields,
    #[error("the SFEN board does not have nine ranks of nine squares")]
    Shape,
    #[error("{0:?} is not a piece there in an SFEN")]
    Piece(char),
    #[error("the side to move in an SFEN is b or w")]
    Side,
    #[error("the SFEN hands are not - or counts and letters like 2Pb")]
    Hands,
    #[error("the SFEN move number is not a number")]
    MoveNumber,
    #[error("impossible position: {0}")]
    Impossible(#[from] SetupError),
}

fn piece(letter: char) -> Result<Piece, SfenError> {
    let color = if letter.is_ascii_lowercase() { Color::White } else { Color::Black };
    let kind = PieceKind::from_letter(letter.to_ascii_uppercase()).ok_or(SfenError::Piece(letter))?;
    Ok(Piece::new(color, kind))
}

fn read_board(text: &str, setup: &mut Setup) -> Result<(), SfenError> {
    if text.split('/').count() != 9 {
        return Err(SfenError::Shape);
    }
    for (rank, row) in (0..).zip(text.split('/')) {
        let mut files_left: u8 = 9;
        let mut letters = row.chars();
        while let Some(letter) = letters.next() {
            let (width, occupant) = match letter {
                '1'..='9' => (letter as u8 - b'0', None),
                '+' => {
                    let base =
                        letters.next().map(piece).transpose()?.filter(|base| base.kind().can_promote());
                    (1, Some(base.ok_or(SfenError::Piece('+'))?.promoted()))
                }
                _ => (1, Some(piece(letter)?)),
            };
            files_left = files_left.checked_sub(width).ok_or(SfenError::Shape)?;
            setup.board[Square::new(files_left, rank).ok_or(SfenError::Shape)?.index()] = occupant;
        }
        if files_left != 0 {
            return Err(SfenError::Shape);
        }
    }
    Ok(())
}

fn read_hands(text: &str, setup: &mut Setup) -> Result<(), SfenError> {
    if text == "-" {
        return Ok(());
    }
    for entry in text.split_inclusive(|letter: char| !letter.is_ascii_digit()) {
        let mut letters = entry.chars();
        let held = letters.next_back().and_then(|letter| piece(letter).ok()).ok_or(SfenError::Hands)?;
        let count: u8 = match letters.as_str() {
            "" => 1,
            digits => digits.parse().map_err(|_| SfenError::Hands)?,
        };
        let total = setup.hands[held.color()].get_mut(held.kind().index()).ok_or(SfenError::Hands)?;
        *total = total.saturating_add(count);
    }
    Ok(())
}

impl FromStr for Position {
    type Err = SfenError;

    fn from_str(text: &str) -> Result<Position, SfenError> {
        let fields: Vec<&str> = text.split_whitespace().take(5).collect();
        let (&[board, side, hands], number @ ([] | [_])) =
            fields.split_first_chunk().ok_or(SfenError::Fields)?
        else {
            return Err(SfenError::Fields);
        };
        let mut setup = Setup::default();
        read_board(board, &mut setup)?;
        setup.side_to_move = match side {
            "b" => Color::Black,
            "w" => Color::White,
            _ => return Err(SfenError::Side),
        };
        read_hands(hands, &mut setup)?;
        if let [number] = number {
            setup.move_number = number.parse::<u32>().map_err(|_| SfenError::MoveNumber)?.max(1);
        }
        Ok(setup.validate()?)
    }
}

/// Written as SFEN, with the move number.
impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for rank in 0..9 {
            let row: Vec<_> =
                (0..9).rev().map(|file| Square::new(file, rank).and_then(|at| self.piece_at(at))).collect();
            for run in row.chunk_by(|a, b| a.is_none() && b.is_none()) {
                match run[0] {
                    Some(piece) => write!(f, "{piece}")?,
                    None => write!(f, "{}", run.len())?,
                }
            }
            f.write_char(if rank < 8 { '/' } else { ' ' })?;
        }
        f.write_str(["b ", "w "][self.side_to_move()])?;
        if Color::ALL.iter().all(|&color| self.hand(color).is_empty()) {
            f.write_char('-')?;
        }
        for color in Color::ALL {
            use PieceKind::*;
            for kind in [Rook, Bishop, Gold, Silver, Knight, Lance, Pawn] {
                match self.hand(color).count(kind) {
                    0 => {}
                    1 => write!(f, "{}", Piece::new(color, kind))?,
                    count => write!(f, "{count}{}", Piece::new(color, kind))?,
                }
            }
        }
        write!(f, " {}", self.move_number())
    }
}

impl serde::Serialize for Position {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> serde::Deserialize<'de> for Position {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Position, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}

impl fmt::Debug for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shogi::testing::{position, random_positions};

    #[test]
    fn positions_survive_sfen() {
        for position in random_positions(7, 3000) {
            assert_eq!(position.to_string().parse(), Ok(position));
        }
    }

    #[test]
    fn hands_are_read_in_any_order_and_written_in_the_usual_one() {
        assert_eq!(
            position("4k4/9/9/9/9/9/9/9/9  b  PpPR12pGP").to_string(),
            "4k4/9/9/9/9/9/9/9/9 b RG3P13p 1"
        );
    }

    #[test]
    fn bad_positions_name_their_fault() {
        for (sfen, fault) in [
            ("", "has a board"),
            ("9/9/9/9/9/9/9/9 b -", "nine ranks"),
            ("9/9/9/9/9/9/9/9/55 b -", "nine ranks"),
            ("9/9/9/9/9/9/9/9/8+G b -", "not a piece"),
            ("9/9/9/9/9/9/9/9/9 x -", "b or w"),
            ("9/9/9/9/9/9/9/9/9 b K", "hands"),
            ("9/9/9/9/9/9/9/9/9 b P2", "hands"),
            ("9/9/9/9/9/9/9/9/9 b - x", "move number"),
            ("9/9/9/9/9/9/9/9/9 b 19P", "more pieces"),
            ("K7K/9/9/9/9/9/9/9/9 b -", "two kings"),
            ("k8/P8/9/9/9/9/9/9/9 b -", "White is in check"),
        ] {
            let message = sfen.parse::<Position>().unwrap_err().to_string();
            assert!(message.contains(fault), "{sfen}: {message}");
        }
    }
}
