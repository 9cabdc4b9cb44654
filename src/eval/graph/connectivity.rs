//! How strongly each edge of the board graph ties its two nodes.

use crate::eval::{Node, Tied};
use crate::shogi::Color;

/// An edge's learned weight, whose sigmoid is its connectivity from Black's side.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Logit(pub i8);

impl Logit {
    const STEPS: f64 = 64.0;

    /// The logit nearest to a connectivity.
    pub fn of(connectivity: f64) -> Logit {
        Logit(((connectivity / (1.0 - connectivity)).ln() * Logit::STEPS).round().clamp(-127.0, 127.0) as i8)
    }

    /// From White's side it is one minus Black's.
    pub fn connectivity(self, side: Color) -> f64 {
        1.0 / (1.0 + (-f64::from(self.0) * f64::from(side.sign()) / Logit::STEPS).exp())
    }
}

/// A logit for each absolute class of pairs. Most are 0: a connectivity of one half.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Connectivity(Vec<Logit>);

impl Default for Connectivity {
    fn default() -> Connectivity {
        Connectivity::from_classes(|_| Logit(0))
    }
}

impl Connectivity {
    pub fn from_classes(logit: impl FnMut(usize) -> Logit) -> Connectivity {
        Connectivity((0..Tied::ABSOLUTE_CLASSES).map(logit).collect())
    }

    pub fn classes(&self) -> &[Logit] {
        &self.0
    }

    /// Without the edges whose connectivity is below `least` from both sides.
    pub fn at_least(&self, least: f64) -> Connectivity {
        let least = Logit::of(least).0.unsigned_abs();
        Connectivity::from_classes(|class| {
            Some(self.0[class]).filter(|edge| edge.0.unsigned_abs() >= least).unwrap_or_default()
        })
    }

    /// Whether nothing has been learned.
    pub fn is_neutral(&self) -> bool {
        self.0.iter().all(|logit| logit.0 == 0)
    }

    pub fn between(&self, a: Node, b: Node) -> Logit {
        let tied = Tied::absolute(a, b);
        Logit(self.0[tied.class].0.saturating_mul(tied.sign as i8))
    }
}
