//! The rounds of the methods that compare a recorded move with its siblings.

pub(super) mod connectivity;
pub(super) mod leaves;

use rand::seq::SliceRandom;

use self::leaves::LeafBatch;
use super::dataset::corpus::{Purpose, Sample, generator};
use super::optimise::{Optimiser, Stage};
use super::run::learner::{Learner, Round};
use super::{Corpus, Recipe};
use crate::eval::{Evaluator, WEIGHT_STEPS};

/// Folding takes as long as learning a few thousand positions.
const ROUND_POSITIONS: std::ops::RangeInclusive<usize> = 4096..=65_536;
/// Neighbouring positions stay together in the shuffle, since they use the same cache lines.
const RUN_LENGTH: usize = 6;
const ROUNDS_PER_PASS: usize = 8;
/// However few the games, a pass has enough steps to get somewhere.
const FEWEST_BATCHES_PER_PASS: usize = 16;
/// Smaller batches would spend their time on the steps themselves.
const MOST_BATCH_PARTS: usize = 4;

pub struct Comparisons<'a> {
    corpus: &'a Corpus,
    recipe: Recipe,
    optimiser: Box<dyn Optimiser>,
    /// A pass's number, and its order of samples.
    order: Option<(u64, Vec<Sample>)>,
}

impl<'a> Comparisons<'a> {
    pub fn new(corpus: &'a Corpus, optimiser: Box<dyn Optimiser>, recipe: &Recipe) -> Comparisons<'a> {
        Comparisons { corpus, recipe: recipe.clone(), optimiser, order: None }
    }

    fn round_size(&self) -> usize {
        (self.corpus.training.len() / ROUNDS_PER_PASS).clamp(*ROUND_POSITIONS.start(), *ROUND_POSITIONS.end())
    }

    fn rounds_per_pass(&self) -> u64 {
        self.corpus.training.len().div_ceil(self.round_size()).max(1) as u64
    }
}

impl Learner for Comparisons<'_> {
    fn positions(&self, rounds_done: u64) -> (u64, u64) {
        let (per_pass, rounds) = (self.corpus.training.len() as u64, self.rounds_per_pass());
        let done = rounds_done / rounds * per_pass + rounds_done % rounds * self.round_size() as u64;
        (done, per_pass * u64::from(self.recipe.passes))
    }

    fn round(
        &mut self,
        number: u64,
        evaluator: &Evaluator,
        on_batch: &mut dyn FnMut(u64),
    ) -> anyhow::Result<Round> {
        let ((first, total), rounds) = (self.positions(number), self.rounds_per_pass());
        let (pass, round, round_size) = (number / rounds, (number % rounds) as usize, self.round_size());
        let (corpus, recipe) = (self.corpus, &self.recipe);
        self.order.take_if(|order| order.0 != pass);
        let (_, order) = self.order.get_or_insert_with(|| {
            let mut runs: Vec<&[Sample]> = corpus.training.chunks(RUN_LENGTH).collect();
            runs.shuffle(&mut generator(recipe.seed, Purpose::Order, pass));
            (pass, runs.concat())
        });

        // A shard has fewer positions, and needs about as many steps.
        let parts = recipe.share.map_or(1, |share| share.shard.count().min(MOST_BATCH_PARTS));
        let batch_size =
            self.optimiser.batch_size().div_ceil(parts).min(order.len().div_ceil(FEWEST_BATCHES_PER_PASS));
        let (window, mut done, mut loss) = (self.optimiser.window(), first, 0.0);
        for samples in order.chunks(round_size).nth(round).unwrap_or_default().chunks(batch_size) {
            let batch = LeafBatch { corpus, evaluator, recipe, samples, earlier: done, window };
            let remaining = 1.0 - (done as f64 / total as f64) as f32;
            done += samples.len() as u64;
            loss += self
                .optimiser
                .step(&batch, Stage { passes: (done as f64 / order.len() as f64) as f32, remaining });
            on_batch(done);
        }
        Ok(Round { loss, positions: done - first })
    }

    fn searches(&self) -> bool {
        true
    }

    fn export(&mut self, weights: &mut [i16]) {
        self.optimiser
            .export(weights, |points| (points * WEIGHT_STEPS as f32 + 0.5f32.copysign(points)) as i16);
    }

    fn state(&mut self) -> Vec<&mut [f32]> {
        self.optimiser.state()
    }

    fn setbacks(&self) -> u32 {
        self.optimiser.setbacks()
    }
}
