//! Telling how long work is going, on standard error: one line that is redrawn on a terminal, and
//! otherwise a line now and then.

use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::note;

const REDRAW_INTERVAL: Duration = Duration::from_millis(100);
const LOG_INTERVAL: Duration = Duration::from_secs(15);

pub struct Status {
    began: Instant,
    shown: Instant,
    pub on_terminal: bool,
    /// The width of the line that the terminal shows.
    drawn: usize,
}

impl Status {
    pub fn new() -> Status {
        Status {
            began: Instant::now(),
            shown: Instant::now(),
            on_terminal: io::stderr().is_terminal(),
            drawn: 0,
        }
    }

    /// Shows the line, unless one was shown a moment ago.
    pub fn show(&mut self, line: impl FnOnce(&Status) -> String) {
        if self.shown.elapsed() < if self.on_terminal { REDRAW_INTERVAL } else { LOG_INTERVAL } {
            return;
        }
        let line = line(self);
        self.shown = Instant::now();
        if self.on_terminal {
            self.erase();
            let _ = write!(io::stderr(), "{line}");
            self.drawn = line.len();
        } else {
            note(line);
        }
    }

    /// For a second, when `done` things have been done since this began.
    pub fn pace(&self, done: u64) -> f64 {
        done as f64 / self.began.elapsed().as_secs_f64()
    }

    pub fn time_left(&self, done: u64, to_do: u64) -> String {
        let seconds = (to_do as f64 / self.pace(done)).ceil() as u64;
        format!("{}:{:02} left", seconds / 60, seconds % 60)
    }

    /// Writes a line that stays.
    pub fn note(&mut self, line: impl std::fmt::Display) {
        self.erase();
        note(line);
    }

    fn erase(&mut self) {
        if self.drawn > 0 {
            let _ = write!(io::stderr(), "\r{}\r", " ".repeat(std::mem::take(&mut self.drawn)));
        }
    }
}

impl Drop for Status {
    fn drop(&mut self) {
        self.erase();
    }
}

/// A status for things that several threads get done.
pub struct Counter {
    things: &'static str,
    total: u64,
    state: Mutex<(Status, u64)>,
}

impl Counter {
    pub fn new(things: &'static str, total: usize) -> Counter {
        Counter { things, total: total as u64, state: Mutex::new((Status::new(), 0)) }
    }

    pub fn add(&self) {
        let (status, done) = &mut *self.state.lock().unwrap_or_else(PoisonError::into_inner);
        *done += 1;
        status.show(|status| {
            format!(
                "{done}/{} {}  {}",
                self.total,
                self.things,
                status.time_left(*done, self.total.saturating_sub(*done))
            )
        });
    }
}
