//! Telling how long work is going, on standard error: a bar on a terminal, and otherwise a line now and then.

use std::fmt::Display;
use std::sync::{Arc, Mutex, Once, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressFinish, ProgressStyle};

use super::{interrupt, language, note};
use crate::learn::CurvePoint;
use crate::report::learning::curve_point;
use crate::workflow::{Stage, Watcher};

const LOG_INTERVAL: Duration = Duration::from_secs(15);
const TEMPLATE: &str = "[{bar:16}] {pos}/{len} {prefix}, {eta} left  {wide_msg}";
const JAPANESE_TEMPLATE: &str = "[{bar:16}] {pos}/{len}、残り {eta}  {wide_msg}";

/// Threads may share one. Its bar goes when it is dropped.
pub struct Progress {
    bar: ProgressBar,
    begun: Once,
    logged: Mutex<Instant>,
}

impl Progress {
    pub fn new(things: &'static str, total: u64) -> Progress {
        let style = ProgressStyle::with_template(language::current().pick(TEMPLATE, JAPANESE_TEMPLATE))
            .expect("the template is valid")
            .progress_chars("# ");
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
        self.bar.set_message(language::current().message(&detail));
        // What was done before this process began says nothing of its pace.
        self.begun.call_once(|| self.bar.reset_eta());
        self.log();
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

/// Follows a workflow. Only Ctrl-C stops it.
#[derive(Default)]
pub struct Console(Mutex<Option<(Stage, Arc<Progress>)>>);

impl Console {
    fn current(&self) -> Option<(Stage, Arc<Progress>)> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    fn replace(&self, next: Option<(Stage, Arc<Progress>)>) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = next;
    }
}

impl Watcher for Console {
    fn note(&self, line: &dyn Display) {
        match self.current() {
            Some((_, progress)) => progress.note(line),
            None => note(line),
        }
    }

    fn begin(&self, stage: Stage, total: u64) {
        self.end();
        match stage {
            Stage::Policy => note("Learning the move policy."),
            Stage::Paths => note("Fitting the paths."),
            Stage::Style => note("Measuring what was learned."),
            Stage::Persona => note("Learning the persona."),
            Stage::Check => {
                interrupt::advise_instead("The model is written; only its check is unfinished.");
                note("Playing the new model against its start.");
            }
            Stage::Import | Stage::Analysis | Stage::Learning | Stage::Games => {}
        }
        let things = if matches!(stage, Stage::Analysis | Stage::Learning) { "positions" } else { "games" };
        self.replace((total > 0).then(|| (stage, Arc::new(Progress::new(things, total)))));
    }

    fn advance(&self, done: u64, detail: &str) {
        match self.current() {
            Some((Stage::Learning, progress)) => {
                progress.show(done, format!("{:.0} positions/s", progress.bar.per_sec()))
            }
            Some((_, progress)) => progress.show(done, detail.into()),
            None => {}
        }
    }

    fn end(&self) {
        self.replace(None);
    }

    fn measured(&self, curve: &[CurvePoint], total: u64) {
        curve.last().into_iter().for_each(|point| self.note(&curve_point(point, total)));
    }
}
