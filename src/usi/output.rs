//! Writing to the GUI from several threads.

use std::fmt::Display;
use std::io::Write;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::reply;
use crate::engine::Event;

/// Iterations that end closer together than this are not all shown.
const REPORT_INTERVAL: Duration = Duration::from_millis(50);

pub struct Output(Mutex<State>);

struct State {
    /// `None` once a write has failed.
    sink: Option<Box<dyn Write + Send>>,
    /// By the clock of the running search.
    next_report: Duration,
}

impl Output {
    pub fn new(sink: impl Write + Send + 'static) -> Output {
        Output(Mutex::new(State { sink: Some(Box::new(sink)), next_report: Duration::ZERO }))
    }

    pub fn is_closed(&self) -> bool {
        self.state().sink.is_none()
    }

    /// Writes whole lines at once, and flushes them.
    pub fn send(&self, lines: impl IntoIterator<Item = String>) {
        let text: String = lines.into_iter().map(|line| line + "\n").collect();
        self.state()
            .sink
            .take_if(|sink| sink.write_all(text.as_bytes()).and_then(|()| sink.flush()).is_err());
    }

    pub fn tell(&self, message: impl Display) {
        self.send([reply::info_string(message)]);
    }

    pub fn relay(&self, event: Event<'_>) {
        match event {
            Event::Warning(message) => self.tell(message),
            Event::Iteration(report) => {
                if report.elapsed >= self.state().next_report {
                    self.state().next_report = report.elapsed + REPORT_INTERVAL;
                    self.send(reply::report_lines(report));
                }
            }
            Event::Searched(answer) => {
                self.state().next_report = Duration::ZERO;
                self.send(reply::final_lines(answer));
            }
            Event::Mate(solution) => self.send([reply::checkmate(solution)]),
            Event::Answer(answer) => self.send([reply::best_move(answer)]),
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
