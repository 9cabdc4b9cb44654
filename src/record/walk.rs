//! Lists the files under a path, in a stable order.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use super::limits::{self, Limit};
use super::problem::Cause;

/// Each file, with the reason if it cannot be opened: `path` itself, or those under it by name.
pub fn walk(path: &Path) -> Vec<(PathBuf, Option<Cause>)> {
    let mut walk = Walk::default();
    walk.enter(path.into(), 0);
    walk.files.retain(|(file, _)| !file.strip_prefix(path).is_ok_and(is_review_puzzle));
    walk.files
}

/// Such as `.git`, and the `._` twins that macOS gives files.
pub fn is_hidden(name: &OsStr) -> bool {
    name.as_encoded_bytes().starts_with(b".")
}

/// `0123456789abcdef-57.kif`, or a copy such as `….kif.bak`: a game's identity, and a move's number.
pub fn is_puzzle_name(name: &str) -> bool {
    let parts = name.split_once('.').and_then(|(stem, _)| stem.split_once('-'));
    parts.is_some_and(|(game, number)| {
        game.len() == 16 && u64::from_str_radix(game, 16).is_ok() && number.parse::<u32>().is_ok()
    })
}

/// Whether `review` wrote the file at this path within a folder or an archive. It is no game, and is
/// read only if it or its own folder is asked for.
pub fn is_review_puzzle(within: &Path) -> bool {
    within.file_name().and_then(OsStr::to_str).is_some_and(is_puzzle_name)
        && within.iter().any(|part| part == "puzzles")
}

#[derive(Default)]
struct Walk {
    files: Vec<(PathBuf, Option<Cause>)>,
    /// Links can lead to a folder twice, or round in a circle.
    folders: HashSet<PathBuf>,
}

impl Walk {
    fn enter(&mut self, path: PathBuf, depth: usize) {
        let refusal = match fs::metadata(&path) {
            Ok(metadata) if metadata.is_dir() => match self.list(&path, depth) {
                Ok(entries) => return entries.into_iter().for_each(|entry| self.enter(entry, depth + 1)),
                Err(cause) => Some(cause),
            },
            // A pipe is read only when asked for by name: one that is merely found may never end.
            Ok(metadata) if metadata.is_file() || depth == 0 => None,
            Err(error) if depth == 0 || !path.is_symlink() => Some(error.into()),
            _ => Some(Cause::NotARecord),
        };
        self.files.push((path, refusal));
    }

    fn list(&mut self, folder: &Path, depth: usize) -> Result<Vec<PathBuf>, Cause> {
        if depth > limits::FOLDER_DEPTH {
            return Err(Limit::FolderDepth.into());
        }
        if !self.folders.insert(fs::canonicalize(folder)?) {
            return Ok(Vec::new());
        }
        let mut names =
            fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name())).collect::<io::Result<Vec<_>>>()?;
        names.sort();
        Ok(names.into_iter().filter(|name| !is_hidden(name)).map(|name| folder.join(name)).collect())
    }
}
