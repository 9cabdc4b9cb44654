//! Scores: an evaluator's tables, summed as a position changes.

pub(super) mod king_sums;
pub(super) mod pair_columns;
pub(super) mod path_sums;
pub(super) mod table;

use self::king_sums::KingSums;
use super::evaluator::Folded;
use super::families::king_paths::{self, Gates, ONCE};
use super::families::king_ring::Ring;
use super::families::king_zone::KingZone;
use super::families::squares::{Cell, Change, KingView};
use super::graph::node::NodeList;
use super::graph::visitor::{FreshVisitor, Visitor, WHOLE};
use super::nnue::View;
use super::{Evaluator, Node, Snapshot, WEIGHT_STEPS};
use crate::shogi::{AttackMap, Bitboard, Color, Position, Square};
use crate::system::cpu::vectorised;
use crate::system::memory::prefetch_in;
use crate::system::simd::{Ints, Simd};

/// A position's running sums, from which a later position's follow cheaply.
#[derive(Clone, Copy, Debug)]
pub struct PatternSums {
    snapshot: Snapshot,
    sums: Sums,
    pub(super) kings: [KingSums; 2],
}

#[derive(Clone, Copy, Debug, Default)]
struct Sums {
    for_black: i32,
    for_mover: i32,
    /// For Black, from weights that count by an amount.
    scaled: i64,
}

impl Sums {
    #[inline(always)]
    fn add_scaled(&mut self, weight: i16, amount: i32) {
        self.scaled += i64::from(amount * i32::from(weight));
    }
}

impl PatternSums {
    pub fn attacks(&self) -> &AttackMap {
        self.snapshot.attacks()
    }

    pub(super) fn gates(&self, position: &Position) -> [Gates; 2] {
        king_paths::gates(position, &KingZone::both(position, self.attacks()))
    }
}

impl Evaluator {
    /// Sums a position from nothing.
    pub fn sum_patterns(&self, view: View<'_>) -> PatternSums {
        let mut sums =
            PatternSums { snapshot: Snapshot::empty(), sums: Sums::default(), kings: Default::default() };
        self.advance_patterns(&mut sums, view, Bitboard::ALL);
        sums
    }

    /// Brings `sums` to another position. `touched` must include every square whose occupant differs.
    pub(super) fn advance_patterns(&self, sums: &mut PatternSums, view: View<'_>, touched: Bitboard) {
        vectorised!(|simd| self.advance_with(simd, sums, view, touched))
    }

    #[inline(always)]
    fn advance_with(&self, simd: impl Simd, evaluation: &mut PatternSums, view: View<'_>, touched: Bitboard) {
        let PatternSums { snapshot, sums, kings } = evaluation;
        let mut adder = Adder { simd, evaluator: self, sums: *sums, kings };
        self.graph().advance(snapshot, view, touched, &mut adder);
        *sums = adder.sums;
    }

    /// For the side to move in `position`, which `evaluation` must have been brought to.
    pub(super) fn pattern_points(&self, evaluation: &PatternSums, position: &Position) -> i32 {
        vectorised!(|simd| self.score_with(simd, evaluation, position))
    }

    #[inline(always)]
    fn score_with(&self, simd: impl Simd, evaluation: &PatternSums, position: &Position) -> i32 {
        let (mover, [black, white]) = (position.side_to_move(), &evaluation.kings);
        let mut scorer = Scorer {
            simd,
            evaluator: self,
            mover,
            sums: evaluation.sums,
            rings: Ints::default(),
            gates: Default::default(),
        };
        self.graph().fresh_patterns(&evaluation.snapshot, position, &mut scorer);
        let Scorer { sums, rings, gates, .. } = scorer;
        let [black_paths, white_paths, rings, _] = simd.sums([
            black.paths_under(simd, gates[Color::Black]),
            white.paths_under(simd, gates[Color::White]),
            rings,
            Ints::default(),
        ]);
        let scaled =
            sums.scaled + (i64::from(black_paths) - i64::from(white_paths)) * i64::from(WHOLE / ONCE);
        let for_black = i64::from(sums.for_black + black.worth - white.worth) + scaled / i64::from(WHOLE);
        let steps = for_black * i64::from(mover.sign())
            + i64::from(sums.for_mover + black.turn + white.turn + rings)
            + self.network_steps(simd, evaluation, &gates, mover);
        (steps / i64::from(WEIGHT_STEPS)) as i32
    }

