//! Time controls, and the referee's clocks.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::search::Clock;

/// Main time alone is sudden death.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct TimeControl {
    pub main_ms: u32,
    pub byoyomi_ms: u32,
    pub increment_ms: u32,
}

/// One side's time during a game.
#[derive(Clone, Copy, Debug, Default)]
pub struct GameClock {
    /// Main time, without the coming move's increment.
    pub remaining: Duration,
    pub byoyomi: Duration,
    pub increment: Duration,
}

impl From<TimeControl> for GameClock {
    fn from(control: TimeControl) -> GameClock {
        let [remaining, byoyomi, increment] = [control.main_ms, control.byoyomi_ms, control.increment_ms]
            .map(|milliseconds| Duration::from_millis(milliseconds.into()));
        GameClock { remaining, byoyomi, increment }
    }
}

impl GameClock {
    /// The most that the coming move may take.
    pub fn allowed(&self) -> Duration {
        self.remaining + self.increment + self.byoyomi
    }

    pub fn charge(&mut self, used: Duration) {
        self.remaining = (self.remaining + self.increment).saturating_sub(used);
    }

    pub fn for_search(&self) -> Clock {
        Clock { remaining: self.remaining + self.increment, increment: self.increment, byoyomi: self.byoyomi }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_increment_is_saved_and_byoyomi_is_not() {
        let allowed_after = |control: TimeControl, used: u64| {
            let mut clock = GameClock::from(control);
            clock.charge(Duration::from_millis(used));
            clock.allowed().as_millis()
        };
        let main = TimeControl { main_ms: 1000, ..TimeControl::default() };
        assert_eq!(allowed_after(main, 300), 700);
        assert_eq!(allowed_after(TimeControl { increment_ms: 100, ..main }, 30), 1170);
        assert_eq!(allowed_after(TimeControl { byoyomi_ms: 100, ..main }, 1030), 100);
    }
}
