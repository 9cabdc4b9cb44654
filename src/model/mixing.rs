//! Learning on several machines: each shard learns a pass from its part of the games, and their
//! models are averaged before the next (iterative parameter mixing).

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, ensure};
use serde::{Deserialize, Serialize};

use super::Model;
use crate::eval::Base;
use crate::eval::nnue::Network;
use crate::mate::MatePredictor;
use crate::policy::{MoveCounts, MovePolicy, MoveProbabilities, QuietPolicy};
use crate::system::shard::Shard;
use crate::system::text::Shown;

/// Where a model stands in a sharded run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Mixing {
    /// A fingerprint of all shards' games.
    pub games: u64,
    /// Whether the first pass started from a trained model.
    pub adapting: bool,
    /// The passes that have been merged.
    pub passes: u32,
    /// Until it is merged: its shard, and a fingerprint of the options and the starting model.
    pub part: Option<(Shard, u64)>,
}

impl Mixing {
    /// The pass that starts from `start`. If that was merged from the same games, it is the same run's last pass.
    pub fn next_pass(start: &Model, games: u64, adapting: bool) -> Mixing {
        let earlier = start.mixing.filter(|mixing| mixing.games == games && mixing.part.is_none());
        earlier.unwrap_or(Mixing { games, adapting, passes: 0, part: None })
    }

    /// What a shard's model carries, so that only shards of one pass are merged.
    pub fn part(self, shard: Shard, options: &impl Serialize, start: &Model) -> Mixing {
        let options = crc32fast::hash(&serde_json::to_vec(options).expect("plain data can be encoded"));
        Mixing { part: Some((shard, u64::from(options) << 32 | u64::from(start.fingerprint()))), ..self }
    }
}

struct Mean(Vec<i32>);

impl Mean {
    fn add(&mut self, weights: &[i16]) {
        self.0.resize(weights.len(), 0);
        self.0.iter_mut().zip(weights).for_each(|(sum, &weight)| *sum += i32::from(weight));
    }

    fn of(&self, count: usize) -> impl Iterator<Item = i16> {
        self.0.iter().map(move |&sum| (f64::from(sum) / count as f64).round_ties_even() as i16)
    }
}

impl Model {
    /// The average of one pass's shards, whatever their order. Two are in memory at a time, beside their networks.
    pub fn merge(paths: &[PathBuf]) -> anyhow::Result<Model> {
        let (mut weights, mut quiet_policy, mut counts) =
            (Mean(Vec::new()), Mean(Vec::new()), MoveCounts::default());
        let (mut policy, mut policies) = (Mean(Vec::new()), 0);
        let mut networks = Vec::new();
        let (mut parts, mut first) = (Vec::new(), None::<(Model, Mixing, &Path)>);
        for path in paths {
            let model = Model::load(path)?;
            let (mixing, (shard, run)) =
                model.mixing.and_then(|mixing| Some((mixing, mixing.part?))).with_context(|| {
                    format!("{} is not a shard: it was not learned with --shard", path.shown())
                })?;
            if let Some((other, expected, other_path)) = &first {
                let (ours, theirs) = (model.evaluator.graph(), other.evaluator.graph());
                let differences = [
                    ("their games or --seed", mixing.games != expected.games),
                    (
                        "their options or starting model",
                        expected.part.is_some_and(|(_, other_run)| other_run != run),
                    ),
                    (
                        "their evaluators",
                        ours.settings() != theirs.settings() || ours.connectivity() != theirs.connectivity(),
                    ),
                ];
                for (what, differs) in differences {
                    ensure!(
                        !differs,
                        "the shards do not match: {} and {} differ in {what}",
                        other_path.shown(),
                        path.shown()
                    );
                }
            }
            if let Some(Base::Own(network)) = model.evaluator.base() {
                networks.push((shard.number(), network.clone()));
            }
            weights.add(model.evaluator.weights());
            quiet_policy.add(model.quiet_policy.weights());
            if let Some(own) = &model.policy {
                policy.add(&own.weights().collect::<Vec<_>>());
                policies += 1;
            }
            counts.add(model.move_probabilities.counts(), u64::MAX);
            parts.push((shard, path.as_path(), model.mate_predictor.clone()));
            first.get_or_insert((model, mixing, path));
        }
        Shard::sort_whole(&mut parts)?;

        let (mut model, mixing, _) = first.context("there is no model to merge")?;
        model.evaluator.rewrite(|table| {
            table.iter_mut().zip(weights.of(parts.len())).for_each(|(weight, mean)| *weight = mean)
        });
        networks.sort_by_key(|&(number, _)| number);
        if let Some(mean) = Network::mean(&networks.iter().map(|(_, network)| &**network).collect::<Vec<_>>())
        {
            model.evaluator = model.evaluator.with_base(Some(Base::Own(Arc::new(mean))));
        }
        Ok(Model {
            move_probabilities: MoveProbabilities::new(counts)
                .context("the shards' move counts are invalid")?,
            quiet_policy: QuietPolicy::learned(&quiet_policy.of(parts.len()).collect::<Vec<_>>()),
            policy: (policies > 0).then(|| MovePolicy::new(&policy.of(policies).collect::<Vec<_>>())),
            mate_predictor: MatePredictor::mean(parts.iter().map(|(.., predictor)| predictor)),
            mixing: Some(Mixing { passes: mixing.passes.saturating_add(1), part: None, ..mixing }),
            ..model
        })
    }
}
