//! A small network over each king's view of the board, for what no sum of patterns can say.
//!
//! Each labelled square and each piece adds a row of lanes to a king's accumulator, as with king
//! paths. Both accumulators, clipped and squared, and both kings' gates feed one hidden layer.

use super::king_paths::{self, GATES, Gates, ONCE};
use crate::eval::{Node, WEIGHT_STEPS};
use crate::shogi::{Color, Square};
use crate::system::memory::HugeArray;
use crate::system::simd::{Ints, Portable, Simd, Words};

pub const LANES: usize = 32;
pub const HIDDEN: usize = 16;
/// The mover's lanes and the other side's, then their gates likewise.
pub const INPUTS: usize = 2 * (LANES + GATES);

/// Where each part starts among the network's weights. The rows of labelled squares come first.
const PLACEMENT_ROWS: usize = king_paths::ROWS;
pub const HIDDEN_WEIGHTS: usize = (PLACEMENT_ROWS + 2 * Node::COUNT) * LANES;
pub const HIDDEN_BIASES: usize = HIDDEN_WEIGHTS + HIDDEN * INPUTS;
pub const OUTPUT_WEIGHTS: usize = HIDDEN_BIASES + HIDDEN;
pub const WEIGHTS: usize = OUTPUT_WEIGHTS + HIDDEN;

/// The weight that stands for 1. Output weights are in steps of a point, like those of patterns.
pub const UNIT: i32 = 1 << 10;
/// The input that stands for 1.
const INPUT_UNIT: i32 = 1 << 12;
/// What a gate that counts once is as an input.
pub const CIRCUMSTANCE_INPUT: f32 = 0.25;

/// Sums wrap, so that the order of rows does not matter. Whole sums are far from doing so.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::eval) struct Accumulator([Words; LANES / Words::LEN]);

impl Accumulator {
    pub fn of(weights: &[i16]) -> Accumulator {
        Accumulator(vectors(weights))
    }

    pub fn iter(&self) -> impl Iterator<Item = i16> {
        self.0.iter().flat_map(|words| words.0)
    }

    /// `sign` is 1 or -1.
    #[inline(always)]
    pub fn add_times(&mut self, simd: impl Simd, row: &Accumulator, sign: i32) {
        for (sums, &row) in self.0.iter_mut().zip(&row.0) {
            *sums = if sign > 0 { simd.add_words(*sums, row) } else { simd.subtract_words(*sums, row) };
        }
    }
}

fn vectors<const COUNT: usize>(weights: &[i16]) -> [Words; COUNT] {
    std::array::from_fn(|vector| Words(weights.as_chunks().0[vector]))
}

/// Where a king stands, from its own seat.
#[derive(Clone, Copy)]
enum Wing {
    Right,
    MiddleFile,
    Left,
}

impl Wing {
    const ALL: [Wing; 3] = [Wing::Right, Wing::MiddleFile, Wing::Left];

    #[inline(always)]
    fn of(owner: Color, king: Square) -> Wing {
        // Squares are numbered file by file.
        let square = king.seen_by(owner).index();
        Wing::ALL[usize::from(square >= 4 * 9) + usize::from(square >= 5 * 9)]
    }
}

const WINGS: usize = Wing::ALL.len();

/// The number of a piece's row, from the seat of `owner`'s king.
#[inline(always)]
fn placement(owner: Color, wing: Wing, node: Node) -> usize {
    let images = node.images();
    let (seen, mirrored) = (images[2 * owner.index()], images[2 * owner.index() + 1]);
    match wing {
        Wing::Right => seen.index(),
        // A king on the middle file has no near side, so it has rows of its own.
        Wing::MiddleFile => Node::COUNT + seen.min(mirrored).index(),
        Wing::Left => mirrored.index(),
    }
}

/// The start of the row that goes with the one of king paths at `start`, each within its own family.
#[inline(always)]
pub fn row_beside(start: usize) -> usize {
    start / GATES * LANES
}

pub(in crate::eval) fn placement_row(owner: Color, king: Square, node: Node) -> usize {
    (PLACEMENT_ROWS + placement(owner, Wing::of(owner, king), node)) * LANES
}

type Inputs = [Words; INPUTS / Words::LEN];

/// The weights, folded for play, but for the rows of squares, which lie beside those of king paths.
pub(in crate::eval) struct Network {
    /// By a king's owner and wing, and by node.
    placements: Box<HugeArray<Accumulator, { 2 * WINGS * Node::COUNT }>>,
    hidden: Box<[Inputs; HIDDEN]>,
    biases: [i32; HIDDEN],
    output: [i32; HIDDEN],
}

