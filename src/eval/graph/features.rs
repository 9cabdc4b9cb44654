//! A position's patterns as a sparse vector over the weights, for learners.
//!
//! score = side × (worth · weights + Σ each king's rows · its gates) + turn · weights + the network,
//! where side is 1 if Black is to move.

use super::visitor::{FreshVisitor, Visitor, WHOLE};
use crate::eval::families::king_paths::{self, GATES, Gates, ONCE};
use crate::eval::families::king_ring::Ring;
use crate::eval::families::network;
use crate::eval::families::pairs::TRAITS;
use crate::eval::families::squares::Cell;
use crate::eval::graph::Graph;
use crate::eval::nnue::View;
use crate::eval::sums::pair_columns::PairColumns;
use crate::eval::{Family, Node, Settings, Snapshot};
use crate::shogi::{Bitboard, Color, Position, Square};
use crate::system::cpu::accelerated;

/// The Zobrist hash of a pattern of three or more nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PathKey(pub(in crate::eval) u64);

impl PathKey {
    /// Which of the hashed weights the pattern has.
    pub fn slot(self, settings: &Settings) -> usize {
        self.0 as usize & ((1 << settings.hash_bits) - 1)
    }
}

/// Receives features. An index can come more than once, and the amounts then add up.
pub trait FeatureSink {
    /// The weight at `index` counts `worth` times for Black, and the next one `turn` times for
    /// the side to move.
    fn feature(&mut self, index: usize, worth: f32, turn: f32);

    /// Many features at once.
    #[inline(always)]
    fn features(&mut self, features: impl Iterator<Item = (usize, f32, f32)>) {
        features.for_each(|(index, worth, turn)| self.feature(index, worth, turn));
    }

    /// The [`GATES`] weights from `index` are added `amount` times to the row of `owner`'s king,
    /// and any network's [`network::row_beside`] them to its accumulator.
    fn row(&mut self, _owner: Color, _index: usize, _amount: f32) {}

    /// The [`network::LANES`] weights from `index` are added `amount` times to the accumulator of `owner`'s king.
    fn lanes(&mut self, _owner: Color, _index: usize, _amount: f32) {}

    /// How many times each weight in the row of `owner`'s king counts for Black.
    fn gates(&mut self, _owner: Color, _amounts: [f32; GATES]) {}

    /// Announces a hashed pattern with its number of nodes.
    fn hashed(&mut self, _key: PathKey, _nodes: usize) {}
}

impl Graph {
    /// Lists the features that `position` shares with positions near it.
    /// With [`Graph::features_beyond`] they make up any position's features.
    pub fn base_features(&self, position: &Position, sink: &mut impl FeatureSink) -> Snapshot {
        let mut snapshot = Snapshot::empty();
        self.list_changes(&mut snapshot, position, Bitboard::ALL, sink);
        snapshot
    }

    /// Lists what `position` has beyond the base features of `base`'s position.
    /// `touched` must include every square whose occupant differs.
    pub fn features_beyond(
        &self,
        base: &Snapshot,
        position: &Position,
        touched: Bitboard,
        sink: &mut impl FeatureSink,
    ) {
        let mut snapshot = *base;
        self.list_changes(&mut snapshot, position, touched, sink);
        self.list_fresh(&snapshot, position, sink);
    }

    /// Lists the features of `snapshot`'s position that no other position inherits.
    pub fn list_fresh(&self, snapshot: &Snapshot, position: &Position, sink: &mut impl FeatureSink) {
        self.fresh_patterns(snapshot, position, &mut Lister::new(self, sink));
    }

    /// Brings `snapshot` to `position`, and lists the features that come and go on the way.
    #[inline(never)]
    pub fn list_changes(
        &self,
        snapshot: &mut Snapshot,
        position: &Position,
        touched: Bitboard,
        sink: &mut impl FeatureSink,
    ) {
        accelerated(
            #[inline(always)]
            || {
                let view = View { position, attacks: &position.attack_map() };
                self.advance(snapshot, view, touched, &mut Lister::new(self, sink))
            },
        );
    }
}

struct Lister<'a, S> {
    graph: &'a Graph,
    sink: &'a mut S,
    columns: PairColumns,
}

impl<'a, S: FeatureSink> Lister<'a, S> {
    #[inline(always)]
    fn new(graph: &'a Graph, sink: &'a mut S) -> Lister<'a, S> {
        Lister { graph, sink, columns: PairColumns::EMPTY }
    }

    #[inline(always)]
    fn plain_pairs(&mut self, node: Node, others: &[Node], amount: f32) {
        let traits = &TRAITS[..];
        self.columns.follow(others, traits);
        let first = &traits[node.index()];
        let (absolute, relative) = (self.columns.absolute(first), self.columns.relative(first));
        let count = others.len();
        self.sink.features(
            absolute.classes[..count]
                .iter()
                .zip(&absolute.signs)
                .map(|(&class, &sign)| (Family::PairAbsolute.start() + class as usize, amount * sign, 0.0)),
        );
        self.sink.features(
            relative.classes[..count]
                .iter()
                .zip(&relative.signs)
                .map(|(&class, &sign)| (Family::PairRelative.twin(class as usize), amount * sign, amount)),
        );
    }

    #[inline(always)]
    fn twin_times(&mut self, owner: Color, index: usize, sign: i32) {
        self.sink.feature(index, (sign * owner.sign()) as f32, sign as f32);
    }
}

