//! A child process that is spoken to in lines, and that can never block or flood its parent.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::player::Fault;
use super::program::Program;
use crate::record::text;

/// Longer lines arrive in pieces.
const LONGEST_LINE: u64 = 1 << 16;
const UNREAD_LINES: usize = 256;
const EXIT_POLL: Duration = Duration::from_millis(5);

/// Dropping it kills the process.
pub struct Process {
    child: Child,
    input: Sender<String>,
    output: Receiver<String>,
    errors: Arc<Mutex<LastWords>>,
    error_reader: Option<JoinHandle<()>>,
}

/// The last few lines of a stream, fit for a message.
#[derive(Default)]
pub struct LastWords(VecDeque<String>);

impl LastWords {
    pub fn hear(&mut self, line: &str) {
        const LINES: usize = 10;
        const CHARACTERS: usize = 300;
        if !line.is_empty() {
            self.0.push_back(text::one_line(line).chars().take(CHARACTERS).collect());
        }
        if self.0.len() > LINES {
            self.0.pop_front();
        }
    }

    /// The lines under `heading`, or nothing if there are none.
    pub fn quoted(&self, heading: &str) -> String {
        let lines: String = self.0.iter().map(|line| format!("\n  {line}")).collect();
        if lines.is_empty() { lines } else { format!("\n{heading}:{lines}") }
    }
}

impl Process {
    pub fn start(program: &Program) -> io::Result<Process> {
        let mut child =
            program.command().stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
        let mut stdin = child.stdin.take().expect("stdin is piped");
        let stdout = child.stdout.take().expect("stdout is piped");
        let stderr = child.stderr.take().expect("stderr is piped");

        let (input, to_write) = mpsc::channel::<String>();
        let (read, output) = mpsc::sync_channel(UNREAD_LINES);
        let errors = Arc::new(Mutex::default());
        let mut process = Process { child, input, output, errors: errors.clone(), error_reader: None };
        thread::Builder::new()
            .spawn(move || to_write.iter().try_for_each(|line| stdin.write_all(line.as_bytes())))?;
        thread::Builder::new().spawn(move || lines(stdout).try_for_each(|line| read.send(line)))?;
        process.error_reader = Some(thread::Builder::new().spawn(move || {
            lines(stderr).for_each(|line| errors.lock().unwrap_or_else(PoisonError::into_inner).hear(&line));
        })?);
        Ok(process)
    }

    /// A process that has gone is noticed when its answer is awaited.
    pub fn send(&self, line: &str) {
        let _ = self.input.send(format!("{line}\n"));
    }

    pub fn receive(&self, deadline: Instant) -> Result<String, Fault> {
        let wait = deadline.checked_duration_since(Instant::now()).ok_or(Fault::Silent)?;
        self.output.recv_timeout(wait).map_err(|error| match error {
            RecvTimeoutError::Timeout => Fault::Silent,
            RecvTimeoutError::Disconnected => Fault::Crashed,
        })
    }

    /// Forgets what the process has said unasked.
    pub fn discard_output(&self) {
        self.output.try_iter().take(UNREAD_LINES).for_each(drop);
    }

    /// Gives the process until `deadline` to exit by itself.
    pub fn await_exit(mut self, deadline: Instant) {
        while matches!(self.child.try_wait(), Ok(None)) && Instant::now() < deadline {
            thread::sleep(EXIT_POLL);
        }
    }

    /// How a process that has failed ended, and the end of its standard error. Either can lag
    /// behind the closing of its output, and is awaited until `deadline`.
    pub fn post_mortem(&mut self, deadline: Instant) -> String {
        let is_reading = || self.error_reader.as_ref().is_some_and(|reader| !reader.is_finished());
        while (is_reading() || matches!(self.child.try_wait(), Ok(None))) && Instant::now() < deadline {
            thread::sleep(EXIT_POLL);
        }
        let status = self.child.try_wait().ok().flatten().map(|status| format!(" ({status})"));
        let errors = self.errors.lock().unwrap_or_else(PoisonError::into_inner);
        status.unwrap_or_default() + &errors.quoted("its standard error")
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// Trimmed. Engines on Japanese Windows write CP932.
fn lines(stream: impl Read) -> impl Iterator<Item = String> {
    let (mut stream, mut line) = (BufReader::new(stream), Vec::new());
    std::iter::from_fn(move || {
        line.clear();
        stream.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line).ok().filter(|&bytes| bytes > 0)?;
        let text = str::from_utf8(&line).map_or_else(|_| text::decode(&line), Into::into);
        Some(text.trim().to_owned())
    })
}
