//! Pieces, squares, moves, scores and verdicts in each language.

use crate::analysis::{Flaw, Name, Phase, Reason};
use crate::eval::Score;
use crate::record::japanese::{self, NUMERALS, WIDE_DIGITS};
use crate::shogi::{Color, Move, Piece, PieceKind, Position, Square};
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
    pub after: Position,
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
            Step { text, mv, after: position.clone() }
        };
        moves.iter().map(step).collect()
    }

    pub fn mv(self, position: &Position, mv: Move, previous: Option<Move>) -> String {
        match self {
            Language::English => western(position, mv),
            Language::Japanese => japanese::move_text(position, mv, previous),
        }
    }

    pub fn score(self, for_black: Score) -> String {
        let leader = self.side(if for_black.0 > 0 { Color::Black } else { Color::White });
        match for_black.mate_distance() {
            Some(0) => say!(self, "{leader} has mated", "{leader}の勝ち（詰み）"),
            Some(plies) => say!(self, "{leader} mates in {plies}", "{leader}の{plies}手詰"),
            None if for_black.is_decisive() => say!(self, "{leader} wins", "{leader}の勝ち"),
            None => format!("{:+}", for_black.0),
        }
    }

    pub fn flaw(self, flaw: Flaw) -> &'static str {
        self.pick(["Inaccuracy", "Mistake", "Blunder", "Missed mate"], ["緩手", "疑問手", "悪手", "詰み逃し"])
            [flaw as usize]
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

    /// A whole sentence.
    pub fn reason(self, reason: Reason) -> String {
        let name = |kind| self.piece(kind);
        match reason {
            Reason::MissesMate { plies } => {
                say!(self, "Misses a mate in {plies}.", "{plies}手詰を逃しています。")
            }
            Reason::AllowsMate { plies } => {
                say!(self, "Allows a mate in {plies}.", "{plies}手詰の頓死です。")
            }
            Reason::IgnoresThreat { plies } => say!(
                self,
                "Does not meet the threat of mate (詰めろ): mate in {plies}.",
                "詰めろが受かっていません。{plies}手で詰みます。"
            ),
            Reason::AllowsFork { piece } => {
                say!(
                    self,
                    "Allows a fork, and loses a {p}.",
                    "両取りをかけられて{p}を損します。",
                    p = name(piece)
                )
            }
            Reason::Loses { piece, gets: None } => {
                say!(self, "Loses a {p}.", "{p}を損します。", p = name(piece))
            }
            Reason::Loses { piece, gets: Some(gets) } => {
                say!(
                    self,
                    "Loses a {p} for a {g}.",
                    "{p}と{g}の交換になり、駒損です。",
                    p = name(piece),
                    g = name(gets)
                )
            }
            Reason::MissesFork { piece } => {
                say!(
                    self,
                    "Misses a fork that wins a {p}.",
                    "{p}を取れる両取りを逃しています。",
                    p = name(piece)
                )
            }
            Reason::MissesGain { piece, gives: None } => {
                say!(self, "Misses winning a {p}.", "{p}を取れる手を逃しています。", p = name(piece))
            }
            Reason::MissesGain { piece, gives: Some(gives) } => say!(
                self,
                "Misses winning a {p} for a {g}.",
                "{g}と{p}を交換して駒得する手を逃しています。",
                p = name(piece),
                g = name(gives)
            ),
            Reason::MissesThreat => {
                say!(self, "Misses a threat of mate (詰めろ).", "詰めろをかける手を逃しています。")
            }
            Reason::AllowsPromotion { piece } => {
                say!(self, "Lets the opponent make a {p}.", "{p}を作られます。", p = name(piece.promoted()))
            }
        }
    }

    /// What such reasons have in common.
    pub fn kind_of_reason(self, reason: Reason) -> &'static str {
        match reason {
            Reason::MissesMate { .. } => self.pick("Missing a mate", "詰み逃し"),
            Reason::AllowsMate { .. } => self.pick("Walking into a mate", "頓死"),
            Reason::IgnoresThreat { .. } => self.pick("Not meeting a threat of mate", "詰めろの見落とし"),
            Reason::AllowsFork { .. } => self.pick("Allowing a fork", "両取りの見落とし"),
            Reason::Loses { .. } => self.pick("Losing material", "駒損"),
            Reason::MissesFork { .. } => self.pick("Missing a fork", "両取り逃し"),
            Reason::MissesGain { .. } => self.pick("Missing a win of material", "駒得逃し"),
            Reason::MissesThreat => self.pick("Missing a threat of mate", "詰めろ逃し"),
            Reason::AllowsPromotion { .. } => {
                self.pick("Letting a rook or bishop promote", "大駒の成り込みを許す")
            }
        }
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
