//! Evaluators for tests.

use std::sync::LazyLock;

use rand::Rng;

use super::AddedFamily::*;
use super::{Connectivity, Evaluator, FeatureSet, Graph, Logit, Settings};
use crate::shogi::testing::rng;

pub fn material_evaluator() -> &'static Evaluator {
    static MATERIAL: LazyLock<Evaluator> = LazyLock::new(|| {
        Evaluator::material(Graph::new(
            Settings { hash_bits: 12, ..Settings::default() },
            Connectivity::default(),
        ))
    });
    &MATERIAL
}

/// Random weights and connectivity under settings that between them reach every kind of pattern.
pub fn every_kind_of_evaluator() -> &'static [Evaluator] {
    static ALL: LazyLock<Vec<Evaluator>> = LazyLock::new(|| {
        let base = Settings { hash_bits: 16, ..Settings::default() };
        let random = |(settings, strongest): (Settings, i8)| {
            let mut rng = rng(10);
            let mut logit =
                |_| Logit(if rng.random_ratio(1, 6) { rng.random_range(-strongest..=strongest) } else { 0 });
            let graph = Graph::new(settings, Connectivity::from_classes(&mut logit));
            let weights =
                (0..graph.settings().weight_count()).map(|_| rng.random_range(-100..=100)).collect();
            Evaluator::new(graph, weights)
        };
        [
            (base.clone(), 87),
            (Settings { path_nodes: 5, threshold: 0.43, ..base.clone() }, 127),
            (Settings { threshold: 0.6, ..base.clone() }, 127),
            (
                Settings {
                    features: FeatureSet::KkpKpp,
                    added: vec![KingRelative, KingAbsolute, RelativePairs, AdjacentPairs, KingPaths, Network],
                    ..base.clone()
                },
                0,
            ),
            (Settings { board_only: true, ..base.clone() }, 87),
            (Settings { added: vec![KingPaths, Network], ..base.clone() }, 87),
        ]
        .map(random)
        .into()
    });
    &ALL
}
