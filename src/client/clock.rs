//! A player's clock as the server keeps it.

use std::time::Duration;

use crate::arena::GameClock;
use crate::engine::TimeControl;

/// What a move takes in a game without a limit.
const UNTIMED_MOVE: Duration = Duration::from_secs(10);
/// No time is longer, so that sums of them cannot overflow.
const LONGEST: Duration = Duration::from_secs(365 * 24 * 60 * 60);
const SECOND: Duration = Duration::from_secs(1);
const MINUTE: Duration = Duration::from_secs(60);

/// The numbers of a `Time` block, in its unit.
#[derive(Clone, Copy, Debug)]
pub struct TimeBlock {
    unit: Duration,
    total: f64,
    byoyomi: f64,
    increment: f64,
    delay: f64,
}

impl Default for TimeBlock {
    fn default() -> TimeBlock {
        TimeBlock { unit: SECOND, total: 0.0, byoyomi: 0.0, increment: 0.0, delay: 0.0 }
    }
}

/// A time as the protocol writes it.
pub fn number(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite() && number.is_sign_positive())
}

fn times(count: f64, unit: Duration) -> Duration {
    Duration::try_from_secs_f64(count * unit.as_secs_f64()).map_or(LONGEST, |time| time.min(LONGEST))
}

impl TimeBlock {
    /// `None` for a value that cannot be read. The rounding and the least time of a move show in what the server charges.
    pub fn set(&mut self, key: &str, value: &str) -> Option<()> {
        match key {
            "Time_Unit" => {
                let units = [("msec", Duration::from_millis(1)), ("sec", SECOND), ("min", MINUTE)];
                let (count, unit) =
                    units.iter().find_map(|&(name, unit)| Some((value.strip_suffix(name)?, unit)))?;
                self.unit = Some(times(number(count)?, unit)).filter(|unit| !unit.is_zero())?;
            }
            "Total_Time" => self.total = number(value)?,
            "Byoyomi" => self.byoyomi = number(value)?,
            "Increment" => self.increment = number(value)?,
            "Delay" => self.delay = number(value)?,
            _ => {}
        }
        Some(())
    }
}

#[derive(Clone, Copy, Debug)]
pub struct ServerClock {
    unit: Duration,
    total: Duration,
    time: GameClock,
    has_limit: bool,
}

impl From<TimeBlock> for ServerClock {
    fn from(mut block: TimeBlock) -> ServerClock {
        // shogi-server's stopwatch games name minutes but give seconds, and their total includes the byoyomi.
        if block.unit == MINUTE && block.byoyomi >= 10.0 {
            (block.unit, block.total) = (SECOND, (block.total - block.byoyomi).max(0.0));
        }
        // A delay, like byoyomi, is lost if it is not used.
        let [total, byoyomi, increment] =
            [block.total, block.byoyomi + block.delay, block.increment].map(|count| times(count, block.unit));
        let time = GameClock { remaining: total, byoyomi, increment };
        ServerClock { unit: block.unit, total, time, has_limit: !time.allowed().is_zero() }
    }
}

impl ServerClock {
    /// Charges a move its `T`, and gives that as a time. Some servers count it in seconds whatever their unit,
    /// which what the move was `measured` to take gives away.
    pub fn charge(&mut self, count: Option<f64>, measured: Duration) -> Duration {
        let readings = count.into_iter().flat_map(|count| [self.unit, SECOND].map(|unit| times(count, unit)));
        let used = readings.min_by_key(|reading| reading.abs_diff(measured)).unwrap_or(measured);
        self.time.charge(used);
        used
    }

    /// For a move that the offer lists. A server may or may not charge those, so they never add to the clock.
    pub fn charge_listed(&mut self, count: f64) -> Duration {
        let used = times(count, self.unit);
        self.time.charge(used);
        self.time.remaining = self.time.remaining.min(self.total);
        used
    }

    pub fn control(&self) -> TimeControl {
        if self.has_limit {
            TimeControl::Clock(self.time.for_search())
        } else {
            TimeControl::PerMove(UNTIMED_MOVE)
        }
    }

    /// As CSA V3's `$TIME` gives it: the total, the byoyomi and the increment.
    pub fn header(&self) -> Option<String> {
        let seconds =
            [self.total, self.time.byoyomi, self.time.increment].map(|time| time.as_secs_f64().to_string());
        self.has_limit.then(|| seconds.join("+"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn clock(block: &str) -> ServerClock {
        let mut times = TimeBlock::default();
        for (key, value) in block.split(' ').filter_map(|line| line.split_once(':')) {
            times.set(key, value).unwrap();
        }
        times.into()
    }

    fn allowed(clock: &ServerClock) -> f64 {
        clock.time.allowed().as_secs_f64()
    }

    #[test]
    fn the_servers_charge_counts_and_not_the_measured_time() {
        let mut fischer = clock("Total_Time:10 Increment:1");
        assert_eq!(allowed(&fischer), 11.0);
        fischer.charge(Some(3.0), Duration::from_millis(100));
        assert_eq!(allowed(&fischer), 9.0);
        let mut byoyomi = clock("Total_Time:2 Byoyomi:5 Delay:1");
        byoyomi.charge(Some(4.0), 4 * SECOND);
        assert_eq!(allowed(&byoyomi), 6.0);
        assert_eq!(clock("Total_Time:0").control(), TimeControl::PerMove(UNTIMED_MOVE));
    }

    #[test]
    fn a_charge_is_in_the_unit_or_in_seconds() {
        for count in [3000.0, 3.0] {
            let mut clock = clock("Time_Unit:1msec Total_Time:10000");
            assert_eq!(clock.charge(Some(count), Duration::from_millis(3400)), 3 * SECOND);
        }
        assert_eq!(allowed(&clock("Time_Unit:1min Total_Time:10 Byoyomi:1")), 660.0);
        assert_eq!(allowed(&clock("Time_Unit:1min Total_Time:600 Byoyomi:60")), 600.0);
    }

    #[test]
    fn listed_moves_give_time_odds_and_no_gain() {
        let mut odds = clock("Total_Time:600 Increment:2");
        odds.charge_listed(0.0);
        odds.charge_listed(422.0);
        assert_eq!(odds.time.remaining.as_secs(), 180);
    }
}
