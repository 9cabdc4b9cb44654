//! An engine on a thread of its own. No call here waits for a search, so a front end keeps listening;
//! the work is done in the order asked, and each search gets exactly one answer.

mod control;
mod worker;

use std::io;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use self::control::Control;
use self::worker::{Job, Worker};
use super::{Answer, Engine, Go, Options, TimeControl};
use crate::mate::{Solution, SolveOptions};
use crate::search::{Limits, Report, Searcher};
use crate::shogi::{History, Position};

/// What a [`Background`] tells its listener.
pub enum Event<'a> {
    /// Something was not done quite as asked, or may not be what the user expects.
    Warning(String),
    Iteration(&'a Report),
    /// The search has ended, though its answer may have to wait.
    Searched(&'a Answer),
    /// `None` if there was no position to search.
    Answer(Option<&'a Answer>),
    /// The one answer to [`Background::solve_mate`].
    Mate(&'a Solution),
}

type Listener = Arc<dyn Fn(Event<'_>) + Send + Sync>;

/// GUIs give up on an engine that is silent for long.
const HEARTBEAT: Duration = Duration::from_secs(5);

pub struct Background {
    /// They act on the next search, never on one that is running.
    pub options: Options,
    /// `None` after a position that could not be read: an older one must not be searched for it.
    pub game: Option<History>,
    jobs: Sender<Job>,
    thread: JoinHandle<()>,
    latest: Arc<Control>,
    pondering: Option<Pondering>,
}

/// What is needed to set the clock on a ponder hit.
struct Pondering {
    game: Option<History>,
    go: Go,
}

impl Background {
    /// What the options name is loaded when it is first needed.
    pub fn start(
        options: Options,
        listener: impl Fn(Event<'_>) + Send + Sync + 'static,
    ) -> io::Result<Background> {
        Background::spawn(options, Worker::new(None, Arc::new(listener)))
    }

    /// Of an engine that is ready.
    pub fn of(
        engine: Engine,
        listener: impl Fn(Event<'_>) + Send + Sync + 'static,
    ) -> io::Result<Background> {
        Background::spawn(engine.options.clone(), Worker::new(Some(engine), Arc::new(listener)))
    }

    fn spawn(options: Options, worker: Worker) -> io::Result<Background> {
        let (jobs, queue) = mpsc::channel();
        let thread =
            thread::Builder::new().stack_size(Searcher::STACK_BYTES).spawn(|| worker.serve(queue))?;
        let (game, latest) = (Some(History::new(Position::start())), Arc::new(Control::idle()));
        Ok(Background { options, game, jobs, thread, latest, pondering: None })
    }

    /// Loads what the options name and forgets earlier searches, calling `still_loading` every few
    /// seconds until that is done. A running search is left alone, and nothing is loaded.
    pub fn prepare(&self, still_loading: impl Fn()) {
        if self.latest.is_running() {
            return;
        }
        let (done, waiting) = mpsc::channel();
        self.send(Job::Prepare { options: self.options.clone(), done });
        while waiting.recv_timeout(HEARTBEAT) == Err(RecvTimeoutError::Timeout) {
            still_loading();
        }
    }

    pub fn new_game(&mut self) {
        self.stop();
        self.send(Job::NewGame);
    }

    /// Searches on the time of `go`, counted from `asked`.
    pub fn go(&mut self, go: Go, asked: Instant) {
        self.replace_control(false);
        self.start_clock(self.game.as_ref(), go.time, asked);
        self.send_search(go);
    }

    /// Searches with no clock, and holds the answer until [`Background::stop`].
    pub fn go_until_stopped(&mut self, go: Go) {
        self.replace_control(true);
        self.send_search(go);
    }

    /// Like [`Background::go_until_stopped`], but [`Background::ponder_hit`] can start the clock.
    pub fn ponder(&mut self, go: Go) {
        self.go_until_stopped(go.clone());
        self.pondering = Some(Pondering { game: self.game.clone(), go });
    }

    /// `time` replaces what was given when the pondering began.
    pub fn ponder_hit(&mut self, time: Option<TimeControl>, asked: Instant) {
        let Some(Pondering { game, go }) = self.pondering.take() else { return };
        let endless = go.limits == Limits::default() && self.options.nodes_limit == 0;
        let time = time.or(go.time).or(endless.then_some(TimeControl::PerMove(Duration::ZERO)));
        self.start_clock(game.as_ref(), time, asked);
        self.latest.release();
    }

    /// Looks for a mate by checks, for at most `time` from `asked`.
    pub fn solve_mate(&mut self, time: Option<Duration>, asked: Instant) {
        self.replace_control(false);
        let options = SolveOptions {
            convention: self.options.mate_convention,
            hash_mb: self.options.hash_megabytes as usize,
            deadline: time.and_then(|time| asked.checked_add(time - self.options.margin().min(time / 4))),
            ..SolveOptions::default()
        };
        let position = self.game.as_ref().map(|game| Box::new(game.current().clone()));
        self.send(Job::Mate { position, options, control: self.latest.clone() });
    }

    pub fn stop(&mut self) {
        self.pondering = None;
        self.latest.stop();
    }

    /// Whether the engine's thread has died, so that nothing more will be answered.
    pub fn has_failed(&self) -> bool {
        self.thread.is_finished()
    }

    /// Stops any search, and waits for the answers that are still owed.
    pub fn finish(mut self) {
        self.stop();
        drop(self.jobs);
        if let Err(panic) = self.thread.join() {
            std::panic::resume_unwind(panic);
        }
    }

    /// The control exists before the search does, so no signal can come too early.
    fn replace_control(&mut self, held: bool) {
        self.stop();
        self.latest = Arc::new(Control::new(held));
    }

    fn start_clock(&self, game: Option<&History>, time: Option<TimeControl>, start: Instant) {
        if let Some((game, time)) = game.zip(time) {
            self.latest.signals.start_clock(start, time.budget(game.current(), &self.options));
        }
    }

    fn send_search(&self, go: Go) {
        let (options, game, control) = (self.options.clone(), self.game.clone(), self.latest.clone());
        self.send(Job::Search { options, game, go, control });
    }

    fn send(&self, job: Job) {
        // This fails only if the thread has died, which `has_failed` tells.
        let _ = self.jobs.send(job);
    }
}
