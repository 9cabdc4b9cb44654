//! Telling the formats apart by their content, and choosing one to write.

use std::borrow::Cow;
use std::path::Path;

use super::collector::Collector;
use super::limits::{self, Limit};
use super::packed::plain;
use super::problem::{Cause, Effect, Parsed};
use super::{apery, csa, jkf, kif, psn, text, usi};

/// A format that games can be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Usi,
    Csa,
    /// In CP932.
    Kif,
    /// KIF in UTF-8.
    Kifu,
    Jkf,
}

impl Format {
    pub fn extension(self) -> &'static str {
        match self {
            Format::Usi => "usi",
            Format::Csa => "csa",
            Format::Kif => "kif",
            Format::Kifu => "kifu",
            Format::Jkf => "jkf",
        }
    }

    /// Whether the format itself defines files of several games.
    pub fn holds_many_games(self) -> bool {
        matches!(self, Format::Usi | Format::Csa)
    }
}

type Reader = fn(&str, &mut Collector);

/// The first line that belongs to one format alone decides.
fn reader_of_lines(text: &str) -> Option<Reader> {
    const LINES_SEARCHED: usize = 10_000;
    // Opening books have `sfen` lines too.
    if text.starts_with("#YANEURAOU") {
        return None;
    }
    if plain::recognises(text) {
        return Some(plain::read);
    }
    text::lines(text).take(LINES_SEARCHED).find_map(|(_, line)| -> Option<Reader> {
        match line {
            _ if csa::recognises(line) => Some(csa::read),
            _ if usi::recognises(line) => Some(usi::read),
            _ if apery::recognises(line) => Some(apery::read),
            _ if psn::recognises(line) => Some(psn::read),
            // A CSA comment may quote anything.
            _ if !line.starts_with(['\'', '$']) && kif::recognises(line) => Some(kif::read),
            _ => None,
        }
    })
}

/// The number of the first line that is over the limit.
fn overlong_line(text: &str) -> Option<u32> {
    // Such a line covers a whole block, and a sound block shows a line break at once.
    let mut blocks = text.as_bytes().chunks_exact(limits::LINE_BYTES / 2);
    let suspect = blocks.any(|block| !block.iter().any(|byte| matches!(byte, b'\n' | b'\r')));
    suspect
        .then(|| text::lines(text).find(|(_, line)| line.len() > limits::LINE_BYTES))?
        .map(|(number, _)| number)
}

/// Reads the games in `bytes`, of any text format and encoding. `file` only names them.
pub fn parse(file: &Path, bytes: &[u8]) -> Parsed {
    Collector::gather(file, |found| read(bytes, found))
}

pub(super) fn read(bytes: &[u8], found: &mut Collector) {
    let mut text = text::decode(bytes);
    if text.len() as u64 > limits::FILE_BYTES {
        return found.report(None, Limit::FileBytes.into(), Effect::Skipped);
    }
    // A decoder reserves for the worst case.
    if let Cow::Owned(text) = &mut text {
        text.shrink_to_fit();
    }
    if jkf::recognises(&text) {
        jkf::read(&text, found);
    } else if let Some(read) = reader_of_lines(&text) {
        match overlong_line(&text) {
            Some(line) => found.report(Some(line), Limit::LineBytes.into(), Effect::Skipped),
            None => read(&text, found),
        }
    }
    if !found.has_met_a_game() {
        found.report(None, Cause::NotARecord, Effect::Skipped);
    }
}
