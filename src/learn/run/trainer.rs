//! A run of learning, in rounds, with its curve. It can stop and go on between any two.

use std::path::Path;
use std::time::Instant;

use anyhow::ensure;
use serde::{Deserialize, Serialize};

use super::checkpoint::{Checkpoint, Run};
use super::learner::Learner;
use crate::eval::{AddedFamily, Evaluator, Family, Graph};
use crate::learn::comparisons::connectivity::learn_connectivity;
use crate::learn::value::seed_network;
use crate::learn::{Agreement, Corpus, Dataset, Recipe};
use crate::model::Model;

const MOST_CURVE_POINTS: u64 = 8;
/// Between two points, this many positions are learned for each one measured: with searches, and without.
const LEARNED_PER_MEASURED: [u64; 2] = [40, 1000];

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
    learner: Box<dyn Learner + 'a>,
    run: Run,
    /// The starting model's file, for checkpoints.
    start: Vec<u8>,
}

impl<'a> Trainer<'a> {
    /// Learns the connectivity if `model` needs one and has none, and measures where it stands.
    pub fn begin(dataset: &'a Dataset, mut model: Model, recipe: Recipe) -> Trainer<'a> {
        let (began, corpus) = (Instant::now(), &dataset.corpus);
        let graph = model.evaluator.graph();
        if graph.settings().needs_connectivity()
            && graph.connectivity().is_neutral()
            && corpus.training_positions() > 0
        {
            let graph =
                Graph::new(graph.settings().clone(), learn_connectivity(corpus, graph.settings(), &recipe));
            model.evaluator = Evaluator::new(graph, model.evaluator.weights().to_vec())
                .with_base(model.evaluator.base().cloned());
        }
        let network = Family::NETWORK.range(model.evaluator.graph().settings());
        if !network.is_empty() && model.evaluator.weights()[network.clone()].iter().all(|&weight| weight == 0)
        {
            model.evaluator.rewrite(|weights| seed_network(&mut weights[network], recipe.seed));
        }
        let (learner, start) = (dataset.learner(&model.evaluator, &recipe), model.to_bytes());
        let games_fingerprint = dataset.fingerprint();
        let run = Run {
            recipe,
            games_fingerprint,
            rounds_done: 0,
            seconds: 0.0,
            recent: (0.0, 0),
            curve: Vec::new(),
            taught: Some(0),
        };
        let mut trainer = Trainer { corpus, model, learner, run, start };
        trainer.measure(began);
        trainer
    }

    /// Goes on from a checkpoint of the run that [`Trainer::begin`] would start.
    pub fn resume(
        dataset: &'a Dataset,
        model: Model,
        mut recipe: Recipe,
        path: &Path,
    ) -> anyhow::Result<Trainer<'a>> {
        let checkpoint = Checkpoint::read(path)?;
        let mut run = checkpoint.run()?;
        // The checkpoint has its own copy of the start, since the built-in model can change.
        let mut settings = model.evaluator.graph().settings().clone();
        let has_base = model.evaluator.base().is_some();
        drop(model);
        let mut model = Model::from_bytes(checkpoint.start()?)?;
        // So can its whole design: one without a base network had other families and more hashed weights.
        if recipe.origin == "builtin" && has_base && model.evaluator.base().is_none() {
            settings = model.evaluator.graph().settings().clone();
            recipe.frozen.clone_from(&run.recipe.frozen);
        }
        // A run begun before one of these was the default goes on without it.
        for added in [AddedFamily::KingPaths, AddedFamily::Network] {
            if !model.evaluator.graph().settings().uses(Family::Added(added)) {
                settings.added.retain(|&family| family != added);
                recipe.frozen.retain(|name| name != Family::Added(added).name());
            }
        }
        run.recipe.share = recipe.share;
        // The thread count only affects rounding, and the machine may have changed.
        ensure!(
            Recipe { threads: recipe.threads, ..run.recipe.clone() } == recipe,
            "it was made with other options: {:?}",
            run.recipe
        );
        ensure!(dataset.has_fingerprint(run.games_fingerprint), "it was made from other games");
        ensure!(*model.evaluator.graph().settings() == settings, "it was made with other evaluator settings");

        let mut learner = dataset.learner(&model.evaluator, &run.recipe);
        checkpoint.restore(learner.state())?;
        model.evaluator.rewrite(|weights| learner.export(weights));
        Ok(Trainer { corpus: &dataset.corpus, model, learner, run, start: checkpoint.start()?.into() })
    }

    pub fn save_checkpoint(&mut self, path: &Path) -> std::io::Result<()> {
        Checkpoint::write(path, &self.run, &self.start, &self.learner.state())
    }

    /// The positions learned from so far, and in the whole run.
    pub fn positions(&self) -> (u64, u64) {
        self.learner.positions(self.run.rounds_done)
    }

    /// Of those so far, the ones that were not passed over. A checkpoint that does not say counts all.
    pub fn taught(&self) -> u64 {
        self.run.taught.unwrap_or_else(|| self.positions().0)
    }

    pub fn is_finished(&self) -> bool {
        let (done, total) = self.positions();
        done >= total
    }

    /// Learns one round, telling `on_batch` how many positions of the run are done.
    pub fn round(&mut self, mut on_batch: impl FnMut(u64)) -> anyhow::Result<()> {
        let began = Instant::now();
        let round = self.learner.round(self.run.rounds_done, &self.model.evaluator, &mut on_batch)?;
        self.run.recent = (self.run.recent.0 + round.loss, self.run.recent.1 + round.positions);
        self.run.taught = Some(self.taught() + round.positions);
        self.run.rounds_done += 1;

        let ((done, total), searches) = (self.positions(), self.learner.searches());
        let measured =
            LEARNED_PER_MEASURED[usize::from(!searches)] * self.corpus.held_out.len().max(1) as u64;
        let (points, last) = ((total / measured).clamp(2, MOST_CURVE_POINTS), self.run.curve.last());
        let measures = done * points / total > last.map_or(0, |point| point.positions) * points / total;
        if searches || measures {
            self.model.evaluator.rewrite(|weights| self.learner.export(weights));
        }
        if measures {
            self.measure(began);
        } else {
            self.run.seconds += began.elapsed().as_secs_f64();
        }
        Ok(())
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
        self.learner.setbacks()
    }

    /// The start, which after a resume is the checkpoint's, and the model learned from it.
    pub fn into_models(self) -> anyhow::Result<[Model; 2]> {
        Ok([Model::from_bytes(&self.start)?, self.model])
    }
}
