//! Finding the level that a persona is nearest to, by quick games against the levels.

use std::sync::Arc;

use rayon::prelude::*;

use super::Conditions;
use super::players::contestant::Internal;
use super::players::player::Player;
use super::referee::Referee;
use crate::engine::{Engine, Level, Options, Resources};
use crate::model::Model;
use crate::persona::Imitation;
use crate::search::Limits;
use crate::shogi::{Color, History, Position};

const FIRST_LEVEL: u32 = 4;
/// Each has a game with each colour. The first few only find the neighbourhood.
const ROUNDS: u64 = 5;
const ROUNDS_COUNTED: usize = 3;
const CONDITIONS: Conditions = Conditions { max_moves: 160, resign: None, draw: None, grace_ms: 0 };

/// After two wins the next games are a level higher, and after two losses a level lower.
pub fn nearest_level(model: &Arc<Model>, seed: u64) -> anyhow::Result<u32> {
    let mut levels = vec![FIRST_LEVEL];
    for round in 0..ROUNDS {
        let number = levels[levels.len() - 1];
        let level = Level::try_from(number)?;
        let play =
            |side: Color| play(model, side, level, seed.wrapping_add(4 * round + 2 * side.index() as u64));
        let lead: i32 = Color::ALL.into_par_iter().map(play).sum::<anyhow::Result<_>>()?;
        levels.push(number.saturating_add_signed(lead.signum()).clamp(1, Level::NUMBERS.end() - 1));
    }
    Ok((f64::from(levels.iter().rev().take(ROUNDS_COUNTED).sum::<u32>()) / ROUNDS_COUNTED as f64).round()
        as u32)
}

/// 1 if the persona wins as `side`, and -1 if it loses.
fn play(model: &Arc<Model>, side: Color, level: Level, seed: u64) -> anyhow::Result<i32> {
    let [black, white] = Color::ALL.map(|color| {
        let imitation = if color == side { Imitation::Sample } else { Imitation::Off };
        let options = Options { hash_megabytes: 1, level, imitation, ..Options::default() };
        let engine = Engine::new(options, Resources { model: model.clone(), book: None })?;
        anyhow::Ok(Internal { engine: engine.without_appraisal(), limits: Limits::default() })
    });
    let players: [&mut dyn Player; 2] = [&mut black?, &mut white?];
    let played = Referee::new(History::new(Position::start()), [None; 2], CONDITIONS).play(players, seed);
    Ok(played.end.winner.map_or(0, |winner| winner.sign() * side.sign()))
}
