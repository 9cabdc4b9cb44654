//! A layer of byte weights over byte inputs, most of which are zero.

use bytemuck::cast_slice;

use crate::system::wide::{I8x64, I32x16, U8x64, Wide};

const QUAD: usize = 4;

/// It has 16 outputs for each of `N`.
#[derive(Clone, PartialEq)]
pub struct Dense<const N: usize> {
    /// For each four inputs, their weights in each output.
    weights: Vec<[I8x64; N]>,
    biases: [I32x16; N],
}

impl<const N: usize> Dense<N> {
    pub const OUTPUTS: usize = N * I32x16::LEN;

    /// `weight` is asked for an input and an output. `inputs` is a multiple of 64.
    pub fn new(inputs: usize, weight: impl Fn(usize, usize) -> i8, bias: impl Fn(usize) -> i32) -> Dense<N> {
        use std::array::from_fn;
        let of_quad = |quad: usize| {
            from_fn(|vector| {
                I8x64(from_fn(|at| weight(quad * QUAD + at % QUAD, vector * I32x16::LEN + at / QUAD)))
            })
        };
        Dense {
            weights: (0..inputs / QUAD).map(of_quad).collect(),
            biases: from_fn(|vector| I32x16(from_fn(|lane| bias(vector * I32x16::LEN + lane)))),
        }
    }

    pub fn weight(&self, input: usize, output: usize) -> i8 {
        self.weights[input / QUAD][output / I32x16::LEN].0[output % I32x16::LEN * QUAD + input % QUAD]
    }

    /// No input may be above 127.
    #[inline(always)]
    pub fn apply(&self, simd: impl Wide, inputs: &[U8x64]) -> [I32x16; N] {
        const QUADS: usize = u64::BITS as usize;
        // Two sums take turns, so that a product need not wait for the one before.
        let (mut sums, mut others) = (self.biases, [I32x16::ZERO; N]);
        for (inputs, weights) in inputs.chunks(QUADS / I32x16::LEN).zip(self.weights.chunks(QUADS)) {
            let (quads, mut active): (&[u32], u64) = (cast_slice(inputs), 0);
            for (vector, &inputs) in inputs.iter().enumerate() {
                active |= u64::from(simd.non_zero_quads(inputs)) << (vector * I32x16::LEN);
            }
            let weights = &weights[..quads.len()];
            while active != 0 {
                let quad = active.trailing_zeros() as usize;
                for (sums, &weights) in sums.iter_mut().zip(&weights[quad]) {
                    *sums = simd.dot(*sums, quads[quad], weights);
                }
                (sums, others, active) = (others, sums, active & (active - 1));
            }
        }
        for (sums, others) in sums.iter_mut().zip(others) {
            *sums = simd.add_i32(*sums, others);
        }
        sums
    }
}
