//! Adagrad: each weight's steps shrink with the gradients that it has seen.

use super::gradient::Gradient;
use super::loss::Loss;
use super::parameters::Parameters;
use super::{Batch, Optimiser, Problem, Stage, Window};

/// In points.
const STEP: f32 = 5.0;
/// Counts as squared gradient already seen, so that one sighting moves a rare weight only a little.
const DAMPING: f32 = 1e-3;
/// Steps grow over this share of a pass, while the sums of squares are still small.
const WARM_UP: f32 = 0.05;

pub struct Adagrad<L> {
    /// Beside each weight, the sum of its squared gradients.
    parameters: Parameters<1>,
    gradient: Gradient<1>,
    loss: L,
}

impl<L: Loss> Adagrad<L> {
    pub fn new(problem: Problem, loss: L) -> Adagrad<L> {
        Adagrad {
            gradient: Gradient::new(problem.start.len(), problem.threads),
            parameters: Parameters::new(problem),
            loss,
        }
    }
}

impl<L: Loss> Optimiser for Adagrad<L> {
    fn batch_size(&self) -> usize {
        1024
    }

    fn window(&self) -> Window {
        self.loss.window()
    }

    fn step(&mut self, batch: &dyn Batch, stage: Stage) -> f64 {
        let weights = &self.parameters.weights;
        let loss =
            self.gradient.gather(batch, |siblings, sums| sums.add_gradient(siblings, &self.loss, weights));
        let step = STEP * (stage.passes / WARM_UP).min(1.0) * stage.cooling();
        self.parameters.update(self.gradient.sums(), stage, |mut touched| {
            let [derivative] = touched.sums;
            touched.kept[0] += derivative * derivative;
            touched.descend(derivative, step * touched.rate / (touched.kept[0] + DAMPING).sqrt());
        });
        loss
    }

    fn export(&mut self, out: &mut [i16], convert: fn(f32) -> i16) {
        self.parameters.export(out, convert);
    }

    fn state(&mut self) -> Vec<&mut [f32]> {
        self.parameters.state()
    }
}
