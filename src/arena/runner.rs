//! Playing a match's games on several threads.

use std::sync::Arc;

use super::openings::variety::Explorer;
use super::players::player::Player;
use super::referee::{Played, Referee};
use super::storage::setup::{Setup, fingerprint, text_fingerprint};
use super::threads::in_order;
use super::{Conditions, Contestant, Folder, GameResult, Models, Openings, Schedule, Side, Summary};
use crate::model::Model;
use crate::record::Game;
use crate::shogi::{Color, History};

/// Each game depends only on the setup and its own index, so games can be played in any order.
pub struct Match {
    contestants: [Contestant; 2],
    openings: Vec<History>,
    /// Chooses the moves that take a game off an opening which another game also has.
    guide: Arc<Model>,
    setup: Setup,
}

impl Match {
    pub fn new(
        contestants: [Contestant; 2],
        models: &mut Models,
        openings: Openings,
        conditions: Conditions,
        seed: u64,
    ) -> anyhow::Result<Match> {
        let setup = Setup::new(
            contestants.each_ref().map(|contestant| contestant.identity.clone()),
            format!("{:016x}", openings.fingerprint()),
            seed,
            conditions,
        );
        let guide = models.guide(&contestants)?;
        Ok(Match { contestants, openings: openings.shuffled(seed), guide, setup })
    }

    pub fn setup(&self) -> &Setup {
        &self.setup
    }

    pub fn player_name(&self) -> &str {
        &self.contestants[Side::Player].name
    }

    /// Distinct, since they tell the sides apart in the records.
    pub fn names(&self) -> [String; 2] {
        let is_ambiguous = self.contestants[0].name == self.contestants[1].name;
        Side::ALL.map(|side| match &self.contestants[side].name {
            name if is_ambiguous => format!("{name} ({})", side.name()),
            name => name.clone(),
        })
    }

    /// Counts the games of `schedule`, or up to the test's verdict, playing those that `folder` lacks.
    ///
    /// Games are counted in the order of their indices, whenever they finish: a sequential test
    /// would otherwise see short games first. `on_game` hears of each, with its index if it is new,
    /// and says whether to play on.
    pub fn run(
        &self,
        folder: &Folder,
        (schedule, jobs): (Schedule, usize),
        summary: &mut Summary,
        mut on_game: impl FnMut(&Summary, &GameResult, Option<usize>) -> bool,
    ) -> anyhow::Result<()> {
        let mut count = |summary: &mut Summary, result: GameResult, is_new: bool| {
            let index = schedule.index(summary.games);
            summary.add(&result);
            on_game(summary, &result, is_new.then_some(index))
        };
        let games = schedule.games();
        let is_over = |summary: &Summary| summary.games == games || summary.is_decided();
        while !is_over(summary) {
            let Some(result) = folder.result(schedule.index(summary.games))? else { break };
            count(summary, result, false);
        }
        if is_over(summary) {
            return Ok(());
        }

        let worker = || {
            let mut players = [self.contestants[0].player()?, self.contestants[1].player()?];
            Ok(move |nth| match folder.result(schedule.index(nth))? {
                Some(stored) => Ok((stored, false)),
                None => {
                    let (record, result) = self.play(schedule.index(nth), &mut players)?;
                    folder.store(schedule.index(nth), &record, &result)?;
                    Ok((result, true))
                }
            })
        };
        in_order(summary.games..games, jobs, worker, |(result, is_new)| {
            Ok(count(summary, result, is_new) && !is_over(summary))
        })
    }

    /// Plays up to so many games and keeps none. `goes_on` hears of each, and can end the match.
    pub fn run_unrecorded(
        &self,
        (games, jobs): (usize, usize),
        mut goes_on: impl FnMut(&Summary) -> bool,
    ) -> anyhow::Result<Summary> {
        let mut summary = Summary::new(self.names(), None);
        let worker = || {
            let mut players = [self.contestants[0].player()?, self.contestants[1].player()?];
            Ok(move |index| Ok(self.play(index, &mut players)?.1))
        };
        in_order(0..games, jobs, worker, |result| {
            summary.add(&result);
            Ok(goes_on(&summary))
        })?;
        Ok(summary)
    }

    fn play(&self, index: usize, players: &mut [Box<dyn Player>; 2]) -> anyhow::Result<(Game, GameResult)> {
        let sides = Color::ALL.map(|color| Side::playing(color, index));
        let mut played = play_game(&self.setup, index, self.opening(index)?, players);

        let (record, names) = (&mut played.record, self.names());
        for color in Color::ALL {
            record.players[color].name = Some(names[sides[color]].clone());
        }
        let moves = record.moves.iter().map(|recorded| text_fingerprint(&recorded.mv.to_string()));
        played.efforts.rotate_left(index % 2);
        let result = GameResult {
            winner: played.end.winner.map(|color| sides[color]),
            ending: played.end.reason,
            plies: record.moves.len() as u32,
            fingerprint: format!(
                "{:016x}",
                fingerprint(moves.chain([text_fingerprint(&record.start.to_string())]))
            ),
            efforts: played.efforts,
        };
        Ok((played.record, result))
    }

    /// Deterministic engines would repeat a game when its opening comes round again, and identical
    /// ones also when they swap colours. Such games each get their own branch of the opening.
    fn opening(&self, index: usize) -> anyhow::Result<History> {
        let (round, number) = (index / 2 / self.openings.len(), index / 2 % self.openings.len());
        let are_twins = self.setup.player == self.setup.opponent;
        let mut game = self.openings[number].clone();
        if let Some(branch) = if are_twins { Some(2 * round + index % 2) } else { round.checked_sub(1) } {
            Explorer::new(&self.guide, fingerprint([self.setup.seed, number as u64]))?
                .branch(&mut game, branch);
        }
        Ok(game)
    }
}

/// The game of this index, between the player and the opponent in that order.
pub(super) fn play_game(
    setup: &Setup,
    index: usize,
    opening: History,
    players: &mut [Box<dyn Player>; 2],
) -> Played {
    let controls =
        Color::ALL.map(|color| [&setup.player, &setup.opponent][Side::playing(color, index)].allowance.time);
    let mut seated = players.each_mut().map(|player| &mut **player as &mut dyn Player);
    seated.rotate_left(index % 2);
    Referee::new(opening, controls, setup.conditions).play(seated, fingerprint([setup.seed, index as u64]))
}
