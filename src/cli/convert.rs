//! `engine convert`: game records from any format to one.

use std::collections::HashSet;
use std::ffi::OsString;
use std::fs;
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::{Component, Path, PathBuf};

use anyhow::Context;
use rayon::prelude::*;

use super::{games, note};
use crate::record::{self, Format, Parsed, counted};
use crate::system::files;

/// Games are written this many at a time, to bound the text held in memory.
const CHUNK_GAMES: usize = 1024;

/// Convert game records to another format
#[derive(clap::Args)]
#[command(after_help = "Examples:
  engine convert games/ --to usi > games.usi
  engine convert wdoor2024.7z old.zip --to kifu --out converted/
  engine convert games/ --to usi --strict > /dev/null    # check a collection")]
pub struct Args {
    /// Game records: files, folders or archives, in any format
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// The format to write
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    to: Format,
    /// Write files into this folder, replacing none, instead of to standard output
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Fail on a broken record instead of reporting it and going on
    #[arg(long)]
    strict: bool,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let mut folder = args.out.as_deref().map(|root| Folder { root, args: &args, taken: HashSet::new() });
    let mut is_first = true;
    let summary = games::read_each(&args.paths, args.strict, |parsed| {
        match &mut folder {
            Some(folder) => folder.write(&parsed)?,
            None => print(&parsed, args.to, &mut is_first)?,
        }
        Ok(ControlFlow::Continue(()))
    })?;
    match folder {
        Some(Folder { root, taken, .. }) if !taken.is_empty() => {
            note(format_args!("{summary}; wrote {} in {}", counted(taken.len(), "file"), root.display()));
        }
        _ => note(&summary),
    }
    games::ensure_games(&summary, &args.paths)
}

fn print(parsed: &Parsed, format: Format, is_first: &mut bool) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    for chunk in parsed.games.chunks(CHUNK_GAMES) {
        if !std::mem::take(is_first) {
            stdout.write_all(format.separator())?;
        }
        stdout.write_all(&record::write_all(chunk, format))?;
    }
    stdout.flush()
}

/// The output folder, which mirrors the folders and archives that were read.
struct Folder<'a> {
    root: &'a Path,
    args: &'a Args,
    /// In lower case, since some file systems do not tell cases apart.
    taken: HashSet<OsString>,
}

impl Folder<'_> {
    fn write(&mut self, parsed: &Parsed) -> anyhow::Result<()> {
        let (format, games) = (self.args.to, &parsed.games);
        let stem = self.root.join(self.relative(&parsed.file)).with_extension("");
        let games_in_file = if format.holds_many_games() { games.len().max(1) } else { 1 };
        let digits = games.len().to_string().len();
        let outputs: Vec<_> = (1..).zip(games.chunks(games_in_file)).collect();
        for outputs in outputs.chunks(CHUNK_GAMES) {
            let mut new_files = Vec::new();
            for &(number, part) in outputs {
                let suffix =
                    if part.len() < games.len() { format!("-{number:0digits$}") } else { String::new() };
                let bytes = record::write_all(part, format);
                new_files.push((self.claim(&files::with_suffix(&stem, &suffix), &bytes), bytes));
            }
            new_files.par_iter().try_for_each(|(path, bytes)| {
                fs::create_dir_all(path.parent().unwrap_or(self.root))
                    .and_then(|()| files::write_atomically(path, bytes))
                    .with_context(|| format!("cannot write {}", path.display()))
            })?;
        }
        Ok(())
    }

    /// Where `file` lies under the path that was given. It cannot lead out of the output folder.
    fn relative(&self, file: &Path) -> PathBuf {
        let below = self.args.paths.iter().find_map(|path| file.strip_prefix(path).ok()).unwrap_or(file);
        let inside: PathBuf =
            below.components().filter(|part| matches!(part, Component::Normal(_))).collect();
        if inside.as_os_str().is_empty() {
            file.file_name().unwrap_or("game".as_ref()).into()
        } else {
            inside
        }
    }

    /// A name that is free, or that already holds exactly `bytes` from an earlier run.
    fn claim(&mut self, stem: &Path, bytes: &[u8]) -> PathBuf {
        let extension = self.args.to.extension();
        let mut path = files::with_suffix(stem, &format!(".{extension}"));
        for copy in 2.. {
            let is_usable = || {
                path.symlink_metadata().is_err()
                    || path.is_file() && fs::read(&path).is_ok_and(|old| old == bytes)
            };
            let key = path.as_os_str().to_ascii_lowercase();
            if !self.taken.contains(&key) && is_usable() {
                self.taken.insert(key);
                break;
            }
            path = files::with_suffix(stem, &format!("~{copy}.{extension}"));
        }
        path
    }
}
