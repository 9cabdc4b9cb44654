//! From bytes to trimmed lines, whatever the encoding and the line ending.

use std::borrow::Cow;
use std::path::Path;

use encoding_rs::{EUC_JP, Encoding, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE};

/// How much of a file is looked at to choose an encoding.
const SAMPLE_BYTES: usize = 16 << 10;

/// Declared encodings are ignored: they survive when a file is saved in another.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    if let Some((encoding, mark)) = Encoding::for_bom(bytes) {
        return encoding.decode_without_bom_handling(&bytes[mark..]).0;
    }
    if let Some(encoding) = unmarked_utf16(bytes) {
        return encoding.decode_without_bom_handling(bytes).0;
    }
    UTF_8
        .decode_without_bom_handling_and_without_replacement(bytes)
        .unwrap_or_else(|| likeliest_encoding(bytes).decode_without_bom_handling(bytes).0)
}

/// Whether a file that starts with `head` is something other than text.
pub fn is_binary(head: &[u8]) -> bool {
    let text = decode(head);
    let controls = text.trim_end_matches('\0').bytes().filter(|byte| matches!(byte, 0..=8 | 14..=25)).count();
    controls * 50 > text.len() || text.starts_with('\0')
}

/// In UTF-16 the ASCII characters, which every record has, leave zeros in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let (units, _) = sample(bytes).as_chunks::<2>();
    let is_ascii = |unit: u16| matches!(unit, 0x0a | 0x0d | 0x20..0x7f);
    let little = units.iter().filter(|&&unit| is_ascii(u16::from_le_bytes(unit))).count();
    let big = units.iter().filter(|&&unit| is_ascii(u16::from_be_bytes(unit))).count();
    // Read backwards, the full-width space U+3000 is an ASCII `0`; but a line break is never a kanji.
    let breaks =
        |read: fn([u8; 2]) -> u16| units.iter().filter(|&&unit| matches!(read(unit), 0x0a | 0x0d)).count();
    let is_little = (breaks(u16::from_le_bytes), little) >= (breaks(u16::from_be_bytes), big);
    (little.max(big) * 50 > units.len()).then_some(if is_little { UTF_16LE } else { UTF_16BE })
}

fn sample(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.len().min(SAMPLE_BYTES)]
}

/// UTF-8 is among the candidates, for files with a few damaged bytes.
fn likeliest_encoding(bytes: &[u8]) -> &'static Encoding {
    let sample = sample(&bytes[Encoding::ascii_valid_up_to(bytes)..]);
    let oddness = |encoding: &&'static Encoding| {
        let weigh = |character| match character {
            char::REPLACEMENT_CHARACTER | '\u{e000}'..='\u{f8ff}' => 3,
            // EUC-JP taken for CP932 turns into half-width katakana.
            '\u{ff61}'..='\u{ff9f}' => 1,
            _ => 0,
        };
        let text = encoding.decode_without_bom_handling(sample).0;
        // The format's own words outweigh any amount of odd text in names and comments.
        (!["手合割", "手数--"].iter().any(|word| text.contains(word)), text.chars().map(weigh).sum::<usize>())
    };
    [SHIFT_JIS, EUC_JP, UTF_8].into_iter().min_by_key(oddness).unwrap_or(SHIFT_JIS)
}

/// Also removes the byte-order marks and end-of-file marks that joining files leaves behind.
pub fn trim(text: &str) -> &str {
    match text.as_bytes() {
        [first, .., last] if first.is_ascii_graphic() && last.is_ascii_graphic() => text,
        _ => text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{1a}' | '\0')),
    }
}

/// The trimmed lines that are not blank, each with its number from 1.
pub fn lines(text: &str) -> impl Iterator<Item = (u32, &str)> {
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
    fn the_encoding_is_found_from_the_content() {
        for text in ["先手：羽生善治\n", "N+表\nN-ソ\n+7776FU\n", "▲７六歩　△３四歩\n", "手合割：平手　　\n"]
        {
            let units = || text.encode_utf16();
            let encoded: [Vec<u8>; 7] = [
                text.into(),
                format!("\u{feff}{text}").into(),
                SHIFT_JIS.encode(text).0.into(),
                EUC_JP.encode(text).0.into(),
                units().flat_map(u16::to_le_bytes).collect(),
                units().flat_map(u16::to_be_bytes).collect(),
                [0xfeff].into_iter().chain(units()).flat_map(u16::to_be_bytes).collect(),
            ];
            for bytes in encoded {
                assert_eq!(decode(&bytes), text, "{bytes:x?}");
                assert!(!is_binary(&bytes));
            }
        }
    }

    #[test]
    fn a_name_that_looks_like_another_encoding_does_not_decide() {
        let text = format!("手合割：平手\n先手：{}\n", "ｻ".repeat(80));
        assert_eq!(decode(&SHIFT_JIS.encode(&text).0), text);
    }

    #[test]
    fn a_damaged_byte_costs_only_itself() {
        let bytes = ["先手：".as_bytes(), b"\xff", "\n後手：藤井聡太".as_bytes()].concat();
        assert_eq!(decode(&bytes), "先手：\u{fffd}\n後手：藤井聡太");
    }

    #[test]
    fn lines_are_numbered_under_every_line_ending() {
        let found: Vec<_> = lines("a\r\n\r\n b　\rc\n\n\u{feff}d\u{1a}").collect();
        assert_eq!(found, [(1, "a"), (3, "b"), (4, "c"), (6, "d")]);
    }
}
