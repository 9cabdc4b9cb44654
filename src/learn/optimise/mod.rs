//! Optimisers of a linear evaluator. They see sparse feature vectors of sibling leaves, and know
//! nothing of the game. Weights are in points.

mod adagrad;
mod bonanza;
mod gradient;
mod loss;
mod parameters;
mod perceptron;
mod siblings;
mod smd;
#[cfg(test)]
mod tests;
mod window;

use std::ops::Range;

pub use adagrad::Adagrad;
pub use bonanza::Bonanza;
pub use gradient::BLOCK;
pub use loss::{Blend, Logistic, Sigmoid, sigmoid};
pub use parameters::Problem;
pub use perceptron::Perceptron;
pub use siblings::{Row, Siblings, Term};
pub use smd::MetaDescent;
pub use window::Window;

/// Some positions to learn from, turned into vectors on demand.
pub trait Batch: Sync {
    fn count(&self) -> usize;

    /// Writes position `index` into empty `siblings`, or leaves that empty to skip it.
    fn fill(&self, index: usize, siblings: &mut Siblings);
}

/// Where a batch stands in its run.
#[derive(Clone, Copy, Debug)]
pub struct Stage {
    /// The passes over the data that are done once this batch is.
    pub passes: f32,
    /// The share of the run that was left before it, from 1 down to almost 0.
    pub remaining: f32,
}

impl Stage {
    /// The batches of a run that goes once over `count` positions.
    pub fn of_one_pass(count: usize, batch_size: usize) -> impl Iterator<Item = (Range<usize>, Stage)> {
        (0..count).step_by(batch_size).map(move |start| {
            let end = count.min(start + batch_size);
            (
                start..end,
                Stage { passes: end as f32 / count as f32, remaining: 1.0 - start as f32 / count as f32 },
            )
        })
    }

    /// Steps shrink to nothing over the second half of a run, which lets the noise settle.
    fn cooling(self) -> f32 {
        (2.0 * self.remaining).min(1.0)
    }
}

pub trait Optimiser: Send + Sync {
    /// The number of positions that it likes in a batch.
    fn batch_size(&self) -> usize;

    fn window(&self) -> Window;

    /// Learns from a batch, and returns its total loss from before.
    fn step(&mut self, batch: &dyn Batch, stage: Stage) -> f64;

    /// Writes the weights learned so far, each through `convert`.
    fn export(&mut self, out: &mut [i16], convert: fn(f32) -> i16);

    /// Everything that changes in a run, for checkpoints to read and write.
    fn state(&mut self) -> Vec<&mut [f32]>;

    /// How often it has had to undo its work because it diverged.
    fn setbacks(&self) -> u32 {
        0
    }
}
