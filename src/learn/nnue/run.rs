//! The rounds of a network's training. Each makes or reads some positions, shuffles them, and learns them once.

use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use anyhow::ensure;
use rand::seq::SliceRandom;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::paths::Residuals;
use super::samples::{GROUP, Group, Samples};
use super::source::{PARTS_PER_ROUND, Source};
use super::weights::{Weights, untrained_network};
use crate::eval::nnue::View;
use crate::eval::{Base, Evaluator, Family, Graph, Settings};
use crate::learn::CurvePoint;
use crate::learn::dataset::corpus::{Purpose, generator};
use crate::learn::run::checkpoint::Checkpoint;
use crate::model::Model;
use crate::shogi::split_mix;

const BATCH_GROUPS: usize = 16_384 / GROUP;
/// However few the positions, a round has enough steps to get somewhere.
const FEWEST_BATCHES_PER_ROUND: usize = 16;
const WARM_UP_BATCHES: f64 = 64.0;
const CURVE_POINTS: u64 = 50;
/// The paths are fitted to the positions of the last rounds: one in this many, up to a limit.
const ROUNDS_PER_PATH_ROUND: u64 = 100;
const MOST_PATH_ROUNDS: u64 = 4;
/// Weaker edges make paths that cost more time than they are worth beside a network.
const WEAKEST_EDGE: f64 = 0.75;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct NetworkRecipe {
    /// Of a new network. Without one, the starting model's goes on learning.
    pub width: Option<usize>,
    /// The learning rate at the start. It falls linearly to zero.
    pub rate: f32,
    pub seed: u64,
    /// Shards share a seed, and so a new network's first weights. This gives each positions of its own.
    pub stream: u64,
}

/// What a run is, and how far it has come.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Record {
    recipe: NetworkRecipe,
    /// Of the source and of the starting model.
    fingerprints: (u64, u32),
    rounds_done: u64,
    positions: u64,
    seconds: f64,
    /// The loss and the positions since the curve's last point.
    recent: (f64, u64),
    curve: Vec<CurvePoint>,
}

pub struct NetworkRun<'a> {
    source: &'a Source,
    record: Record,
    weights: Weights,
    /// The starting model, with the network so far as its whole evaluator.
    student: Model,
    /// The paths that the finished model has.
    graph: Graph,
}

