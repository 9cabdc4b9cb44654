//! Positions that follow one another, as features: the first in full, and each other by how it
//! differs from the one before. A value is then a running sum, and a gradient a running sum backward.

use std::ops::Range;

use super::floats::Floats;
use super::head::{Accumulator, Head};
use crate::eval::families::network::{LANES, row_beside};
use crate::eval::{Family, FeatureSink, GATES, Graph, PathKey, Snapshot};
use crate::learn::optimise::{Row, Term};
use crate::shogi::{Bitboard, Color, Position};
use crate::system::cpu::accelerated;
use crate::system::floats::{add_times, dot};

type Gates = [[f32; GATES]; 2];

/// One thread's sums of derivatives, by weight.
pub struct Gradient {
    pub sums: Floats,
    /// The hashed weights that have any.
    pub hashed_slots: Vec<usize>,
}

impl Gradient {
    pub fn new(weights: usize) -> Gradient {
        Gradient { sums: Floats::new(weights), hashed_slots: Vec::new() }
    }
}

#[derive(Default)]
struct Entries {
    terms: Vec<Term>,
    hashed: Vec<PathKey>,
    /// By king: the rows of king paths, each with one of the network beside it, and the network's others.
    rows: [Vec<Row>; 2],
    lanes: [Vec<Row>; 2],
    gates: Gates,
}

impl FeatureSink for Entries {
    #[inline(always)]
    fn feature(&mut self, index: usize, worth: f32, turn: f32) {
        self.terms.push(Term { index: index as u32, amount: worth, by_turn: turn });
    }

    #[inline(always)]
    fn features(&mut self, features: impl Iterator<Item = (usize, f32, f32)>) {
        self.terms.extend(features.map(|(index, amount, by_turn)| Term {
            index: index as u32,
            amount,
            by_turn,
        }));
    }

    fn hashed(&mut self, key: PathKey, _: usize) {
        self.hashed.push(key);
    }

    #[inline(always)]
    fn row(&mut self, owner: Color, index: usize, amount: f32) {
        self.rows[owner].push(Row { index: index as u32, amount });
    }

    #[inline(always)]
    fn lanes(&mut self, owner: Color, index: usize, amount: f32) {
        self.lanes[owner].push(Row { index: index as u32, amount });
    }

    fn gates(&mut self, owner: Color, amounts: [f32; GATES]) {
        self.gates[owner] = amounts;
    }
}

/// One position's stretch of the entries.
struct Link {
    /// Those that later positions inherit, and those that they do not.
    terms: Range<usize>,
    fresh: Range<usize>,
    rows: [Range<usize>; 2],
    lanes: [Range<usize>; 2],
    gates: Gates,
    mover: Color,
}

/// Sums of weights on the way forward, and of derivatives on the way back.
struct Running {
    for_black: f32,
    for_mover: f32,
    rows: Gates,
    lanes: [Accumulator; 2],
}

impl Running {
    const ZERO: Running =
        Running { for_black: 0.0, for_mover: 0.0, rows: [[0.0; _]; 2], lanes: [[0.0; _]; 2] };
}

pub struct Chain<'a> {
    graph: &'a Graph,
    /// Empty without a network.
    network: Range<usize>,
    king_paths: usize,
    snapshot: Snapshot,
    entries: Entries,
    links: Vec<Link>,
    /// For each link: the derivative of the loss by its value, and by its lanes.
    derivatives: Vec<(f32, [Accumulator; 2])>,
}

#[inline(always)]
fn sum_terms(terms: &[Term], weights: &[f32]) -> (f32, f32) {
    let (mut for_black, mut for_mover) = (0.0, 0.0);
    for term in terms {
        for_black += term.amount * weights[term.index as usize];
        for_mover += term.by_turn * weights[term.index as usize | 1];
    }
    (for_black, for_mover)
}

#[inline(always)]
fn sum_rows<const N: usize>(rows: impl Iterator<Item = (usize, f32)>, weights: &[f32], total: &mut [f32; N]) {
    let mut sums = *total;
    for (start, amount) in rows {
        add_times::<N>(&mut sums, amount, &weights[start..]);
    }
    *total = sums;
}

#[inline(always)]
fn spread_terms(terms: &[Term], (for_black, for_mover): (f32, f32), sums: &mut [f32]) {
    for term in terms {
        sums[term.index as usize] += for_black * term.amount;
        sums[term.index as usize | 1] += for_mover * term.by_turn;
    }
}

