//! What is asked of the engine for one move.

use std::time::Duration;

use super::Options;
use crate::search::{Clock, Limits, TimeBudget};
use crate::shogi::{Move, Position};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Go {
    pub limits: Limits,
    pub time: Option<TimeControl>,
    /// Look for the truth rather than play a game: no book, no chance, no level, no resigning.
    pub analysis: bool,
    /// The moves to choose among; all of them if none of these is legal.
    pub only_moves: Vec<Move>,
}

impl From<Limits> for Go {
    fn from(limits: Limits) -> Go {
        Go { limits, ..Go::default() }
    }
}

impl From<TimeControl> for Go {
    fn from(time: TimeControl) -> Go {
        Go { time: Some(time), ..Go::default() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TimeControl {
    Clock(Clock),
    PerMove(Duration),
}

/// Kept back for unwinding the search and writing the answer.
const OWN_MARGIN: Duration = Duration::from_millis(5);
/// Even with no time left, a glance at the replies is worth more than it risks.
const SHORTEST_THOUGHT: Duration = Duration::from_millis(2);

impl Options {
    /// The time kept back from a clock.
    pub(super) fn margin(&self) -> Duration {
        OWN_MARGIN + Duration::from_millis(self.network_delay_ms.into())
    }
}

impl TimeControl {
    pub fn budget(self, position: &Position, options: &Options) -> TimeBudget {
        let budget = match self {
            TimeControl::Clock(clock) => TimeBudget::new(clock, position.move_number(), options.margin()),
            TimeControl::PerMove(time) => TimeBudget::exactly(time.saturating_sub(OWN_MARGIN)),
        };
        if budget.limit() < SHORTEST_THOUGHT { TimeBudget::exactly(SHORTEST_THOUGHT) } else { budget }
    }
}
