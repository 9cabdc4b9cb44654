//! Playing games to be learned from.

use std::sync::Arc;

use anyhow::bail;

use super::openings::starts::Starts;
use super::openings::variety::Explorer;
use super::players::player::Player;
use super::referee::Reason;
use super::runner::play_game;
use super::storage::data_file::{DataWriter, Tally};
use super::storage::setup::{DATA_PREFIX, Setup, fingerprint};
use super::threads::in_order;
use super::{Conditions, Contestant, Folder, Models, Openings, Schedule};
use crate::model::Model;
use crate::record::Game;
use crate::shogi::History;

/// Each game depends only on the setup and its own index.
pub struct DataRun {
    contestants: [Contestant; 2],
    openings: Vec<History>,
    /// Makes the starts.
    guide: Arc<Model>,
    setup: Setup,
}

impl DataRun {
    pub fn new(
        contestants: [Contestant; 2],
        models: &mut Models,
        openings: Option<Openings>,
        conditions: Conditions,
        seed: u64,
    ) -> anyhow::Result<DataRun> {
        let starts = format!("{DATA_PREFIX}{:016x}", openings.as_ref().map_or(0, Openings::fingerprint));
        Ok(DataRun {
            setup: Setup::new(
                contestants.each_ref().map(|contestant| contestant.identity.clone()),
                starts,
                seed,
                conditions,
            ),
            guide: models.guide(&contestants)?,
            openings: openings.map_or(Vec::new(), |openings| openings.shuffled(seed)),
            contestants,
        })
    }

    pub fn setup(&self) -> &Setup {
        &self.setup
    }

    /// Plays the games of `schedule` that `folder` lacks. `on_game` hears of each, and says whether to play on.
    pub fn run(
        &self,
        folder: &Folder,
        (schedule, jobs): (Schedule, usize),
        mut on_game: impl FnMut(Tally) -> bool,
    ) -> anyhow::Result<Tally> {
        let mut file = DataWriter::open(&folder.data_path())?;
        let worker = || {
            let mut players = [self.contestants[0].player()?, self.contestants[1].player()?];
            let mut judge = Explorer::new(&self.guide, 0)?;
            Ok(move |nth| self.play(schedule.index(nth), &mut players, &mut judge))
        };
        in_order(file.tally.games..schedule.games(), jobs, worker, |game: Game| {
            file.append(&game)?;
            Ok(on_game(file.tally))
        })?;
        file.finish()
    }

    fn play(
        &self,
        index: usize,
        players: &mut [Box<dyn Player>; 2],
        judge: &mut Explorer<'_>,
    ) -> anyhow::Result<Game> {
        let seed = fingerprint([self.setup.seed, index as u64]);
        let start = Starts::new(&self.guide, &self.openings, seed).make(judge);
        let played = play_game(&self.setup, index, History::new(start), players);
        // Its result would be a false lesson, and so would those of the games that follow.
        let reason = played.end.reason;
        if matches!(reason, Reason::Crash | Reason::Hang) {
            bail!("game {} ended by a {}; run the same command again to go on", index + 1, reason.name());
        }
        Ok(played.record)
    }
}
