//! AdamW, in plain loops that are compiled to vector code.

const MOMENTUM: f32 = 0.9;
const VARIANCE_MEMORY: f32 = 0.995;
pub const WEIGHT_DECAY: f32 = 0.06;

/// Some weights, the running mean of their gradient, and that of its square.
pub type Moments<T> = [T; 3];

#[derive(Clone, Copy)]
pub struct Step {
    pub rate: f32,
    pub decay: f32,
    /// Weights are kept within this, either way.
    pub greatest: f32,
}

impl Step {
    #[inline(always)]
    pub fn take(self, [weights, means, squares]: Moments<&mut [f32]>, gradient: &[f32]) {
        for (((weight, mean), square), &derivative) in
            weights.iter_mut().zip(means).zip(squares).zip(gradient)
        {
            // Without it, the moments of an idle weight would become subnormal, which is slow.
            let derivative = derivative + 1e-15;
            *mean = MOMENTUM * *mean + (1.0 - MOMENTUM) * derivative;
            *square = VARIANCE_MEMORY * *square + (1.0 - VARIANCE_MEMORY) * derivative * derivative;
            let moved = *weight * (1.0 - self.rate * self.decay) - self.rate * *mean / (square.sqrt() + 1e-7);
            *weight = within(moved, self.greatest);
        }
    }
}

#[inline(always)]
pub fn within(weight: f32, greatest: f32) -> f32 {
    let weight = if weight < greatest { weight } else { greatest };
    if weight > -greatest { weight } else { -greatest }
}

/// Rounds a number that fits, in a way that is compiled to vector code.
#[inline(always)]
pub fn to_byte(steps: f32) -> i8 {
    const NO_FRACTION: f32 = 3.0 * (1 << 22) as f32;
    (steps + NO_FRACTION).to_bits() as i8
}