impl<'a> NetworkRun<'a> {
    pub fn begin(source: &'a Source, start: Model, recipe: NetworkRecipe) -> anyhow::Result<NetworkRun<'a>> {
        let network = match (recipe.width, start.evaluator.base()) {
            (Some(width), _) => untrained_network(width, &mut generator(recipe.seed, Purpose::Network, 0)),
            (None, Some(Base::Own(network))) => (**network).clone(),
            (None, _) => anyhow::bail!("the starting model has no network of Musubi's to go on with"),
        };
        let record = Record {
            recipe,
            fingerprints: (source.fingerprint(), start.fingerprint()),
            rounds_done: 0,
            positions: 0,
            seconds: 0.0,
            recent: (0.0, 0),
            curve: Vec::new(),
        };
        let connectivity = match start.evaluator.graph().connectivity() {
            neutral if neutral.is_neutral() => {
                Model::builtin().evaluator.graph().connectivity().at_least(WEAKEST_EDGE)
            }
            learned => learned.at_least(WEAKEST_EDGE),
        };
        let graph = Graph::new(Settings::paths_only(), connectivity);
        let mut run = NetworkRun { source, record, weights: Weights::of(network), student: start, graph };
        run.update_student();
        Ok(run)
    }

    /// Goes on from where an interrupted run of the same kind was.
    pub fn resume(&mut self, path: &Path) -> anyhow::Result<()> {
        let checkpoint = Checkpoint::read(path)?;
        let record: Record = checkpoint.network_run()?;
        ensure!(record.recipe == self.record.recipe, "it was made with other options");
        ensure!(
            record.fingerprints.0 == self.record.fingerprints.0,
            "it was made from other teachers or games"
        );
        ensure!(
            record.fingerprints.1 == self.record.fingerprints.1
                || Model::was_built_in(record.fingerprints.1)
                    && self.record.fingerprints.1 == Model::builtin().fingerprint(),
            "it was made from another starting model"
        );
        checkpoint.restore(self.weights.state().collect())?;
        self.weights.round_again();
        self.record = record;
        self.update_student();
        Ok(())
    }

    pub fn save_checkpoint(&mut self, path: &Path) -> std::io::Result<()> {
        Checkpoint::write_network_run(path, &self.record, &self.weights.state().collect::<Vec<_>>())
    }

    fn update_student(&mut self) {
        self.student.evaluator = Evaluator::of_base(Base::Own(Arc::new(self.weights.network().clone())));
    }

    pub fn is_finished(&self) -> bool {
        self.record.rounds_done >= self.source.rounds()
    }

    /// Of the source's positions.
    pub fn positions_read(&self) -> u64 {
        (u128::from(self.source.positions()) * u128::from(self.record.rounds_done)
            / u128::from(self.source.rounds())) as u64
    }

    /// How many will have taught by the end, at the share so far.
    pub fn positions_expected(&self) -> u64 {
        (u128::from(self.record.positions) * u128::from(self.source.rounds())
            / u128::from(self.record.rounds_done.max(1)))
        .max(1) as u64
    }

    pub fn curve(&self) -> &[CurvePoint] {
        &self.record.curve
    }

    /// What `push` makes of each part of a round.
    fn parts<T: Default + Send>(
        &self,
        round: u64,
        push: impl Fn(&mut T, View<'_>, f32) + Sync,
    ) -> anyhow::Result<Vec<T>> {
        let (source, seed, student) =
            (self.source, self.record.recipe.seed ^ split_mix(self.record.recipe.stream), &self.student);
        let part = |number| {
            let mut part = T::default();
            source
                .part((round, number), seed, student, |view, target| push(&mut part, view, target))
                .map(|()| part)
        };
        (0..PARTS_PER_ROUND as u32)
            .into_par_iter()
            .with_max_len(1)
            .map(|number| part(number.into()))
            .collect()
    }

    pub fn round(&mut self) -> anyhow::Result<()> {
        let (began, round, rounds) = (Instant::now(), self.record.rounds_done, self.source.rounds());
        let parts = self.parts(round, Samples::push)?;
        let mut groups: Vec<Group<'_>> = parts.iter().flat_map(Samples::groups).collect();
        groups.shuffle(&mut generator(self.record.recipe.seed, Purpose::Order, round));

        let record = &mut self.record;
        let batches = groups.len().div_ceil(BATCH_GROUPS).max(FEWEST_BATCHES_PER_ROUND).min(groups.len());
        for batch in 0..batches {
            let [done, all] =
                [round as usize * batches + batch, rounds as usize * batches].map(|count| count as f64);
            let warmth = ((done + 1.0) / WARM_UP_BATCHES.min(all / 4.0)).min(1.0);
            let groups = &groups[groups.len() * batch / batches..groups.len() * (batch + 1) / batches];
            record.recent.0 +=
                self.weights.step(groups, record.recipe.rate * (warmth * (1.0 - done / all)) as f32);
        }
        let learned = (groups.len() * GROUP) as u64;
        (record.rounds_done, record.positions) = (round + 1, record.positions + learned);
        (record.recent.1, record.seconds) =
            (record.recent.1 + learned, record.seconds + began.elapsed().as_secs_f64());
        if (round + 1) * CURVE_POINTS / rounds > round * CURVE_POINTS / rounds {
            let (loss, count) = std::mem::take(&mut record.recent);
            let loss = (count > 0).then(|| loss / count as f64);
            let (positions, seconds) = (record.positions, record.seconds);
            record.curve.push(CurvePoint { positions, seconds, loss, agreement: None, disagreement: None });
        }
        self.update_student();
        Ok(())
    }

    /// The starting model with the new network, and with paths that are fitted to it.
    pub fn into_model(self) -> anyhow::Result<Model> {
        let (network, rounds, mut residuals) =
            (&self.student.evaluator, self.source.rounds(), Residuals::default());
        for round in rounds - rounds.div_ceil(ROUNDS_PER_PATH_ROUND).min(MOST_PATH_ROUNDS)..rounds {
            let push =
                |part: &mut Residuals, view: View<'_>, target| part.push(network, &self.graph, view, target);
            self.parts(round, push)?.into_iter().for_each(|part| residuals.append(part));
        }
        let mut weights = Evaluator::blank_weights(self.graph.settings());
        residuals.fit(&mut weights[Family::Hashed.range(self.graph.settings())]);
        let evaluator = Evaluator::new(self.graph, weights).with_base(network.base().cloned());
        Ok(Model { evaluator, mixing: None, adaptation: None, ..self.student })
    }
}
