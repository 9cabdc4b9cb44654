//! Typical positions, in which to look for a model's patterns or to compare two evaluators.

use rayon::prelude::*;

use crate::arena::Openings;
use crate::model::Model;
use crate::record::Game;
use crate::search::{Decision, Limits, Searcher, Signals};
use crate::shogi::{History, Position};

const MOST_POSITIONS: usize = 1000;
const GAMES_PLAYED: usize = 32;
const LAST_PLY: usize = 110;
const NODES: u64 = 300;
/// Positions closer than this share most of their patterns. It is odd, so that both sides move.
const STRIDE: usize = 5;

/// Evenly spaced positions of `games`.
pub fn spread_over(games: &[Game]) -> Vec<Position> {
    let all: usize = games.iter().map(|game| game.moves.len() + 1).sum();
    let positions =
        games.iter().flat_map(|game| game.replay().map(|(before, _)| before).chain([game.final_position()]));
    positions.step_by(all.div_ceil(MOST_POSITIONS).max(1)).collect()
}

/// Positions of quick games that `model` plays from the built-in openings.
pub fn played_on(model: &Model) -> anyhow::Result<Vec<Position>> {
    let play = |mut game: History| {
        let (mut searcher, request) =
            (Searcher::new(1, 1)?, Limits { nodes: Some(NODES), depth: None }.into());
        let opening = game.moves().len();
        while game.moves().len() < LAST_PLY && game.ending().is_none() {
            let (decision, _) =
                searcher.search(model.knowledge(), &game, &request, &Signals::default(), |_| {});
            let Decision::Play(mv) = decision else { break };
            game.play(mv)?;
        }
        Ok(game.positions()[opening..].iter().step_by(STRIDE).cloned().collect())
    };
    let games: anyhow::Result<Vec<Vec<Position>>> =
        Openings::builtin().into_par_iter().take(GAMES_PLAYED).map(play).collect();
    Ok(games?.concat())
}
