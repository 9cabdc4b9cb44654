//! The network above its accumulators, in floating point, forward and backward.

use crate::eval::GATES;
use crate::eval::families::network::{
    CIRCUMSTANCE_INPUT, HIDDEN, HIDDEN_BIASES, HIDDEN_WEIGHTS, INPUTS, LANES, OUTPUT_WEIGHTS,
};
use crate::system::floats::{add_times, dot};

pub type Accumulator = [f32; LANES];

/// One position's pass through the network. In each array of two, the mover's king is first.
pub struct Head {
    inputs: [f32; INPUTS],
    hidden: [f32; HIDDEN],
}

impl Head {
    /// `weights` are the network's.
    #[inline(always)]
    pub fn forward(weights: &[f32], lanes: [&Accumulator; 2], gates: [[f32; GATES]; 2]) -> Head {
        let mut head = Head { inputs: [0.0; INPUTS], hidden: [0.0; HIDDEN] };
        let (activations, amounts) = head.inputs.split_at_mut(2 * LANES);
        for (inputs, sums) in activations.chunks_exact_mut(LANES).zip(lanes) {
            for (input, sum) in inputs.iter_mut().zip(sums) {
                let clipped = sum.clamp(0.0, 1.0);
                *input = clipped * clipped;
            }
        }
        for (input, amount) in amounts.iter_mut().zip(gates.as_flattened()) {
            *input = CIRCUMSTANCE_INPUT * amount;
        }
        for unit in 0..HIDDEN {
            let sum = dot(&head.inputs, &weights[HIDDEN_WEIGHTS + unit * INPUTS..][..INPUTS]);
            head.hidden[unit] = (sum + weights[HIDDEN_BIASES + unit]).max(0.0);
        }
        head
    }

    /// For the mover.
    #[inline(always)]
    pub fn points(&self, weights: &[f32]) -> f32 {
        dot(&self.hidden, &weights[OUTPUT_WEIGHTS..])
    }

    /// Adds the gradient of `derivative` × [`Head::points`] to `sums`, and gives that by each lane.
    #[inline(always)]
    pub fn backward(
        &self,
        weights: &[f32],
        lanes: [&Accumulator; 2],
        derivative: f32,
        sums: &mut [f32],
    ) -> [Accumulator; 2] {
        let mut by_lane = [[0.0; LANES]; 2];
        add_times::<HIDDEN>(&mut sums[OUTPUT_WEIGHTS..], derivative, &self.hidden);
        for unit in (0..HIDDEN).filter(|&unit| self.hidden[unit] > 0.0) {
            let (by_unit, row) =
                (derivative * weights[OUTPUT_WEIGHTS + unit], HIDDEN_WEIGHTS + unit * INPUTS);
            sums[HIDDEN_BIASES + unit] += by_unit;
            add_times::<INPUTS>(&mut sums[row..], by_unit, &self.inputs);
            add_times::<{ 2 * LANES }>(by_lane.as_flattened_mut(), by_unit, &weights[row..]);
        }
        for (derivatives, sums) in by_lane.iter_mut().zip(lanes) {
            for (derivative, &sum) in derivatives.iter_mut().zip(sums) {
                *derivative *= if (sum > 0.0) & (sum < 1.0) { 2.0 * sum } else { 0.0 };
            }
        }
        by_lane
    }
}
