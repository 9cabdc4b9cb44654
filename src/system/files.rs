//! Writing files so that a crash or a full disk never leaves half of one.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// `path` with `suffix` after its whole name: `a.model` becomes `a.model.bak`.
pub fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = OsString::from(path);
    name.push(suffix);
    name.into()
}

/// Makes `path`'s folder, and finds out now, not after hours of work, whether it can be written.
pub fn prepare_to_write(path: &Path) -> io::Result<()> {
    refuse_special(path)?;
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    let probe = with_suffix(path, &format!(".{}.probe", std::process::id()));
    fs::write(&probe, b"").and_then(|()| fs::remove_file(&probe))
}

/// Renaming onto a device or a pipe would destroy it.
fn refuse_special(path: &Path) -> io::Result<()> {
    match fs::metadata(path) {
        Ok(existing) if !existing.is_file() => Err(io::Error::other("it exists and is not a regular file")),
        _ => Ok(()),
    }
}

/// Afterwards `path` holds either all of `bytes` or what it held before.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    replace(path, bytes, || Ok(()))
}

/// Like [`write_atomically`], and keeps a file that it replaces as `.bak`.
pub fn write_with_backup(path: &Path, bytes: &[u8]) -> io::Result<()> {
    replace(path, bytes, || match fs::read(path) {
        Ok(old) => write_atomically(&with_suffix(path, ".bak"), &old),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
        Err(error) => Err(error),
    })
}

fn replace(path: &Path, bytes: &[u8], before_renaming: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
    refuse_special(path)?;
    let draft = with_suffix(path, &format!(".{}.tmp", std::process::id()));
    let outcome = File::create(&draft)
        .and_then(|mut file| file.write_all(bytes).and_then(|()| file.sync_all()))
        .and_then(|()| before_renaming())
        .and_then(|()| fs::rename(&draft, path));
    if outcome.is_err() {
        let _ = fs::remove_file(&draft);
    }
    outcome
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_replaced_file_is_kept_and_no_draft_remains() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.model");
        write_with_backup(&path, b"old").unwrap();
        write_with_backup(&path, b"new").unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"new");
        assert_eq!(fs::read(folder.path().join("a.model.bak")).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
        assert!(write_with_backup(folder.path(), b"").is_err());
    }
}
