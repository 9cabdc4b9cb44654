//! The rounds of `--method value`. Each reads some parts of the stream, and shuffles their runs.

use rand::Rng;
use rand::seq::SliceRandom;
use rayon::prelude::*;

use super::Stream;
use super::descent::Descent;
use super::targets::Run;
use crate::eval::Evaluator;
use crate::learn::Recipe;
use crate::learn::dataset::corpus::{Purpose, generator};
use crate::learn::optimise::{Blend, Stage, sigmoid};
use crate::learn::run::learner::{Learner, Round};

/// This many positions are in memory at a time.
const ROUND_POSITIONS: usize = 1 << 19;
const FEWEST_ROUNDS_PER_PASS: usize = 4;
const BATCH_TARGETS: usize = 2048;
/// However few the games, a round has enough steps to get somewhere.
const FEWEST_BATCHES_PER_ROUND: usize = 16;

pub struct Values<'a> {
    stream: &'a Stream,
    /// The positions of each part.
    sizes: Vec<usize>,
    descent: Descent,
    seed: u64,
    passes: u64,
}

impl<'a> Values<'a> {
    pub fn new(stream: &'a Stream, start: &Evaluator, recipe: &Recipe) -> Values<'a> {
        let (sizes, descent) = (stream.sizes(), Descent::new(start, recipe, stream.training_positions()));
        Values { stream, sizes, descent, seed: recipe.seed, passes: recipe.passes.into() }
    }

    fn per_pass(&self) -> usize {
        self.sizes.iter().sum()
    }

    /// The pass that a round is in, the order of the parts in that, and which of those the round has.
    fn schedule(&self, round: u64) -> (u64, Vec<usize>, std::ops::Range<usize>) {
        let parts = self.sizes.len();
        let rounds = self.per_pass().div_ceil(ROUND_POSITIONS).max(FEWEST_ROUNDS_PER_PASS).min(parts);
        let (pass, round) = (round / rounds as u64, (round % rounds as u64) as usize);
        let mut order: Vec<usize> = (0..parts).collect();
        order.shuffle(&mut generator(self.seed, Purpose::Order, pass));
        (pass, order, parts * round / rounds..parts * (round + 1) / rounds)
    }
}

impl Learner for Values<'_> {
    fn positions(&self, rounds_done: u64) -> (u64, u64) {
        let ((pass, order, parts), per_pass) = (self.schedule(rounds_done), self.per_pass() as u64);
        let within: usize = order[..parts.start].iter().map(|&part| self.sizes[part]).sum();
        (pass * per_pass + within as u64, self.passes * per_pass)
    }

    fn round(
        &mut self,
        number: u64,
        evaluator: &Evaluator,
        on_batch: &mut dyn FnMut(u64),
    ) -> anyhow::Result<Round> {
        let ((first, total), (last, _)) = (self.positions(number), self.positions(number + 1));
        let ((_, order, parts), mut rng) =
            (self.schedule(number), generator(self.seed, Purpose::Runs, number));
        let runs = self.stream.runs(&order[parts], rng.random())?;
        let mut runs: Vec<&Run> = runs.iter().flatten().collect();
        runs.shuffle(&mut rng);

        let labelled: usize = runs.iter().map(|run| run.labelled()).sum();
        let batches = labelled.div_ceil(BATCH_TARGETS).max(FEWEST_BATCHES_PER_ROUND).min(runs.len());
        let (mut loss, per_pass) = (0.0, self.per_pass() as f64);
        for batch in 0..batches {
            let [before, after] =
                [batch, batch + 1].map(|batch| first + (last - first) * batch as u64 / batches as u64);
            let stage = Stage {
                passes: (after as f64 / per_pass) as f32,
                remaining: 1.0 - (before as f64 / total as f64) as f32,
            };
            let runs = &runs[runs.len() * batch / batches..runs.len() * (batch + 1) / batches];
            loss += self.descent.step(evaluator, runs, stage);
            on_batch(after);
        }
        Ok(Round { loss, positions: labelled as u64 })
    }

    fn searches(&self) -> bool {
        false
    }

    fn export(&mut self, weights: &mut [i16]) {
        self.descent.export(weights);
    }

    fn state(&mut self) -> Vec<&mut [f32]> {
        self.descent.state()
    }
}

impl Stream {
    /// The mean squared error of `evaluator`'s chance of winning, if any held-out position teaches.
    pub fn held_out_error(&self, evaluator: &Evaluator) -> anyhow::Result<Option<f64>> {
        let error = |run: &Run| {
            let mut total = 0.0;
            run.replay(|position, _, target| {
                let chance = sigmoid(evaluator.evaluate(position).0 as f32 / Blend::POINTS_PER_LOGIT);
                total += f64::from(chance - target).powi(2);
            });
            total
        };
        let runs = self.held_out_runs()?;
        let (errors, labelled): (Vec<f64>, usize) =
            (runs.par_iter().map(error).collect(), runs.iter().map(Run::labelled).sum());
        Ok((labelled > 0).then(|| errors.iter().sum::<f64>() / labelled as f64))
    }
}
