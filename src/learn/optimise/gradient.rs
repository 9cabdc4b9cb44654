//! Summing a batch's gradient on several threads, in an order that does not depend on timing.

use rayon::prelude::*;

use super::loss::Loss;
use super::siblings::{Factors, Stretch};
use super::{Batch, Siblings};
use crate::system::cpu::accelerated;
use crate::system::memory::large_table;

/// Weights are visited in blocks of one cache line.
pub const BLOCK: usize = 16;
pub(super) const BLOCKS_PER_TASK: usize = 1 << 12;

/// `N` sums for each weight, and which blocks of weights have any.
pub struct Sums<const N: usize> {
    pub blocks: Vec<[[f32; N]; BLOCK]>,
    pub touched: Vec<bool>,
}

impl<const N: usize> Sums<N> {
    pub fn add(&mut self, siblings: &Siblings, factors: &[[f32; N]]) {
        accelerated(
            #[inline(always)]
            || {
                siblings.combine(
                    factors,
                    #[inline(always)]
                    |stretch, factors| self.add_stretch(stretch, factors),
                )
            },
        );
    }

    #[inline(always)]
    fn add_stretch(&mut self, stretch: Stretch<'_>, &Factors { plain, by_turn, gated }: &Factors<N>) {
        let (sums, touched) = (self.blocks.as_flattened_mut(), &mut self.touched[..]);
        for term in stretch.terms {
            let index = term.index as usize;
            sums[index] = std::array::from_fn(|n| sums[index][n] + plain[n] * term.amount);
            sums[index | 1] = std::array::from_fn(|n| sums[index | 1][n] + by_turn[n] * term.by_turn);
            touched[index / BLOCK] = true;
        }
        for (rows, gate) in stretch.rows.into_iter().zip(gated) {
            for row in rows {
                let block = row.index as usize / BLOCK;
                let sums = self.blocks[block].as_flattened_mut().iter_mut();
                sums.zip(gate.as_flattened()).for_each(|(sum, factor)| *sum += factor * row.amount);
                touched[block] = true;
            }
        }
    }

    /// Moves all of `other` into this.
    fn absorb(&mut self, other: &mut Sums<N>) {
        let (ours, theirs) = (self.tasks(), other.tasks());
        ours.zip(theirs).for_each(|((blocks, touched), (other_blocks, other_touched))| {
            for block in 0..blocks.len() {
                if other_touched[block] {
                    let moved = std::mem::replace(&mut other_blocks[block], [[0.0; N]; BLOCK]);
                    blocks[block]
                        .as_flattened_mut()
                        .iter_mut()
                        .zip(moved.as_flattened())
                        .for_each(|(sum, more)| *sum += more);
                    (touched[block], other_touched[block]) = (true, false);
                }
            }
        });
    }

    pub fn tasks(&mut self) -> impl IndexedParallelIterator<Item = (&mut [[[f32; N]; BLOCK]], &mut [bool])> {
        self.blocks.par_chunks_mut(BLOCKS_PER_TASK).zip(self.touched.par_chunks_mut(BLOCKS_PER_TASK))
    }
}

impl Sums<1> {
    /// Adds the gradient of `loss` at `weights`, and returns the loss.
    pub fn add_gradient(&mut self, siblings: &Siblings, loss: &impl Loss, weights: &[f32]) -> f32 {
        let (loss, derivatives) = loss.derivatives(siblings, &siblings.values(weights));
        self.add(siblings, &derivatives);
        loss
    }
}

/// One set of sums for each thread.
pub struct Gradient<const N: usize> {
    lanes: Vec<Sums<N>>,
}

impl<const N: usize> Gradient<N> {
    pub fn new(weights: usize, threads: usize) -> Gradient<N>
    where
        [f32; N]: Default,
    {
        let blocks = weights.div_ceil(BLOCK);
        Gradient {
            lanes: (0..threads.max(1))
                .map(|_| Sums { blocks: large_table(blocks), touched: vec![false; blocks] })
                .collect(),
        }
    }

    /// Lets `add` add each position of `batch` to the sums, and returns the total of its results.
    pub fn gather(&mut self, batch: &dyn Batch, add: impl Fn(&Siblings, &mut Sums<N>) -> f32 + Sync) -> f64 {
        self.gather_with(batch.count(), |index, siblings, sums| {
            siblings.clear();
            batch.fill(index, siblings);
            if siblings.is_empty() { 0.0 } else { add(siblings, sums) }
        })
    }

    /// The same for `count` positions that `add` finds itself, with a scratch space for each thread.
    pub fn gather_with(
        &mut self,
        count: usize,
        add: impl Fn(usize, &mut Siblings, &mut Sums<N>) -> f32 + Sync,
    ) -> f64 {
        let lanes = self.lanes.len();
        let totals = self.lanes.par_iter_mut().enumerate().map(|(lane, sums)| {
            let mut scratch = Siblings::default();
            (count * lane / lanes..count * (lane + 1) / lanes)
                .map(|index| f64::from(add(index, &mut scratch, sums)))
                .sum()
        });
        let totals: Vec<f64> = totals.collect();
        let (first, rest) = self.lanes.split_at_mut(1);
        rest.iter_mut().for_each(|lane| first[0].absorb(lane));
        totals.iter().sum()
    }

    /// What has been gathered.
    pub fn sums(&mut self) -> &mut Sums<N> {
        &mut self.lanes[0]
    }
}
