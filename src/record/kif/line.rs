//! What kind of line a line is, by itself.

use super::ending::SUMMARY_MARK;
use crate::record::japanese::{Diagram, marked_side, parse_description, piece_kind};
use crate::record::{headers, text};

pub const MOVES_HEADING: &str = "手数----指手---------消費時間--";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Line<'a> {
    /// `#KIF version=2.0`, which opens a file.
    Declaration,
    /// A remark, a bookmark, or the frame of a diagram and its like.
    Ignored,
    Comment(&'a str),
    Header(&'a str, &'a str),
    Diagram,
    MovesHeading,
    /// A KIF move or ending.
    Numbered(u32, &'a str),
    /// One or more KI2 moves.
    Moves,
    Summary(&'a str),
    Variation,
    Stray,
}

impl Line<'_> {
    pub fn of(line: &str) -> Line<'_> {
        if let Some(comment) = line.strip_prefix('*') {
            Line::Comment(comment)
        } else if line.starts_with("#KIF") || line.starts_with("#KI2") {
            Line::Declaration
        } else if line.starts_with(['#', '&']) || is_decoration(line) {
            Line::Ignored
        } else if let Some((number, rest)) = numbered(line) {
            Line::Numbered(number, rest)
        } else if let Some(summary) = line.strip_prefix(SUMMARY_MARK) {
            Line::Summary(summary)
        } else if line.starts_with("手数--") {
            Line::MovesHeading
        } else if Diagram::recognises(line) {
            Line::Diagram
        } else if is_move(line) {
            Line::Moves
        } else if let Some((key, value)) = header(line) {
            if key == "変化" { Line::Variation } else { Line::Header(key, value) }
        } else if line.contains(is_mark) {
            Line::Moves
        } else {
            Line::Stray
        }
    }
}

fn is_decoration(line: &str) -> bool {
    Diagram::is_frame(line)
        || matches!(line, "盤面反転" | "盤面回転")
        || line.chars().all(|letter| "-=_~ ー－＝─━".contains(letter))
}

pub fn is_mark(letter: char) -> bool {
    marked_side(letter).is_some()
}

pub fn is_move(text: &str) -> bool {
    parse_description(text).is_some()
}

fn numbered(line: &str) -> Option<(u32, &str)> {
    let (digits, rest) = line.split_at(line.bytes().take_while(u8::is_ascii_digit).count());
    let rest = rest.strip_prefix('.').unwrap_or(rest);
    let stands_alone = rest.is_empty() || rest.starts_with(char::is_whitespace) || is_move(rest);
    Some((digits.parse().ok().filter(|_| stands_alone)?, rest.trim_start()))
}

fn header(line: &str) -> Option<(&str, &str)> {
    let (key, value) = line.split_once(['：', ':'])?;
    // The colon of a move's time comes inside a bracket.
    let is_in_bracket = key.matches('(').count() > key.matches(')').count();
    (!is_in_bracket).then(|| (text::trim(key), text::trim(value)))
}

pub fn recognises(line: &str) -> bool {
    match Line::of(line) {
        Line::Declaration | Line::MovesHeading | Line::Diagram => true,
        Line::Header(key, _) => {
            !key.is_ascii() && headers::is_reserved(key) || matches!(key, "開始日時" | "棋戦")
        }
        Line::Numbered(_, text) => is_move(text),
        Line::Moves => is_move(line),
        _ => false,
    }
}

/// The seconds in what follows a move, such as `( 0:16/00:01:10)+`. The outer `None` is for anything else there.
pub fn time(rest: &str) -> Option<Option<u64>> {
    let clock = rest.trim_matches(|c: char| c == '+' || c.is_whitespace());
    if clock.is_empty() {
        return Some(None);
    }
    let is_clock = clock.contains(':')
        && clock.chars().all(|c| c.is_whitespace() || c.is_ascii_digit() || "(:./-)".contains(c));
    let spent = clock.strip_prefix('(').filter(|_| is_clock)?.split(['/', ')', '.']).next()?;
    Some(
        spent
            .split(':')
            .try_fold(0u64, |total, part| total.checked_mul(60)?.checked_add(part.trim().parse().ok()?)),
    )
}

/// An ending that is not known, as opposed to the remains of a move.
pub fn is_plain_word(word: &str) -> bool {
    !word.is_empty()
        && !word.starts_with(|c| {
            matches!(c, '同' | '仝') || "一二三四五六七八九".contains(c) || piece_kind(c).is_some()
        })
        && word.chars().all(char::is_alphabetic)
}

pub fn may_be_damaged_move(text: &str) -> bool {
    text.contains(char::REPLACEMENT_CHARACTER)
        || text.contains(|c| piece_kind(c).is_some()) && text.contains(|c: char| c.is_numeric() || c == '同')
}
