//! The networks of YaneuraOu's `nn.bin` files, which give exactly its scores.

mod file;
mod inputs;

use bytemuck::{cast_slice, cast_slice_mut};

pub use file::ForeignError;
use inputs::InputSet;

use super::dense::Dense;
use super::transformer::{Changes, Sums, Transformer};
use super::{Nnue, View};
use crate::shogi::{Bitboard, Color, Position};
use crate::system::wide::{I16x32, I32x16, U8x64, Wide};

/// The most that a unit passes on.
const UNIT_ONE: i16 = 127;
const WEIGHT_BITS: u32 = 6;
const MOST_UNITS: usize = 128;

/// A hidden layer's activations, and then zeros.
type Units = [U8x64; MOST_UNITS / U8x64::LEN];

pub struct ForeignNetwork {
    inputs: InputSet,
    /// The CRC-32 of its file.
    fingerprint: u32,
    transformer: Transformer<I16x32>,
    /// Each in blocks of outputs.
    hidden: [Vec<Dense<2>>; 2],
    output: [i8; MOST_UNITS],
    output_bias: i32,
}

impl ForeignNetwork {
    pub fn fingerprint(&self) -> u32 {
        self.fingerprint
    }
}

#[inline(always)]
fn activations(simd: impl Wide, layer: &[Dense<2>], inputs: &[U8x64]) -> Units {
    let mut units = Units::default();
    let blocks = cast_slice_mut::<U8x64, u8>(&mut units).as_chunks_mut::<{ Dense::<2>::OUTPUTS }>().0;
    for (block, units) in layer.iter().zip(blocks) {
        let sums = block.apply(simd, inputs);
        for (unit, &sum) in units.iter_mut().zip(cast_slice::<I32x16, i32>(&sums)) {
            *unit = (sum >> WEIGHT_BITS).clamp(0, UNIT_ONE.into()) as u8;
        }
    }
    units
}

impl Nnue for ForeignNetwork {
    type Weights = I16x32;

    #[inline(always)]
    fn transformer(&self) -> &Transformer<I16x32> {
        &self.transformer
    }

    #[inline(always)]
    fn king_bucket(&self, position: &Position, seat: Color) -> usize {
        self.inputs.bucket(position, seat)
    }

    #[inline(always)]
    fn inputs(&self, view: View<'_>, seat: Color, changes: &mut Changes) {
        self.inputs.active(view.position, seat, changes);
    }

    #[inline(always)]
    fn changes(&self, old: View<'_>, new: View<'_>, touched: Bitboard, seat: Color, changes: &mut Changes) {
        self.inputs.changes(old.position, new.position, touched, seat, changes);
    }

    /// Before it is divided by `FV_SCALE`.
    #[inline(always)]
    fn output(&self, simd: impl Wide, sums: [&[Sums]; 2], _: i32, scratch: &mut [U8x64]) -> i32 {
        let (one, half) = (I16x32([UNIT_ONE; _]), scratch.len() / 2);
        for (sums, inputs) in sums.into_iter().zip(scratch.chunks_mut(half)) {
            for (&[low, high], inputs) in sums.as_flattened().as_chunks().0.iter().zip(inputs) {
                *inputs = simd.narrow(simd.min_i16(low, one), simd.min_i16(high, one));
            }
        }
        let second = activations(simd, &self.hidden[1], &activations(simd, &self.hidden[0], scratch));
        let mut output = self.output_bias;
        for (&unit, weight) in cast_slice::<U8x64, u8>(&second).iter().zip(self.output) {
            output = output.wrapping_add(i32::from(unit) * i32::from(weight));
        }
        output
    }
}
