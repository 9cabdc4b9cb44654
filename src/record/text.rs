//! From bytes to trimmed lines, whatever the encoding and the line ending.

pub use super::encoding::{decode, is_binary};
pub use crate::system::text::one_line;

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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_are_numbered_under_every_line_ending() {
        let found: Vec<_> = lines("a\r\n\r\n b　\rc\n\n\u{feff}d\u{1a}").collect();
        assert_eq!(found, [(1, "a"), (3, "b"), (4, "c"), (6, "d")]);
    }
}
