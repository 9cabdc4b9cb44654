//! Reading a book file. Nothing is kept of it but 24 bytes for each move, and a few warnings.

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::Path;

use anyhow::{Context, bail};

use super::line::{self, Line, Oddity, Row};
use super::{Book, Entry, foreign, text};
use crate::record::text::trim;
use crate::record::{Excerpt, counted};
use crate::shogi::Position;
use crate::system::text::Shown;

/// How much of a file is looked at to tell its format and its encoding.
const HEAD_BYTES: u64 = 16 << 10;
const MOST_LINES_NAMED: usize = 10;

impl Book {
    pub fn load(path: &Path) -> anyhow::Result<Book> {
        let read = || Book::read(path, File::open(path)?);
        read().with_context(|| format!("cannot load the book {}", path.shown()))
    }

    /// `path` only names the input.
    pub(super) fn read(path: &Path, mut input: impl Read) -> anyhow::Result<Book> {
        const WANTED: &str = "only YaneuraOu's text format (.db) is read";
        let mut head = Vec::new();
        input.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;
        if let Some(format) = foreign::binary_format(path, &head) {
            bail!("it is {format}; {WANTED}");
        }
        let mut reader = Reader::default();
        text::for_each_line(&head, BufReader::new(head.chain(input)), |number, line| {
            reader.take(number, line)
        })?;
        let Reader { mut entries, named, skipped, .. } = reader;
        if entries.is_empty() {
            let first =
                named.first().map(|(number, what)| format!(" (line {number}: {what})")).unwrap_or_default();
            match foreign::text_format(path, &head) {
                Some(format) => bail!("it is {format}; {WANTED}{first}"),
                None => bail!("it holds no moves; {WANTED}{first}"),
            }
        }
        // A stable sort would need half as much memory again.
        entries.sort_unstable_by_key(|entry| (entry.key.0, entry.line));
        entries.shrink_to_fit();

        let name = path.shown();
        let mut warnings: Vec<_> =
            named.iter().map(|(number, what)| format!("{name}: line {number}: {what}")).collect();
        if skipped > named.len() {
            warnings.push(format!("{name}: skipped {} in all", counted(skipped, "line")));
        }
        Ok(Book { entries, warnings })
    }
}

/// Whose moves the next rows are.
#[derive(Default)]
enum Heading {
    #[default]
    Missing,
    Unreadable,
    Position(Box<Position>),
}

#[derive(Default)]
struct Reader {
    heading: Heading,
    entries: Vec<Entry>,
    /// The first odd lines, by number.
    named: Vec<(u32, String)>,
    skipped: usize,
}

impl Reader {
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
            (Line::Row(Ok(_)), Heading::Unreadable) => self.skipped += 1,
            (Line::Row(Ok(Row { mv, reply, score, depth, count })), Heading::Position(position)) => {
                if position.is_legal(mv) {
                    self.entries.try_reserve(1).map_err(|_| io::Error::other("it does not fit in memory"))?;
                    self.entries.push(Entry {
                        key: position.key(),
                        mv,
                        reply,
                        score,
                        depth,
                        count,
                        line: number,
                    });
                } else {
                    self.skip(number, text, Oddity::Illegal, "");
                }
            }
        }
        Ok(())
    }

    fn skip(&mut self, number: u32, text: &str, oddity: Oddity, besides: &str) {
        self.skipped += 1;
        if self.named.len() < MOST_LINES_NAMED {
            self.named.push((number, format!("skipped {}{besides}: {oddity}", Excerpt::from(trim(text)))));
        }
    }
}
