//! Keeping two runs from working on one output.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

/// The system releases it when the process ends, however that happens, so a file left behind blocks nobody.
pub struct Lock {
    path: PathBuf,
    _file: File,
}

impl Lock {
    /// Locks the file `path`, which it makes and later removes.
    pub fn take(path: &Path) -> io::Result<Lock> {
        loop {
            let file = File::options().write(true).create(true).truncate(false).open(path)?;
            // A file system without locks is no reason to refuse the work.
            if let Err(TryLockError::WouldBlock) = file.try_lock() {
                return Err(io::Error::other("another run is writing it"));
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
