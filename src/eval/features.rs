//! A position's patterns as a sparse vector over the weights, for learners.
//!
//! score = side × (worth · weights) + turn · weights, where side is 1 if Black is to move.

use super::graph::{Graph, Snapshot, Visitor, WHOLE};
use super::pairs::TRAITS;
use super::squares::Cell;
use super::{Node, Settings};
use crate::shogi::{Bitboard, Color, Position};

/// The Zobrist hash of a pattern of three or more nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PathKey(pub(super) u64);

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

    /// Announces a hashed pattern with its number of nodes.
    fn hashed(&mut self, _key: PathKey, _nodes: usize) {}
}

impl Graph {
    /// Lists the features that `position` shares with positions near it.
    /// With [`Graph::features_beyond`] they make up any position's features.
    pub fn base_features(&self, position: &Position, sink: &mut impl FeatureSink) -> Snapshot {
        let mut snapshot = Snapshot::empty();
        self.advance(&mut snapshot, position, Bitboard::ALL, &mut Lister { graph: self, sink });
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
        let (mut snapshot, mut lister) = (base.clone(), Lister { graph: self, sink });
        self.advance(&mut snapshot, position, touched, &mut lister);
        self.fresh_patterns(&snapshot, position, &mut lister);
    }
}

struct Lister<'a, S> {
    graph: &'a Graph,
    sink: &'a mut S,
}

impl<S: FeatureSink> Lister<'_, S> {
    #[inline(always)]
    fn twin_times(&mut self, owner: Color, index: usize, sign: i32) {
        self.sink.feature(index, (sign * owner.sign()) as f32, sign as f32);
    }
}

impl<S: FeatureSink> Visitor for Lister<'_, S> {
    fn pairs(&mut self, node: Node, others: &[Node], sign: i32) {
        let (amount, traits) = ((sign * self.graph.decay(2)) as f32 / WHOLE as f32, &TRAITS[..]);
        for &other in others {
            let list = |index, sign: i32, turn: bool| {
                self.sink.feature(index, amount * sign as f32, if turn { amount } else { 0.0 })
            };
            self.graph.families_of_pair(node, other).weights(traits, node, other, list);
        }
    }

    #[inline(always)]
    fn square(&mut self, owner: Color, cell: Cell, sign: i32) {
        cell.weights(|index| self.twin_times(owner, index, sign));
    }

    fn twin(&mut self, owner: Color, index: usize) {
        self.twin_times(owner, index, 1);
    }

    fn weight(&mut self, index: usize, amount: i32) {
        self.sink.feature(index, amount as f32 / WHOLE as f32, 0.0);
    }

    fn hashed(&mut self, key: PathKey, nodes: usize) {
        self.sink.hashed(key, nodes);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::eval::testing::every_kind_of_evaluator;
    use crate::eval::{Family, WEIGHT_STEPS};
    use crate::shogi::testing::random_positions;

    struct Product<'a> {
        weights: &'a [i16],
        settings: &'a Settings,
        side: f32,
        total: f32,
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
    }

    #[test]
    fn features_times_weights_give_the_score() {
        for evaluator in every_kind_of_evaluator() {
            let (graph, weights) = (evaluator.graph(), evaluator.weights());
            for near in random_positions(13, 900).chunks(9) {
                let (base, position) = (&near[0], &near[3]);
                let side = position.side_to_move().sign() as f32;
                let mut product = Product { weights, settings: graph.settings(), side, total: 0.0 };
                let snapshot = graph.base_features(base, &mut product);
                graph.features_beyond(&snapshot, position, Bitboard::ALL, &mut product);
                let rounding = product.total - evaluator.evaluate(position).0 as f32;
                assert!(rounding.abs() < 5.0, "{rounding} in {position}");
            }
        }
    }
}
