//! The app's folder, and finding the app that is already running in it.

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{env, fs, thread};

use anyhow::{Context, bail};

use crate::system::lock::Lock;
use crate::system::text::Shown;

const ADDRESS: &str = "address";
const PATIENCE: (u32, Duration) = (200, Duration::from_millis(50));

/// The system's folder for app data.
pub fn default_home() -> anyhow::Result<PathBuf> {
    let variable = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let home = if cfg!(windows) {
        variable("APPDATA").map(|data| data.join("Musubi"))
    } else if cfg!(target_os = "macos") {
        env::home_dir().map(|home| home.join("Library/Application Support/Musubi"))
    } else {
        let data = variable("XDG_DATA_HOME").or_else(|| Some(env::home_dir()?.join(".local/share")));
        data.map(|data| data.join("musubi"))
    };
    home.context("this system names no folder for app data; give one with --home")
}

pub enum Instance {
    /// This process has the folder, for as long as it keeps the lock.
    First(Lock),
    /// Another serves it at this address.
    Running(String),
}

impl Instance {
    pub fn claim(home: &Path) -> anyhow::Result<Instance> {
        let cannot_write = || format!("cannot write in {}", home.shown());
        let mut folder = fs::DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut folder, 0o700);
        folder.recursive(true).create(home).with_context(cannot_write)?;
        for _ in 0..PATIENCE.0 {
            match Lock::within(home) {
                Ok(lock) => {
                    let _ = fs::remove_file(home.join(ADDRESS));
                    return Ok(Instance::First(lock));
                }
                Err(error) if error.kind() == ErrorKind::WouldBlock => thread::sleep(PATIENCE.1),
                Err(error) => return Err(error).with_context(cannot_write),
            }
            // After the pause, so that one which has only just started has removed its forerunner's.
            let written = fs::read_to_string(home.join(ADDRESS)).unwrap_or_default();
            if let Some(address) =
                written.strip_suffix('\n').filter(|text| text.starts_with("http://127.0.0.1:"))
            {
                return Ok(Instance::Running(address.into()));
            }
        }
        bail!("another program is using {}", home.shown())
    }

    /// For later starts. It holds the secret, so other users cannot read it.
    pub(super) fn publish(home: &Path, address: &str) -> anyhow::Result<()> {
        let mut options = fs::File::options();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        let file = options.write(true).create_new(true).open(home.join(ADDRESS));
        file.and_then(|mut file| file.write_all(format!("{address}\n").as_bytes()))
            .with_context(|| format!("cannot write in {}", home.shown()))
    }
}
