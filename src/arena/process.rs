//! A child process that is spoken to in lines, and that can never block or flood its parent.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use super::player::Fault;

/// Longer lines arrive in pieces.
const LONGEST_LINE: u64 = 1 << 16;
const UNREAD_LINES: usize = 256;
const EXIT_POLL: Duration = Duration::from_millis(5);

/// Dropping it kills the process.
pub struct Process {
    child: Child,
    input: Sender<String>,
    output: Receiver<String>,
}

impl Process {
    pub fn start(command_line: &str) -> io::Result<Process> {
        let words =
            if Path::new(command_line).is_file() { vec![command_line.into()] } else { split(command_line) };
        let (program, arguments) = words.split_first().ok_or(io::Error::other("the command is empty"))?;
        let mut command = Command::new(program);
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut child = command.spawn()?;
        let mut stdin = child.stdin.take().expect("stdin is piped");
        let mut stdout = BufReader::new(child.stdout.take().expect("stdout is piped"));

        let (input, to_write) = mpsc::channel::<String>();
        let (read, output) = mpsc::sync_channel(UNREAD_LINES);
        let process = Process { child, input, output };
        thread::Builder::new()
            .spawn(move || to_write.iter().try_for_each(|line| stdin.write_all(line.as_bytes())))?;
        thread::Builder::new().spawn(move || {
            let mut line = Vec::new();
            while stdout.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line).is_ok_and(|bytes| bytes > 0)
                && read.send(String::from_utf8_lossy(&line).trim().to_owned()).is_ok()
            {
                line.clear();
            }
        })?;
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
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// Splits at spaces outside quotes. No shell is involved, and backslashes are left for Windows paths.
fn split(command_line: &str) -> Vec<String> {
    let (mut words, mut word, mut quote) = (Vec::new(), None::<String>, None);
    for character in command_line.chars() {
        match quote {
            Some(open) if character == open => quote = None,
            None if character == '"' || character == '\'' => {
                quote = Some(character);
                word.get_or_insert_default();
            }
            None if character.is_whitespace() => words.extend(word.take()),
            _ => word.get_or_insert_default().push(character),
        }
    }
    words.extend(word);
    words
}

#[cfg(test)]
mod tests {
    #[test]
    fn quotes_keep_spaces() {
        let words = super::split(r#" "C:\My Engines\a.exe"  --name 'it "is"' '' $HOME;"#);
        assert_eq!(words, [r"C:\My Engines\a.exe", "--name", r#"it "is""#, "", "$HOME;"]);
    }
}
