//! Stochastic meta-descent on the logistic loss (Yano et al., adaptive learning, equations 11 to 13):
//! each weight has its own gain, which is itself learned by descent.

use super::gradient::{Gradient, Sums};
use super::loss::{Logistic, Loss, TEMPERATURE};
use super::parameters::Parameters;
use super::{Batch, Optimiser, Problem, Siblings, Stage, Window};

/// A batch whose mean loss is this many times the recent one has diverged.
const DIVERGENCE: f32 = 2.0;
/// Smaller batches are too noisy to judge by.
const SMALLEST_JUDGED: usize = 128;
/// λ: how much of the past the traces keep.
const TRACE_DECAY: f32 = 0.7;
const FIRST_GAIN: f32 = 3.0;
/// μ: how quickly the gains change.
const META_STEP: f32 = 1.0;
/// A recorded move that looks like a blunder has a huge loss, which is no sign of divergence.
const LARGEST_COUNTED_LOSS: f32 = 20.0;

pub struct MetaDescent {
    /// Beside each weight: the logarithm of its gain over the first one, and its trace v.
    parameters: Parameters<2>,
    /// The gradient, and the Hessian times the traces.
    gradient: Gradient<2>,
    /// The weights last exported, to which divergence falls back.
    sound: Vec<f32>,
    recent_loss: [f32; 1],
    setbacks: [f32; 1],
}

/// Adds the gradient at `weights` and the Hessian times the traces in `kept`, and returns the loss.
pub(super) fn add_curvature(
    siblings: &Siblings,
    weights: &[f32],
    kept: &[[f32; 2]],
    sums: &mut Sums<2>,
) -> f32 {
    let values = siblings.values(weights);
    let (loss, derivatives) = Logistic.derivatives(siblings, &values);
    let bent = Logistic::bend(&values, &siblings.values_by(kept, 1));
    sums.add(
        siblings,
        &derivatives.iter().zip(bent).map(|(&[derivative], bent)| [derivative, bent]).collect::<Vec<_>>(),
    );
    loss
}

impl MetaDescent {
    pub fn new(problem: Problem) -> MetaDescent {
        let gradient = Gradient::new(problem.start.len(), problem.threads);
        let parameters = Parameters::new(problem);
        MetaDescent {
            sound: parameters.weights.clone(),
            parameters,
            gradient,
            recent_loss: [0.0],
            setbacks: [0.0],
        }
    }

    /// Returns to the last sound weights, to go on with half the gains and half the memory.
    fn back_off(&mut self, stage: Stage) {
        self.parameters.update(self.gradient.sums(), stage, |_| {});
        self.parameters.weights.copy_from_slice(&self.sound);
        self.parameters.kept.fill([0.0; 2]);
        self.recent_loss[0] = 0.0;
        self.setbacks[0] += 1.0;
    }
}

impl Optimiser for MetaDescent {
    fn batch_size(&self) -> usize {
        256
    }

    fn window(&self) -> Window {
        Logistic.window()
    }

    fn step(&mut self, batch: &dyn Batch, stage: Stage) -> f64 {
        let Parameters { weights, kept, .. } = &self.parameters;
        let loss = self.gradient.gather(batch, |siblings, sums| {
            add_curvature(siblings, weights, kept, sums).clamp(0.0, LARGEST_COUNTED_LOSS)
        });
        let (mean, [recent]) = (loss as f32 / batch.count() as f32, self.recent_loss);
        if !mean.is_finite()
            || (batch.count() >= SMALLEST_JUDGED && recent > 0.0 && mean > DIVERGENCE * recent)
        {
            self.back_off(stage);
            return f64::from(recent) * batch.count() as f64;
        }
        self.recent_loss[0] = if recent > 0.0 { recent + (mean - recent) / 32.0 } else { mean };

        let caution = 0.5f32.powf(self.setbacks[0]);
        let (first_gain, decay) = (FIRST_GAIN * caution * stage.cooling(), TRACE_DECAY * caution);
        self.parameters.update(self.gradient.sums(), stage, |mut touched| {
            let ([derivative, bent], [log_gain, trace]) = (touched.sums, *touched.kept);
            let (whole_derivative, whole_bent) =
                (derivative + touched.prior_derivative(), bent + touched.pull * trace);
            let log_gain =
                log_gain + (1.0 - META_STEP * caution * whole_derivative * trace).clamp(0.5, 2.0).ln();
            let gain = first_gain * touched.rate * log_gain.exp();
            touched.descend(derivative, gain);
            *touched.kept = [
                log_gain,
                decay * trace - gain * (whole_derivative + decay * whole_bent) / (1.0 + gain * touched.pull),
            ];
        });
        loss
    }

    fn export(&mut self, out: &mut [i16], convert: fn(f32) -> i16) {
        // No batch has vouched for the last step, so it must at least be of a sane size.
        const LARGEST_CHANGE: f32 = 5.0 * TEMPERATURE;
        if self
            .parameters
            .weights
            .iter()
            .zip(&self.sound)
            .all(|(now, before)| (now - before).abs() < LARGEST_CHANGE)
        {
            self.sound.copy_from_slice(&self.parameters.weights);
        } else {
            self.back_off(Stage { passes: 0.0, remaining: 0.0 });
        }
        self.parameters.export(out, convert);
    }

    fn state(&mut self) -> Vec<&mut [f32]> {
        let own = [&mut self.sound[..], &mut self.recent_loss, &mut self.setbacks];
        self.parameters.state().into_iter().chain(own).collect()
    }

    fn setbacks(&self) -> u32 {
        self.setbacks[0] as u32
    }
}
