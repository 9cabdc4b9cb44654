//! Pieces, squares, moves and names in each language.

use crate::analysis::{Flaw, Name, Phase};
use crate::record::handicap_name;
use crate::record::japanese::{self, NUMERALS, WIDE_DIGITS};
use crate::shogi::{Color, Handicap, Move, Piece, PieceKind, Position, Square};
use crate::system::language::{Language, say};

/// In the order of [`PieceKind::ALL`].
const PIECES: [(&str, &str); PieceKind::COUNT] = [
    ("pawn", "歩"),
    ("lance", "香"),
    ("knight", "桂"),
    ("silver", "銀"),
    ("bishop", "角"),
    ("rook", "飛車"),
    ("gold", "金"),
    ("king", "玉"),
    ("tokin", "と金"),
    ("promoted lance", "成香"),
    ("promoted knight", "成桂"),
    ("promoted silver", "成銀"),
    ("horse", "馬"),
    ("dragon", "龍"),
];

/// A move of a game or of a line.
pub struct Step {
    pub text: String,
    pub mv: Move,
}

/// The mark that records put before a side's moves and name.
pub fn mark(color: Color) -> char {
    ['▲', '△'][color]
}

pub fn spelled(steps: &[Step]) -> String {
    steps.iter().map(|step| step.text.as_str()).collect::<Vec<_>>().join(" ")
}

impl Language {
    pub fn side(self, color: Color) -> &'static str {
        self.pick(["Black", "White"], ["先手", "後手"])[color]
    }

    pub fn piece(self, kind: PieceKind) -> &'static str {
        let (english, japanese) = PIECES[kind.index()];
        self.pick(english, japanese)
    }

    /// As the drawn boards label it.
    pub fn square(self, square: Square) -> String {
        let (file, rank) = (WIDE_DIGITS[usize::from(square.file())], NUMERALS[usize::from(square.rank())]);
        say!(self, "{square}", "{file}{rank}")
    }

    /// `moves`, played from `position` after `previous`.
    pub fn steps(self, position: &Position, mut previous: Option<Move>, moves: &[Move]) -> Vec<Step> {
        let mut position = position.clone();
        let step = |&mv: &Move| {
            let text = self.mv(&position, mv, previous.replace(mv));
            position.play(mv);
            Step { text, mv }
        };
        moves.iter().map(step).collect()
    }

    pub fn mv(self, position: &Position, mv: Move, previous: Option<Move>) -> String {
        match self {
            Language::English => western(position, mv),
            Language::Japanese => japanese::move_text(position, mv, previous),
        }
    }

    pub fn flaw(self, flaw: Flaw) -> &'static str {
        self.pick(["Inaccuracy", "Mistake", "Blunder", "Missed mate"], ["緩手", "疑問手", "悪手", "詰み逃し"])
            [flaw as usize]
    }

    pub fn handicap(self, handicap: Handicap) -> &'static str {
        const ENGLISH: [&str; 16] = [
            "Even",
            "Lance",
            "Right lance",
            "Bishop",
            "Rook",
            "Rook and lance",
            "Two pieces",
            "Three pieces",
            "Four pieces",
            "Five pieces",
            "Five pieces, left",
            "Six pieces",
            "Seven pieces, left",
            "Seven pieces, right",
            "Eight pieces",
            "Ten pieces",
        ];
        self.pick(ENGLISH[handicap as usize], handicap_name(handicap))
    }

    pub fn phase(self, phase: Phase) -> &'static str {
        self.pick(["Opening", "Middlegame", "Endgame"], ["序盤", "中盤", "終盤"])[phase as usize]
    }

    pub fn name(self, name: Option<Name>) -> &'static str {
        name.map_or(self.pick("Other", "その他"), |name| name.text(self))
    }

    pub fn castle(self, name: Option<Name>) -> &'static str {
        name.map_or(self.pick("No named castle", "囲いなし・その他"), |name| name.text(self))
    }

    /// As `45 s` or `3:05`.
    pub fn duration(self, seconds: u64) -> String {
        match (seconds / 60, seconds % 60) {
            (0, seconds) => say!(self, "{seconds} s", "{seconds}秒"),
            (minutes, seconds) => say!(self, "{minutes}:{seconds:02}", "{minutes}分{seconds:02}秒"),
        }
    }

    /// Sentences, one after another.
    pub fn paragraph(self, sentences: impl IntoIterator<Item = String>) -> String {
        sentences.into_iter().collect::<Vec<_>>().join(self.pick(" ", ""))
    }
}

/// As in English books: `▲P-7f`, `△Bx8h+`, `▲G6i-5h`, `△S*4e`, `▲Nx5c=`.
fn western(position: &Position, mv: Move) -> String {
    let (piece, to) = (position.moved_piece(mv), mv.to());
    let name = format!("{}{}", mark(piece.color()), Piece::new(Color::Black, piece.kind()));
    let Some(from) = mv.from() else { return format!("{name}*{to}") };
    let is_rival = |other: &Move| {
        other.to() == to && other.from().is_some_and(|at| at != from) && position.moved_piece(*other) == piece
    };
    let origin = if position.legal_moves().iter().any(is_rival) { from.to_string() } else { String::new() };
    let promotion = match mv.promotes() {
        true => "+",
        false if position.is_legal(Move::board(from, to, true)) => "=",
        false => "",
    };
    format!("{name}{origin}{}{to}{promotion}", if position.is_capture(mv) { 'x' } else { '-' })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shogi::History;

    #[test]
    fn english_moves_are_written_as_in_books() {
        let game: History = "startpos moves 7g7f 3c3d 6i5h 2b8h+ 7i8h B*4e B*2b 4e6g".parse().unwrap();
        assert_eq!(
            spelled(&Language::English.steps(game.start(), None, game.moves())),
            "▲P-7f △P-3d ▲G6i-5h △Bx8h+ ▲Sx8h △B*4e ▲B*2b △Bx6g="
        );
    }
}
