//! Text from outside, made safe for one line of a message or a record.

use std::borrow::Cow;
use std::path::Path;

/// Whether some reader of records, or a terminal, would take this for more than text.
fn is_disruptive(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}' | '\u{2029}')
}

/// `text` with a space for each line break or other control character.
pub fn one_line(text: &str) -> Cow<'_, str> {
    if text.contains(is_disruptive) { text.replace(is_disruptive, " ").into() } else { text.into() }
}

pub trait Shown {
    /// As messages show it: a name may hold line breaks, and a terminal's escapes.
    fn shown(&self) -> String;
}

impl Shown for Path {
    fn shown(&self) -> String {
        one_line(&self.to_string_lossy()).into()
    }
}

/// The columns that `text` takes in a terminal, where Japanese letters take two.
pub fn width(text: &str) -> usize {
    unicode_width::UnicodeWidthStr::width(text)
}

/// `text`, and then spaces up to `columns`.
pub fn padded(text: &str, columns: usize) -> String {
    text.to_owned() + &" ".repeat(columns.saturating_sub(width(text)))
}

/// The ASCII letter for a wide one of a Japanese keyboard. Any other stays.
pub fn narrow(letter: char) -> char {
    const WIDE_OFFSET: u32 = '！' as u32 - '!' as u32;
    match letter {
        '！'..='～' => char::from_u32(u32::from(letter) - WIDE_OFFSET).unwrap_or(letter),
        _ => letter,
    }
}