impl<S: FeatureSink> Visitor for Lister<'_, S> {
    fn pairs(&mut self, node: Node, others: &[Node], sign: i32) {
        let amount = (sign * self.graph.decay(2)) as f32 / WHOLE as f32;
        if self.graph.has_plain_pairs() {
            return accelerated(
                #[inline(always)]
                || self.plain_pairs(node, others, amount),
            );
        }
        for &other in others {
            self.graph.families_of_pair(node, other).weights(&TRAITS, node, other, |index, sign, turn| {
                self.sink.feature(index, amount * sign as f32, if turn { amount } else { 0.0 })
            });
        }
    }

    #[inline(always)]
    fn squares(&mut self, owner: Color, cells: impl Iterator<Item = Cell>, sign: i32) {
        for Cell { spot, offset, label } in cells {
            Cell::weights(spot, label, |index| self.twin_times(owner, index, sign));
            if let Some(start) = self.graph.king_paths_start() {
                king_paths::rows(offset, label, |row| self.sink.row(owner, start + row, sign as f32));
            }
        }
    }

    fn placements(&mut self, owner: Color, king: Square, nodes: &[Node], sign: i32) {
        let Some(start) = self.graph.network_start() else { return };
        for &node in nodes {
            self.sink.lanes(owner, start + network::placement_row(owner, king, node), sign as f32);
        }
    }

    fn weight(&mut self, index: usize, amount: i32) {
        self.sink.feature(index, amount as f32 / WHOLE as f32, 0.0);
    }

    fn hashed(&mut self, key: PathKey, nodes: usize) {
        self.sink.hashed(key, nodes);
    }
}

impl<S: FeatureSink> FreshVisitor for Lister<'_, S> {
    fn gates(&mut self, amounts: [Gates; 2]) {
        for owner in Color::ALL {
            let for_black = |amount: i8| (owner.sign() * i32::from(amount)) as f32 / ONCE as f32;
            self.sink.gates(owner, amounts[owner].map(for_black));
        }
    }

    fn ring(&mut self, owner: Color, ring: &Ring) {
        ring.weights(|index| self.twin_times(owner, index, 1));
    }

    fn scaled(&mut self, index: usize, amount: i32) {
        self.weight(index, amount);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::eval::WEIGHT_STEPS;
    use crate::eval::testing::every_kind_of_evaluator;
    use crate::shogi::testing::random_positions;

    struct Product<'a> {
        weights: &'a [i16],
        settings: &'a Settings,
        side: f32,
        total: f32,
        rows: [[f32; GATES]; 2],
    }

    impl FeatureSink for Product<'_> {
        fn feature(&mut self, index: usize, worth: f32, turn: f32) {
            let family = Family::all().find(|family| family.range(self.settings).contains(&index)).unwrap();
            assert!(self.settings.uses(family), "{family:?}");
            let weight = |index: usize| {
                self.weights.get(index).map_or(0.0, |&steps| f32::from(steps) / WEIGHT_STEPS as f32)
            };
            self.total += self.side * worth * weight(index) + turn * weight(index + 1);
        }

        fn row(&mut self, owner: Color, index: usize, amount: f32) {
            for (sum, &steps) in self.rows[owner].iter_mut().zip(&self.weights[index..]) {
                *sum += amount * f32::from(steps) / WEIGHT_STEPS as f32;
            }
        }

        fn gates(&mut self, owner: Color, amounts: [f32; GATES]) {
            self.total += self.side
                * self.rows[owner].iter().zip(amounts).map(|(sum, amount)| sum * amount).sum::<f32>();
        }
    }

    #[test]
    fn features_times_weights_give_the_score() {
        for evaluator in every_kind_of_evaluator() {
            let (graph, weights) = (evaluator.graph(), evaluator.weights());
            for near in random_positions(13, 900).chunks(9) {
                let (base, position) = (&near[0], &near[3]);
                let side = position.side_to_move().sign() as f32;
                let mut product = Product {
                    weights,
                    settings: graph.settings(),
                    side,
                    total: 0.0,
                    rows: Default::default(),
                };
                let snapshot = graph.base_features(base, &mut product);
                graph.features_beyond(&snapshot, position, Bitboard::ALL, &mut product);
                let rounding = product.total + evaluator.network_points(position) as f32
                    - evaluator.evaluate(position).0 as f32;
                assert!(rounding.abs() < 5.0, "{rounding} in {position}");
            }
        }
    }
}
