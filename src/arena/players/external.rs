//! Any USI engine as a player.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use anyhow::{anyhow, ensure};

use super::player::{Fault, Player, Reply, Turn};
use super::process::{LastWords, Process};
use super::program::Program;
use crate::arena::Allowance;
use crate::score::Score;
use crate::search::Decision;
use crate::shogi::Color;

/// GUIs set these whether or not an engine declares them.
const UNDECLARED_OPTIONS: [&str; 2] = ["USI_Hash", "USI_Ponder"];
const TIME_TO_QUIT: Duration = Duration::from_secs(1);

/// How to start an engine, which is known to have worked once.
#[derive(Clone, Debug)]
pub struct Launch {
    program: Program,
    options: BTreeMap<String, String>,
    /// For any answer that no game clock covers.
    timeout: Duration,
}

impl Launch {
    /// Tries the engine out, so that a wrong command or option is an error rather than a lost match.
    /// Also returns the name that the engine gives itself.
    pub fn check(
        command: &str,
        options: &BTreeMap<String, String>,
        max_moves: u32,
        timeout: Duration,
    ) -> anyhow::Result<(Launch, Option<String>)> {
        let program = Program::find(command)?;
        let mut process = Process::start(&program)?;
        let greeting = interview(&mut process, "usi", "usiok", timeout)?;
        let type_of = |name: &str| {
            greeting.iter().find_map(|line| {
                let mut words = line.split_whitespace();
                words.by_ref().take(3).eq(["option", "name", name]).then(|| words.nth(1).unwrap_or_default())
            })
        };
        let declares = |name: &str| type_of(name).is_some();
        let mut launch = Launch { program, options: options.clone(), timeout };
        for (name, value) in &mut launch.options {
            ensure!(declares(name) || UNDECLARED_OPTIONS.contains(&name.as_str()), "it has no option {name}");
            if let Some("filename" | "string") = type_of(name)
                && let Some(path) = launch.program.path_from_its_folder(value)
            {
                *value = path.to_string_lossy().into();
            }
        }
        for (name, value) in [("USI_Ponder", "false".to_owned()), ("MaxMovesToDraw", max_moves.to_string())] {
            if declares(name) {
                launch.options.entry(name.to_owned()).or_insert(value);
            }
        }
        launch.set_options(&process);
        interview(&mut process, "isready", "readyok", timeout)?;
        quit(process);
        let name = greeting.iter().find_map(|line| line.strip_prefix("id name "));
        Ok((launch, name.map(str::to_owned)))
    }

    fn start(&self) -> Result<Process, Fault> {
        let process = Process::start(&self.program).map_err(|_| Fault::Crashed)?;
        ask(&process, "usi", "usiok", self.timeout, drop)?;
        self.set_options(&process);
        Ok(process)
    }

    fn set_options(&self, process: &Process) {
        for (name, value) in &self.options {
            process.send(&format!("setoption name {name} value {value}"));
        }
    }
}

/// Sends `question`, and passes on the lines that come before `answer`.
fn ask(
    process: &Process,
    question: &str,
    answer: &str,
    timeout: Duration,
    mut hear: impl FnMut(String),
) -> Result<(), Fault> {
    let deadline = Instant::now() + timeout;
    process.send(question);
    loop {
        match process.receive(deadline)? {
            line if line == answer => return Ok(()),
            line => hear(line),
        }
    }
}

/// Like [`ask`], but returns the lines, or else an error with all that may explain the failure.
fn interview(
    process: &mut Process,
    question: &str,
    answer: &str,
    timeout: Duration,
) -> anyhow::Result<Vec<String>> {
    const MOST_LINES_KEPT: usize = 1000;
    let (mut lines, mut last_words) = (Vec::new(), LastWords::default());
    let outcome = ask(process, question, answer, timeout, |line| {
        last_words.hear(&line);
        lines.extend((lines.len() < MOST_LINES_KEPT).then_some(line));
    });
    outcome.map(|()| lines).map_err(|fault| {
        let ending = process.post_mortem(Instant::now() + TIME_TO_QUIT);
        anyhow!("no `{answer}`: {fault}{ending}{}", last_words.quoted("its last words"))
    })
}

fn quit(process: Process) {
    process.send("quit");
    process.await_exit(Instant::now() + TIME_TO_QUIT);
}

pub struct External {
    launch: Launch,
    allowance: Allowance,
    /// `None` before the first game and after a fault: the next game starts a new process.
    process: Option<Process>,
}

impl External {
    pub fn new(launch: Launch, allowance: Allowance) -> External {
        External { launch, allowance, process: None }
    }

