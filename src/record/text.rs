//! From bytes to trimmed lines, whatever the encoding and the line ending.

use std::borrow::Cow;
use std::path::Path;

pub use super::encoding::{decode, is_binary};

/// Also removes the byte-order marks and end-of-file marks that joining files leaves behind.
pub fn trim(text: &str) -> &str {
    match text.as_bytes() {
        [first, .., last] if first.is_ascii_graphic() && last.is_ascii_graphic() => text,
        _ => text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{1a}' | '\0')),
    }
}

/// The trimmed lines that are not blank, each with its number from 1.
pub fn lines(text: &str) -> impl Iterator<Item = (u32, &str)> + Clone {
    let (mut rest, mut number) = (text, 0u32);
    std::iter::from_fn(move || {
        while !rest.is_empty() {
            let end = rest.bytes().position(|byte| byte == b'\n' || byte == b'\r').unwrap_or(rest.len());
            let (line, tail) = rest.split_at(end);
            rest = tail.strip_prefix("\r\n").or_else(|| tail.get(1..)).unwrap_or_default();
            number = number.saturating_add(1);
            let line = trim(line);
            if !line.is_empty() {
                return Some((number, line));
            }
        }
        None
    })
}

/// Whether some reader of records, or a terminal, would take this for more than text.
fn is_disruptive(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}' | '\u{2029}')
}

/// `text` with a space for each line break or other control character.
pub fn one_line(text: &str) -> Cow<'_, str> {
    if text.contains(is_disruptive) { text.replace(is_disruptive, " ").into() } else { text.into() }
}

/// A path as messages show it: a name may hold line breaks, and a terminal's escapes.
pub fn file_name(path: &Path) -> String {
    one_line(&path.to_string_lossy()).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_are_numbered_under_every_line_ending() {
        let found: Vec<_> = lines("a\r\n\r\n b　\rc\n\n\u{feff}d\u{1a}").collect();
        assert_eq!(found, [(1, "a"), (3, "b"), (4, "c"), (6, "d")]);
    }
}
