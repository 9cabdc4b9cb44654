//! The shared weights, and the tables that they are folded into for play.

use rayon::prelude::*;

use super::graph::Graph;
use super::king_paths::{self, CIRCUMSTANCES};
use super::king_ring::{self, HOLDINGS};
use super::label::{LABELS, Label};
use super::network::Network;
use super::pairs::TRAITS;
use super::squares::Cell;
use super::table::Row;
use super::visitor::WHOLE;
use super::{Family, Node, Settings, conventional_value};
use crate::shogi::PieceKind;
use crate::system::memory::large_table;

/// Weights are whole numbers of this fraction of a point.
pub const WEIGHT_STEPS: i32 = 16;

/// The sum of a pattern's weights: its worth, and its bonus for the side to move.
#[derive(Clone, Copy, Default)]
pub(super) struct Folded {
    pub worth: i16,
    pub turn: i16,
}

fn narrow(sum: i32) -> i16 {
    sum.clamp(-i32::from(i16::MAX), i16::MAX.into()) as i16
}

impl Folded {
    fn saturating(worth: i32, turn: i32) -> Folded {
        Folded { worth: narrow(worth), turn: narrow(turn) }
    }
}

/// The sum of a square's rows of king paths.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub(super) struct FoldedRow(pub [i16; CIRCUMSTANCES]);

/// The weights of a class of king ring, by holding.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub(super) struct RingRow(pub [Folded; HOLDINGS]);

type Grid<T, const LEN: usize> = Vec<Row<T, LEN>>;

/// A graph with its weights. Threads share one by reference.
pub struct Evaluator {
    graph: Graph,
    weights: Vec<i16>,
    pub(super) pairs: Grid<Folded, { Node::COUNT }>,
    /// By spot and label.
    pub(super) squares: Grid<Folded, LABELS>,
    /// By offset and label. Empty without king paths.
    pub(super) king_paths: Grid<FoldedRow, LABELS>,
    pub(super) rings: Vec<RingRow>,
    pub(super) network: Option<Network>,
}

impl Evaluator {
    /// All zero, to be filled in for [`Evaluator::new`].
    pub fn blank_weights(settings: &Settings) -> Vec<i16> {
        large_table(settings.weight_count())
    }

    pub fn new(graph: Graph, weights: Vec<i16>) -> Evaluator {
        assert_eq!(weights.len(), graph.settings().weight_count());
        let (pairs, squares) = (large_table(Node::COUNT), large_table(Cell::SPOTS));
        let king_paths = large_table(graph.king_paths_start().map_or(0, |_| king_paths::OFFSETS));
        let rings = vec![RingRow::default(); king_ring::PER_HOLDING];
        let mut evaluator = Evaluator { graph, weights, pairs, squares, king_paths, rings, network: None };
        evaluator.rewrite(|_| {});
        evaluator
    }

    /// An evaluator that knows only the conventional piece values.
    pub fn material(graph: Graph) -> Evaluator {
        let mut weights = Evaluator::blank_weights(graph.settings());
        for kind in PieceKind::ALL {
            weights[Family::Material.start() + kind.index()] =
                (conventional_value(kind) * WEIGHT_STEPS) as i16;
        }
        Evaluator::new(graph, weights)
    }

    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// Laid out by [`Family`], in steps of 1/[`WEIGHT_STEPS`].
    pub fn weights(&self) -> &[i16] {
        &self.weights
    }

    /// Changes the weights and folds them again.
    pub fn rewrite(&mut self, change: impl FnOnce(&mut [i16])) {
        change(&mut self.weights);
        let (graph, weights, traits) = (&self.graph, &self.weights[..], &TRAITS[..]);
        let decayed = |sum: i32| (sum * graph.decay(2) + sum.signum() * WHOLE / 2) / WHOLE;
        self.pairs.par_iter_mut().enumerate().for_each(|(a, row)| {
            let a = Node::from_index(a);
            for (b, folded) in Node::all().zip(&mut row.0) {
                let (mut worth, mut turn) = (0, 0);
                graph.families_of_pair(a, b).weights(traits, a, b, |index, sign, has_turn| {
                    worth += sign * i32::from(weights[index]);
                    turn += if has_turn { weights[index + 1].into() } else { 0 };
                });
                *folded = Folded::saturating(decayed(worth), decayed(turn));
            }
        });
        self.squares.par_iter_mut().enumerate().for_each(|(spot, row)| {
            for (label, folded) in Label::all().zip(&mut row.0) {
                let (mut worth, mut turn) = (0, 0);
                Cell::weights(spot, label, |index| {
                    worth += i32::from(weights[index]);
                    turn += i32::from(weights[index + 1]);
                });
                *folded = Folded::saturating(worth, turn);
            }
        });
        for (class, row) in self.rings.iter_mut().enumerate() {
            let indices: [usize; HOLDINGS] =
                std::array::from_fn(|holding| king_ring::with_holding(class, holding));
            *row = RingRow(indices.map(|index| Folded { worth: weights[index], turn: weights[index + 1] }));
        }
        self.network = graph.network_start().map(|start| Network::new(&weights[start..]));
        let family = &weights[graph.king_paths_start().unwrap_or_default()..];
        self.king_paths.par_iter_mut().enumerate().for_each(|(offset, row)| {
            for (label, folded) in Label::all().zip(&mut row.0) {
                let mut sums = [0; CIRCUMSTANCES];
                king_paths::rows(offset, label, |start| {
                    sums.iter_mut()
                        .zip(&family[start..])
                        .for_each(|(sum, &weight)| *sum += i32::from(weight));
                });
                *folded = FoldedRow(sums.map(narrow));
            }
        });
    }
}
