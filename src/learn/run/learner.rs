//! What a method does in each round of a run.

use crate::eval::Evaluator;

/// The total loss of a round, and how many positions it is over.
pub struct Round {
    pub loss: f64,
    pub positions: u64,
}

/// A round depends only on its number and the state, so a run can stop and go on between any two.
pub trait Learner: Send {
    /// The positions that are done after so many rounds, and those of the whole run.
    fn positions(&self, rounds_done: u64) -> (u64, u64);

    /// Learns one round, telling `on_batch` how many positions of the run are done.
    fn round(
        &mut self,
        number: u64,
        evaluator: &Evaluator,
        on_batch: &mut dyn FnMut(u64),
    ) -> anyhow::Result<Round>;

    /// Whether each round's evaluator must have the weights of the round before.
    fn searches(&self) -> bool;

    /// Writes the weights learned so far.
    fn export(&mut self, weights: &mut [i16]);

    /// Everything that changes in a run, for checkpoints to read and write.
    fn state(&mut self) -> Vec<&mut [f32]>;

    /// How often it has had to undo its work because it diverged.
    fn setbacks(&self) -> u32 {
        0
    }
}
