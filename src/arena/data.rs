//! Playing games to be learned from, into one `.pack` file.
//!
//! Games are appended in the order of their numbers, so the file itself says where to resume.

use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, bail, ensure};

use super::player::Player;
use super::referee::Reason;
use super::runner::play_game;
use super::setup::{Setup, fingerprint};
use super::starts::Starts;
use super::threads::in_order;
use super::variety::Explorer;
use super::{Conditions, Contestant, Folder, Models, Openings, Schedule};
use crate::model::Model;
use crate::record::Game;
use crate::record::packed::{GameFormat, PackedError};
use crate::shogi::History;

pub const DATA_FILE: &str = "games.pack";

/// What a data file holds.
#[derive(Clone, Copy, Debug, Default, serde::Serialize)]
pub struct Tally {
    pub games: usize,
    pub positions: u64,
}

impl Tally {
    fn add(&mut self, game: &Game) {
        self.games += 1;
        self.positions += game.moves.len() as u64;
    }
}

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
        let starts = format!("data {:016x}", openings.as_ref().map_or(0, Openings::fingerprint));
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

    /// Plays the games of `schedule` that `folder` lacks. `on_game` hears of each.
    pub fn run(
        &self,
        folder: &Folder,
        (schedule, jobs): (Schedule, usize),
        mut on_game: impl FnMut(Tally),
    ) -> anyhow::Result<Tally> {
        let path = folder.path().join(DATA_FILE);
        let cannot_write = || format!("cannot add games to {}", path.display());
        let (mut file, mut tally) = reopen(&path).with_context(cannot_write)?;
        let worker = || {
            let mut players = [self.contestants[0].player()?, self.contestants[1].player()?];
            let mut judge = Explorer::new(&self.guide, 0)?;
            Ok(move |nth| self.play(schedule.index(nth), &mut players, &mut judge))
        };
        in_order(tally.games..schedule.games(), jobs, worker, |game: Game| {
            let mut bytes = Vec::new();
            GameFormat::Pack.write(&game, &mut bytes);
            ensure!(!bytes.is_empty(), "an opening lacks a king, which training data cannot hold");
            file.write_all(&bytes).with_context(cannot_write)?;
            tally.add(&game);
            on_game(tally);
            Ok(true)
        })?;
        file.sync_all().with_context(cannot_write)?;
        Ok(tally)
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
        let reason = played.verdict.reason;
        if matches!(reason, Reason::Crash | Reason::Hang) {
            bail!("game {} ended by a {}; run the same command again to go on", index + 1, reason.name());
        }
        Ok(played.record)
    }
}

/// Opens the file at the end of its last whole game. A kill can leave part of one after that.
fn reopen(path: &Path) -> anyhow::Result<(File, Tally)> {
    const BLOCK_BYTES: u64 = 1 << 20;
    let mut file = File::options().read(true).append(true).create(true).open(path)?;
    let (mut tally, mut whole, mut unread) = (Tally::default(), 0, Vec::new());
    while (&mut file).take(BLOCK_BYTES).read_to_end(&mut unread)? > 0 {
        let (mut rest, mut used) = (&unread[..], 0);
        loop {
            match GameFormat::Pack.read(&mut rest) {
                Ok(game) => tally.add(&game),
                Err(PackedError::Truncated) => break,
                Err(error) => bail!("it is damaged after game {}: {error}", tally.games),
            }
            used = unread.len() - rest.len();
        }
        whole += unread.drain(..used).len() as u64;
    }
    File::options().write(true).open(path)?.set_len(whole)?;
    Ok((file, tally))
}