#[inline(always)]
fn spread_rows<const N: usize>(
    rows: impl Iterator<Item = (usize, f32)>,
    derivatives: [f32; N],
    sums: &mut [f32],
) {
    for (start, amount) in rows {
        add_times::<N>(&mut sums[start..], amount, &derivatives);
    }
}

#[inline(always)]
fn starts(rows: &[Row]) -> impl Iterator<Item = (usize, f32)> {
    rows.iter().map(|row| (row.index as usize, row.amount))
}

impl<'a> Chain<'a> {
    pub fn new(graph: &'a Graph) -> Chain<'a> {
        Chain {
            graph,
            network: Family::NETWORK.range(graph.settings()),
            king_paths: Family::KING_PATHS.range(graph.settings()).start,
            snapshot: Snapshot::empty(),
            entries: Entries::default(),
            links: Vec::new(),
            derivatives: Vec::new(),
        }
    }

    pub fn clear(&mut self) {
        self.snapshot = Snapshot::empty();
        self.entries.terms.clear();
        self.entries.hashed.clear();
        self.entries.rows.iter_mut().chain(&mut self.entries.lanes).for_each(Vec::clear);
        self.links.clear();
    }

    /// `touched` must include every square whose occupant differs from the last position's.
    pub fn push(&mut self, position: &Position, touched: Bitboard) {
        let entries = &mut self.entries;
        let lens = |lists: &[Vec<Row>; 2]| lists.each_ref().map(Vec::len);
        let (terms, rows, lanes) = (entries.terms.len(), lens(&entries.rows), lens(&entries.lanes));
        self.graph.list_changes(&mut self.snapshot, position, touched, entries);
        let fresh = entries.terms.len();
        self.graph.list_fresh(&self.snapshot, position, entries);
        self.links.push(Link {
            terms: terms..fresh,
            fresh: fresh..entries.terms.len(),
            rows: Color::ALL.map(|owner| rows[owner]..entries.rows[owner].len()),
            lanes: Color::ALL.map(|owner| lanes[owner]..entries.lanes[owner].len()),
            gates: entries.gates,
            mover: position.side_to_move(),
        });
    }

    /// Gives `derivative` the number and the value, for its mover, of each position, and adds to
    /// `gradient` that of a loss with the derivatives returned.
    pub fn differentiate(
        &mut self,
        weights: &[f32],
        gradient: &mut Gradient,
        derivative: impl FnMut(usize, f32) -> f32,
    ) {
        accelerated(
            #[inline(always)]
            || self.forward(weights, &mut gradient.sums, derivative),
        );
        accelerated(
            #[inline(always)]
            || self.backward(&mut gradient.sums),
        );
        gradient.hashed_slots.extend(self.entries.hashed.iter().map(|key| key.slot(self.graph.settings())));
    }

    /// The network's rows that go with some of king paths.
    #[inline(always)]
    fn beside(&self, rows: &[Row]) -> impl Iterator<Item = (usize, f32)> {
        let (king_paths, network) = (self.king_paths, self.network.start);
        starts(rows).map(move |(start, amount)| (network + row_beside(start - king_paths), amount))
    }

    #[inline(always)]
    fn forward(&mut self, weights: &[f32], sums: &mut [f32], mut derivative: impl FnMut(usize, f32) -> f32) {
        let (entries, network, mut running) = (&self.entries, &weights[self.network.clone()], Running::ZERO);
        self.derivatives.clear();
        for (number, link) in self.links.iter().enumerate() {
            let (for_black, for_mover) = sum_terms(&entries.terms[link.terms.clone()], weights);
            running.for_black += for_black;
            running.for_mover += for_mover;
            for owner in Color::ALL {
                let rows = &entries.rows[owner][link.rows[owner].clone()];
                sum_rows(starts(rows), weights, &mut running.rows[owner]);
                if !network.is_empty() {
                    sum_rows(self.beside(rows), weights, &mut running.lanes[owner]);
                    sum_rows(
                        starts(&entries.lanes[owner][link.lanes[owner].clone()]),
                        weights,
                        &mut running.lanes[owner],
                    );
                }
            }
            let (for_black, for_mover) = sum_terms(&entries.terms[link.fresh.clone()], weights);
            let for_black =
                running.for_black + for_black + dot(running.rows.as_flattened(), link.gates.as_flattened());
            let linear = link.mover.sign() as f32 * for_black + running.for_mover + for_mover;
            if network.is_empty() {
                self.derivatives.push((derivative(number, linear), Running::ZERO.lanes));
                continue;
            }
            let kings = [link.mover, !link.mover];
            let lanes = kings.map(|owner| &running.lanes[owner]);
            let head = Head::forward(
                network,
                lanes,
                kings.map(|owner| link.gates[owner].map(|gate| gate * owner.sign() as f32)),
            );
            let derivative = derivative(number, linear + head.points(network));
            let mut by_lane = head.backward(network, lanes, derivative, &mut sums[self.network.clone()]);
            by_lane.swap(0, link.mover.index());
            self.derivatives.push((derivative, by_lane));
        }
    }

    #[inline(always)]
    fn backward(&self, sums: &mut [f32]) {
        let (entries, mut running) = (&self.entries, Running::ZERO);
        for (link, (derivative, by_lane)) in self.links.iter().zip(&self.derivatives).rev() {
            let for_black = derivative * link.mover.sign() as f32;
            spread_terms(&entries.terms[link.fresh.clone()], (for_black, *derivative), sums);
            running.for_black += for_black;
            running.for_mover += derivative;
            spread_terms(&entries.terms[link.terms.clone()], (running.for_black, running.for_mover), sums);
            for owner in Color::ALL {
                let rows = &entries.rows[owner][link.rows[owner].clone()];
                add_times::<GATES>(&mut running.rows[owner], for_black, &link.gates[owner]);
                spread_rows(starts(rows), running.rows[owner], sums);
                if !self.network.is_empty() {
                    add_times::<LANES>(&mut running.lanes[owner], 1.0, &by_lane[owner]);
                    spread_rows(self.beside(rows), running.lanes[owner], sums);
                    spread_rows(
                        starts(&entries.lanes[owner][link.lanes[owner].clone()]),
                        running.lanes[owner],
                        sums,
                    );
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::eval::families::network::HIDDEN_WEIGHTS;
    use crate::eval::testing::every_kind_of_evaluator;
    use crate::learn::value::floats::in_floats;
    use crate::shogi::testing::random_positions;

    /// The values of some positions of a game, and the gradient of the sum of each times its number.
    fn differentiate(graph: &Graph, weights: &[f32], positions: &[Position]) -> (Vec<f32>, Gradient) {
        let (mut chain, mut gradient, mut values) =
            (Chain::new(graph), Gradient::new(weights.len()), Vec::new());
        positions.iter().for_each(|position| chain.push(position, Bitboard::ALL));
        chain.differentiate(weights, &mut gradient, |number, value| {
            values.push(value);
            number as f32
        });
        (values, gradient)
    }

    #[test]
    fn values_are_the_evaluators_scores() {
        for evaluator in every_kind_of_evaluator() {
            let positions = random_positions(50, 300);
            let (values, _) = differentiate(evaluator.graph(), &in_floats(evaluator), &positions);
            for (value, position) in values.iter().zip(&positions) {
                assert!((value - evaluator.evaluate(position).0 as f32).abs() < 6.0, "{value} in {position}");
            }
        }
    }

    #[test]
    fn the_gradient_is_that_of_finite_differences() {
        const NUDGE: f32 = 0.004;
        let (evaluator, positions) = (&every_kind_of_evaluator()[5], &random_positions(51, 80)[72..]);
        let (graph, mut weights) = (evaluator.graph(), in_floats(evaluator));
        let (_, gradient) = differentiate(graph, &weights, positions);
        let network = Family::NETWORK.range(graph.settings());
        let stretches = Family::all()
            .filter(|&family| graph.settings().uses(family))
            .map(|family| family.range(graph.settings()));
        for stretch in stretches.chain(std::iter::once(network.start..network.start + HIDDEN_WEIGHTS)) {
            let index = stretch.clone().max_by_key(|&index| gradient.sums[index].abs().to_bits()).unwrap();
            let (nudge, weight) = (if network.contains(&index) { NUDGE } else { 10.0 }, weights[index]);
            let [below, above] = [-nudge, nudge].map(|change| {
                weights[index] = weight + change;
                let values = differentiate(graph, &weights, positions).0;
                values.iter().enumerate().map(|(number, value)| number as f32 * value).sum::<f32>()
            });
            weights[index] = weight;
            let (measured, derivative) = ((above - below) / (2.0 * nudge), gradient.sums[index]);
            assert!(
                (measured - derivative).abs() <= 0.05 * derivative.abs(),
                "{stretch:?}: {measured} and {derivative}"
            );
        }
    }
}
