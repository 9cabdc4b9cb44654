//! Telling how a match is going.

use crate::arena::{GameResult, Reason, Summary};
use crate::cli::status::Status;

pub struct Progress {
    games: usize,
    played: usize,
    status: Status,
}

impl Progress {
    pub fn new(games: usize) -> Progress {
        Progress { games, played: 0, status: Status::new() }
    }

    pub fn game_played(&mut self, summary: &Summary, index: usize, game: &GameResult) {
        self.played += 1;
        if let Some(winner) = game.winner.filter(|_| game.ending.is_fault() || game.ending == Reason::Time) {
            self.status.note(format_args!(
                "game {}: the {} loses by {}",
                index + 1,
                (!winner).name(),
                game.ending.name()
            ));
        }
        let Summary { games, wins, losses, draws, .. } = summary;
        self.status.show(|status| {
            let outlook = match summary.sprt {
                Some(state) => format!("LLR {:.2}", state.llr),
                None => status.time_left(self.played as u64, (self.games - games) as u64),
            };
            format!(
                "{games}/{}  +{wins} -{losses} ={draws}  Elo {}  {outlook}",
                self.games,
                summary.elo_text()
            )
        });
    }

    /// How many games this run has added.
    pub fn finish(self) -> usize {
        self.played
    }
}
