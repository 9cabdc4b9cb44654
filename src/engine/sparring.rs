//! Finding the level that a persona is nearest to, by quick games against the levels.

use std::sync::Arc;

use rayon::prelude::*;

use super::{Engine, Go, Level, Options, Resources};
use crate::model::Model;
use crate::persona::Imitation;
use crate::search::Decision;
use crate::shogi::{Color, Ending, History, Position};

const FIRST_LEVEL: u32 = 4;
/// Each has a game with each colour. The first few only find the neighbourhood.
const ROUNDS: u64 = 5;
const ROUNDS_COUNTED: usize = 3;
const MOST_PLIES: usize = 160;

/// After two wins the next games are a level higher, and after two losses a level lower.
pub fn nearest_level(model: &Arc<Model>, seed: u64) -> anyhow::Result<u32> {
    let mut levels = vec![FIRST_LEVEL];
    for round in 0..ROUNDS {
        let level = levels[levels.len() - 1];
        let play =
            |side: Color| play(model, side, Level(level), seed.wrapping_add(2 * round + side.index() as u64));
        let lead: i32 = Color::ALL.into_par_iter().map(play).sum::<anyhow::Result<_>>()?;
        levels.push(level.saturating_add_signed(lead.signum()).clamp(1, Level::FULL.0 - 1));
    }
    Ok((f64::from(levels.iter().rev().take(ROUNDS_COUNTED).sum::<u32>()) / ROUNDS_COUNTED as f64).round()
        as u32)
}

/// 1 if the persona wins as `side`, and -1 if it loses.
fn play(model: &Arc<Model>, side: Color, level: Level, seed: u64) -> anyhow::Result<i32> {
    let options = Options { hash_megabytes: 1, level, ..Options::default() };
    let mut engine = Engine::new(options, Resources { model: model.clone(), book: None })?;
    engine.seed(seed);
    engine.appraises = false;
    let mut game = History::new(Position::start());
    while game.moves().len() < MOST_PLIES {
        let mover = game.current().side_to_move();
        engine.options.imitation = if mover == side { Imitation::Sample } else { Imitation::Off };
        let winner = match game.ending() {
            Some(Ending::Repetition) => break,
            Some(Ending::PerpetualCheck { loser }) => !loser,
            Some(Ending::NoLegalMove) => !mover,
            None => match engine.choose(&game, &Go::default()).decision {
                Decision::Play(mv) => {
                    game.play(mv)?;
                    continue;
                }
                Decision::DeclareWin => mover,
                Decision::Resign => !mover,
            },
        };
        return Ok(winner.sign() * side.sign());
    }
    Ok(0)
}
