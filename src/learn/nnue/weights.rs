//! A network's weights as floats, which follow the gradient by AdamW and are rounded after each step.

use std::sync::{Mutex, PoisonError};

use bytemuck::{Zeroable, cast_slice, cast_slice_mut};
use rand::Rng;
use rayon::prelude::*;

use super::adam::{Moments, Step, WEIGHT_DECAY, to_byte};
use super::backward::{Gradient, Layers, STRIP_LANES};
use super::column::{Column, ColumnSums};
use super::samples::Group;
use crate::eval::Node;
use crate::eval::nnue::Network;
use crate::eval::nnue::inputs::{BIAS, ROWS, node_row};
use crate::eval::nnue::network::{FIRST_UNITS, Head, LANE_ONE, LINEAR_STEPS, WEIGHT_ONE};
use crate::shogi::conventional_value;
use crate::system::cpu::widest;
use crate::system::wide::{F32x16, I8x32};

/// A batch is cut into this many parts, however many threads there are, so that they do not change the result.
const PARTS: usize = 16;
/// A linear term of 1 is worth this, which sets its learning rate.
const LINEAR_POINTS: f32 = 200.0;
const GREATEST_WEIGHT: f32 = i8::MAX as f32 / WEIGHT_ONE;

pub struct Weights {
    /// Always the floats, rounded.
    network: Network,
    columns: Vec<Column>,
    linear: Moments<Vec<f32>>,
    first: Moments<Vec<f32>>,
    head: Box<Moments<Head>>,
    parts: Vec<Gradient>,
    /// Room to sum a column's gradient in, for each thread that has needed it.
    spare_sums: Mutex<Vec<ColumnSums>>,
}

fn with_no_moments(weights: Vec<f32>) -> Moments<Vec<f32>> {
    let zeros = vec![0.0; weights.len()];
    [weights, zeros.clone(), zeros]
}

impl Weights {
    pub fn of(network: Network) -> Weights {
        let (width, strips) = (network.width(), network.width() / STRIP_LANES);
        let column =
            |strip| Column::new(network.rows().iter().skip(strip).step_by(strips).copied().collect());
        let linear = network
            .linear_terms()
            .iter()
            .map(|&term| f32::from(term) / (LINEAR_STEPS as f32 * LINEAR_POINTS));
        let first =
            (0..width * FIRST_UNITS).map(|at| network.first_weight(at / FIRST_UNITS, at % FIRST_UNITS));
        Weights {
            columns: (0..strips).map(column).collect(),
            linear: with_no_moments(linear.collect()),
            first: with_no_moments(first.map(|weight| f32::from(weight) / WEIGHT_ONE).collect()),
            head: Box::new([*network.head(), Head::zeroed(), Head::zeroed()]),
            parts: (0..PARTS).map(|_| Gradient::new(width)).collect(),
            spare_sums: Mutex::default(),
            network,
        }
    }

    pub fn network(&self) -> &Network {
        &self.network
    }

