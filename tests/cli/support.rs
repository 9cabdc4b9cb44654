//! Running the binary.

use std::path::Path;
use std::process::{Command, Stdio};

pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

/// The binary, to be started in `folder`.
pub fn command(folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_engine"));
    // What it says must not depend on the locale of whoever runs the tests.
    command.current_dir(folder).env("LANGUAGE", "en");
    command
}

/// Runs the binary in `folder` to its end.
pub fn run_in(folder: &Path, args: &[&str]) -> Run {
    let output = command(folder).args(args).stdin(Stdio::null()).output().unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Run { code: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
}

/// Runs the binary in an empty folder.
pub fn run(args: &[&str]) -> Run {
    run_in(tempfile::tempdir().unwrap().path(), args)
}

impl Run {
    #[track_caller]
    pub fn succeeds(self) -> Run {
        assert_eq!(self.code, Some(0), "{}{}", self.stdout, self.stderr);
        self
    }

    /// A clean failure whose message contains `cause`.
    #[track_caller]
    pub fn fails_with(self, cause: &str) -> Run {
        assert!(matches!(self.code, Some(1 | 2)), "exit code {:?}: {}", self.code, self.stderr);
        assert!(self.stderr.contains(cause), "no {cause:?} in: {}", self.stderr);
        self
    }
}
