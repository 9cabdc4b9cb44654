//! A run of learning, in rounds. The search's tables are folded anew after each round, and a run
//! can stop and go on between any two.

use std::path::Path;
use std::time::Instant;

use anyhow::ensure;
use rand::seq::SliceRandom;
use serde::{Deserialize, Serialize};

use super::checkpoint::{Checkpoint, Run};
use super::connectivity::learn_connectivity;
use super::corpus::{Purpose, Sample, generator};
use super::leaves::LeafBatch;
use super::optimise::{Optimiser, Stage};
use super::{Agreement, Corpus, Recipe};
use crate::eval::{AddedFamily, Evaluator, Family, Graph, WEIGHT_STEPS};
use crate::model::Model;

/// Folding takes as long as learning a few thousand positions.
const ROUND_POSITIONS: std::ops::RangeInclusive<usize> = 4096..=65_536;
/// Neighbouring positions stay together in the shuffle, since they use the same cache lines.
const RUN_LENGTH: usize = 6;
const ROUNDS_PER_PASS: usize = 8;
/// However few the games, a pass has enough steps to get somewhere.
const FEWEST_BATCHES_PER_PASS: usize = 16;
/// Smaller batches would spend their time on the steps themselves.
const MOST_BATCH_PARTS: usize = 4;
const MOST_CURVE_POINTS: u64 = 8;
/// Between two points, this many positions are learned for each one measured.
const LEARNED_PER_MEASURED: u64 = 40;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CurvePoint {
    pub positions: u64,
    pub seconds: f64,
    /// The mean training loss since the last point.
    pub loss: Option<f64>,
    /// On the held-out games, if there are any.
    pub agreement: Option<f64>,
    pub disagreement: Option<f64>,
}

pub struct Trainer<'a> {
    corpus: &'a Corpus,
    model: Model,
    optimiser: Box<dyn Optimiser>,
    run: Run,
    /// The starting model's file, for checkpoints.
    start: Vec<u8>,
    /// A pass's number, and its order of samples.
    order: Option<(u64, Vec<Sample>)>,
}

fn to_steps(points: f32) -> i16 {
    (points * WEIGHT_STEPS as f32 + 0.5f32.copysign(points)) as i16
}

impl<'a> Trainer<'a> {
    /// Learns the connectivity if `model` needs one and has none, and measures where it stands.
    pub fn begin(corpus: &'a Corpus, mut model: Model, recipe: Recipe) -> Trainer<'a> {
        let began = Instant::now();
        let graph = model.evaluator.graph();
        if graph.settings().needs_connectivity() && graph.connectivity().is_neutral() {
            let graph =
                Graph::new(graph.settings().clone(), learn_connectivity(corpus, graph.settings(), &recipe));
            model.evaluator = Evaluator::new(graph, model.evaluator.weights().to_vec());
        }
        let (optimiser, start) = (recipe.optimiser(&model.evaluator), model.to_bytes());
        let games_fingerprint = corpus.fingerprint();
        let run = Run {
            recipe,
            games_fingerprint,
            rounds_done: 0,
            seconds: 0.0,
            recent: (0.0, 0),
            curve: Vec::new(),
        };
        let mut trainer = Trainer { corpus, model, optimiser, run, start, order: None };
        trainer.measure(began);
        trainer
    }

    /// Goes on from a checkpoint of the run that [`Trainer::begin`] would start.
    pub fn resume(
        corpus: &'a Corpus,
        model: Model,
        mut recipe: Recipe,
        path: &Path,
    ) -> anyhow::Result<Trainer<'a>> {
        let checkpoint = Checkpoint::read(path)?;
        let mut run = checkpoint.run()?;
        // The checkpoint has its own copy of the start, since the built-in model can change.
        let mut settings = model.evaluator.graph().settings().clone();
        drop(model);
        let mut model = Model::from_bytes(checkpoint.start()?)?;
        // A run begun before king paths were the default goes on without them.
        if !model.evaluator.graph().settings().uses(Family::KING_PATHS) {
            settings.added.retain(|&family| family != AddedFamily::KingPaths);
            recipe.frozen.retain(|name| name != Family::KING_PATHS.name());
        }
        run.recipe.share = recipe.share;
        // The thread count only affects rounding, and the machine may have changed.
        ensure!(
            Recipe { threads: recipe.threads, ..run.recipe.clone() } == recipe,
            "it was made with other options: {:?}",
            run.recipe
        );
        ensure!(run.games_fingerprint == corpus.fingerprint(), "it was made from other games");
        ensure!(*model.evaluator.graph().settings() == settings, "it was made with other evaluator settings");

        let mut optimiser = run.recipe.optimiser(&model.evaluator);
        checkpoint.restore(optimiser.state())?;
        model.evaluator.rewrite(|weights| optimiser.export(weights, to_steps));
        Ok(Trainer { corpus, model, optimiser, run, start: checkpoint.start()?.into(), order: None })
    }

