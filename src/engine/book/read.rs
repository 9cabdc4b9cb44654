//! Reading a book file.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use anyhow::{Context, bail, ensure};

use super::{Book, Entry};
use crate::shogi::{Key, Position};

/// Far more than any line needs, so that a file of another kind is not read whole.
const LONGEST_LINE: u64 = 1 << 16;

impl Book {
    pub fn load(path: &Path) -> anyhow::Result<Book> {
        let read = || Book::read(BufReader::new(File::open(path)?));
        read().with_context(|| format!("cannot load the book {}", path.display()))
    }

    pub(super) fn read(mut input: impl BufRead) -> anyhow::Result<Book> {
        let (mut entries, mut key, mut bytes) = (Vec::new(), None, Vec::new());
        for number in 1u64.. {
            bytes.clear();
            let length = input.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut bytes)? as u64;
            if length == 0 {
                break;
            }
            ensure!(length < LONGEST_LINE, "line {number} is too long for a book in text format");
            // Only comments hold anything but ASCII, so their encoding does not matter.
            let line = String::from_utf8_lossy(&bytes);
            entries.extend(read_line(&line, &mut key).with_context(|| format!("line {number}"))?);
        }
        ensure!(!entries.is_empty(), "it holds no moves");
        entries.sort_by_key(|entry| entry.key.0);
        Ok(Book { entries })
    }
}

/// `key` is that of the last `sfen` line.
fn read_line(line: &str, key: &mut Option<Key>) -> anyhow::Result<Option<Entry>> {
    let line = line.trim_start_matches('\u{feff}');
    let line = line.split('#').next().and_then(|line| line.split("//").next()).unwrap_or_default();
    let mut words = line.split_whitespace();
    let mv = match words.next() {
        None | Some("none" | "None" | "resign" | "win") => return Ok(None),
        Some("sfen") => {
            // The move number plays no part, and some tools write 0.
            *key = Some(words.take(3).collect::<Vec<_>>().join(" ").parse::<Position>()?.key());
            return Ok(None);
        }
        Some(mv) => mv,
    };
    let Some(key) = *key else { bail!("expected `sfen` and a position, as in YaneuraOu's text format") };
    let (mv, reply) = (mv.parse()?, words.next().and_then(|reply| reply.parse().ok()));
    let mut number = |name: &str, least: i64, most: i64| match words.next() {
        None | Some("none" | "None") => Ok(0),
        Some(word) => word
            .parse()
            .map(|number: i64| number.clamp(least, most))
            .with_context(|| format!("the {name} is not a whole number")),
    };
    Ok(Some(Entry {
        key,
        mv,
        reply,
        score: number("score", i16::MIN.into(), i16::MAX.into())? as i16,
        depth: number("depth", 0, u8::MAX.into())? as u8,
        count: number("count", 0, u32::MAX.into())? as u32,
    }))
}
