//! The files that a run keeps beside its model: its checkpoint and its learning curve.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{fs, io};

use anyhow::Context;

use super::LearningJob;
use crate::learn::CurvePoint;
use crate::report;
use crate::report::learning::curve_csv;
use crate::system::files::{prepare_to_write, rename, with_suffix, write_atomically};
use crate::system::lock::Lock;
use crate::system::text::Shown;
use crate::workflow::Watcher;

pub struct RunFiles<'a> {
    watcher: &'a dyn Watcher,
    checkpoint: PathBuf,
    log: PathBuf,
    interval: Duration,
    saved: Instant,
    logged: usize,
    _lock: Lock,
}

impl<'a> RunFiles<'a> {
    /// Fails at once if anything that the run will write cannot be written.
    pub fn claim(job: &LearningJob, watcher: &'a dyn Watcher) -> anyhow::Result<RunFiles<'a>> {
        let out = &job.out;
        let (checkpoint, log) = (with_suffix(out, ".checkpoint"), with_suffix(out, ".csv"));
        let _lock = prepare_to_write(out)
            .and_then(|()| Lock::beside(out))
            .with_context(|| format!("cannot write the model {}", out.shown()))?;
        [&log, &checkpoint, &with_suffix(out, ".bak")]
            .into_iter()
            .try_for_each(|path| report::check_destination(path))?;
        let interval = job.checkpoint_interval;
        Ok(RunFiles { watcher, checkpoint, log, interval, saved: Instant::now(), logged: 0, _lock })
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
                self.watcher.note(&format_args!(
                    "Starting afresh without --resume; the interrupted run is kept as {}.",
                    kept.shown()
                ));
            }
            (false, true) => {
                self.watcher.note(&"There is no checkpoint yet, so learning starts from the beginning.")
            }
            (false, false) => {}
        }
        Ok(None)
    }

    /// Shows and stores any new point of the curve, in a run of `total` positions.
    pub fn log(&mut self, curve: &[CurvePoint], total: u64) {
        if curve.len() <= self.logged {
            return;
        }
        self.logged = curve.len();
        self.watcher.measured(curve, total);
        // A spreadsheet on Windows holds the file that it shows, which is no reason to stop learning.
        if let Err(error) = write_atomically(&self.log, curve_csv(curve).as_bytes()) {
            self.watcher.note(&format_args!("cannot write {}: {error}", self.log.shown()));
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
        // A run that trained nothing leaves an interrupted one's checkpoint alone.
        if self.logged > 0 {
            let _ = fs::remove_file(&self.checkpoint);
        }
    }
}
