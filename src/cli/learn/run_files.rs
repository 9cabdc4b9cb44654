//! The files that a run keeps beside its model: its checkpoint and its learning curve.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{fs, io};

use anyhow::Context;

use super::{Args, summary};
use crate::cli::progress::Progress;
use crate::cli::{interrupt, note};
use crate::learn::CurvePoint;
use crate::report;
use crate::system::files::{prepare_to_write, rename, with_suffix, write_atomically};
use crate::system::lock::Lock;
use crate::system::text::Shown;

pub struct RunFiles {
    checkpoint: PathBuf,
    log: PathBuf,
    interval: Duration,
    saved: Instant,
    logged: usize,
    _lock: Lock,
}

impl RunFiles {
    /// Fails at once if anything that the run will write cannot be written.
    pub fn claim(args: &Args) -> anyhow::Result<RunFiles> {
        let out = &args.out();
        let (checkpoint, log) = (with_suffix(out, ".checkpoint"), with_suffix(out, ".csv"));
        let _lock = prepare_to_write(out)
            .and_then(|()| Lock::beside(out))
            .with_context(|| format!("cannot write the model {}", out.shown()))?;
        [&log, &checkpoint, &with_suffix(out, ".bak")]
            .into_iter()
            .chain(&args.report)
            .try_for_each(|path| report::check_destination(path))?;
        interrupt::advise("Run the same command with --resume to go on from the last checkpoint.");
        let interval = Duration::from_secs(args.checkpoint_seconds);
        Ok(RunFiles { checkpoint, log, interval, saved: Instant::now(), logged: 0, _lock })
    }

    /// The checkpoint to go on from, if one is wanted and there. One that is not wanted is moved aside.
    pub fn checkpoint_to_resume(&mut self, resume: bool) -> anyhow::Result<Option<&Path>> {
        let checkpoint = &self.checkpoint;
        self.saved = Instant::now();
        match (checkpoint.exists(), resume) {
            (true, true) => return Ok(Some(checkpoint)),
            (true, false) => {
                let kept = with_suffix(checkpoint, ".bak");
                rename(checkpoint, &kept)
                    .with_context(|| format!("cannot move {} aside", checkpoint.shown()))?;
                note(format_args!(
                    "Starting afresh without --resume; the interrupted run is kept as {}.",
                    kept.shown()
                ));
            }
            (false, true) => note("There is no checkpoint yet, so learning starts from the beginning."),
            (false, false) => {}
        }
        Ok(None)
    }

    /// Shows and stores any new point of the curve, in a run of `total` positions.
    pub fn log(&mut self, curve: &[CurvePoint], total: u64, progress: &Progress) {
        let Some(point) = curve.last().filter(|_| curve.len() > self.logged) else { return };
        self.logged = curve.len();
        progress.note(summary::point(point, total));
        // A spreadsheet on Windows holds the file that it shows, which is no reason to stop learning.
        if let Err(error) = write_atomically(&self.log, summary::csv(curve).as_bytes()) {
            progress.note(format_args!("cannot write {}: {error}", self.log.shown()));
        }
    }

    /// Has `save` write a checkpoint, if it is time for one.
    pub fn after_round(
        &mut self,
        is_last: bool,
        save: impl FnOnce(&Path) -> io::Result<()>,
    ) -> anyhow::Result<()> {
        // More is to come after the last round, and Ctrl-C there should not undo rounds.
        let ends_long_run = is_last && self.checkpoint.exists();
        if ends_long_run || self.saved.elapsed() >= self.interval {
            save(&self.checkpoint).with_context(|| format!("cannot write {}", self.checkpoint.shown()))?;
            self.saved = Instant::now();
        }
        Ok(())
    }

    /// Once the model is written.
    pub fn finish(&self) {
        // A run that was over before its first checkpoint has none.
        let _ = fs::remove_file(&self.checkpoint);
    }
}
