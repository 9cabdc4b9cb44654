//! A strict GUI. Whatever a test is about, every line that it hears must be well formed, every
//! move legal, and every `bestmove` the start of the last line shown.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use musubi::shogi::History;

use crate::support::command;

/// Only a hang takes this long, however loaded the machine.
const PATIENCE: Duration = Duration::from_secs(300);
/// How long an unwanted line is given to show itself.
const SILENCE: Duration = Duration::from_millis(150);

pub struct Gui {
    child: Child,
    lines: Receiver<String>,
    game: History,
}

impl Gui {
    pub fn start(mut command: Command) -> Gui {
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let (output, (sender, lines)) = (BufReader::new(child.stdout.take().unwrap()), mpsc::channel());
        thread::spawn(move || {
            let lines = output.split(b'\n').map(|line| String::from_utf8_lossy(&line.unwrap()).into_owned());
            // An empty line only says that a load is slow.
            lines.filter(|line| !line.is_empty()).try_for_each(|line| sender.send(line))
        });
        Gui { child, lines, game: "startpos".parse().unwrap() }
    }

    /// An engine that counts material: quick to load, and the same whatever is learned.
    pub fn ready() -> Gui {
        Gui::ready_in(Path::new("."))
    }

    pub fn ready_in(folder: &Path) -> Gui {
        let mut gui = Gui::start(command(folder));
        gui.set("EvalFile", "material").set("USI_Hash", "1").expect_nothing_more();
        gui
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) -> &mut Gui {
        self.child.stdin.as_mut().unwrap().write_all(bytes).unwrap();
        self
    }

    pub fn send(&mut self, lines: &str) -> &mut Gui {
        self.send_bytes(format!("{lines}\n").as_bytes())
    }

    pub fn set(&mut self, name: &str, value: &str) -> &mut Gui {
        self.send(&format!("setoption name {name} value {value}"))
    }

    pub fn position(&mut self, position: &str) -> &mut Gui {
        self.game = position.parse().unwrap();
        self.send(&format!("position {position}"))
    }

    /// Every line up to the first that starts with `last`, and that one.
    #[track_caller]
    pub fn until(&mut self, last: &str) -> Vec<String> {
        let mut lines: Vec<String> = Vec::new();
        while !lines.last().is_some_and(|line| line.starts_with(last)) {
            let Ok(line) = self.lines.recv_timeout(PATIENCE) else { panic!("no {last:?} after {lines:#?}") };
            assert!(
                line.split(' ')
                    .all(|word| !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_graphic())),
                "{line:?}"
            );
            let answers = ["bestmove", "checkmate"].iter().any(|answer| line.starts_with(answer));
            assert!(!answers || line.starts_with(last), "{line:?} came instead of {last:?}");
            lines.push(line);
        }
        lines
    }

    /// What the engine says before `readyok`.
    #[track_caller]
    pub fn sync(&mut self) -> Vec<String> {
        let mut lines = self.send("isready").until("readyok");
        assert_eq!(lines.pop().unwrap(), "readyok");
        lines
    }

    #[track_caller]
    pub fn expect_nothing_more(&mut self) {
        assert_eq!(self.sync(), [""; 0]);
    }

    /// Expects one `info string`, which names `cause`.
    #[track_caller]
    pub fn expect_complaint(&mut self, cause: &str) {
        let lines = self.sync();
        assert!(
            matches!(&lines[..], [line] if line.starts_with("info string ") && line.contains(cause)),
            "{lines:?}"
        );
    }

    /// Checks that a search keeps its answer to itself for now, and gives what it has said.
    #[track_caller]
    pub fn expect_no_answer(&mut self) -> Vec<String> {
        thread::sleep(SILENCE);
        self.sync()
    }

    #[track_caller]
    pub fn go(&mut self, arguments: &str) -> Search {
        self.send(&format!("go {arguments}")).answer()
    }

    #[track_caller]
    pub fn answer(&mut self) -> Search {
        self.answer_after(Vec::new())
    }

    /// Reads up to `bestmove`. `earlier` is what has already been read of this search.
    #[track_caller]
    pub fn answer_after(&mut self, earlier: Vec<String>) -> Search {
        let mut lines = [earlier, self.until("bestmove")].concat();
        let answer = lines.pop().unwrap();
        let (best, ponder) = match answer.split(' ').collect::<Vec<_>>()[..] {
            ["bestmove", best] => (best.to_string(), None),
            ["bestmove", best, "ponder", ponder] => (best.to_string(), Some(ponder.to_string())),
            _ => panic!("{answer}"),
        };
        let search = Search { best, ponder, lines };
        search
            .lines
            .iter()
            .filter_map(|line| line.split_once(" pv "))
            .for_each(|(_, pv)| drop(self.after(pv)));
        if !matches!(&search.best[..], "resign" | "win") {
            self.after(&format!("{} {}", search.best, search.ponder.as_deref().unwrap_or_default()));
            assert_eq!(search.last("pv"), search.best, "{search:#?}");
        }
        search
    }

    /// The game after `moves`, which must be legal.
    #[track_caller]
    pub fn after(&self, moves: &str) -> History {
        let mut game = self.game.clone();
        moves.split_whitespace().for_each(|mv| game.play(mv.parse().unwrap()).unwrap());
        game
    }

    pub fn close_input(&mut self) {
        self.child.stdin = None;
    }

    /// Waits for a clean exit with a silent standard error, and gives the lines not yet read.
    #[track_caller]
    pub fn expect_exit(&mut self) -> Vec<String> {
        let mut rest = Vec::new();
        loop {
            match self.lines.recv_timeout(PATIENCE) {
                Ok(line) => rest.push(line),
                Err(RecvTimeoutError::Disconnected) => break,
                Err(RecvTimeoutError::Timeout) => panic!("still running after {rest:#?}"),
            }
        }
        let mut errors = String::new();
        self.child.stderr.take().unwrap().read_to_string(&mut errors).unwrap();
        assert_eq!((self.child.wait().unwrap().code(), &errors[..]), (Some(0), ""));
        rest
    }
}

impl Drop for Gui {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[derive(Debug)]
pub struct Search {
    pub best: String,
    pub ponder: Option<String>,
    pub lines: Vec<String>,
}

/// The word after `key`.
pub fn field<'a>(line: &'a str, key: &str) -> Option<&'a str> {
    line.split(' ').skip_while(|&word| word != key).nth(1)
}

impl Search {
    /// The last report: one line for each variation.
    pub fn report(&self) -> &[String] {
        let is_first = |line: &String| {
            line.starts_with("info depth") && matches!(field(line, "multipv"), None | Some("1"))
        };
        &self.lines[self.lines.iter().rposition(is_first).expect("a search reports")..]
    }

    /// A field of the last report's first line.
    #[track_caller]
    pub fn last(&self, key: &str) -> &str {
        field(&self.report()[0], key).unwrap_or_else(|| panic!("no {key} in {self:#?}"))
    }

    #[track_caller]
    pub fn number(&self, key: &str) -> i64 {
        self.last(key).parse().unwrap()
    }
}
