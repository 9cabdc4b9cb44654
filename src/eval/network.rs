//! A small network over each king's view of the board, for what no sum of patterns can say.
//!
//! Each labelled square and each piece adds a row of lanes to a king's accumulator, as with king
//! paths. Both accumulators, clipped and squared, and both kings' circumstances feed one hidden layer.

use super::king_paths::{self, CIRCUMSTANCES, Circumstances, ONCE};
use super::label::{LABELS, Label};
use super::squares::KingView;
use super::table::Row;
use super::{Node, WEIGHT_STEPS};
use crate::shogi::{Color, Square};
use crate::system::memory::large_table;

pub const LANES: usize = 32;
pub const HIDDEN: usize = 16;
/// The mover's lanes and the other side's, then their circumstances likewise.
pub const INPUTS: usize = 2 * (LANES + CIRCUMSTANCES);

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
/// What a circumstance that counts once is as an input.
pub const CIRCUMSTANCE_INPUT: f32 = 0.25;

/// Sums wrap, so that the order of rows does not matter. Whole sums are far from doing so.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(super) struct Lanes(pub [i16; LANES]);

impl Default for Lanes {
    fn default() -> Lanes {
        Lanes([0; LANES])
    }
}

impl Lanes {
    fn of(weights: &[i16]) -> Lanes {
        Lanes(std::array::from_fn(|lane| weights[lane]))
    }

    #[inline(always)]
    pub fn add(&mut self, row: &Lanes) {
        self.0 = std::array::from_fn(|lane| self.0[lane].wrapping_add(row.0[lane]));
    }

    #[inline(always)]
    pub fn subtract(&mut self, row: &Lanes) {
        self.0 = std::array::from_fn(|lane| self.0[lane].wrapping_sub(row.0[lane]));
    }
}

/// The number of a piece's row, from the seat of `owner`'s king.
#[inline(always)]
pub(super) fn placement(owner: Color, king: Square, node: Node) -> usize {
    let images = node.images();
    let (seen, mirrored) = (images[2 * owner.index()], images[2 * owner.index() + 1]);
    match king.seen_by(owner).file() {
        0..4 => seen.index(),
        // A king on the middle file has no near side, so it has rows of its own.
        4 => Node::COUNT + seen.min(mirrored).index(),
        _ => mirrored.index(),
    }
}

/// The start of the row that goes with the one of king paths at `start`, each within its own family.
#[inline(always)]
pub fn row_beside(start: usize) -> usize {
    start / CIRCUMSTANCES * LANES
}

pub(super) fn placement_row(owner: Color, king: Square, node: Node) -> usize {
    (PLACEMENT_ROWS + placement(owner, king, node)) * LANES
}

/// The weights, folded for play.
pub(super) struct Network {
    /// By offset and label.
    pub squares: Vec<Row<Lanes, LABELS>>,
    placements: Vec<Lanes>,
    hidden: Box<[[i16; INPUTS]; HIDDEN]>,
    biases: [i16; HIDDEN],
    output: [i16; HIDDEN],
}

impl Network {
    pub fn new(weights: &[i16]) -> Network {
        let mut squares: Vec<Row<Lanes, LABELS>> = large_table(king_paths::OFFSETS);
        for (offset, row) in squares.iter_mut().enumerate() {
            for (label, folded) in Label::all().zip(&mut row.0) {
                king_paths::rows(offset, label, |start| {
                    folded.add(&Lanes::of(&weights[row_beside(start)..]))
                });
            }
        }
        Network {
            squares,
            placements: weights[PLACEMENT_ROWS * LANES..HIDDEN_WEIGHTS]
                .chunks(LANES)
                .map(Lanes::of)
                .collect(),
            hidden: Box::new(std::array::from_fn(|unit| {
                std::array::from_fn(|input| weights[HIDDEN_WEIGHTS + unit * INPUTS + input])
            })),
            biases: std::array::from_fn(|unit| weights[HIDDEN_BIASES + unit]),
            output: std::array::from_fn(|unit| weights[OUTPUT_WEIGHTS + unit]),
        }
    }

    #[inline(always)]
    pub fn square(&self, view: KingView, square: Square, label: Label) -> &Lanes {
        let cell = view.cell(square, label);
        &self.squares[cell.offset].0[cell.label.index()]
    }

    #[inline(always)]
    pub fn placement(&self, owner: Color, king: Square, node: Node) -> &Lanes {
        &self.placements[placement(owner, king, node)]
    }

    /// For the side to move, in steps of 1/[`WEIGHT_STEPS`] point. That side's king is the first of each two.
    #[inline(always)]
    pub fn steps(&self, lanes: [&Lanes; 2], circumstances: [&Circumstances; 2]) -> i64 {
        let inputs = inputs(lanes, circumstances);
        let mut total = 0;
        for unit in 0..HIDDEN {
            total += i64::from(self.activation(unit, &inputs)) * i64::from(self.output[unit]);
        }
        total >> UNIT.ilog2()
    }

    #[inline(always)]
    fn activation(&self, unit: usize, inputs: &[i16; INPUTS]) -> i32 {
        let mut sum = 0i32;
        for (&input, &weight) in inputs.iter().zip(&self.hidden[unit]) {
            sum = sum.wrapping_add(i32::from(input) * i32::from(weight));
        }
        ((sum >> INPUT_UNIT.ilog2()) + i32::from(self.biases[unit])).max(0)
    }

    /// With the same units active, the output is a constant plus a multiple of each lane.
    /// These are the multiples, in points, by which a score is shared out among the rows.
    pub fn lane_worths(&self, lanes: [&Lanes; 2], circumstances: [&Circumstances; 2]) -> [[f64; LANES]; 2] {
        let inputs = inputs(lanes, circumstances);
        let active: Vec<usize> = (0..HIDDEN).filter(|&unit| self.activation(unit, &inputs) > 0).collect();
        let worth = |input: usize, sum: i16| {
            let paths =
                active.iter().map(|&unit| f64::from(self.hidden[unit][input]) * f64::from(self.output[unit]));
            let points =
                paths.sum::<f64>() * f64::from(inputs[input]) / f64::from(INPUT_UNIT * UNIT * WEIGHT_STEPS);
            points / f64::from(sum.max(1))
        };
        [0, 1].map(|king| std::array::from_fn(|lane| worth(king * LANES + lane, lanes[king].0[lane])))
    }
}

#[inline(always)]
fn inputs(lanes: [&Lanes; 2], circumstances: [&Circumstances; 2]) -> [i16; INPUTS] {
    let mut inputs = [0i16; INPUTS];
    let (activations, amounts) = inputs.split_at_mut(2 * LANES);
    for (inputs, Lanes(sums)) in activations.as_chunks_mut::<LANES>().0.iter_mut().zip(lanes) {
        // The high half of a product is one instruction.
        *inputs = sums.map(|sum| {
            let clipped = i32::from(sum.clamp(0, UNIT as i16) << 4);
            ((clipped * clipped) >> 16) as i16
        });
    }
    for (inputs, amounts) in amounts.as_chunks_mut::<CIRCUMSTANCES>().0.iter_mut().zip(circumstances) {
        const FACTOR: i32 = (INPUT_UNIT as f32 * CIRCUMSTANCE_INPUT) as i32 / ONCE;
        *inputs = amounts.map(|amount| (amount * FACTOR) as i16);
    }
    inputs
}
