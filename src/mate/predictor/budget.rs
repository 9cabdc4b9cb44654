//! How the predictor's margin scales a mate search's node budget.

use std::fmt;
use std::str::FromStr;

/// The steered budgets run from nothing to this many times the base.
const MOST: f32 = 2.0;
/// `Linear` reaches nothing and the most at this distance from the boundary.
const LINEAR_REACH: f32 = 2.0;
/// What `Step` leaves where no mate is predicted.
const LOW_STEP: f32 = 0.125;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum MateBudget {
    #[default]
    Sigmoid,
    Linear,
    Step,
    /// The base budget everywhere.
    Fixed,
    /// No mate search.
    Off,
}

impl MateBudget {
    pub const ALL: [MateBudget; 5] =
        [MateBudget::Sigmoid, MateBudget::Linear, MateBudget::Step, MateBudget::Fixed, MateBudget::Off];

    /// The nodes to spend; 0 means no search. `margin` is called only if it matters, and a
    /// margin of 0 gives `base`.
    pub fn scale(self, base: u32, margin: impl FnOnce() -> f32) -> u32 {
        let factor = match self {
            MateBudget::Off => return 0,
            MateBudget::Fixed => return base,
            MateBudget::Sigmoid => {
                // Unlike `exp`, a square root is the same on every platform, and so are searches.
                let margin = margin();
                1.0 + margin / (1.0 + margin * margin).sqrt()
            }
            MateBudget::Linear => (1.0 + margin() / LINEAR_REACH).clamp(0.0, MOST),
            MateBudget::Step => match margin() {
                0.0 => 1.0,
                ..0.0 => LOW_STEP,
                _ => MOST,
            },
        };
        (base as f32 * factor) as u32
    }
}

impl fmt::Display for MateBudget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected Sigmoid, Linear, Step, Fixed or Off")]
pub struct ParseMateBudgetError;

impl FromStr for MateBudget {
    type Err = ParseMateBudgetError;

    fn from_str(text: &str) -> Result<MateBudget, ParseMateBudgetError> {
        let is_named = |budget: &MateBudget| budget.to_string().eq_ignore_ascii_case(text);
        MateBudget::ALL.into_iter().find(is_named).ok_or(ParseMateBudgetError)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steered_budgets_rise_with_the_margin_through_the_base() {
        for budget in [MateBudget::Sigmoid, MateBudget::Linear, MateBudget::Step] {
            let nodes: Vec<u32> = (-40..=40).map(|step| budget.scale(1000, || step as f32 / 4.0)).collect();
            assert!(nodes.is_sorted() && nodes[0] < 200 && (1900..=2000).contains(&nodes[80]), "{budget}");
            assert_eq!(nodes[40], 1000, "{budget}");
        }
        assert_eq!(MateBudget::Fixed.scale(1000, || unreachable!()), 1000);
        assert_eq!(MateBudget::Off.scale(1000, || unreachable!()), 0);
    }

    #[test]
    fn names_are_read_back_in_any_case() {
        for budget in MateBudget::ALL {
            assert_eq!(budget.to_string().to_lowercase().parse(), Ok(budget));
        }
        assert_eq!("On".parse::<MateBudget>(), Err(ParseMateBudgetError));
    }
}
