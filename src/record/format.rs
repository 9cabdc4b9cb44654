//! Telling the formats apart by their content, and choosing one to write.

use std::path::Path;

use super::limits::{self, Limit};
use super::problem::{Cause, Effect, Parsed};
use super::{Game, csa, jkf, kif, text, usi};

/// A format that games can be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// One USI `position` command a game: moves only
    Usi,
    /// CSA V2.2 in UTF-8
    Csa,
    /// KIF in CP932 (Shift_JIS), for Windows programs
    Kif,
    /// KIF in UTF-8
    Kifu,
    /// JSON Kifu Format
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

    /// What goes between two games in one file.
    pub fn separator(self) -> &'static [u8] {
        if self == Format::Csa { csa::SEPARATOR.as_bytes() } else { b"" }
    }
}

/// The bytes of a file that holds `game`.
pub fn write(game: &Game, format: Format) -> Vec<u8> {
    match format {
        Format::Usi => usi::write(game).into(),
        Format::Csa => csa::write(game).into(),
        Format::Kif => kif::to_cp932(&kif::write(game)),
        Format::Kifu => format!("{}{}", kif::UTF8_DECLARATION, kif::write(game)).into(),
        Format::Jkf => jkf::write(game).into(),
    }
}

/// The bytes of one file that holds all of `games`.
pub fn write_all<'a>(games: impl IntoIterator<Item = &'a Game>, format: Format) -> Vec<u8> {
    games.into_iter().map(|game| write(game, format)).collect::<Vec<_>>().join(format.separator())
}

type Reader = fn(&str, &mut Parsed);

/// The first line that belongs to one format alone decides.
fn reader_of_lines(text: &str) -> Option<Reader> {
    const LINES_SEARCHED: usize = 10_000;
    // Opening books have `sfen` lines too.
    if text.starts_with("#YANEURAOU") {
        return None;
    }
    text::lines(text).take(LINES_SEARCHED).find_map(|(_, line)| -> Option<Reader> {
        match line {
            _ if csa::recognises(line) => Some(csa::read),
            _ if usi::recognises(line) => Some(usi::read),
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

/// Reads the games in `bytes`, of any format and encoding. `file` only names them.
pub fn parse(file: &Path, bytes: &[u8]) -> Parsed {
    let text = text::decode(bytes);
    let mut parsed = Parsed::new(file);
    if jkf::recognises(&text) {
        jkf::read(&text, &mut parsed);
    } else if let Some(read) = reader_of_lines(&text) {
        match overlong_line(&text) {
            Some(line) => parsed.report(Some(line), Limit::LineBytes.into(), Effect::Skipped),
            None => read(&text, &mut parsed),
        }
    }
    if parsed.games.is_empty() && parsed.problems.is_empty() {
        parsed.report(None, Cause::NotARecord, Effect::Skipped);
    }
    parsed
}
