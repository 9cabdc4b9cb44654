//! The output folder, which mirrors the folders and archives that were read.

use std::collections::HashSet;
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader};
use std::path::{Component, Path, PathBuf};

use anyhow::Context;
use rayon::prelude::*;

use super::target::{Encoder, Target};
use crate::record::{self, Format, Parsed};
use crate::system::files;
use crate::system::text::Shown;

/// Files of one game are written in parallel, up to this much at a time.
const CHUNK_BYTES: usize = 4 << 20;
/// For numbering the games of a file that comes in pieces, whose count is not yet known.
const MOST_DIGITS: usize = 9;

pub struct Folder<'a> {
    root: &'a Path,
    inputs: &'a [PathBuf],
    target: Target,
    /// In lower case, since some file systems do not tell cases apart.
    taken: HashSet<OsString>,
    /// Of the earlier pieces of the file being read.
    earlier_games: usize,
    draft: Option<Draft>,
}

/// A file of many games that has yet to get its name.
struct Draft {
    file: File,
    path: Temporary,
}

struct Temporary(PathBuf);

impl Drop for Temporary {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.0);
    }
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.shown())
}

impl<'a> Folder<'a> {
    pub fn new(root: &'a Path, inputs: &'a [PathBuf], target: Target) -> anyhow::Result<Folder<'a>> {
        files::prepare_to_write(&root.join(".convert")).with_context(|| cannot_write(root))?;
        Ok(Folder { root, inputs, target, taken: HashSet::new(), earlier_games: 0, draft: None })
    }

    pub fn files(&self) -> usize {
        self.taken.len()
    }

    pub fn write(&mut self, parsed: Parsed, encoder: &mut Encoder) -> anyhow::Result<()> {
        if parsed.games.is_empty() && self.earlier_games == 0 {
            return Ok(());
        }
        let stem = self.root.join(self.relative(&parsed.file)).with_extension("");
        let parent = stem.parent().unwrap_or(self.root);
        fs::create_dir_all(parent).with_context(|| cannot_write(parent))?;
        let earlier_games = if parsed.continues { self.earlier_games + parsed.games.len() } else { 0 };
        match self.target {
            Target::Text(format) if !format.holds_many_games() => {
                self.write_singly(&stem, &parsed, format)?
            }
            _ => self.write_together(&stem, parsed, encoder).with_context(|| cannot_write(&stem))?,
        }
        self.earlier_games = earlier_games;
        Ok(())
    }

    fn write_singly(&mut self, stem: &Path, parsed: &Parsed, format: Format) -> anyhow::Result<()> {
        let is_whole = !parsed.continues && self.earlier_games == 0;
        let digits = if is_whole { parsed.games.len().to_string().len() } else { MOST_DIGITS };
        let mut games = (self.earlier_games + 1..).zip(&parsed.games).peekable();
        while games.peek().is_some() {
            let (mut new_files, mut size) = (Vec::new(), 0);
            while let Some((number, game)) = games.next_if(|_| size < CHUNK_BYTES) {
                let is_alone = is_whole && parsed.games.len() == 1;
                let suffix = if is_alone { String::new() } else { format!("-{number:0digits$}") };
                let bytes = record::write(game, format);
                size += bytes.len();
                new_files.push((
                    self.claim(&files::with_suffix(stem, &suffix), |old| holds(old, &bytes[..])),
                    bytes,
                ));
            }
            new_files.par_iter().try_for_each(|(path, bytes)| {
                files::write_atomically(path, bytes).with_context(|| cannot_write(path))
            })?;
        }
        Ok(())
    }

    fn write_together(&mut self, stem: &Path, parsed: Parsed, encoder: &mut Encoder) -> io::Result<()> {
        let mut draft = match self.draft.take() {
            Some(draft) => draft,
            None => {
                let path = stem.with_file_name(format!(".convert.{}.tmp", std::process::id()));
                Draft { file: File::create(&path)?, path: Temporary(path) }
            }
        };
        encoder.write(parsed.games, &mut draft.file)?;
        if parsed.continues {
            self.draft = Some(draft);
            return Ok(());
        }
        encoder.end_file(&mut draft.file)?;
        let Draft { file, path } = draft;
        file.sync_all()?;
        drop(file);
        if path.0.metadata()?.len() == 0 {
            return Ok(());
        }
        files::rename(&path.0, &self.claim(stem, |old| holds(old, BufReader::new(File::open(&path.0)?))))
    }

    /// Where `file` lies under the path that was given. It cannot lead out of the output folder.
    fn relative(&self, file: &Path) -> PathBuf {
        let below = self.inputs.iter().find_map(|path| file.strip_prefix(path).ok()).unwrap_or(file);
        let names = below.components().filter(|part| matches!(part, Component::Normal(_)));
        let inside: PathBuf = names.map(|name| files::storable_name(name.as_os_str())).collect();
        if inside.as_os_str().is_empty() {
            file.file_name().unwrap_or("game".as_ref()).into()
        } else {
            inside
        }
    }

    /// A name that is free, or whose file `is_same` as the new one, from an earlier run.
    fn claim(&mut self, stem: &Path, is_same: impl Fn(&Path) -> io::Result<bool>) -> PathBuf {
        let extension = self.target.extension();
        let mut path = files::with_suffix(stem, &format!(".{extension}"));
        for copy in 2.. {
            let is_usable =
                || path.symlink_metadata().is_err() || path.is_file() && is_same(&path).unwrap_or(false);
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

/// Whether the file at `path` holds exactly `content`.
fn holds(path: &Path, mut content: impl BufRead) -> io::Result<bool> {
    let mut file = BufReader::new(File::open(path)?);
    loop {
        let (old, new) = (file.fill_buf()?, content.fill_buf()?);
        let count = old.len().min(new.len());
        if count == 0 || old[..count] != new[..count] {
            return Ok(old.is_empty() && new.is_empty());
        }
        file.consume(count);
        content.consume(count);
    }
}
