//! Reads many files in parallel, and hands them over in order.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::format::parse;
use super::problem::{Cause, Effect, Parsed};
use super::unpack::{FoundFile, unpack};
use super::walk::walk;

/// Files are parsed a batch at a time, so memory does not grow with the collection.
const BATCH_BYTES: usize = 16 << 20;
const BATCH_FILES: usize = 1024;

const RECORD_EXTENSIONS: [&str; 8] = ["kif", "kifu", "ki2", "ki2u", "csa", "jkf", "sfen", "usi"];

/// Gives `take` each file in `paths` and under them, until it says to stop.
pub fn read_paths<B>(paths: &[PathBuf], mut take: impl FnMut(Parsed) -> ControlFlow<B>) -> ControlFlow<B> {
    let mut flush = |batch: Vec<FoundFile>| {
        let parsed: Vec<Parsed> = batch.into_par_iter().map(|file| parse_found(file, paths)).collect();
        parsed.into_iter().try_for_each(&mut take)
    };
    let (mut batch, mut bytes, mut flow) = (Vec::new(), 0, ControlFlow::Continue(()));
    let mut gather = |file: FoundFile| {
        bytes += file.content.as_ref().map_or(0, Vec::len);
        batch.push(file);
        if bytes >= BATCH_BYTES || batch.len() >= BATCH_FILES {
            bytes = 0;
            flow = flush(std::mem::take(&mut batch));
        }
        if flow.is_break() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    // Listed first, so that files which `take` writes are not read in their turn.
    let files: Vec<_> = paths.iter().flat_map(|path| walk(path)).collect();
    let _ = files.into_iter().try_for_each(|(path, refusal)| match refusal {
        Some(cause) => gather(FoundFile { path, content: Err(cause) }),
        None => unpack(&path, &mut gather),
    });
    flow?;
    flush(batch)
}

fn has_record_extension(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| RECORD_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known)))
}

fn parse_found(FoundFile { path, content }: FoundFile, named: &[PathBuf]) -> Parsed {
    let mut parsed = content.map_or_else(|cause| Parsed::refused(&path, cause), |bytes| parse(&path, &bytes));
    // Notes and pictures among the games are nobody's mistake.
    parsed.problems.retain(|problem| {
        problem.cause != Cause::NotARecord || has_record_extension(&path) || named.contains(&path)
    });
    parsed
}

/// Counts what was read and what was not.
#[derive(Debug, Default)]
pub struct Summary {
    games: usize,
    files: usize,
    other_files: usize,
    cut_short: BTreeMap<&'static str, usize>,
    skipped: BTreeMap<&'static str, usize>,
}

impl Summary {
    pub fn add(&mut self, parsed: &Parsed) {
        self.games += parsed.games.len();
        self.files += usize::from(!parsed.games.is_empty());
        self.other_files += usize::from(parsed.games.is_empty() && parsed.problems.is_empty());
        for problem in &parsed.problems {
            let counts = match problem.effect {
                Effect::Foul => continue,
                Effect::CutShort => &mut self.cut_short,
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
        for (label, counts) in [("cut short", &self.cut_short), ("skipped", &self.skipped)] {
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
