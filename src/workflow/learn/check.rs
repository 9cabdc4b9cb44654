//! The short match of a learned model against its start.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::arena::{Comparison, Match, Strength, Summary};
use crate::model::Model;
use crate::workflow::matches::show_standing;
use crate::workflow::{Stage, Watcher};

const MOST_BRIEF_GAMES: usize = 200;
/// With the games that are then under way, it stays within half a minute.
const BRIEF_TIME: Duration = Duration::from_secs(24);
/// A brief match ends once the whole interval is this far from level.
const PLAIN_ELO: f64 = 150.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Check {
    /// As many games as there is time for.
    Brief,
    Games(usize),
}

impl Check {
    pub(super) fn play(
        self,
        model: Model,
        start: Model,
        seed: u64,
        watcher: &dyn Watcher,
    ) -> anyhow::Result<Strength> {
        let (began, games) =
            (Instant::now(), if let Check::Games(games) = self { games } else { MOST_BRIEF_GAMES });
        watcher.begin(Stage::Check, games as u64);
        let has_had_enough = |summary: &Summary| {
            let is_plain = Strength::of(summary).comparison(PLAIN_ELO) != Comparison::Undecided;
            self == Check::Brief
                && summary.games.is_multiple_of(2)
                && (is_plain || began.elapsed() >= BRIEF_TIME)
        };
        let contest = Match::check([model, start].map(Arc::new), seed)?;
        let summary = contest.run_unrecorded((games, rayon::current_num_threads()), |summary| {
            show_standing(summary, watcher);
            watcher.check().is_ok() && !has_had_enough(summary)
        })?;
        Ok(Strength::of(&summary))
    }
}
