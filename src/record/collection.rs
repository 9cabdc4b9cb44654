//! Reads many files in parallel, and hands them over in order.

use std::collections::{BTreeMap, HashSet};
use std::fmt;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::collector::{Collector, Sink};
use super::problem::{Cause, Effect, Parsed};
use super::unpack::{Content, packed_format, unpack};
use super::walk::walk;
use super::{format, packed};

/// Files are parsed a batch at a time, so memory does not grow with the collection.
const BATCH_BYTES: usize = 16 << 20;
const BATCH_FILES: usize = 1024;
/// The memory that a piece of a file takes. Text is seldom split; packed data, of any size, soon is.
const TEXT_PIECE_BYTES: usize = 256 << 20;
const PACKED_PIECE_BYTES: usize = 8 << 20;

const RECORD_EXTENSIONS: [&str; 9] = ["kif", "kifu", "ki2", "ki2u", "csa", "jkf", "psn", "sfen", "usi"];

/// Gives `take` each file in `paths` and under them, a large one in pieces, until it says to stop.
pub fn read_paths<B>(paths: &[PathBuf], take: impl FnMut(Parsed) -> ControlFlow<B>) -> ControlFlow<B> {
    read_paths_besides(paths, &HashSet::new(), take)
}

/// The same without the files that are `left_out`.
pub fn read_paths_besides<B>(
    paths: &[PathBuf],
    left_out: &HashSet<PathBuf>,
    mut take: impl FnMut(Parsed) -> ControlFlow<B>,
) -> ControlFlow<B> {
    let mut stop = None;
    let mut sink = |mut parsed: Parsed| {
        judge_strangers(&mut parsed, paths);
        take(parsed).map_break(|reason| stop = Some(reason))
    };
    let mut batch = Batch { files: Vec::new(), bytes: 0, sink: &mut sink };
    // Listed first, so that files which `take` writes are not read in their turn.
    let files: Vec<_> =
        paths.iter().flat_map(|path| walk(path)).filter(|file| !left_out.contains(&file.0)).collect();
    let flow = files.into_iter().try_for_each(|(path, refusal)| match refusal {
        Some(cause) => batch.add(&path, Content::Refused(cause)),
        None => unpack(&path, &mut |path, content| batch.add(path, content)),
    });
    if flow.is_continue() {
        let _ = batch.flush();
    }
    stop.map_or(ControlFlow::Continue(()), ControlFlow::Break)
}

/// Notes and pictures among the games are nobody's mistake, but a file that claims to hold games is.
fn judge_strangers(parsed: &mut Parsed, named: &[PathBuf]) {
    let path = &*parsed.file;
    let is_claimed =
        |extension: &&str| path.extension().is_some_and(|its| its.eq_ignore_ascii_case(extension));
    parsed.problems.retain_mut(|problem| {
        if problem.cause != Cause::NotARecord {
            true
        } else if let Some(format) = packed_format(path) {
            problem.cause = Cause::ForeignData(format.extension());
            true
        } else {
            RECORD_EXTENSIONS.iter().any(is_claimed) || named.iter().any(|named| named == path)
        }
    });
}

struct Batch<'a> {
    files: Vec<TextFile>,
    bytes: usize,
    sink: &'a mut Sink<'a>,
}

impl Batch<'_> {
    fn add(&mut self, path: &Path, content: Content) -> ControlFlow<()> {
        let content = match content {
            Content::Text(bytes) => Ok(bytes),
            Content::Refused(cause) => Err(cause),
            Content::Packed(format, reader) => {
                self.flush()?;
                let mut found = Collector::new(path, PACKED_PIECE_BYTES, self.sink);
                packed::read(format, reader, &mut found);
                return found.finish();
            }
        };
        let file = TextFile { path: path.into(), content };
        self.bytes += file.len();
        self.files.push(file);
        if self.bytes >= BATCH_BYTES || self.files.len() >= BATCH_FILES {
            self.flush()?;
        }
        ControlFlow::Continue(())
    }

    fn flush(&mut self) -> ControlFlow<()> {
        let files = std::mem::take(&mut self.files);
        self.bytes = 0;
        let wholes: Vec<_> = files.par_iter().map(TextFile::read_whole).collect();
        files.into_iter().zip(wholes).try_for_each(|(file, whole)| match whole {
            Some(whole) => (self.sink)(whole),
            None => file.read(TEXT_PIECE_BYTES, self.sink),
        })
    }
}

struct TextFile {
    path: PathBuf,
    content: Result<Vec<u8>, Cause>,
}

impl TextFile {
    fn len(&self) -> usize {
        self.content.as_ref().map_or(0, Vec::len)
    }

    fn read(&self, piece_bytes: usize, sink: &mut Sink) -> ControlFlow<()> {
        let mut found = Collector::new(&self.path, piece_bytes, sink);
        match &self.content {
            Ok(bytes) => format::read(bytes, &mut found),
            Err(cause) => found.report(None, cause.clone(), Effect::Skipped),
        }
        found.finish()
    }

    /// `None` for a file that is too large, or swells too much, to be read beside others.
    fn read_whole(&self) -> Option<Parsed> {
        const SWELLING: usize = 16;
        let mut whole = None;
        if self.len() <= BATCH_BYTES {
            let _ = self.read(SWELLING * self.len(), &mut |parsed| {
                whole = Some(parsed).filter(|parsed| !parsed.continues);
                ControlFlow::Break(())
            });
        }
        whole
    }
}

/// Counts what was read and what was not.
#[derive(Debug, Default)]
pub struct Summary {
    games: usize,
    files: usize,
    other_files: usize,
    /// In the pieces so far of the file being read.
    file_has_games: bool,
    file_has_problems: bool,
    cut_short: BTreeMap<&'static str, usize>,
    skipped: BTreeMap<&'static str, usize>,
    passed_over: BTreeMap<&'static str, usize>,
}

impl Summary {
    pub fn add(&mut self, parsed: &Parsed) {
        self.games += parsed.games.len();
        self.files += usize::from(!self.file_has_games && !parsed.games.is_empty());
        self.file_has_games |= !parsed.games.is_empty();
        self.file_has_problems |= !parsed.problems.is_empty();
        if !parsed.continues {
            self.other_files += usize::from(!self.file_has_games && !self.file_has_problems);
            (self.file_has_games, self.file_has_problems) = (false, false);
        }
        for problem in &parsed.problems {
            let counts = match problem.effect {
                Effect::Foul => continue,
                Effect::Harmless | Effect::Doubtful => &mut self.passed_over,
                Effect::CutShort | Effect::Salvaged => &mut self.cut_short,
                Effect::Skipped => &mut self.skipped,
            };
            *counts.entry(problem.cause.kind()).or_default() += 1;
        }
    }

    pub fn games(&self) -> usize {
        self.games
    }
}

/// `1 game`, `2 games`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "read {} from {}", counted(self.games, "game"), counted(self.files, "file"))?;
        for (label, counts) in
            [("cut short", &self.cut_short), ("skipped", &self.skipped), ("passed over", &self.passed_over)]
        {
            if !counts.is_empty() {
                let causes: Vec<String> =
                    counts.iter().map(|(cause, count)| format!("{cause}: {count}")).collect();
                write!(f, "; {} {label} ({})", counts.values().sum::<usize>(), causes.join(", "))?;
            }
        }
        if self.other_files > 0 {
            write!(f, "; {} ignored", counted(self.other_files, "other file"))?;
        }
        Ok(())
    }
}
