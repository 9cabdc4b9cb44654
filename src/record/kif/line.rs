//! What kind of line a line is, by itself.

use super::ending::SUMMARY_MARK;
use crate::record::japanese::{Diagram, marked_side, parse_description};
use crate::record::{headers, text};

pub const MOVES_HEADING: &str = "手数----指手---------消費時間--";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Line<'a> {
    /// `#KIF version=2.0`, which opens a file.
    Declaration,
    /// A remark, a bookmark, or the frame of a diagram.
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
        } else if line.starts_with(['#', '&']) || line.starts_with("+--") {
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
        Line::Header(key, _) => headers::is_reserved(key) || matches!(key, "開始日時" | "棋戦"),
        Line::Numbered(_, text) => is_move(text),
        Line::Moves => is_move(line),
        _ => false,
    }
}
