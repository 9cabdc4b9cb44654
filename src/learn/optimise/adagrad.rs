//! Adagrad: each weight's steps shrink with the gradients that it has seen.

use super::gradient::Gradient;
use super::loss::{Loss, TEMPERATURE};
use super::parameters::Parameters;
use super::{Batch, Optimiser, Problem, Stage};
use crate::learn::knob;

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
        knob!("BATCH", 1024.0) as usize
    }

    fn window(&self) -> f32 {
        knob!("WINDOW", 4.0) * TEMPERATURE
    }

    fn step(&mut self, batch: &dyn Batch, stage: Stage) -> f64 {
        let weights = &self.parameters.weights;
        let loss =
            self.gradient.gather(batch, |siblings, sums| sums.add_gradient(siblings, &self.loss, weights));
        let (step, damping) = (
            knob!("LR", 5.0)
                * (stage.passes * knob!("WARM", 20.0)).min(1.0)
                * (stage.remaining * knob!("ANNEAL", 2.0)).min(1.0),
            knob!("EPS", 1e-3),
        );
        self.parameters.update(self.gradient.sums(), stage, |mut touched| {
            let [slope] = touched.sums;
            touched.kept[0] += slope * slope;
            touched.descend(slope, step * touched.rate / (touched.kept[0] + damping).sqrt());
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
