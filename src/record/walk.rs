//! Finds the files under some paths, in a stable order.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Read};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use super::limits::{self, Limit};
use super::problem::Cause;
use super::text;

/// Enough of a file to tell what it is.
const HEAD_BYTES: u64 = 4096;

pub struct FoundFile {
    pub path: PathBuf,
    pub content: Result<Vec<u8>, Cause>,
}

pub type Visitor<'a> = dyn FnMut(FoundFile) -> ControlFlow<()> + 'a;

impl From<io::Error> for Cause {
    fn from(error: io::Error) -> Cause {
        Cause::UnreadableFile(text::one_line(&error.to_string()).into())
    }
}

/// Visits `path`, or every file under it by name.
pub fn walk(path: &Path, visit: &mut Visitor) -> ControlFlow<()> {
    Walk { visit, folders: HashSet::new() }.enter(path, 0)
}

/// Such as `.git`, and the `._` twins that macOS gives files.
pub fn is_hidden(name: &OsStr) -> bool {
    name.as_encoded_bytes().starts_with(b".")
}

struct Walk<'a, 'v> {
    visit: &'a mut Visitor<'v>,
    /// Links can lead to a folder twice, or round in a circle.
    folders: HashSet<PathBuf>,
}

impl Walk<'_, '_> {
    fn enter(&mut self, path: &Path, depth: usize) -> ControlFlow<()> {
        let content = match fs::metadata(path) {
            Ok(metadata) if metadata.is_dir() => match self.list(path, depth) {
                Ok(entries) => return entries.iter().try_for_each(|entry| self.enter(entry, depth + 1)),
                Err(cause) => Err(cause),
            },
            // A pipe is read only when asked for by name: one that is merely found may never end.
            Ok(metadata) if metadata.is_file() || depth == 0 => {
                File::open(path).map_err(Cause::from).and_then(|file| read_text(file, metadata.len()))
            }
            Err(error) if depth == 0 || !path.is_symlink() => Err(error.into()),
            _ => Err(Cause::NotARecord),
        };
        (self.visit)(FoundFile { path: path.into(), content })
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

fn read_text(mut reader: impl Read, size: u64) -> Result<Vec<u8>, Cause> {
    let mut bytes = Vec::new();
    reader.by_ref().take(HEAD_BYTES).read_to_end(&mut bytes)?;
    if text::is_binary(&bytes) {
        return Err(Cause::NotARecord);
    }
    if size <= limits::FILE_BYTES {
        reader.take(limits::FILE_BYTES).read_to_end(&mut bytes)?;
    }
    if size.max(bytes.len() as u64) > limits::FILE_BYTES {
        return Err(Limit::FileBytes.into());
    }
    Ok(bytes)
}
