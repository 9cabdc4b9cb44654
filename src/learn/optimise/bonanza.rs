//! The Bonanza method (Yamamoto et al. 2010, algorithm 1), one batch of searches at a time.

use rayon::prelude::*;

use super::gradient::Gradient;
use super::loss::Sigmoid;
use super::parameters::Parameters;
use super::{Batch, Optimiser, Problem, Siblings, Stage, Window};

/// Steps taken on the same principal variations before searching again.
const STEPS_PER_SEARCH: usize = 16;
/// In points: for a pattern, and for each place of a piece value from the middle rank.
const STEP: f32 = 0.04;
const PIECE_STEP: f32 = 0.5;

pub struct Bonanza {
    /// Beside each weight, the pull of the prior in this batch.
    parameters: Parameters<1>,
    gradient: Gradient<1>,
    piece_values: Vec<usize>,
    batch_size: usize,
}

impl Bonanza {
    /// `piece_values` are the indices of the weights that move by rank. A batch's vectors are all
    /// kept in memory, so the caller chooses `batch_size`.
    pub fn new(problem: Problem, mut piece_values: Vec<usize>, batch_size: usize) -> Bonanza {
        let gradient = Gradient::new(problem.start.len(), problem.threads);
        let parameters = Parameters::new(problem);
        piece_values.retain(|&index| !parameters.is_frozen(index));
        Bonanza { parameters, gradient, piece_values, batch_size }
    }

    /// Moves the piece values by the rank of their gradients, which keeps their sum constant,
    /// and takes those gradients out of the sums.
    fn rank_piece_values(&mut self) {
        let sums = self.gradient.sums().blocks.as_flattened_mut();
        let derivatives = self.piece_values.iter().map(|&index| (std::mem::take(&mut sums[index][0]), index));
        let mut derivatives: Vec<(f32, usize)> =
            derivatives.filter(|&(derivative, _)| derivative != 0.0).collect();
        derivatives.sort_by(|a, b| a.0.total_cmp(&b.0));
        let middle = (derivatives.len() as f32 - 1.0) / 2.0;
        for (rank, &(_, index)) in derivatives.iter().enumerate() {
            self.parameters.weights[index] += PIECE_STEP * (middle - rank as f32);
        }
    }
}

impl Optimiser for Bonanza {
    fn batch_size(&self) -> usize {
        self.batch_size
    }

    fn window(&self) -> Window {
        Window::of(Sigmoid::WINDOW)
    }

    fn step(&mut self, batch: &dyn Batch, stage: Stage) -> f64 {
        let search = |scratch: &mut Siblings, index: usize| {
            scratch.clear();
            batch.fill(index, scratch);
            scratch.clone()
        };
        let searched: Vec<Siblings> =
            (0..batch.count()).into_par_iter().map_init(Siblings::default, search).collect();
        let mut first_loss = None;
        for step in 0..STEPS_PER_SEARCH {
            let weights = &self.parameters.weights;
            let loss = self.gradient.gather_with(searched.len(), |index, _, sums| {
                sums.add_gradient(&searched[index], &Sigmoid, weights)
            });
            first_loss.get_or_insert(loss);
            self.rank_piece_values();
            self.parameters.update(self.gradient.sums(), stage, |touched| {
                // The prior falls due on a batch's first step, and holds for the others.
                if step == 0 {
                    touched.kept[0] = touched.pull;
                }
                let derivative = touched.sums[0] + touched.kept[0] * (*touched.weight - touched.start);
                *touched.weight -= STEP * touched.rate * derivative.signum();
            });
        }
        first_loss.unwrap_or_default()
    }

    fn export(&mut self, out: &mut [i16], convert: fn(f32) -> i16) {
        self.parameters.export(out, convert);
    }

    fn state(&mut self) -> Vec<&mut [f32]> {
        self.parameters.state()
    }
}