impl Network {
    pub fn new(weights: &[i16]) -> Network {
        let mut placements = HugeArray::boxed();
        for (seat, rows) in placements.chunks_mut(Node::COUNT).enumerate() {
            for (node, lanes) in Node::all().zip(rows) {
                let row = placement(Color::ALL[seat / WINGS], Wing::ALL[seat % WINGS], node);
                *lanes = Accumulator::of(&weights[(PLACEMENT_ROWS + row) * LANES..]);
            }
        }
        Network {
            placements,
            hidden: Box::new(std::array::from_fn(|unit| vectors(&weights[HIDDEN_WEIGHTS + unit * INPUTS..]))),
            biases: std::array::from_fn(|unit| weights[HIDDEN_BIASES + unit].into()),
            output: std::array::from_fn(|unit| weights[OUTPUT_WEIGHTS + unit].into()),
        }
    }

    /// The row of each node, for `owner`'s king.
    #[inline(always)]
    pub fn placements(&self, owner: Color, king: Square) -> &[Accumulator; Node::COUNT] {
        &self.placements.as_chunks().0[owner.index() * WINGS + Wing::of(owner, king) as usize]
    }

    /// For the side to move, in steps of 1/[`WEIGHT_STEPS`] point. That side's king is the first of each two.
    #[inline(always)]
    pub fn steps(&self, simd: impl Simd, lanes: [&Accumulator; 2], gates: [Gates; 2]) -> i64 {
        let (activations, mut total) = (self.activations(simd, &inputs(simd, lanes, gates)), 0);
        for (activation, weight) in activations.into_iter().zip(self.output) {
            total += i64::from(activation) * i64::from(weight);
        }
        total >> UNIT.ilog2()
    }

    #[inline(always)]
    fn activations(&self, simd: impl Simd, inputs: &Inputs) -> [i32; HIDDEN] {
        let mut sums = [0; HIDDEN];
        for (sums, units) in sums.as_chunks_mut().0.iter_mut().zip(self.hidden.as_chunks::<4>().0) {
            let mut products = [Ints::default(); 4];
            for (products, weights) in products.iter_mut().zip(units) {
                for (&inputs, &weights) in inputs.iter().zip(weights) {
                    *products = simd.add_ints(*products, simd.multiply_add(inputs, weights));
                }
            }
            *sums = simd.sums(products);
        }
        for (sum, bias) in sums.iter_mut().zip(self.biases) {
            *sum = ((*sum >> INPUT_UNIT.ilog2()) + bias).max(0);
        }
        sums
    }

    /// With the same units active, the output is a constant plus a multiple of each lane.
    /// These are the multiples, in points, by which a score is shared out among the rows.
    pub fn lane_worths(&self, lanes: [&Accumulator; 2], gates: [Gates; 2]) -> [Vec<f64>; 2] {
        let inputs = inputs(Portable, lanes, gates);
        let activations = self.activations(Portable, &inputs);
        let at =
            |vectors: &Inputs, input: usize| f64::from(vectors[input / Words::LEN].0[input % Words::LEN]);
        let worth = |(input, sum): (usize, i16)| {
            let active = (0..HIDDEN).filter(|&unit| activations[unit] > 0);
            let paths = active.map(|unit| at(&self.hidden[unit], input) * f64::from(self.output[unit]));
            let points =
                paths.sum::<f64>() * at(&inputs, input) / f64::from(INPUT_UNIT * UNIT * WEIGHT_STEPS);
            points / f64::from(sum.max(1))
        };
        [0, 1].map(|king| (king * LANES..).zip(lanes[king].iter()).map(worth).collect())
    }
}

#[inline(always)]
fn inputs(simd: impl Simd, [own, other]: [&Accumulator; 2], gates: [Gates; 2]) -> Inputs {
    const FACTOR: i16 = ((INPUT_UNIT as f32 * CIRCUMSTANCE_INPUT) as i32 / ONCE) as i16;
    [
        simd.clipped_squares(own.0[0], UNIT as i16),
        simd.clipped_squares(own.0[1], UNIT as i16),
        simd.clipped_squares(other.0[0], UNIT as i16),
        simd.clipped_squares(other.0[1], UNIT as i16),
        simd.bytes_as_words(gates[0], FACTOR),
        simd.bytes_as_words(gates[1], FACTOR),
    ]
}
