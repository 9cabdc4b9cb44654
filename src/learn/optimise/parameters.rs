//! The weights being learned, with what an optimiser keeps beside each.

use std::ops::Range;

use rayon::prelude::*;

use super::Stage;
use super::gradient::{BLOCK, BLOCKS_PER_TASK, Sums};
use crate::system::memory::large_table;

/// What to learn.
pub struct Problem {
    /// w0: where learning starts.
    pub start: Vec<f32>,
    /// Multiples of the step size for stretches of weights that begin on a [`BLOCK`].
    /// Weights in none of them are frozen.
    pub rates: Vec<(Range<usize>, f32)>,
    /// C: the loss of a whole pass gains C/2 × |w - w0|².
    pub prior: f32,
    /// The same number gives the same result.
    pub threads: usize,
}

/// One weight that the batch has a gradient for.
pub struct Touched<'a, const KEPT: usize, const SUMS: usize> {
    pub weight: &'a mut f32,
    pub kept: &'a mut [f32; KEPT],
    pub sums: [f32; SUMS],
    pub rate: f32,
    pub start: f32,
    /// The prior's strength over all batches since this weight was last touched. Charging it
    /// only then keeps a step as sparse as its gradient.
    pub pull: f32,
}

impl<const KEPT: usize, const SUMS: usize> Touched<'_, KEPT, SUMS> {
    /// Steps against `derivative`, and toward the start by an implicit step that cannot overshoot.
    pub fn descend(&mut self, derivative: f32, step_size: f32) {
        *self.weight -= step_size * (derivative + self.prior_derivative()) / (1.0 + step_size * self.pull);
    }

    pub fn prior_derivative(&self) -> f32 {
        self.pull * (*self.weight - self.start)
    }
}

/// `KEPT` numbers beside each weight, all starting at zero.
pub struct Parameters<const KEPT: usize> {
    pub weights: Vec<f32>,
    pub kept: Vec<[f32; KEPT]>,
    /// In passes. It and `start` are empty without a prior.
    last_touched: Vec<f32>,
    start: Vec<f32>,
    block_rates: Vec<f32>,
    prior: f32,
}

impl<const KEPT: usize> Parameters<KEPT> {
    pub fn new(problem: Problem) -> Parameters<KEPT>
    where
        [f32; KEPT]: Default,
    {
        let Problem { start, rates, prior, .. } = problem;
        let count = start.len().next_multiple_of(BLOCK);
        let mut weights = large_table(count);
        weights[..start.len()].copy_from_slice(&start);
        let mut block_rates = vec![0.0; count / BLOCK];
        for (range, rate) in rates {
            assert_eq!(range.start % BLOCK, 0);
            block_rates[range.start / BLOCK..range.end.div_ceil(BLOCK)].fill(rate);
        }
        let (last_touched, start) = if prior > 0.0 { (vec![0.0; count], start) } else { Default::default() };
        Parameters { weights, kept: large_table(count), last_touched, start, block_rates, prior }
    }

    /// Calls `update` for each weight that has sums and is not frozen, and empties the sums.
    pub fn update<const SUMS: usize>(
        &mut self,
        sums: &mut Sums<SUMS>,
        stage: Stage,
        update: impl Fn(Touched<'_, KEPT, SUMS>) + Sync,
    ) {
        const TASK: usize = BLOCKS_PER_TASK * BLOCK;
        let mut clocks: Vec<&mut [f32]> = self.last_touched.chunks_mut(TASK).collect();
        clocks.resize_with(self.weights.len().div_ceil(TASK), Default::default);
        let tasks = self
            .weights
            .par_chunks_mut(TASK)
            .zip(self.kept.par_chunks_mut(TASK))
            .zip(clocks)
            .zip(sums.tasks());
        tasks.enumerate().for_each(|(task, (((weights, kept), clocks), (blocks, touched)))| {
            for (block, touched) in touched.iter_mut().enumerate().filter(|(_, touched)| **touched) {
                *touched = false;
                let rate = self.block_rates[task * BLOCKS_PER_TASK + block];
                let block_sums = std::mem::replace(&mut blocks[block], [[0.0; SUMS]; BLOCK]);
                for (at, sums) in
                    (block * BLOCK..).zip(block_sums).filter(|&(_, sums)| rate > 0.0 && sums != [0.0; SUMS])
                {
                    let (start, pull) = clocks.get_mut(at).map_or((0.0, 0.0), |last| {
                        (
                            self.start[task * TASK + at],
                            self.prior * (stage.passes - std::mem::replace(last, stage.passes)),
                        )
                    });
                    update(Touched {
                        weight: &mut weights[at],
                        kept: &mut kept[at],
                        sums,
                        rate,
                        start,
                        pull,
                    });
                }
            }
        });
    }

    pub fn is_frozen(&self, index: usize) -> bool {
        self.block_rates[index / BLOCK] == 0.0
    }

    pub fn export(&self, out: &mut [i16], convert: fn(f32) -> i16) {
        // Most hashed weights are never touched.
        let convert = |weight: f32| if weight == 0.0 { 0 } else { convert(weight) };
        out.par_iter_mut()
            .zip(&self.weights)
            .with_min_len(1 << 16)
            .for_each(|(out, &weight)| *out = convert(weight));
    }

    pub fn state(&mut self) -> Vec<&mut [f32]> {
        vec![&mut self.weights, self.kept.as_flattened_mut(), &mut self.last_touched]
    }
}
