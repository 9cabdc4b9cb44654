//! The lines of a file that may be too large to hold, in any encoding and with any line ending.

use std::io::{self, BufRead};

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};

/// Far more than any line but a comment needs. The rest of a longer one is not kept.
pub const LONGEST_LINE: usize = 1 << 12;

/// Calls `take` with each line and its number from 1. `head` is how `input` begins.
///
/// Only comments hold anything but ASCII, so all that is not UTF-16 can pass for UTF-8.
pub fn for_each_line(
    head: &[u8],
    mut input: impl BufRead,
    mut take: impl FnMut(u32, &str) -> io::Result<()>,
) -> io::Result<()> {
    let zeros = |first| head.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let encoding = match (zeros(0), zeros(1)) {
        (even, odd) if odd > even + head.len() / 16 => UTF_16LE,
        (even, odd) if even > odd + head.len() / 16 => UTF_16BE,
        _ => UTF_8,
    };
    // A byte-order mark overrules the guess.
    let mut decoder = encoding.new_decoder();
    let (mut text, mut line, mut number, mut after_return) = (String::new(), String::new(), 1u32, false);
    loop {
        let bytes = input.fill_buf()?;
        let is_last = bytes.is_empty();
        text.clear();
        text.reserve(decoder.max_utf8_buffer_length(bytes.len()).unwrap_or(bytes.len()));
        let (_, read, _) = decoder.decode_to_string(bytes, &mut text, is_last);
        input.consume(read);
        for piece in text.split_inclusive(['\n', '\r']) {
            if std::mem::replace(&mut after_return, piece.ends_with('\r')) && piece == "\n" {
                continue;
            }
            let (content, room) =
                (piece.trim_end_matches(['\n', '\r']), LONGEST_LINE.saturating_sub(line.len()));
            let cut = (room..content.len()).find(|&cut| content.is_char_boundary(cut));
            line.push_str(&content[..cut.unwrap_or(content.len())]);
            if content.len() < piece.len() {
                take(number, &line)?;
                line.clear();
                number = number.saturating_add(1);
            }
        }
        if is_last {
            return take(number, &line);
        }
    }
}
