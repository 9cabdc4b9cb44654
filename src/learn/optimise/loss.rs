//! Losses, as functions of the values of sibling leaves. The played move's value is the first.

use super::{Siblings, Window};
use crate::score::Score;

pub fn sigmoid(x: f32) -> f32 {
    1.0 / (1.0 + (-x).exp())
}

/// ln(1 + e^x), without overflow.
fn softplus(x: f32) -> f32 {
    x.max(0.0) + (-x.abs()).exp().ln_1p()
}

/// A loss, and its derivative by each leaf's value.
pub type Derivatives = (f32, Vec<[f32; 1]>);

pub trait Loss: Send + Sync {
    fn derivatives(&self, siblings: &Siblings, values: &[f32]) -> Derivatives;

    fn window(&self) -> Window {
        Window::of(4.0 * TEMPERATURE)
    }
}

/// Sums `pair`, a loss and its derivative by how far a sibling is above the played move.
fn pairwise(values: &[f32], pair: impl Fn(f32) -> (f32, f32)) -> Derivatives {
    let (mut total, mut derivatives) = (0.0, vec![[0.0]; values.len()]);
    for sibling in 1..values.len() {
        let (loss, derivative) = pair(values[sibling] - values[0]);
        total += loss;
        derivatives[sibling][0] = derivative;
        derivatives[0][0] -= derivative;
    }
    (total, derivatives)
}

/// The points by which one move must lead another to be e times as likely.
pub const TEMPERATURE: f32 = 100.0;

/// A smooth count of the siblings rated above the played move: the loss of the Bonanza method,
/// and the disagreement of Yano et al. (2011, equations 8 and 9).
pub struct Sigmoid;

impl Sigmoid {
    const STEEPNESS: f32 = 3.0 / 100.0;
    /// A sibling further below than this counts for less than a thousandth.
    pub const WINDOW: f32 = 250.0;

    pub fn of_excess(excess: f32) -> f32 {
        sigmoid(Sigmoid::STEEPNESS * excess)
    }
}

impl Loss for Sigmoid {
    fn derivatives(&self, _: &Siblings, values: &[f32]) -> Derivatives {
        pairwise(values, |excess| {
            let loss = Sigmoid::of_excess(excess);
            (loss, Sigmoid::STEEPNESS * loss * (1.0 - loss))
        })
    }
}

/// Logistic regression on each (played move, sibling) pair.
pub struct Logistic;

impl Logistic {
    /// The matrix of second derivatives by the values, times `direction`.
    pub fn bend(values: &[f32], direction: &[f32]) -> Vec<f32> {
        let mut bent = vec![0.0; values.len()];
        for sibling in 1..values.len() {
            let wrong = sigmoid((values[sibling] - values[0]) / TEMPERATURE);
            bent[sibling] =
                wrong * (1.0 - wrong) * (direction[sibling] - direction[0]) / (TEMPERATURE * TEMPERATURE);
            bent[0] -= bent[sibling];
        }
        bent
    }
}

impl Loss for Logistic {
    fn derivatives(&self, _: &Siblings, values: &[f32]) -> Derivatives {
        pairwise(values, |excess| {
            (softplus(excess / TEMPERATURE), sigmoid(excess / TEMPERATURE) / TEMPERATURE)
        })
    }
}

/// A softmax over the siblings, plus the cross-entropy of the played move's value against the
/// recorded chance of winning.
pub struct Blend {
    /// What the cross-entropy counts beside the softmax.
    pub score_weight: f32,
}

impl Blend {
    /// A value of this many points means odds of e to 1.
    pub const POINTS_PER_LOGIT: f32 = Score::POINTS_PER_LOGIT;
    /// The softmax alone.
    pub const MOVES_ONLY: Blend = Blend { score_weight: 0.0 };

    pub fn cross_entropy(logit: f32, win_rate: f32) -> f32 {
        softplus(logit) - win_rate * logit
    }
}

impl Loss for Blend {
    fn window(&self) -> Window {
        Window::of(4.0 * TEMPERATURE).thinned()
    }

    fn derivatives(&self, siblings: &Siblings, values: &[f32]) -> Derivatives {
        let top = values.iter().copied().fold(f32::MIN, f32::max);
        let mut derivatives: Vec<_> =
            values.iter().map(|value| [((value - top) / TEMPERATURE).exp()]).collect();
        let sum: f32 = derivatives.iter().map(|odds| odds[0]).sum();
        let mut loss = sum.ln() + (top - values[0]) / TEMPERATURE;
        derivatives[0][0] -= sum;
        derivatives.iter_mut().for_each(|derivative| derivative[0] /= sum * TEMPERATURE);

        if let Some(win_rate) = siblings.win_rate {
            let logit = values[0] / Blend::POINTS_PER_LOGIT;
            loss += self.score_weight * Blend::cross_entropy(logit, win_rate);
            derivatives[0][0] += self.score_weight * (sigmoid(logit) - win_rate) / Blend::POINTS_PER_LOGIT;
        }
        (loss, derivatives)
    }
}

/// The mean shortfall of the siblings that the played move does not lead by the margin.
/// Minus its derivative is the perceptron's update (Yano et al. 2011, equations 5 and 6).
pub struct Shortfall;

impl Shortfall {
    const OPENING_MARGIN: f32 = 30.0;
    pub const ENDGAME_MARGIN: f32 = 300.0;
}

impl Loss for Shortfall {
    fn derivatives(&self, siblings: &Siblings, values: &[f32]) -> Derivatives {
        let margin = Shortfall::OPENING_MARGIN
            + (Shortfall::ENDGAME_MARGIN - Shortfall::OPENING_MARGIN) * siblings.progress;
        let too_close = values[1..].iter().filter(|&value| value - values[0] > -margin).count() as f32;
        pairwise(values, |excess| {
            if excess > -margin { ((excess + margin) / too_close, 1.0 / too_close) } else { (0.0, 0.0) }
        })
    }
}
