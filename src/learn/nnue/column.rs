//! One strip of lanes of every row of the first layer. Threads update columns apart, and each one's gradient fits
//! the cache.
//!
//! The rows are factorized: those of one piece at one offset, and those of one piece under the same attacks, also take
//! a step together. So a row that is seldom seen learns from its neighbours.

use std::sync::LazyLock;

use bytemuck::{cast_slice, cast_slice_mut};

use super::adam::{Moments, Step, WEIGHT_DECAY, to_byte, within};
use super::backward::{Gradient, Strip};
use crate::eval::nnue::inputs::{FACTORS, ROWS, factors_of};
use crate::eval::nnue::network::LANE_ONE;
use crate::system::memory::HugeTable;
use crate::system::wide::{F32x16, I8x32, Wide};

const GREATEST_WEIGHT: f32 = i8::MAX as f32 / LANE_ONE as f32;
/// The shares of the learning rate for a row's own step, and for each of its factors'.
const ROW_RATE: f32 = 0.7;
const FACTOR_RATE: f32 = 0.5;

static ROW_FACTORS: LazyLock<Vec<Option<[u16; 2]>>> = LazyLock::new(|| (0..ROWS).map(factors_of).collect());

pub struct Column {
    /// The rows, and then the factors, whose weights are their last steps.
    moments: HugeTable<Moments<Strip>>,
    pub rounded: Vec<I8x32>,
}

/// Room for a column's gradient: zeros, between steps.
pub struct ColumnSums(HugeTable<Strip>);

impl Default for ColumnSums {
    fn default() -> ColumnSums {
        ColumnSums(HugeTable::zeros(ROWS + FACTORS))
    }
}

#[inline(always)]
fn plus(simd: impl Wide, a: Strip, b: Strip) -> Strip {
    [simd.add(a[0], b[0]), simd.add(a[1], b[1])]
}

#[inline(always)]
fn is_zero(strip: &Strip) -> bool {
    cast_slice::<F32x16, u32>(strip).iter().fold(0, |any, bits| any | bits) == 0
}

/// Only what the batch has is updated.
#[inline(always)]
fn follow(step: Step, [weights, means, squares]: &mut Moments<Strip>, sum: &mut Strip) {
    if !is_zero(sum) {
        let floats = [cast_slice_mut(weights), cast_slice_mut(means), cast_slice_mut(squares)];
        step.take(floats, cast_slice(&std::mem::take(sum)));
    }
}

#[inline(always)]
fn round(weights: &Strip) -> I8x32 {
    let mut rounded = I8x32::ZERO;
    for (byte, &weight) in rounded.0.iter_mut().zip(cast_slice::<F32x16, f32>(weights)) {
        *byte = to_byte(within(weight, GREATEST_WEIGHT) * f32::from(LANE_ONE));
    }
    rounded
}

impl Column {
    pub fn new(rounded: Vec<I8x32>) -> Column {
        let mut moments = HugeTable::<Moments<Strip>>::zeros(ROWS + FACTORS);
        for ([weights, ..], bytes) in moments.iter_mut().zip(&rounded) {
            cast_slice_mut(weights)
                .copy_from_slice(&bytes.0.map(|byte| f32::from(byte) / f32::from(LANE_ONE)));
        }
        Column { moments, rounded }
    }

    /// For the column of that `strip`.
    #[inline(always)]
    pub fn step(
        &mut self,
        simd: impl Wide,
        strip: usize,
        parts: &[Gradient],
        sums: &mut ColumnSums,
        rate: f32,
    ) {
        let (sums, factor_sums) = sums.0.split_at_mut(ROWS);
        for part in parts {
            let ([gone, come], sources) = (&part.rows, &part.strips[strip][..]);
            for &[row, source] in gone {
                let (sum, [low, high]) = (&mut sums[usize::from(row)], sources[usize::from(source)]);
                *sum = [simd.sub(sum[0], low), simd.sub(sum[1], high)];
            }
            for &[row, source] in come {
                sums[usize::from(row)] = plus(simd, sums[usize::from(row)], sources[usize::from(source)]);
            }
        }
        for (&sum, factors) in sums.iter().zip(&*ROW_FACTORS) {
            for &factor in factors.iter().flatten() {
                factor_sums[usize::from(factor)] = plus(simd, factor_sums[usize::from(factor)], sum);
            }
        }
        let (rows, factors) = self.moments.split_at_mut(ROWS);
        for (moments, sum) in factors.iter_mut().zip(factor_sums) {
            moments[0] = Strip::default();
            follow(Step { rate: rate * FACTOR_RATE, decay: 0.0, greatest: 1.0 }, moments, sum);
        }
        let step = Step { rate: rate * ROW_RATE, decay: WEIGHT_DECAY, greatest: GREATEST_WEIGHT };
        for (((moments, sum), rounded), shared) in
            rows.iter_mut().zip(sums).zip(&mut self.rounded).zip(&*ROW_FACTORS)
        {
            for &factor in shared.iter().flatten() {
                moments[0] = plus(simd, moments[0], factors[usize::from(factor)][0]);
            }
            follow(step, moments, sum);
            *rounded = round(&moments[0]);
        }
    }

    pub fn state(&mut self) -> &mut [f32] {
        cast_slice_mut(&mut self.moments[..])
    }

    /// After the state has been written to.
    pub fn round_again(&mut self) {
        self.rounded
            .iter_mut()
            .zip(self.moments.iter())
            .for_each(|(rounded, [weights, ..])| *rounded = round(weights));
    }
}
