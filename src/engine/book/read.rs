//! Reading a book file. Nothing is kept of it but 24 bytes for each move, and a few warnings.

use std::fmt;
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::Path;

use anyhow::{Context, bail};

use super::line::{self, Line, Oddity, Row};
use super::{Book, Entry, apery, foreign, sbk, text, ybb};
use crate::record::Excerpt;
use crate::record::text::trim;
use crate::shogi::{Key, Position};
use crate::system::text::Shown;

/// How much of a file is looked at to tell its format and its encoding.
const HEAD_BYTES: u64 = 16 << 10;
const MOST_NAMED: usize = 10;
const WANTED: &str = "the books that are read are YaneuraOu's .db and .ybb, Apery's .bin and ShogiGUI's .sbk";

impl Book {
    pub fn load(path: &Path) -> anyhow::Result<Book> {
        let read = || Book::read(path, File::open(path)?);
        read().with_context(|| format!("cannot load the book {}", path.shown()))
    }

    /// `path` only names the input.
    pub fn read(path: &Path, mut input: impl Read) -> anyhow::Result<Book> {
        let mut head = Vec::new();
        input.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;
        let (mut input, mut found) = (BufReader::new(head.chain(input)), Found::default());
        let mut key_of: fn(&Position) -> Key = Position::key;
        let mut whole = || {
            let mut bytes = Vec::new();
            input.read_to_end(&mut bytes).map(|_| bytes)
        };
        if head.starts_with(ybb::SIGNATURE) {
            ybb::read(&whole()?, &mut found)?;
        } else if apery::recognises(&head) {
            key_of = apery::key_of;
            apery::read(input, &mut found)?;
        } else if sbk::recognises(path, &head) {
            sbk::read(&whole()?, &mut found)?;
        } else if let Some(format) = foreign::binary_format(&head) {
            bail!("it is {format}; {WANTED}");
        } else {
            let mut reader = Reader { heading: Heading::Missing, found: &mut found };
            text::for_each_line(&head, input, |number, line| reader.take(number, line))?;
        }

        let Found { mut entries, named, skipped } = found;
        if entries.is_empty() {
            let first = named.first().map(|what| format!(" ({what})")).unwrap_or_default();
            match foreign::text_format(path, &head) {
                Some(format) => bail!("it is {format}; {WANTED}{first}"),
                None => bail!("it holds no moves; {WANTED}{first}"),
            }
        }
        // A stable sort would need half as much memory again.
        entries.sort_unstable_by_key(|entry| (entry.key.0, entry.order));
        entries.shrink_to_fit();

        let name = path.shown();
        let mut warnings: Vec<_> = named.iter().map(|what| format!("{name}: {what}")).collect();
        if skipped > named.len() {
            warnings.push(format!("{name}: skipped {skipped} in all"));
        }
        Ok(Book { entries, key_of, warnings })
    }
}

/// What the reader of any format gathers.
#[derive(Default)]
pub(super) struct Found {
    entries: Vec<Entry>,
    /// The first things that were skipped.
    named: Vec<String>,
    skipped: usize,
}

impl Found {
    pub fn add(&mut self, entry: Entry) -> io::Result<()> {
        self.entries.try_reserve(1).map_err(|_| io::Error::other("it does not fit in memory"))?;
        self.entries.push(Entry { order: self.entries.len() as u32, ..entry });
        Ok(())
    }

    pub fn skip(&mut self, what: fmt::Arguments<'_>) {
        self.skipped += 1;
        if self.named.len() < MOST_NAMED {
            self.named.push(what.to_string());
        }
    }
}

/// Whose moves the next rows are.
enum Heading {
    Missing,
    Unreadable,
    Position(Box<Position>),
}

/// Of YaneuraOu's text format.
struct Reader<'a> {
    heading: Heading,
    found: &'a mut Found,
}

impl Reader<'_> {
    fn take(&mut self, number: u32, text: &str) -> io::Result<()> {
        match (line::read(text), &self.heading) {
            (Line::Nothing, _) => {}
            (Line::Position(Ok(position)), _) => self.heading = Heading::Position(position),
            (Line::Position(Err(oddity)), _) => {
                self.heading = Heading::Unreadable;
                self.skip(number, text, oddity, " and its moves");
            }
            (Line::Row(Err(oddity)), _) => self.skip(number, text, oddity, ""),
            (Line::Row(Ok(_)), Heading::Missing) => self.skip(number, text, Oddity::NoPosition, ""),
            (Line::Row(Ok(_)), Heading::Unreadable) => self.found.skipped += 1,
            (Line::Row(Ok(Row { mv, reply, score, depth, count })), Heading::Position(position)) => {
                if position.is_legal(mv) {
                    self.found.add(Entry { reply, score, depth, count, ..Entry::new(position.key(), mv) })?;
                } else {
                    self.skip(number, text, Oddity::Illegal, "");
                }
            }
        }
        Ok(())
    }

    fn skip(&mut self, number: u32, text: &str, oddity: Oddity, besides: &str) {
        self.found
            .skip(format_args!("line {number}: skipped {}{besides}: {oddity}", Excerpt::from(trim(text))));
    }
}
