//! The averaged perceptron (Yano et al. 2011, section 4.1), in small batches.

use rayon::prelude::*;

use super::gradient::Gradient;
use super::loss::Shortfall;
use super::parameters::Parameters;
use super::{Batch, Optimiser, Problem, Stage, Window};

/// The points by which one update moves a weight.
const STEP: f32 = 0.1;

pub struct Perceptron {
    /// Beside each weight, the sum of its changes, each times the steps made before it.
    /// The mean weight over all steps follows from that without visiting every weight each step.
    parameters: Parameters<1>,
    gradient: Gradient<1>,
    steps: [f32; 1],
}

impl Perceptron {
    pub fn new(problem: Problem) -> Perceptron {
        Perceptron {
            gradient: Gradient::new(problem.start.len(), problem.threads),
            parameters: Parameters::new(problem),
            steps: [0.0],
        }
    }
}

impl Optimiser for Perceptron {
    fn batch_size(&self) -> usize {
        256
    }

    fn window(&self) -> Window {
        // The search uses the averaged weights, which differ a little from those being changed.
        Window::of(Shortfall::ENDGAME_MARGIN + 100.0)
    }

    fn step(&mut self, batch: &dyn Batch, stage: Stage) -> f64 {
        let (weights, [steps]) = (&self.parameters.weights, self.steps);
        let loss =
            self.gradient.gather(batch, |siblings, sums| sums.add_gradient(siblings, &Shortfall, weights));
        self.parameters.update(self.gradient.sums(), stage, |touched| {
            let change = -STEP * touched.rate * touched.sums[0];
            *touched.weight += change;
            touched.kept[0] += steps * change;
        });
        self.steps[0] += 1.0;
        loss
    }

    fn export(&mut self, out: &mut [i16], convert: fn(f32) -> i16) {
        let (steps, current) =
            (self.steps[0].max(1.0), self.parameters.weights.par_iter().zip(&self.parameters.kept));
        out.par_iter_mut()
            .zip(current)
            .with_min_len(1 << 16)
            .for_each(|(out, (weight, [late]))| *out = convert(weight - late / steps));
    }

    fn state(&mut self) -> Vec<&mut [f32]> {
        self.parameters.state().into_iter().chain([&mut self.steps[..]]).collect()
    }
}