    pub fn save_checkpoint(&mut self, path: &Path) -> std::io::Result<()> {
        Checkpoint::write(path, &self.run, &self.start, &self.optimiser.state())
    }

    fn round_size(&self) -> usize {
        (self.corpus.training.len() / ROUNDS_PER_PASS).clamp(*ROUND_POSITIONS.start(), *ROUND_POSITIONS.end())
    }

    fn rounds_per_pass(&self) -> u64 {
        self.corpus.training.len().div_ceil(self.round_size()).max(1) as u64
    }

    /// The positions learned from so far, and in the whole run.
    pub fn positions(&self) -> (u64, u64) {
        let (per_pass, rounds) = (self.corpus.training.len() as u64, self.rounds_per_pass());
        let done = self.run.rounds_done / rounds * per_pass
            + self.run.rounds_done % rounds * self.round_size() as u64;
        (done, per_pass * u64::from(self.run.recipe.passes))
    }

    pub fn is_finished(&self) -> bool {
        let (done, total) = self.positions();
        done >= total
    }

    /// Learns one round, telling `on_batch` how many positions of the run are done.
    pub fn round(&mut self, mut on_batch: impl FnMut(u64)) {
        let (began, (mut done, total), rounds) = (Instant::now(), self.positions(), self.rounds_per_pass());
        let (pass, round, round_size) =
            (self.run.rounds_done / rounds, (self.run.rounds_done % rounds) as usize, self.round_size());
        let (corpus, recipe) = (self.corpus, &self.run.recipe);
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
        let window = self.optimiser.window();
        for samples in order.chunks(round_size).nth(round).unwrap_or_default().chunks(batch_size) {
            let batch = LeafBatch {
                corpus,
                evaluator: &self.model.evaluator,
                recipe,
                samples,
                earlier: done,
                window,
            };
            let remaining = 1.0 - (done as f64 / total as f64) as f32;
            done += samples.len() as u64;
            self.run.recent.0 += self
                .optimiser
                .step(&batch, Stage { passes: (done as f64 / order.len() as f64) as f32, remaining });
            self.run.recent.1 += samples.len() as u64;
            on_batch(done);
        }
        self.model.evaluator.rewrite(|weights| self.optimiser.export(weights, to_steps));
        self.run.rounds_done += 1;

        let points =
            (total / LEARNED_PER_MEASURED / corpus.held_out.len().max(1) as u64).clamp(2, MOST_CURVE_POINTS);
        if done * points / total > self.run.curve.last().map_or(0, |point| point.positions) * points / total {
            self.measure(began);
        } else {
            self.run.seconds += began.elapsed().as_secs_f64();
        }
    }

    /// Adds a point to the curve, and the time since `began` to the run's.
    fn measure(&mut self, began: Instant) {
        let held_out = Agreement::on(&self.corpus.held_out, self.corpus, &self.model.evaluator);
        let (loss, positions) = std::mem::take(&mut self.run.recent);
        self.run.seconds += began.elapsed().as_secs_f64();
        self.run.curve.push(CurvePoint {
            positions: self.positions().0,
            seconds: self.run.seconds,
            loss: (positions > 0).then(|| loss / positions as f64),
            agreement: held_out.percent(),
            disagreement: held_out.disagreement(),
        });
    }

    /// The first point is from before learning.
    pub fn curve(&self) -> &[CurvePoint] {
        &self.run.curve
    }

    /// How often the optimiser diverged and had to back off.
    pub fn setbacks(&self) -> u32 {
        self.optimiser.setbacks()
    }

    pub fn into_model(self) -> Model {
        self.model
    }
}
