//! Evaluators for tests.

use std::sync::{Arc, LazyLock};

use bytemuck::{Zeroable, cast_slice_mut};
use rand::Rng;

use super::AddedFamily::*;
use super::nnue::{self, network::Head};
use super::{Base, Connectivity, Evaluator, FeatureSet, Graph, Logit, Settings};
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
            (Settings::paths_only(), 87),
        ]
        .map(random)
        .into()
    });
    &ALL
}

/// Random weights, with every layer's units in and out of their ranges.
pub fn random_network(width: usize) -> nnue::Network {
    let (mut rng, mut network, mut head) = (rng(9), nnue::Network::zeros(width), [Head::zeroed()]);
    cast_slice_mut::<_, i8>(network.rows_mut())[width..].fill_with(|| rng.random_range(-30..=32));
    network.linear_terms_mut()[1..].fill_with(|| rng.random_range(-200..=200));
    cast_slice_mut::<Head, f32>(&mut head).fill_with(|| rng.random_range(-0.4..0.4));
    let first: Vec<i8> = (0..width * 16).map(|_| rng.random_range(-40..=40)).collect();
    network.set_layers(|product, unit| first[product * 16 + unit], &head[0]);
    network
}

/// A random network alone, and with each of two kinds of patterns on top.
pub fn evaluators_with_bases() -> &'static [Evaluator] {
    static ALL: LazyLock<[Evaluator; 3]> = LazyLock::new(|| {
        let base = |width| Base::Own(Arc::new(random_network(width)));
        let on_top = |kind: usize, width| {
            let patterns = &every_kind_of_evaluator()[kind];
            let graph =
                Graph::new(patterns.graph().settings().clone(), patterns.graph().connectivity().clone());
            Evaluator::new(graph, patterns.weights().to_vec()).with_base(Some(base(width)))
        };
        [Evaluator::of_base(base(384)), on_top(6, 256), on_top(0, 128)]
    });
    &*ALL
}
