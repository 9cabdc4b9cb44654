//! Writing files so that a crash or a full disk never leaves half of one.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;
use std::time::Duration;

/// `path` with `suffix` after its whole name: `a.model` becomes `a.model.bak`.
pub fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = OsString::from(path);
    name.push(suffix);
    name.into()
}

/// A name from an archive, as this system can store it.
pub fn storable_name(name: &OsStr) -> OsString {
    match name.to_str() {
        Some(name) if cfg!(windows) => name_for_windows(name).into(),
        _ => name.into(),
    }
}

/// There a colon would start a hidden stream, and a few names are devices whatever their extension.
fn name_for_windows(name: &str) -> String {
    let name = name.replace(|letter: char| letter.is_control() || r#"<>:"|?*"#.contains(letter), "_");
    let stem = name.split('.').next().unwrap_or_default().trim_end().to_ascii_lowercase();
    let is_port = matches!(stem.as_bytes(), [b'c', b'o', b'm', digit] | [b'l', b'p', b't', digit] if digit.is_ascii_digit());
    if is_port || ["con", "prn", "aux", "nul"].contains(&stem.as_str()) { format!("_{name}") } else { name }
}

/// On Windows a virus scanner or an indexer holds a new file for a moment, and it can then be neither moved nor replaced.
pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    const SHARING_VIOLATION: i32 = 32;
    let is_held = |error: &io::Error| {
        cfg!(windows)
            && (error.kind() == io::ErrorKind::PermissionDenied
                || error.raw_os_error() == Some(SHARING_VIOLATION))
    };
    for milliseconds in [10, 30, 100, 300, 1000, 2000] {
        match fs::rename(from, to) {
            Err(error) if is_held(&error) => thread::sleep(Duration::from_millis(milliseconds)),
            outcome => return outcome,
        }
    }
    fs::rename(from, to)
}

/// Makes `path`'s folder, and finds out now, not after hours of work, whether it can be written.
pub fn prepare_to_write(path: &Path) -> io::Result<()> {
    refuse_special(path)?;
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    let probe = scratch_beside(path, "probe");
    fs::write(&probe, b"").and_then(|()| fs::remove_file(&probe))
}

/// A name that no other process or thread is using.
fn scratch_beside(path: &Path, extension: &str) -> PathBuf {
    static COUNT: AtomicU64 = AtomicU64::new(0);
    with_suffix(
        path,
        &format!(".{}-{}.{extension}", std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed)),
    )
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
    let draft = scratch_beside(path, "tmp");
    let outcome = File::create(&draft)
        .and_then(|mut file| file.write_all(bytes).and_then(|()| file.sync_all()))
        .and_then(|()| before_renaming())
        .and_then(|()| rename(&draft, path));
    if outcome.is_err() {
        let _ = fs::remove_file(&draft);
    }
    outcome
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_that_windows_cannot_store_are_changed() {
        let names = ["棋譜 12:30?.kif", "NUL.csa", "com1", "common.kif"].map(name_for_windows);
        assert_eq!(names, ["棋譜 12_30_.kif", "_NUL.csa", "_com1", "common.kif"]);
    }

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
