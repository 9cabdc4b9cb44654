//! The shared weights, and the tables that they are folded into for play.

use rayon::prelude::*;

use super::families::king_paths::{self, GATES};
use super::families::king_ring;
use super::families::label::{LABELS, Label};
use super::families::network::{Accumulator, Network, row_beside};
use super::families::pairs::TRAITS;
use super::families::squares::Cell;
use super::graph::Graph;
use super::graph::visitor::WHOLE;
use super::sums::table::Grid;
use super::{Base, Connectivity, Family, Node, Settings};
use crate::shogi::PieceKind;
use crate::shogi::conventional_value;
use crate::system::memory::{HugeArray, large_table};
use crate::system::simd::{Ints, Portable, Words};

/// Weights are whole numbers of this fraction of a point.
pub const WEIGHT_STEPS: i32 = 16;

/// The sum of a pattern's weights: its worth in the low half, and its bonus for the side to move in the high.
#[derive(Clone, Copy, Default)]
pub(super) struct Folded(pub i32);

fn narrow(sum: i32) -> i16 {
    sum.clamp(-i32::from(i16::MAX), i16::MAX.into()) as i16
}

impl Folded {
    #[inline(always)]
    pub const fn new(worth: i16, turn: i16) -> Folded {
        Folded(worth as u16 as i32 | (turn as i32) << 16)
    }

    fn saturating(worth: i32, turn: i32) -> Folded {
        Folded::new(narrow(worth), narrow(turn))
    }

    #[inline(always)]
    pub fn worth(self) -> i32 {
        (self.0 as i16).into()
    }

    #[inline(always)]
    pub fn turn(self) -> i32 {
        self.0 >> 16
    }
}

/// The sums of a square's rows: the network's and those of king paths, a cache line each.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct SquareRow {
    pub lanes: Accumulator,
    pub paths: [Ints; 2],
}

/// A graph with its weights, on top of any base network. Threads share one by reference.
/// It has a table only for the families that it uses.
pub struct Evaluator {
    base: Option<Base>,
    has_patterns: bool,
    graph: Graph,
    weights: Vec<i16>,
    /// The last row, of zeros, is [`Node::BLANK`]'s.
    pub(super) pairs: Option<Grid<Folded, { Node::COUNT + 1 }, { Node::COUNT }>>,
    /// By spot and label.
    pub(super) squares: Option<Grid<Folded, { Cell::SPOTS }, LABELS>>,
    /// By offset and label.
    pub(super) square_rows: Option<Grid<SquareRow, { king_paths::OFFSETS }, LABELS>>,
    /// For each class of king ring, by holding: the worth, then the bonus for the side to move.
    pub(super) rings: Box<[Words; king_ring::PER_HOLDING]>,
    pub(super) network: Option<Network>,
}

impl Evaluator {
    /// All zero, to be filled in for [`Evaluator::new`].
    pub fn blank_weights(settings: &Settings) -> Vec<i16> {
        large_table(settings.weight_count())
    }

    pub fn new(graph: Graph, weights: Vec<i16>) -> Evaluator {
        assert_eq!(weights.len(), graph.settings().weight_count());
        let mut evaluator = Evaluator {
            base: None,
            has_patterns: false,
            pairs: graph.has_pairs().then(HugeArray::boxed),
            squares: graph.has_squares().then(HugeArray::boxed),
            square_rows: graph.king_paths_start().map(|_| HugeArray::boxed()),
            graph,
            weights,
            rings: Box::new([Words::default(); _]),
            network: None,
        };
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

    /// An evaluator that is a network alone.
    pub fn of_base(base: Base) -> Evaluator {
        let graph = Graph::new(Settings { path_nodes: 2, ..Settings::paths_only() }, Connectivity::default());
        let weights = Evaluator::blank_weights(graph.settings());
        Evaluator::new(graph, weights).with_base(Some(base))
    }

    pub fn with_base(self, base: Option<Base>) -> Evaluator {
        Evaluator { base, ..self }
    }

    pub fn base(&self) -> Option<&Base> {
        self.base.as_ref()
    }

    /// Whether any weight is not zero.
    pub(super) fn has_patterns(&self) -> bool {
        self.has_patterns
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
        self.has_patterns = weights.iter().any(|&weight| weight != 0);
        let pairs = self.pairs.as_mut().map_or(&mut [][..], |pairs| &mut pairs[..Node::COUNT]);
        pairs.par_iter_mut().enumerate().for_each(|(a, row)| {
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
        let Some(squares) = &mut self.squares else { return };
        squares.par_iter_mut().enumerate().for_each(|(spot, row)| {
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
            row.0 = std::array::from_fn(|lane| weights[king_ring::with_holding(class, lane / 2) + lane % 2]);
        }
        let network = graph.network_start().map(|start| &weights[start..]);
        self.network = network.map(Network::new);
        let (Some(start), Some(square_rows)) = (graph.king_paths_start(), &mut self.square_rows) else {
            return;
        };
        let paths = &weights[start..];
        square_rows.par_iter_mut().enumerate().for_each(|(offset, row)| {
            for (label, folded) in Label::all().zip(&mut row.0) {
                *folded = SquareRow::fold(offset, label, paths, network);
            }
        });
    }
}

impl SquareRow {
    /// From the weights of the two families.
    fn fold(offset: usize, label: Label, paths: &[i16], network: Option<&[i16]>) -> SquareRow {
        let (mut row, mut sums) = (SquareRow::default(), [0; GATES]);
        king_paths::rows(offset, label, |start| {
            sums.iter_mut().zip(&paths[start..]).for_each(|(sum, &weight)| *sum += i32::from(weight));
            if let Some(network) = network {
                row.lanes.add_times(Portable, &Accumulator::of(&network[row_beside(start)..]), 1);
            }
        });
        let sums = sums.map(|sum| narrow(sum).into());
        SquareRow { paths: std::array::from_fn(|half| Ints(sums.as_chunks().0[half])), ..row }
    }
}
