//! Where each stretch of the weights starts, and how quickly it moves.

use std::ops::Range;

use rand::Rng;

use crate::eval::families::network::{self, HIDDEN_BIASES, HIDDEN_WEIGHTS, OUTPUT_WEIGHTS};
use crate::eval::{Family, Settings, WEIGHT_STEPS};
use crate::learn::Recipe;
use crate::learn::dataset::corpus::{Purpose, generator};
use crate::learn::optimise::{BLOCK, Blend};

/// Of patterns, in points: from nothing, and in a trained model.
const STEPS: [f32; 2] = [6.0, 4.0];
const DAMPING: f32 = 25.0;
const NETWORK_MEMORY: f32 = 0.998;
/// A trained model rests on millions of positions. Fewer than this take smaller steps, down to the least share.
const POSITIONS_FOR_FULL_STEPS: f32 = 4e6;
const LEAST_SHARE: f32 = 0.1;

#[derive(Clone, Copy)]
pub struct Rates {
    pub step: f32,
    /// Counts as squared gradient already seen, so that one sighting moves a rare weight only a little.
    pub damping: f32,
    /// The share of the sum of squared gradients that each step keeps.
    pub memory: f32,
    /// The strength, for a pass, of the pull toward the start.
    pub prior: f32,
    /// The stored steps that make 1.
    pub unit: f32,
}

/// The families that every position has many of would overshoot together, and the largest learn noise.
fn rate(family: Family) -> f32 {
    match family {
        Family::SquareOffset | Family::KING_PATHS => 0.25,
        Family::PairAbsolute | Family::SquareAbsolute | Family::PieceAttacks => 0.4,
        Family::PairRelative | Family::Added(_) => 0.6,
        _ => 1.0,
    }
}

/// In order and in whole blocks, for a pass of so many positions. Weights in none of them are frozen.
pub fn rate_table(settings: &Settings, recipe: &Recipe, positions: usize) -> Vec<(Range<usize>, Rates)> {
    let caution = match recipe.adapting {
        true => (positions as f32 / POSITIONS_FOR_FULL_STEPS).sqrt().clamp(LEAST_SHARE, 1.0),
        false => 1.0,
    };
    // Derivatives are by the logit, and the prior is given for weights in points.
    let prior = |unit: i32| recipe.prior * Blend::POINTS_PER_LOGIT * (unit / WEIGHT_STEPS).pow(2) as f32;
    let mut rate_table = Vec::new();
    for family in recipe.trained_families(settings) {
        let Range { start, end } = family.range(settings);
        let step = STEPS[usize::from(recipe.adapting)] * rate(family) * recipe.rate_scale(family);
        let (memory, layers) = match family {
            Family::NETWORK => (
                NETWORK_MEMORY,
                vec![
                    (0..HIDDEN_WEIGHTS, 0.015, 3e4, network::UNIT),
                    (HIDDEN_WEIGHTS..OUTPUT_WEIGHTS, 0.04, 1e3, network::UNIT),
                    (OUTPUT_WEIGHTS..network::WEIGHTS, 7.0, 1.0, WEIGHT_STEPS),
                ],
            ),
            _ => (1.0, vec![(0..(end - start).next_multiple_of(BLOCK), step, DAMPING, WEIGHT_STEPS)]),
        };
        rate_table.extend(layers.into_iter().map(|(layer, step, damping, unit)| {
            let rates =
                Rates { step: caution * step, damping, memory, prior: prior(unit), unit: unit as f32 };
            (start + layer.start..start + layer.end, rates)
        }));
    }
    rate_table
}

/// Gives a network of zeros, which has no gradient, its first weights. They must not cancel out:
/// the patterns learn all that is linear, and would leave a network that starts so nothing to follow.
pub fn seed_network(weights: &mut [i16], seed: u64) {
    const OUTPUT: i16 = 150 * WEIGHT_STEPS as i16;
    let mut rng = generator(seed, Purpose::Network, 0);
    let mut draw = |range: Range<f32>| (rng.random_range(range) * network::UNIT as f32).round() as i16;
    // A position sums some 200 rows, so every lane starts where the activation is not flat.
    weights[..HIDDEN_WEIGHTS].fill_with(|| draw(-0.0035..0.0065));
    weights[HIDDEN_WEIGHTS..HIDDEN_BIASES].fill_with(|| draw(-0.5..0.5));
    weights[OUTPUT_WEIGHTS..].as_chunks_mut().0.fill([OUTPUT, -OUTPUT]);
}
