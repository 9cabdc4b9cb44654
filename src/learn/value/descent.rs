//! The weights being learned, and their steps: Adagrad for the patterns, most of which are rare,
//! and Adam for the network.

use std::ops::Range;

use rayon::prelude::*;

use super::chain::{Chain, Gradient};
use super::floats::{Floats, in_floats};
use super::rates::{Rates, rate_table};
use super::targets::Run;
use crate::eval::{Evaluator, Family};
use crate::learn::Recipe;
use crate::learn::optimise::{BLOCK, Blend, Stage, sigmoid};
use crate::system::cpu::accelerated;

/// Each has a table of sums the size of the weights.
const MOST_THREADS: usize = 8;
const WEIGHTS_PER_TASK: usize = 1 << 16;
/// Steps grow over this many batches, while the sums of squares are still small.
const WARM_UP_BATCHES: f32 = 50.0;
const MOMENTUM: f32 = 0.9;

pub struct Descent {
    weights: Floats,
    /// Sums of squared gradients.
    squares: Floats,
    /// The network's mean gradients.
    velocities: Floats,
    /// For each block, in passes. Pulls are charged only when a block has a gradient.
    last_touched: Vec<f32>,
    batches: [f32; 1],
    start: Vec<i16>,
    gradients: Vec<Gradient>,
    rate_table: Vec<(Range<usize>, Rates)>,
    hashed: Range<usize>,
    network: Range<usize>,
}

/// A stretch of the weights with all that is kept beside them.
struct Stretch<'a> {
    rates: Rates,
    weights: &'a mut [f32],
    squares: &'a mut [f32],
    /// Empty outside the network.
    velocities: &'a mut [f32],
    last_touched: &'a mut [f32],
    start: &'a [i16],
    sums: Vec<&'a mut [f32]>,
}

#[inline(always)]
fn block_of(table: &mut [f32], block: usize) -> &mut [f32; BLOCK] {
    &mut table.as_chunks_mut().0[block]
}

impl Stretch<'_> {
    /// Steps one block if it has a gradient, and empties its sums.
    #[inline(always)]
    fn descend(&mut self, block: usize, rate_scale: f32, passes: f32) {
        let (mut derivatives, mut is_touched) = ([0.0; BLOCK], false);
        for sums in &mut self.sums {
            let sums = block_of(sums, block);
            if sums.iter().fold(0, |bits, sum| bits | sum.to_bits()) != 0 {
                derivatives = std::array::from_fn(|lane| derivatives[lane] + sums[lane]);
                (*sums, is_touched) = ([0.0; BLOCK], true);
            }
        }
        if !is_touched {
            return;
        }
        let Rates { step, damping, memory, prior, unit } = self.rates;
        let squares = block_of(self.squares, block);
        // The trace keeps fading numbers from becoming subnormal, which is slow.
        const TRACE: f32 = 1e-15;
        *squares = std::array::from_fn(|lane| {
            memory * squares[lane] + derivatives[lane] * derivatives[lane] + (1.0 - memory) * TRACE
        });
        if !self.velocities.is_empty() {
            let velocities = block_of(self.velocities, block);
            *velocities = std::array::from_fn(|lane| {
                derivatives[lane] + MOMENTUM * (velocities[lane] - derivatives[lane]) + TRACE
            });
            derivatives = *velocities;
        }
        let elapsed = passes - std::mem::replace(&mut self.last_touched[block], passes);
        if prior > 0.0 {
            let starts = self.start[block * BLOCK..].iter();
            derivatives
                .iter_mut()
                .zip(starts)
                .for_each(|(derivative, &start)| *derivative -= elapsed * prior * f32::from(start) / unit);
        }
        // An implicit step, so that no pull can overshoot.
        let (step, pull, weights) = (step * rate_scale, elapsed * prior, block_of(self.weights, block));
        *weights = std::array::from_fn(|lane| {
            weights[lane]
                - step * (derivatives[lane] + pull * weights[lane])
                    / ((squares[lane] + damping).sqrt() + step * pull)
        });
    }

    fn split_off(&mut self, len: usize) -> Self {
        let velocities = len.min(self.velocities.len());
        Stretch {
            rates: self.rates,
            weights: self.weights.split_off_mut(..len).unwrap_or_default(),
            squares: self.squares.split_off_mut(..len).unwrap_or_default(),
            velocities: self.velocities.split_off_mut(..velocities).unwrap_or_default(),
            last_touched: self.last_touched.split_off_mut(..len / BLOCK).unwrap_or_default(),
            start: self.start.split_off(..len.min(self.start.len())).unwrap_or_default(),
            sums: self.sums.iter_mut().map(|sums| sums.split_off_mut(..len).unwrap_or_default()).collect(),
        }
    }
}

