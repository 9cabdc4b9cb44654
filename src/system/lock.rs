//! Keeping two runs from working on one output.
//!
//! On Windows nobody else can read a locked file, so a lock has a hidden, empty file of its own.

use std::ffi::OsString;
use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

/// The system releases it when the process ends, however that happens, so a file left behind blocks nobody.
pub struct Lock {
    path: PathBuf,
    _file: File,
}

impl Lock {
    pub fn within(folder: &Path) -> io::Result<Lock> {
        Lock::take(&folder.join(".lock"))
    }

    pub fn beside(file: &Path) -> io::Result<Lock> {
        let name = [".".as_ref(), file.file_name().unwrap_or_default(), ".lock".as_ref()];
        Lock::take(&file.with_file_name(OsString::from_iter(name)))
    }

    /// Makes the file `path`, and later removes it. `WouldBlock` means that another run has it.
    fn take(path: &Path) -> io::Result<Lock> {
        loop {
            let file = File::options().write(true).create(true).truncate(false).open(path)?;
            // A file system without locks is no reason to refuse the work.
            if let Err(TryLockError::WouldBlock) = file.try_lock() {
                return Err(io::Error::new(io::ErrorKind::WouldBlock, "another run is writing it"));
            }
            // The last holder may have removed the file between the two calls.
            if path.exists() {
                return Ok(Lock { path: path.to_owned(), _file: file });
            }
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
    }
}
