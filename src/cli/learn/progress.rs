//! How far learning has come: a bar on a terminal, and otherwise a line now and then.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use crate::cli::note;

const BAR_WIDTH: usize = 24;
const LINE_WIDTH: usize = 76;

pub struct Progress {
    began: Instant,
    shown: Instant,
    /// The positions done before this process began.
    first: u64,
    total: u64,
    on_terminal: bool,
}

impl Progress {
    pub fn new(first: u64, total: u64) -> Progress {
        Progress {
            began: Instant::now(),
            shown: Instant::now(),
            first,
            total,
            on_terminal: io::stderr().is_terminal(),
        }
    }

    pub fn update(&mut self, done: u64) {
        if self.shown.elapsed() < Duration::from_millis(if self.on_terminal { 200 } else { 10_000 }) {
            return;
        }
        self.shown = Instant::now();
        let (share, speed) = (
            done as f64 / self.total as f64,
            (done - self.first) as f64 / self.began.elapsed().as_secs_f64(),
        );
        let left = ((self.total - done) as f64 / speed).ceil() as u64;
        let status =
            format!("{:3.0}%  {speed:.0} positions/s, {}:{:02} left", 100.0 * share, left / 60, left % 60);
        if self.on_terminal {
            let line = format!("[{:<BAR_WIDTH$}] {status}", "#".repeat((share * BAR_WIDTH as f64) as usize));
            let _ = write!(io::stderr(), "{line:<LINE_WIDTH$}\r");
        } else {
            note(status);
        }
    }

    /// Writes a line that stays, in place of the bar.
    pub fn note(&self, line: &str) {
        note(format_args!("{line:<0$}", if self.on_terminal { LINE_WIDTH } else { 0 }));
    }
}
