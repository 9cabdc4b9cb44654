//! The CSA format, V1 to V3, with what shogi-server and 81Dojo add to it.

mod date;
mod layout;
mod read;
mod summary;
mod write;

pub(super) use layout::complete;
pub use read::parse_move;
pub(super) use read::{read, recognises};
pub use write::move_text;
pub(super) use write::write;

use super::Termination::*;
use super::verdict::Ruling::*;
use super::verdict::StatedResult;
use super::vocabulary::Vocabulary;
use crate::shogi::{Color, DeclarationRule, PieceKind, Position, Square};

/// The line between two games of one file.
pub const SEPARATOR: &str = "/\n";

/// The first line of a file. Without it, readers assume Shift_JIS.
pub const UTF8_DECLARATION: &str = "'CSA encoding=UTF-8\n";

/// In the order of [`PieceKind::ALL`].
const PIECE_CODES: [&str; PieceKind::COUNT] =
    ["FU", "KY", "KE", "GI", "KA", "HI", "KI", "OU", "TO", "NY", "NK", "NG", "UM", "RY"];

const SIGNS: [char; 2] = ['+', '-'];

/// Without the `%`. JKF uses the same words.
pub(super) const ENDINGS: Vocabulary = Vocabulary(&[
    ("TORYO", StatedResult::new(Resignation, MoverLoses)),
    ("TSUMI", StatedResult::new(Mate, MoverLoses)),
    ("TIME_UP", StatedResult::new(TimeUp, MoverLoses)),
    ("ILLEGAL_MOVE", StatedResult::new(Foul, MoverLoses)),
    ("+ILLEGAL_ACTION", StatedResult::new(Foul, Winner(Color::White))),
    ("-ILLEGAL_ACTION", StatedResult::new(Foul, Winner(Color::Black))),
    ("KACHI", StatedResult::new(Declaration, MoverWins)),
    ("SENNICHITE", StatedResult::new(Repetition, Draw)),
    ("JISHOGI", StatedResult::new(Impasse, Draw)),
    ("MAX_MOVES", StatedResult::new(MoveLimit, Draw)),
    ("HIKIWAKE", StatedResult::bare(Draw)),
    ("CHUDAN", StatedResult::new(Interruption, Undecided)),
]);

/// What an ending says; some words say nothing of the result.
pub(super) fn ending(word: &str) -> Option<StatedResult> {
    ENDINGS.meaning(word).or(["FUZUMI", "MATTA", "ERROR"].contains(&word).then_some(StatedResult::UNKNOWN))
}

/// CSA's header keys with KIF's.
const HEADER_KEYS: [(&str, &str); 6] = [
    ("EVENT", "棋戦"),
    ("SITE", "場所"),
    ("START_TIME", "開始日時"),
    ("END_TIME", "終了日時"),
    ("OPENING", "戦型"),
    ("NOTE", "備考"),
];

const RATING_LABELS: [&str; 2] = ["black_rate:", "white_rate:"];

pub fn piece_code(kind: PieceKind) -> &'static str {
    PIECE_CODES[kind.index()]
}

pub fn piece_kind(code: &[u8]) -> Option<PieceKind> {
    let code = <[u8; 2]>::try_from(code).ok()?;
    PIECE_CODES.iter().position(|known| known.as_bytes() == code).map(|index| PieceKind::ALL[index])
}

pub fn color(sign: u8) -> Option<Color> {
    Color::ALL.into_iter().find(|&color| SIGNS[color] == char::from(sign))
}

fn square(file: u8, rank: u8) -> Option<Square> {
    Square::new(file.wrapping_sub(b'1'), rank.wrapping_sub(b'1'))
}

fn may_declare(position: &Position) -> bool {
    [DeclarationRule::default(), DeclarationRule::Points24Handicap]
        .into_iter()
        .any(|rule| position.declaration(rule).is_some())
}