    #[inline(always)]
    fn network_steps(
        &self,
        simd: impl Simd,
        evaluation: &PatternSums,
        gates: &[Gates; 2],
        mover: Color,
    ) -> i64 {
        let Some(network) = &self.network else { return 0 };
        let lanes = [&evaluation.kings[mover].lanes, &evaluation.kings[!mover].lanes];
        network.steps(simd, lanes, [gates[mover], gates[!mover]])
    }

    /// The network's part of the score, for the side to move.
    pub fn network_points(&self, position: &Position) -> f64 {
        let sums = self.sum_patterns(View { position, attacks: &position.attack_map() });
        self.network_points_beyond(&sums, position, Bitboard::EMPTY)
    }

    /// The same from the evaluation of a position nearby, with `touched` as for [`Evaluator::advance_patterns`].
    pub fn network_points_beyond(&self, base: &PatternSums, position: &Position, touched: Bitboard) -> f64 {
        if self.network.is_none() {
            return 0.0;
        }
        let mut evaluation = *base;
        self.advance_patterns(&mut evaluation, View { position, attacks: &position.attack_map() }, touched);
        let (gates, mover) = (evaluation.gates(position), position.side_to_move());
        vectorised!(|simd| self.network_steps(simd, &evaluation, &gates, mover)) as f64
            / f64::from(WEIGHT_STEPS)
    }
}

/// Follows the patterns that come and go.
struct Adder<'a, S> {
    simd: S,
    evaluator: &'a Evaluator,
    sums: Sums,
    kings: &'a mut [KingSums; 2],
}

impl<S: Simd> Visitor for Adder<'_, S> {
    #[inline(always)]
    fn pairs(&mut self, node: Node, others: &[Node], sign: i32) {
        let Some(pairs) = &self.evaluator.pairs else { return };
        for other in others {
            let folded = pairs[other.index()].0[node.index()];
            self.sums.for_black += sign * folded.worth();
            self.sums.for_mover += sign * folded.turn();
        }
    }

    #[inline(always)]
    fn replace_pairs(&mut self, gone: Node, come: Node, others: &NodeList) {
        // The table is symmetric. Reading it by column keeps a search within the rows of the
        // pieces that stay put, which fit the cache, rather than those of every move it tries.
        // No node is out of range, but saying so takes the bounds checks out of the loop.
        let (simd, [gone, come]) = (self.simd, [gone, come].map(|node| node.index().min(Node::COUNT - 1)));
        let Some(pairs) = &self.evaluator.pairs else { return };
        let (pairs, mut worths, mut turns) = (&***pairs, Ints::default(), Ints::default());
        let [for_worth, for_turn] =
            [Folded::new(1, 0), Folded::new(0, 1)].map(|only| simd.halves(Ints([only.0; _])));
        for others in others.padded().as_chunks::<{ Ints::LEN }>().0 {
            let (mut old, mut new) = (Ints::default(), Ints::default());
            for (lane, other) in others.iter().enumerate() {
                let row = &pairs[other.index()].0;
                (old.0[lane], new.0[lane]) = (row[gone].0, row[come].0);
            }
            for (sums, factors) in [(&mut worths, for_worth), (&mut turns, for_turn)] {
                *sums = simd.add_ints(*sums, simd.multiply_add(simd.halves(new), factors));
                *sums = simd.subtract_ints(*sums, simd.multiply_add(simd.halves(old), factors));
            }
        }
        let [worth, turn, ..] = simd.sums([worths, turns, worths, turns]);
        self.sums.for_black += worth;
        self.sums.for_mover += turn;
    }

    #[inline(always)]
    fn expect_node(&mut self, node: Node, others: &[Node], kings: [Option<Square>; 2]) {
        let Some(pairs) = &self.evaluator.pairs else { return };
        // The rows of the pieces that moved last are the ones that are not in the cache.
        for other in others.last_chunk().unwrap_or(&[Node::BLANK; NodeList::LATEST]) {
            prefetch_in(&pairs[..], other.index(), node.index() * size_of::<Folded>());
        }
        if let (Some(network), [Some(black), Some(white)]) = (&self.evaluator.network, kings) {
            prefetch_in(network.placements(Color::Black, black), node.index(), 0);
            prefetch_in(network.placements(Color::White, white), node.index(), 0);
        }
    }

    #[inline(always)]
    fn expect_square(&mut self, cell: Cell) {
        KingSums::expect(self.evaluator, cell);
    }

    #[inline(always)]
    fn replace_squares(&mut self, owner: Color, king: Square, changes: &[Change]) {
        self.kings[owner].replace_squares(self.simd, self.evaluator, KingView::new(owner, king), changes);
    }

    #[inline(always)]
    fn placements(&mut self, owner: Color, king: Square, nodes: &[Node], sign: i32) {
        self.kings[owner].count_placements(self.simd, self.evaluator, (owner, king), nodes, sign);
    }

    #[inline(always)]
    fn squares(&mut self, owner: Color, cells: impl Iterator<Item = Cell>, sign: i32) {
        self.kings[owner].count_squares(self.simd, self.evaluator, cells, sign);
    }

    #[inline(always)]
    fn forget_squares(&mut self, owner: Color) -> bool {
        self.kings[owner] = KingSums::default();
        true
    }

    #[inline(always)]
    fn weight(&mut self, index: usize, amount: i32) {
        self.sums.add_scaled(self.evaluator.weights()[index], amount);
    }
}

