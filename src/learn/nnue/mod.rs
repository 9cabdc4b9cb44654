//! Training our network. docs/network.md describes it.
//!
//! A `source` labels positions, which become flat `samples`. `backward` finds their gradient, `weights` follows it
//! `column` by column, and `paths` learns hashed paths from what the network leaves. `run` takes them through the rounds.

mod adam;
mod backward;
mod column;
mod matrix;
mod paths;
mod playout;
mod run;
mod samples;
mod source;
mod starts;
mod weights;

pub use run::{NetworkRecipe, NetworkRun};
pub use source::{Source, TeacherPlan};
pub use starts::Starts;

use crate::score::Score;

/// The loss is the squared error of a win rate with this many points to a logit.
/// It is flatter than the true one, so that lopsided positions still teach.
const POINTS_PER_LOGIT: f32 = 750.0;

fn win_rate(score: Score) -> f32 {
    super::optimise::sigmoid(score.0 as f32 / POINTS_PER_LOGIT)
}

/// The win rate of the score that stands for a true `chance` of winning.
fn flattened(chance: f32) -> f32 {
    1.0 / (1.0 + ((1.0 - chance) / chance).powf(Score::POINTS_PER_LOGIT / POINTS_PER_LOGIT))
}