    fn go_command(&self, turn: &Turn<'_>) -> String {
        let mut go = "go".to_owned();
        if let Some(own) = turn.clocks[turn.game.current().side_to_move()] {
            let [black, white] = Color::ALL.map(|color| turn.clocks[color].unwrap_or(own));
            go += &format!(" btime {} wtime {}", black.remaining.as_millis(), white.remaining.as_millis());
            if own.increment.is_zero() || !own.byoyomi.is_zero() {
                go += &format!(" byoyomi {}", own.byoyomi.as_millis());
            }
            if !own.increment.is_zero() {
                go += &format!(" binc {} winc {}", black.increment.as_millis(), white.increment.as_millis());
            }
        }
        go.extend(self.allowance.nodes.map(|nodes| format!(" nodes {nodes}")));
        go.extend(self.allowance.depth.map(|depth| format!(" depth {depth}")));
        go
    }
}

impl Player for External {
    fn begin_game(&mut self, _seed: u64) -> Result<(), Fault> {
        let is_ready = |process: &Process| ask(process, "isready", "readyok", self.launch.timeout, drop);
        // An engine that died after its last game has not yet done wrong in this one.
        let process = match self.process.take().filter(|process| is_ready(process).is_ok()) {
            Some(process) => process,
            None => self.launch.start().and_then(|process| is_ready(&process).map(|_| process))?,
        };
        process.send("usinewgame");
        self.process = Some(process);
        Ok(())
    }

    fn reply(&mut self, turn: &Turn<'_>) -> Result<Reply, Fault> {
        let deadline = Instant::now() + turn.patience.unwrap_or(self.launch.timeout);
        let process = self.process.take().ok_or(Fault::Crashed)?;
        process.discard_output();
        process.send(&format!("position {}\n{}", turn.game, self.go_command(turn)));
        let mut heard = Heard::default();
        let decision = loop {
            let line = process.receive(deadline)?;
            match &line.split_whitespace().collect::<Vec<_>>()[..] {
                ["info", words @ ..] => heard.read_info(words),
                ["bestmove", "resign", ..] => break Decision::Resign,
                ["bestmove", "win", ..] => break Decision::DeclareWin,
                ["bestmove", word, ..] => break Decision::Play(word.parse().map_err(|_| Fault::Nonsense)?),
                ["bestmove"] => return Err(Fault::Nonsense),
                _ => {}
            }
        };
        self.process = Some(process);
        Ok(Reply { decision, score: heard.score, nodes: heard.nodes, mate_time: Duration::ZERO })
    }

    fn end_game(&mut self, won: Option<bool>) {
        if let Some(process) = &self.process {
            process
                .send(won.map_or("gameover draw", |won| if won { "gameover win" } else { "gameover lose" }));
        }
    }
}

impl Drop for External {
    fn drop(&mut self) {
        self.process.take().into_iter().for_each(quit);
    }
}

/// The latest that an engine has said of its search.
#[derive(Debug, Default, PartialEq, Eq)]
struct Heard {
    score: Option<Score>,
    is_exact: bool,
    nodes: u64,
}

impl Heard {
    fn read_info(&mut self, words: &[&str]) {
        let free_text = words.iter().position(|&word| word == "pv" || word == "string");
        let words = &words[..free_text.unwrap_or(words.len())];
        let after = |key: &str| words.windows(2).find(|pair| pair[0] == key).map(|pair| pair[1]);
        self.nodes = after("nodes").and_then(|nodes| nodes.parse().ok()).unwrap_or(self.nodes);
        if after("multipv").is_none_or(|line| line == "1") {
            let points =
                after("cp").and_then(|points| points.parse().ok()).map(|points| Score(points).undecided());
            let mate = after("mate")
                .map(|plies| if plies.starts_with('-') { Score::mated_in(0) } else { Score::mate_in(1) });
            let is_exact = !words.iter().any(|word| matches!(*word, "lowerbound" | "upperbound"));
            // A bound from an unfinished iteration says less than the score of a finished one.
            if let Some(score) = points.or(mate).filter(|_| is_exact || !self.is_exact) {
                (self.score, self.is_exact) = (Some(score), is_exact);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_first_lines_score_counts() {
        let mut heard = Heard::default();
        for line in [
            "multipv 1 score cp -35 nodes 9 pv 7g7f",
            "multipv 2 score cp -90 nodes 12",
            "string cp 7 nodes 1",
        ] {
            heard.read_info(&line.split(' ').collect::<Vec<_>>());
        }
        assert_eq!(heard, Heard { score: Some(Score(-35)), is_exact: true, nodes: 12 });
        heard.read_info(&["score", "mate", "-"]);
        assert!(heard.score.unwrap().is_loss());
    }

    #[test]
    fn a_bound_counts_only_until_there_is_an_exact_score() {
        let mut heard = Heard::default();
        let scores =
            ["5 lowerbound", "7 upperbound", "20", "300 lowerbound", "-90 upperbound", "25"].map(|score| {
                heard.read_info(&format!("score cp {score} pv 7g7f").split(' ').collect::<Vec<_>>());
                heard.score.unwrap().0
            });
        assert_eq!(scores, [5, 7, 20, 20, 20, 25]);
    }
}
