//! The positions that games start from.

pub(super) mod formations;
pub mod sample;
pub(super) mod starts;
pub(super) mod variety;

use std::collections::HashSet;
use std::fmt;

use anyhow::{Context, ensure};
use rayon::prelude::*;

use self::variety::Explorer;
use super::storage::setup::{fingerprint, text_fingerprint};
use crate::model::Model;
use crate::shogi::{History, Position};

const OPENING_PLIES: std::ops::RangeInclusive<usize> = 20..=30;
const JUDGING_NODES: u64 = 10_000;
/// How far from level an opening may be scored.
const BALANCE: i32 = 100;
const ATTEMPTS_PER_OPENING: u64 = 20;

/// Unfinished games that end in distinct positions; never none.
#[derive(Clone)]
pub struct Openings(Vec<History>);

impl Openings {
    /// A set that [`Openings::generate`] made.
    pub fn builtin() -> Vec<History> {
        let lines = include_str!("../../../data/openings.sfen").lines();
        lines.map(|line| line.parse().expect("the built-in openings are valid")).collect()
    }

    /// Keeps the first of the games that end in the same position.
    pub fn new(mut games: Vec<History>, max_moves: u32) -> anyhow::Result<Openings> {
        ensure!(!games.is_empty(), "there is no opening");
        for (number, game) in (1..).zip(&games) {
            ensure!(game.ending().is_none(), "opening {number} is a finished game");
            let is_within_limit = game.current().move_number() <= max_moves;
            ensure!(is_within_limit, "opening {number} is already past --max-moves {max_moves}");
        }
        let mut seen = HashSet::new();
        games.retain(|game| seen.insert(game.current().key()));
        Ok(Openings(games))
    }

    /// Plays near-best moves from the start, and keeps the lines that end near level.
    /// The result depends on the seed, but not on the number of threads.
    pub fn generate(model: &Model, count: usize, seed: u64) -> anyhow::Result<Openings> {
        let (mut openings, mut seen, mut attempts) = (Vec::new(), HashSet::new(), 0);
        while openings.len() < count {
            ensure!(
                attempts < ATTEMPTS_PER_OPENING * count as u64,
                "the model finds too few level positions"
            );
            let batch = attempts..attempts + (count - openings.len()) as u64;
            attempts = batch.end;
            let attempt = |attempt| level_line(model, fingerprint([seed, attempt]));
            let lines: anyhow::Result<Vec<_>> = batch.into_par_iter().map(attempt).collect();
            let lines = lines.context("cannot search")?.into_iter().flatten();
            openings.extend(lines.filter(|line| seen.insert(line.current().key())));
        }
        Ok(Openings(openings))
    }

    pub(super) fn fingerprint(&self) -> u64 {
        text_fingerprint(&self.to_string())
    }

    /// In an order that depends on `seed` alone.
    pub(super) fn shuffled(self, seed: u64) -> Vec<History> {
        let mut numbered: Vec<(u64, History)> = (0..).zip(self.0).collect();
        numbered.sort_by_key(|&(number, _)| fingerprint([seed, number]));
        numbered.into_iter().map(|(_, game)| game).collect()
    }
}

fn level_line(model: &Model, seed: u64) -> anyhow::Result<Option<History>> {
    let (mut explorer, mut game) = (Explorer::new(model, seed)?, History::new(Position::start()));
    explorer.wander(&mut game, OPENING_PLIES);
    let is_sound = OPENING_PLIES.contains(&game.moves().len()) && !game.current().in_check();
    let is_level = is_sound
        && explorer.search(&game, JUDGING_NODES, 1).first().is_some_and(|best| best.score.0.abs() <= BALANCE);
    Ok(is_level.then_some(game))
}

/// One opening a line, as the arguments of USI's `position` command.
impl fmt::Display for Openings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|game| writeln!(f, "{game}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_builtin_openings_are_distinct_and_playable() {
        let games = Openings::builtin();
        let count = games.len();
        assert_eq!(Openings::new(games, 31).unwrap().0.len(), count);
    }
}
