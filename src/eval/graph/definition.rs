//! The definition of the paths: the plain recursive walk over the whole graph of Yano et al.
//! (2011, figure 3). The incremental walk is held equal to it.

use std::collections::BTreeMap;

use super::paths::{PathHash, cost};
use crate::eval::testing::every_kind_of_evaluator;
use crate::eval::{Family, FeatureSink, Graph, Node};
use crate::shogi::testing::random_positions;
use crate::shogi::{Bitboard, Color, PieceKind};

/// How many times each hashed weight counts for Black, in 256ths.
type Amounts = BTreeMap<usize, i32>;

fn count(graph: &Graph, side: Color, path: &[Node], amounts: &mut Amounts) {
    let hash = path.iter().map(|&node| PathHash::of(node)).reduce(|a, b| a ^ b).unwrap();
    *amounts.entry(hash.key(side).slot(graph.settings())).or_default() +=
        side.sign() * graph.decay(path.len());
}

fn walk(graph: &Graph, nodes: &[Node], path: &mut Vec<Node>, costs: [i32; 2], amounts: &mut Amounts) {
    let tip = path[path.len() - 1];
    // A path and its reverse are one path.
    if path.len() > 2 && path[0] < tip {
        count(graph, if costs[0] < costs[1] { Color::Black } else { Color::White }, path, amounts);
    }
    for &next in nodes {
        if path.len() == usize::from(graph.settings().path_nodes) || path.contains(&next) {
            continue;
        }
        let edge = graph.connectivity().between(tip, next);
        let costs = Color::ALL.map(|side| costs[side] + cost(edge.connectivity(side)));
        if costs[0].min(costs[1]) <= cost(graph.settings().threshold) {
            path.push(next);
            walk(graph, nodes, path, costs, amounts);
            path.pop();
        }
    }
}

fn defined_amounts(graph: &Graph, nodes: &[Node]) -> Amounts {
    let mut amounts = Amounts::new();
    for &first in nodes {
        if graph.settings().has_long_paths() {
            walk(graph, nodes, &mut vec![first], [0, 0], &mut amounts);
        } else if first.piece().kind() == PieceKind::King {
            let others = || nodes.iter().copied().filter(|&node| node != first);
            for (second, third) in others().flat_map(|a| others().map(move |b| (a, b))).filter(|(a, b)| a < b)
            {
                count(graph, first.piece().color(), &[first, second, third], &mut amounts);
            }
        }
    }
    amounts
}

#[derive(Default)]
struct Hashed {
    amounts: Amounts,
    longest: usize,
}

impl FeatureSink for Hashed {
    fn feature(&mut self, index: usize, amount: f32, _: f32) {
        if let Some(slot) = index.checked_sub(Family::Hashed.start()) {
            *self.amounts.entry(slot).or_default() += (amount * 256.0) as i32;
        }
    }

    fn hashed(&mut self, _: crate::eval::PathKey, nodes: usize) {
        self.longest = self.longest.max(nodes);
    }
}

#[test]
fn the_incremental_paths_are_those_of_the_plain_walk() {
    let non_zero = |amounts: Amounts| amounts.into_iter().filter(|entry| entry.1 != 0).collect::<Vec<_>>();
    for graph in every_kind_of_evaluator().iter().map(|evaluator| evaluator.graph()) {
        let (settings, mut longest) = (graph.settings(), 0);
        if !settings.uses(Family::Hashed) || settings.threshold > 0.5 {
            continue;
        }
        for near in random_positions(14, 750).chunks(50) {
            let mut listed = Hashed::default();
            let snapshot = graph.base_features(&near[0], &mut listed);
            graph.features_beyond(&snapshot, &near[2], Bitboard::ALL, &mut listed);
            longest = longest.max(listed.longest);
            assert_eq!(
                non_zero(listed.amounts),
                non_zero(defined_amounts(graph, &settings.nodes_of(&near[2])))
            );
        }
        assert_eq!(longest, if settings.has_king_triples() { 3 } else { settings.path_nodes.into() });
    }
}
