//! Telling how long work is going, on standard error: a bar on a terminal, and otherwise a line now and then.

use std::fmt::Display;
use std::sync::{Mutex, Once, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressFinish, ProgressStyle};

use super::note;

const LOG_INTERVAL: Duration = Duration::from_secs(15);
const TEMPLATE: &str = "[{bar:16}] {pos}/{len} {prefix}, {eta} left  {wide_msg}";

/// Threads may share one. Its bar goes when it is dropped.
pub struct Progress {
    bar: ProgressBar,
    begun: Once,
    logged: Mutex<Instant>,
}

impl Progress {
    pub fn new(things: &'static str, total: u64) -> Progress {
        let style =
            ProgressStyle::with_template(TEMPLATE).expect("the template is valid").progress_chars("# ");
        let bar = ProgressBar::new(total).with_style(style).with_prefix(things);
        Progress {
            bar: bar.with_finish(ProgressFinish::AndClear),
            begun: Once::new(),
            logged: Mutex::new(Instant::now()),
        }
    }

    /// One more thing is done.
    pub fn add(&self) {
        self.bar.inc(1);
        self.log();
    }

    /// So many things are done in all, those of an interrupted run included.
    pub fn show(&self, done: u64, detail: String) {
        self.bar.set_position(done);
        self.bar.set_message(detail);
        // What was done before this process began says nothing of its pace.
        self.begun.call_once(|| self.bar.reset_eta());
        self.log();
    }

    /// Things a second.
    pub fn pace(&self) -> f64 {
        self.bar.per_sec()
    }

    /// Writes a line that stays.
    pub fn note(&self, line: impl Display) {
        self.bar.suspend(|| note(line));
    }

    fn log(&self) {
        let (bar, mut logged) = (&self.bar, self.logged.lock().unwrap_or_else(PoisonError::into_inner));
        if bar.is_hidden() && logged.elapsed() >= LOG_INTERVAL {
            *logged = Instant::now();
            let (done, total, left) = (bar.position(), bar.length().unwrap_or(0), HumanDuration(bar.eta()));
            note(format!("{done}/{total} {}, {left:#} left  {}", bar.prefix(), bar.message()).trim_end());
        }
    }
}