    /// Learns from one batch, and returns the sum of its losses.
    pub fn step(&mut self, batch: &[Group<'_>], rate: f32) -> f64 {
        assert!(batch.len() <= PARTS * Gradient::MOST_GROUPS);
        let layers = Layers::of(&self.network);
        self.parts.par_iter_mut().enumerate().with_max_len(1).for_each(|(number, part)| {
            part.find(&layers, &batch[batch.len() * number / PARTS..batch.len() * (number + 1) / PARTS]);
        });
        let (parts, spare_sums) = (&self.parts[..], &self.spare_sums);
        let spare_sums = || spare_sums.lock().unwrap_or_else(PoisonError::into_inner);
        let step_column = |(strip, column): (usize, &mut Column)| {
            let mut sums = spare_sums().pop().unwrap_or_default();
            widest!(|simd| column.step(simd, strip, parts, &mut sums, rate));
            spare_sums().push(sums);
        };
        rayon::join(
            || self.columns.par_iter_mut().enumerate().with_max_len(1).for_each(step_column),
            || {
                step_linear(&mut self.linear, parts, rate);
                let first = self.first.each_mut().map(Vec::as_mut_slice);
                Step { rate, decay: WEIGHT_DECAY, greatest: GREATEST_WEIGHT }
                    .take(first, &total(parts, |part| cast_slice(&part.first)));
                let head = self.head.each_mut().map(|head| cast_slice_mut(std::slice::from_mut(head)));
                Step { rate, decay: 0.0, greatest: 100.0 }
                    .take(head, &total(parts, |part| cast_slice(std::slice::from_ref(&part.head))));
            },
        );
        self.publish();
        self.parts.iter().map(|part| part.loss).sum()
    }

    fn publish(&mut self) {
        const ROWS_AT_ONCE: usize = 1024;
        let columns = &self.columns;
        self.network.rows_mut().par_chunks_mut(ROWS_AT_ONCE * columns.len()).enumerate().for_each(
            |(chunk, rows)| {
                for (row, strips) in (chunk * ROWS_AT_ONCE..).zip(rows.chunks_mut(columns.len())) {
                    strips.iter_mut().zip(columns).for_each(|(strip, column)| *strip = column.rounded[row]);
                }
            },
        );
        for (term, weight) in self.network.linear_terms_mut().iter_mut().zip(&self.linear[0]) {
            *term = (weight * LINEAR_POINTS * LINEAR_STEPS as f32).round() as i16;
        }
        let first = &self.first[0];
        self.network.set_layers(
            |product, unit| to_byte(first[product * FIRST_UNITS + unit] * WEIGHT_ONE),
            &self.head[0],
        );
    }

    /// All that a checkpoint needs.
    pub fn state(&mut self) -> impl Iterator<Item = &mut [f32]> {
        let columns = self.columns.iter_mut().map(Column::state);
        let others = self.linear.iter_mut().chain(&mut self.first).map(Vec::as_mut_slice);
        columns.chain(others).chain([cast_slice_mut(&mut self.head[..])])
    }

    /// After the state has been written to.
    pub fn round_again(&mut self) {
        self.columns.iter_mut().for_each(Column::round_again);
        self.publish();
    }
}

fn total(parts: &[Gradient], of: impl Fn(&Gradient) -> &[f32]) -> Vec<f32> {
    let mut total = of(&parts[0]).to_vec();
    for part in &parts[1..] {
        total.iter_mut().zip(of(part)).for_each(|(sum, derivative)| *sum += derivative);
    }
    total
}

fn step_linear(moments: &mut Moments<Vec<f32>>, parts: &[Gradient], rate: f32) {
    let mut sums = vec![0.0; ROWS];
    for part in parts {
        for (rows, sign) in part.rows.iter().zip([-LINEAR_POINTS, LINEAR_POINTS]) {
            rows.iter()
                .for_each(|&[row, source]| sums[usize::from(row)] += sign * part.linear[usize::from(source)]);
        }
    }
    let greatest = f32::from(i16::MAX) / (LINEAR_STEPS as f32 * LINEAR_POINTS);
    for (row, &sum) in sums.iter().enumerate().filter(|&(_, &sum)| sum != 0.0) {
        Step { rate, decay: 0.0, greatest }
            .take(moments.each_mut().map(|floats| &mut floats[row..=row]), &[sum]);
    }
}

/// A network that knows the conventional piece values, and has small random weights to learn with.
pub fn untrained_network(width: usize, rng: &mut impl Rng) -> Network {
    let (mut network, mut head) = (Network::zeros(width), Head::zeroed());
    let (biases, rows) =
        cast_slice_mut::<I8x32, i8>(network.rows_mut())[BIAS as usize * width..].split_at_mut(width);
    biases.fill((LANE_ONE / 3) as i8);
    rows.fill_with(|| rng.random_range(-4..=4));
    for node in Node::all() {
        // Each seat counts half.
        let steps = conventional_value(node.piece().kind()) * node.piece().color().sign() * LINEAR_STEPS / 2;
        network.linear_terms_mut()[node_row(node) as usize] = steps as i16;
    }
    let mut randomise = |weights: &mut [F32x16], most: f32| {
        cast_slice_mut::<F32x16, f32>(weights).fill_with(|| rng.random_range(-most..most));
    };
    randomise(head.second.as_flattened_mut(), 0.25);
    randomise(&mut head.output, 0.15);
    randomise(std::slice::from_mut(&mut head.skip), 0.25);
    (head.first_biases, head.second_biases) = (F32x16([0.2; _]), [F32x16([0.2; _]); 2]);
    let first: Vec<i8> = (0..width * FIRST_UNITS).map(|_| rng.random_range(-20..=20)).collect();
    network.set_layers(|product, unit| first[product * FIRST_UNITS + unit], &head);
    network
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::eval::nnue::View;
    use crate::eval::testing::{evaluators_with_bases, random_network};
    use crate::eval::{Base, Evaluator};
    use crate::learn::nnue::samples::Samples;
    use crate::learn::nnue::win_rate;
    use crate::score::Score;
    use crate::shogi::Position;
    use crate::shogi::testing::{random_positions, rng};

    fn labelled(positions: &[Position], score: impl Fn(&Position) -> Score) -> Samples {
        let mut samples = Samples::default();
        for position in positions {
            samples.push(View { position, attacks: &position.attack_map() }, win_rate(score(position)));
        }
        samples
    }

    fn mean_loss(weights: &mut Weights, samples: &Samples, rate: f32) -> f64 {
        let groups: Vec<_> = samples.groups().collect();
        weights.step(&groups, rate) / (groups.len() * groups[0].samples.len()) as f64
    }

    #[test]
    fn the_trainer_scores_as_play_does_and_a_step_of_nothing_changes_nothing() {
        let samples =
            labelled(&random_positions(60, 640), |position| evaluators_with_bases()[0].evaluate(position));
        let mut weights = Weights::of(random_network(384));
        let loss = mean_loss(&mut weights, &samples, 0.0);
        assert!(loss < 2e-7, "{loss}");
        assert!(weights.network().to_bytes() == random_network(384).to_bytes());
    }

    #[test]
    fn the_layers_alone_learn_what_no_linear_term_can() {
        // A linear term counts for one side and against the other, so it cannot favour whoever is to move.
        let held = |position: &Position| {
            i32::from(
                position.hand(position.side_to_move()).officers()
                    + position.hand(!position.side_to_move()).officers(),
            )
        };
        let material = Evaluator::of_base(Base::Own(Arc::new(untrained_network(128, &mut rng(1)))));
        let teacher = |position: &Position| material.evaluate(position) + 100 * held(position).min(8) - 300;
        let [training, unseen] =
            [(61, 4000), (62, 1000)].map(|(seed, count)| labelled(&random_positions(seed, count), teacher));
        let mut weights = Weights::of(untrained_network(128, &mut rng(1)));
        let before = mean_loss(&mut weights, &unseen, 0.0);
        let groups: Vec<_> = training.groups().collect();
        for step in 0..60 {
            let batch: Vec<_> = groups.iter().copied().skip(step % 5).step_by(5).collect();
            weights.step(&batch, 0.002 * (1.0 - step as f32 / 60.0));
        }
        let after = mean_loss(&mut weights, &unseen, 0.0);
        assert!(after < before / 2.0, "{before} to {after}");
    }
}
