//! Telling how a match is going, on standard error.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use crate::arena::{GameResult, Reason, Summary};
use crate::cli::note;

/// Between the lines of a log. A terminal has one line, redrawn after every game.
const LOG_INTERVAL: Duration = Duration::from_secs(15);

pub struct Progress {
    games: usize,
    played: usize,
    started: Instant,
    logged: Instant,
    /// The width of the line that the terminal shows.
    drawn: usize,
}

impl Progress {
    pub fn new(games: usize) -> Progress {
        Progress { games, played: 0, started: Instant::now(), logged: Instant::now(), drawn: 0 }
    }

    /// How many games this run has added.
    pub fn played(&self) -> usize {
        self.played
    }

    pub fn game_played(&mut self, summary: &Summary, game: &GameResult) {
        self.played += 1;
        if let Some(winner) = game.winner.filter(|_| game.ending.is_fault() || game.ending == Reason::Time) {
            self.erase();
            note(format_args!(
                "game {}: the {} loses by {}",
                summary.games,
                (!winner).name(),
                game.ending.name()
            ));
        }
        if io::stderr().is_terminal() {
            let line = self.line(summary);
            self.erase();
            let _ = write!(io::stderr(), "{line}");
            self.drawn = line.len();
        } else if self.logged.elapsed() >= LOG_INTERVAL {
            note(self.line(summary));
            self.logged = Instant::now();
        }
    }

    fn line(&self, summary: &Summary) -> String {
        let Summary { games, wins, losses, draws, .. } = summary;
        let outlook = match summary.sprt {
            Some(state) => format!("LLR {:.2}", state.llr),
            None => {
                let pace = self.started.elapsed().as_secs_f64() / self.played as f64;
                let seconds = (pace * (self.games - games) as f64) as u64;
                format!("{}:{:02} left", seconds / 60, seconds % 60)
            }
        };
        format!("{games}/{}  +{wins} -{losses} ={draws}  Elo {}  {outlook}", self.games, summary.elo_text())
    }

    pub fn erase(&mut self) {
        if self.drawn > 0 {
            let _ = write!(io::stderr(), "\r{}\r", " ".repeat(std::mem::take(&mut self.drawn)));
        }
    }
}
