//! The marks that a move can get.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Flaw {
    Inaccuracy,
    Mistake,
    Blunder,
    MissedMate,
}

impl Flaw {
    pub const ALL: [Flaw; 4] = [Flaw::Inaccuracy, Flaw::Mistake, Flaw::Blunder, Flaw::MissedMate];
    pub const MISTAKE_LOSS: f64 = 0.18;

    /// Judged by the chance of winning given up, so that points lost in a decided game count little.
    pub fn of_loss(loss: f64) -> Option<Flaw> {
        let grades = [(0.3, Flaw::Blunder), (Flaw::MISTAKE_LOSS, Flaw::Mistake), (0.1, Flaw::Inaccuracy)];
        grades.into_iter().find(|&(least, _)| loss >= least).map(|(_, flaw)| flaw)
    }

    pub fn symbol(self) -> &'static str {
        ["?!", "?", "??", "#?"][self as usize]
    }
}