impl Descent {
    /// For passes of so many positions.
    pub fn new(start: &Evaluator, recipe: &Recipe, positions: usize) -> Descent {
        let (settings, count) = (start.graph().settings(), start.weights().len());
        let (rate_table, network, weights) =
            (rate_table(settings, recipe, positions), Family::NETWORK.range(settings), in_floats(start));
        Descent {
            squares: Floats::new(count),
            velocities: Floats::new(network.len()),
            last_touched: vec![0.0; weights.len() / BLOCK],
            batches: [0.0],
            start: if recipe.prior > 0.0 { start.weights().to_vec() } else { Vec::new() },
            gradients: (0..usize::from(recipe.threads).clamp(1, MOST_THREADS))
                .map(|_| Gradient::new(count))
                .collect(),
            hashed: Family::Hashed.range(settings),
            weights,
            rate_table,
            network,
        }
    }

    pub fn export(&self, out: &mut [i16]) {
        for (range, rates) in &self.rate_table {
            let range = range.start..range.end.min(out.len());
            let stored =
                out[range.clone()].par_iter_mut().zip(&self.weights[range]).with_min_len(WEIGHTS_PER_TASK);
            stored.for_each(|(out, &weight)| *out = (weight * rates.unit + 0.5f32.copysign(weight)) as i16);
        }
    }

    pub fn state(&mut self) -> Vec<&mut [f32]> {
        vec![
            &mut self.weights,
            &mut self.squares,
            &mut self.velocities,
            &mut self.last_touched,
            &mut self.batches,
        ]
    }

    /// Learns from a batch, and returns its total cross-entropy from before.
    pub fn step(&mut self, evaluator: &Evaluator, runs: &[&Run], stage: Stage) -> f64 {
        let (weights, threads) = (&self.weights[..], self.gradients.len());
        let losses = self.gradients.par_iter_mut().enumerate().map(|(thread, gradient)| {
            add_gradient(
                evaluator,
                weights,
                &runs[runs.len() * thread / threads..runs.len() * (thread + 1) / threads],
                gradient,
            )
        });
        let loss = losses.collect::<Vec<f64>>().iter().sum();
        self.batches[0] += 1.0;
        self.descend(stage.remaining * (self.batches[0] / WARM_UP_BATCHES).min(1.0), stage.passes);
        loss
    }

    fn descend(&mut self, rate_scale: f32, passes: f32) {
        let hashed_slots: Vec<usize> =
            self.gradients.iter_mut().flat_map(|gradient| gradient.hashed_slots.drain(..)).collect();
        let Some(&(_, rates)) = self.rate_table.first() else { return };
        let mut rest = Stretch {
            rates,
            weights: &mut self.weights,
            squares: &mut self.squares,
            velocities: &mut [],
            last_touched: &mut self.last_touched,
            start: &self.start,
            sums: self.gradients.iter_mut().map(|gradient| &mut gradient.sums[..]).collect(),
        };
        let (mut tasks, mut at, mut velocities) = (Vec::new(), 0, Some(&mut self.velocities[..]));
        for (range, rates) in &self.rate_table {
            rest.split_off(range.start - at);
            (at, rest.rates) = (range.end, *rates);
            if self.network.contains(&range.start)
                && let Some(velocities) = velocities.take()
            {
                rest.velocities = velocities;
            }
            if self.hashed.contains(&range.start) {
                // Far too many to look through for the few that a batch has.
                let mut hashed = rest.split_off(range.len());
                accelerated(
                    #[inline(always)]
                    || hashed_slots.iter().for_each(|slot| hashed.descend(slot / BLOCK, rate_scale, passes)),
                );
            } else {
                let lens = range
                    .clone()
                    .step_by(WEIGHTS_PER_TASK)
                    .map(|start| WEIGHTS_PER_TASK.min(range.end - start));
                tasks.extend(lens.map(|len| rest.split_off(len)));
            }
        }
        tasks.into_par_iter().for_each(|mut stretch| {
            accelerated(
                #[inline(always)]
                || {
                    for block in 0..stretch.last_touched.len() {
                        stretch.descend(block, rate_scale, passes);
                    }
                },
            )
        });
    }
}

/// Adds the gradient of the cross-entropy of `runs`, and returns that.
/// `evaluator` gives the graph, and the base network that `weights` add to.
fn add_gradient(evaluator: &Evaluator, weights: &[f32], runs: &[&Run], gradient: &mut Gradient) -> f64 {
    let (mut chain, mut targets, mut loss) = (Chain::new(evaluator.graph()), Vec::new(), 0.0);
    for run in runs {
        chain.clear();
        targets.clear();
        run.replay(|position, touched, target| {
            chain.push(position, touched);
            targets.push((target, evaluator.base_points(position) as f32));
        });
        chain.differentiate(weights, gradient, |number, points| {
            let (target, base) = targets[number];
            let logit = (base + points) / Blend::POINTS_PER_LOGIT;
            loss += f64::from(Blend::cross_entropy(logit, target));
            sigmoid(logit) - target
        });
    }
    loss
}
