//! Long work, which goes on while the user is elsewhere in the app.

use std::collections::HashMap;
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use serde::Deserialize;
use serde_json::json;

use super::http::{Reply, Request};
use super::{App, locked, pages};
use crate::learn::CurvePoint;
use crate::search::Searcher;
use crate::workflow::{Cancelled, Stage, Watcher};

/// One of each runs at a time.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    Import,
    Game,
    Review,
    Learn,
}

#[derive(Default)]
pub struct Jobs(Mutex<HashMap<Kind, Arc<Job>>>);

#[derive(Default)]
pub struct Job {
    is_cancelled: AtomicBool,
    status: Mutex<Status>,
}

#[derive(Default)]
pub struct Status {
    pub stage: Option<Stage>,
    pub done: u64,
    pub total: u64,
    /// The games that are finished, and all that are to be.
    pub games: (usize, usize),
    pub curve: Vec<CurvePoint>,
    /// Any page to go on to.
    outcome: Option<anyhow::Result<Option<String>>>,
}

impl Job {
    pub fn update(&self, change: impl FnOnce(&mut Status)) {
        change(&mut locked(&self.status));
    }
}

impl Watcher for Job {
    fn note(&self, _: &dyn Display) {}

    fn begin(&self, stage: Stage, total: u64) {
        self.update(|status| (status.stage, status.done, status.total) = (Some(stage), 0, total));
    }

    fn advance(&self, done: u64, _: &str) {
        self.update(|status| status.done = status.done.max(done));
    }

    fn end(&self) {}

    fn measured(&self, curve: &[CurvePoint], _: u64) {
        self.update(|status| status.curve = curve.to_vec());
    }

    fn check(&self) -> Result<(), Cancelled> {
        if self.is_cancelled.load(Ordering::Relaxed) { Err(Cancelled) } else { Ok(()) }
    }
}

impl Jobs {
    fn get(&self, kind: Kind) -> Option<Arc<Job>> {
        locked(&self.0).get(&kind).cloned()
    }

    pub fn is_running(&self, kind: Kind) -> bool {
        self.get(kind).is_some_and(|job| locked(&job.status).outcome.is_none())
    }
}

impl App {
    /// Cancels any earlier one of its kind. `work` gives any page to go on to.
    pub(super) fn start_job(
        self: &Arc<App>,
        kind: Kind,
        work: impl FnOnce(&App, &Job) -> anyhow::Result<Option<String>> + Send + 'static,
    ) -> anyhow::Result<()> {
        // Threads of its own, so that a short job does not queue behind a long one. A larger machine keeps a core for play.
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let threads = rayon::ThreadPoolBuilder::new().num_threads(cores - usize::from(cores > 2));
        let (pool, app, job) =
            (threads.stack_size(Searcher::STACK_BYTES).build()?, self.clone(), Arc::new(Job::default()));
        if let Some(earlier) = locked(&self.jobs.0).insert(kind, job.clone()) {
            earlier.is_cancelled.store(true, Ordering::Relaxed);
        }
        std::thread::Builder::new().spawn(move || {
            let outcome = catch_unwind(AssertUnwindSafe(|| pool.install(|| work(&app, &job))));
            let outcome = outcome.unwrap_or_else(|_| Err(anyhow::anyhow!("the work failed")));
            job.update(|status| status.outcome = Some(outcome));
        })?;
        Ok(())
    }
}

#[derive(Deserialize)]
struct Which {
    kind: Kind,
}

pub fn status(app: &App, request: &Request) -> anyhow::Result<Reply> {
    let (Which { kind }, language) = (request.fields()?, request.language);
    let Some(job) = app.jobs.get(kind) else { return Ok(Reply::json(json!({"state": "none"}))) };
    let status = locked(&job.status);
    Ok(Reply::json(match &status.outcome {
        None => json!({
            "state": "running",
            "label": pages::progress::label(&status, job.check().is_err(), language),
            "share": (status.total > 0).then(|| status.done as f64 / status.total as f64),
            "finished": status.games.0,
            "chart": pages::progress::chart(&status, language).into_string(),
        }),
        Some(Ok(next)) => json!({"state": "done", "go": next}),
        Some(Err(error)) if error.is::<Cancelled>() => json!({"state": "cancelled"}),
        Some(Err(error)) => json!({"state": "failed", "label": language.error(error)}),
    }))
}

pub fn cancel(app: &App, request: &Request) -> anyhow::Result<Reply> {
    let Which { kind } = request.fields()?;
    app.jobs.get(kind).into_iter().for_each(|job| job.is_cancelled.store(true, Ordering::Relaxed));
    Ok(Reply::done())
}