/// Adds the patterns that are looked up afresh.
struct Scorer<'a, S> {
    simd: S,
    evaluator: &'a Evaluator,
    mover: Color,
    sums: Sums,
    /// Their sum is for the side to move.
    rings: Ints,
    gates: [Gates; 2],
}

impl<S: Simd> FreshVisitor for Scorer<'_, S> {
    #[inline(always)]
    fn gates(&mut self, amounts: [Gates; 2]) {
        self.gates = amounts;
    }

    #[inline(always)]
    fn ring(&mut self, owner: Color, ring: &Ring) {
        let simd = self.simd;
        let factors =
            simd.halves(Ints(ring.holdings(Folded::new((owner.sign() * self.mover.sign()) as i16, 1).0)));
        for class in ring.classes {
            self.rings = simd.add_ints(self.rings, simd.multiply_add(self.evaluator.rings[class], factors));
        }
        let danger = &self.evaluator.weights()[ring.danger..][..2];
        self.sums.for_black += owner.sign() * i32::from(danger[0]);
        self.sums.for_mover += i32::from(danger[1]);
    }

    #[inline(always)]
    fn scaled(&mut self, index: usize, amount: i32) {
        self.sums.add_scaled(self.evaluator.weights()[index], amount);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::eval::testing::{every_kind_of_evaluator, material_evaluator};
    use crate::score::Score;
    use crate::shogi::Setup;
    use crate::shogi::testing::{position, random_positions};
    use crate::system::simd::Portable;

    #[test]
    fn material_is_counted_for_the_side_to_move() {
        let evaluator = material_evaluator();
        assert_eq!(evaluator.evaluate(&Position::start()), Score::ZERO);
        assert_eq!(evaluator.evaluate(&position("4k4/9/9/9/9/9/9/4+R4/4K4 w 2p")), Score(180 - 1170));
    }

    #[test]
    fn portable_code_gives_the_same_scores() {
        for evaluator in every_kind_of_evaluator() {
            let start = Position::start();
            let mut sums = evaluator.sum_patterns(View { position: &start, attacks: &start.attack_map() });
            for position in &random_positions(15, 300) {
                let view = View { position, attacks: &position.attack_map() };
                evaluator.advance_with(Portable, &mut sums, view, Bitboard::ALL);
                assert_eq!(evaluator.score_with(Portable, &sums, position), evaluator.evaluate(position).0);
            }
        }
    }

    #[test]
    fn mirroring_and_exchanging_colours_change_nothing() {
        for evaluator in every_kind_of_evaluator() {
            for position in random_positions(12, 900).into_iter().step_by(3) {
                let setup = position.setup();
                let at = |index| Square::from_index(index);
                let mirrored =
                    Setup { board: std::array::from_fn(|i| position.piece_at(at(i).mirrored())), ..setup };
                let exchanged = Setup {
                    board: std::array::from_fn(|i| {
                        position.piece_at(at(i).rotated()).map(|piece| piece.flipped())
                    }),
                    hands: [setup.hands[1], setup.hands[0]],
                    side_to_move: !setup.side_to_move,
                    ..setup
                };
                for image in [mirrored, exchanged] {
                    assert_eq!(
                        evaluator.evaluate(&image.validate().unwrap()),
                        evaluator.evaluate(&position),
                        "{position}"
                    );
                }
            }
        }
    }
}
