//! Which siblings are worth turning into vectors.

use super::loss::TEMPERATURE;

/// How far below the played move a sibling can be and still matter, in points.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    widest: f32,
    /// Siblings further below than this are only sampled.
    whole: f32,
}

impl Window {
    pub fn of(widest: f32) -> Window {
        Window { widest, whole: widest }
    }

    /// Under a softmax, a sibling one temperature lower weighs e times less. So it can be kept e
    /// times less often and count as if it were no lower, which spares most of the searching.
    pub fn thinned(self) -> Window {
        Window { whole: 1.5 * TEMPERATURE, ..self }
    }

    /// The window for one sibling, given a random `chance` from 0 to 1.
    pub fn draw(self, chance: impl FnOnce() -> f32) -> f32 {
        if self.whole < self.widest {
            self.widest.min(self.whole - TEMPERATURE * chance().ln())
        } else {
            self.widest
        }
    }

    /// What to add to the value of a sibling that was kept, and is `deficit` below the played move.
    pub fn allowance(self, deficit: f32) -> f32 {
        (deficit - self.whole).max(0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_leaves_each_sibling_its_weight_in_a_softmax() {
        let window = Window::of(400.0).thinned();
        for deficit in [-50.0, 100.0, 200.0, 390.0] {
            let kept = (1..=10_000).filter(|&draw| window.draw(|| draw as f32 / 10_000.0) > deficit).count();
            let weight = kept as f32 / 10_000.0 * ((window.allowance(deficit) - deficit) / TEMPERATURE).exp();
            assert!((weight / (-deficit / TEMPERATURE).exp() - 1.0).abs() < 0.01, "{deficit}");
        }
    }
}
