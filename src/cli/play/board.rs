//! Showing the board and the moves, with the person's side at the bottom.

use crate::record::japanese::{self, NUMERALS, PIECE_LETTERS, WIDE_DIGITS};
use crate::shogi::{Color, History, Move, Piece, PieceKind, Position, Square};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Script {
    Kanji,
    Ascii,
}

pub struct View {
    script: Script,
    bottom: Color,
    coloured: bool,
}

const FRAME: &str = "+---------------------------+";
const RANK_LETTERS: [char; 9] = ['a', 'b', 'c', 'd', 'e', 'f', 'g', 'h', 'i'];

const RED: &str = "\x1b[31m";
const INVERSE: &str = "\x1b[7m";
const PLAIN: &str = "\x1b[0m";

impl View {
    pub fn new(script: Script, bottom: Color) -> View {
        // On Windows, asking also makes the console obey the escapes.
        View { script, bottom, coloured: console::colors_enabled() }
    }

    /// `mv` is legal in the current position of `game`.
    pub fn move_text(&self, game: &History, mv: Move) -> String {
        match self.script {
            Script::Kanji => {
                format!("{} ({mv})", japanese::move_text(game.current(), mv, game.moves().last().copied()))
            }
            Script::Ascii => mv.to_string(),
        }
    }

    pub fn board(&self, game: &History) -> String {
        let (position, last) = (game.current(), game.moves().last().map(|mv| mv.to()));
        let row =
            |rank| (0..9).rev().filter_map(move |file| Some(Square::new(file, rank)?.seen_by(self.bottom)));
        let files: String = row(0).map(|square| self.file_label(square)).collect();
        let mut lines = vec![self.hand(position, !self.bottom), format!(" {files}"), FRAME.into()];
        for rank in 0..9 {
            let cells: String =
                row(rank).map(|at| self.cell(position.piece_at(at), Some(at) == last)).collect();
            lines.extend(row(rank).next().map(|square| format!("|{cells}|{}", self.rank_label(square))));
        }
        lines.extend([FRAME.into(), self.hand(position, self.bottom)]);
        lines.join("\n")
    }

    fn file_label(&self, square: Square) -> String {
        match self.script {
            Script::Kanji => format!(" {}", WIDE_DIGITS[usize::from(square.file())]),
            Script::Ascii => format!("{:3}", square.file() + 1),
        }
    }

    fn rank_label(&self, square: Square) -> String {
        match self.script {
            Script::Kanji => format!(
                "{} {}",
                NUMERALS[usize::from(square.rank())],
                RANK_LETTERS[usize::from(square.rank())]
            ),
            Script::Ascii => format!(" {}", RANK_LETTERS[usize::from(square.rank())]),
        }
    }

    /// Three columns wide.
    fn cell(&self, piece: Option<Piece>, moved_last: bool) -> String {
        let Some(piece) = piece else {
            return if self.script == Script::Kanji { " ・" } else { "  ." }.into();
        };
        let is_far = piece.color() != self.bottom;
        let text = match self.script {
            Script::Kanji => {
                format!("{}{}", if is_far { 'v' } else { ' ' }, PIECE_LETTERS[piece.kind().index()])
            }
            Script::Ascii => format!("{:>3}", piece.to_string()),
        };
        if !self.coloured {
            return text;
        }
        format!("{}{}{text}{PLAIN}", if is_far { RED } else { "" }, if moved_last { INVERSE } else { "" })
    }

    fn hand(&self, position: &Position, color: Color) -> String {
        use PieceKind::*;
        let held = [Rook, Bishop, Gold, Silver, Knight, Lance, Pawn].into_iter().filter_map(|kind| {
            let name = match self.script {
                Script::Kanji => PIECE_LETTERS[kind.index()].to_string(),
                Script::Ascii => Piece::new(color, kind).to_string(),
            };
            match position.hand(color).count(kind) {
                0 => None,
                1 => Some(name),
                count => Some(format!("{name}{count}")),
            }
        });
        let (owner, nothing) = match self.script {
            Script::Kanji => (["▲持駒：", "△持駒："][color], "なし"),
            Script::Ascii => (["Black holds: ", "White holds: "][color], "-"),
        };
        let held = held.collect::<Vec<_>>().join(" ");
        format!("{owner}{}", if held.is_empty() { nothing } else { &held })
    }
}
