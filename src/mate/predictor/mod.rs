//! A linear SVM that guesses whether the side to move has a mate, and the node budgets that
//! follow from its guess (Miwa, Yokoyama and Chikayama).

mod budget;
mod features;
mod svm;
mod training;

use serde::{Deserialize, Serialize};

pub use budget::{MateBudget, ParseMateBudgetError};
pub use training::{LABEL_NODES, MateExample, MateScores, cross_validate, label_positions};

use crate::shogi::{AttackMap, Position};
use crate::system::cpu::accelerated;
use features::Features;

/// Far beyond any trained weight, and small enough that no margin overflows.
const LARGEST_WEIGHT: f32 = 1e6;

/// The default is untrained: its margin is always 0, which leaves every budget as it is.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MatePredictor {
    /// By feature. Stored in models, so a change to the features needs a new model version.
    weights: Vec<f32>,
    bias: f32,
}

impl Default for MatePredictor {
    fn default() -> MatePredictor {
        MatePredictor { weights: vec![0.0; features::COUNT], bias: 0.0 }
    }
}

impl MatePredictor {
    /// Positive where a mate is likelier than not. The SVM's own margin is at -1 and 1.
    pub fn margin(&self, position: &Position, map: &AttackMap) -> f32 {
        accelerated(
            #[inline(always)]
            || self.margin_of(&Features::of(position, map)),
        )
    }

    /// Its margin is the mean of theirs. They must be valid.
    pub fn mean<'a>(predictors: impl ExactSizeIterator<Item = &'a MatePredictor>) -> MatePredictor {
        let (count, mut mean) = (predictors.len() as f32, MatePredictor::default());
        for predictor in predictors {
            mean.weights
                .iter_mut()
                .zip(&predictor.weights)
                .for_each(|(mean, weight)| *mean += weight / count);
            mean.bias += predictor.bias / count;
        }
        mean
    }

    /// Whether a predictor read from a file can be used.
    pub fn is_valid(&self) -> bool {
        self.weights.len() == features::COUNT
            && self.weights.iter().chain([&self.bias]).all(|weight| weight.abs() <= LARGEST_WEIGHT)
    }

    #[inline(always)]
    fn margin_of(&self, features: &Features) -> f32 {
        self.bias + crate::system::floats::dot(&self.weights, &features.as_floats())
    }
}
