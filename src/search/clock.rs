//! Deciding how long to think, and telling a running search to stop.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// The clock of the side to move.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Clock {
    /// Main time, with this move's increment already added.
    pub remaining: Duration,
    pub increment: Duration,
    pub byoyomi: Duration,
}

/// How long one move may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TimeBudget {
    /// What an ordinary move should take; unsettled positions take more, obvious ones less.
    target: Duration,
    /// Time that would be lost if it were not used.
    free: Duration,
    limit: Duration,
}

/// Games are planned as if they lasted this many plies, but never as if they were about to end.
const PLANNED_PLIES: u32 = 130;
const FEWEST_MOVES_PLANNED: u32 = 14;
/// Without byoyomi or increment, nothing saves a game that goes on and on.
const SUDDEN_DEATH_EXTRA_MOVES: u32 = 16;
/// An unsettled move may take this many times its share.
const GREATEST_STRETCH: u32 = 4;

impl TimeBudget {
    pub fn exactly(time: Duration) -> TimeBudget {
        TimeBudget { target: Duration::ZERO, free: time, limit: time }
    }

    /// `margin` is kept back for the way to the referee's clock.
    pub fn new(clock: Clock, move_number: u32, margin: Duration) -> TimeBudget {
        let sudden_death = clock.byoyomi.max(clock.increment) <= margin;
        let moves_left = (PLANNED_PLIES.saturating_sub(move_number) / 2).max(FEWEST_MOVES_PLANNED)
            + if sudden_death { SUDDEN_DEATH_EXTRA_MOVES } else { 0 };
        let increment = clock.increment.min(clock.remaining);
        let saved = (clock.remaining - increment).saturating_sub(margin);
        let target = saved / moves_left + increment;
        let wanted =
            target.saturating_mul(GREATEST_STRETCH).min(saved / 3 + increment).saturating_add(clock.byoyomi);

        // A byoyomi shorter than the margin still leaves some time to think.
        let allowed = clock.remaining.saturating_add(clock.byoyomi);
        let limit = wanted.min(allowed.saturating_sub(margin).max(clock.byoyomi / 4));
        TimeBudget { target, free: clock.byoyomi.min(limit), limit }
    }

    /// The most that the move may take.
    pub fn limit(&self) -> Duration {
        self.limit
    }
}

/// Lets another thread steer a search. Use a new one for each search.
#[derive(Debug, Default)]
pub struct Signals {
    stop: AtomicBool,
    clock: OnceLock<(Instant, TimeBudget)>,
}

impl Signals {
    pub fn stop(&self) {
        self.stop.store(true, Ordering::Relaxed);
    }

    /// Makes the search a timed one, from `start`: before it begins, or on a ponder hit.
    /// Only the first call counts.
    pub fn start_clock(&self, start: Instant, budget: TimeBudget) {
        let _ = self.clock.set((start, budget));
    }

    pub fn stop_flag(&self) -> &AtomicBool {
        &self.stop
    }

    pub(super) fn time_limit(&self) -> Option<Duration> {
        self.clock.get().map(|(_, budget)| budget.limit)
    }

    pub(super) fn must_stop(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
            || self.clock.get().is_some_and(|(start, budget)| start.elapsed() >= budget.limit)
    }

    /// Whether the target, stretched by `factor`, leaves no room for another iteration.
    pub(super) fn has_used_target(&self, factor: f64) -> bool {
        self.clock.get().is_some_and(|(start, budget)| {
            start.elapsed().as_secs_f64() >= budget.free.as_secs_f64() + budget.target.as_secs_f64() * factor
        })
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::shogi::testing::rng;

    const MARGIN: Duration = Duration::from_millis(30);

    #[test]
    fn byoyomi_is_used_in_full() {
        let budget =
            TimeBudget::new(Clock { byoyomi: Duration::from_secs(1), ..Clock::default() }, 50, MARGIN);
        assert_eq!(budget, TimeBudget::exactly(Duration::from_millis(970)));
    }

    #[test]
    fn a_whole_game_on_any_clock_uses_much_of_it_and_never_all() {
        let seconds = Duration::from_secs;
        for (main, increment, moves) in [(60, 0, 60), (600, 0, 60), (300, 10, 60), (10, 1, 60), (60, 0, 150)]
        {
            for always_stretches in [false, true] {
                let (mut left, mut used) = (seconds(main), Duration::ZERO);
                for turn in 0..moves {
                    left += seconds(increment);
                    let clock =
                        Clock { remaining: left, increment: seconds(increment), byoyomi: Duration::ZERO };
                    let budget = TimeBudget::new(clock, 2 * turn + 1, MARGIN);
                    let spent = if always_stretches { budget.limit } else { budget.target.min(budget.limit) };
                    assert!(spent + MARGIN <= left, "{main}+{increment}, move {turn}");
                    (left, used) = (left - spent, used + spent);
                }
                assert!(used > left, "{main}+{increment}: {used:?} used, and {left:?} left");
            }
        }
    }

    #[test]
    fn a_move_gets_its_share_of_the_main_time_and_all_of_the_increment() {
        let seconds = Duration::from_secs;
        let clock =
            Clock { remaining: seconds(505) + MARGIN, increment: seconds(5), byoyomi: Duration::ZERO };
        // Fifty moves are planned from ply 30.
        let expected = TimeBudget { target: seconds(15), free: Duration::ZERO, limit: seconds(60) };
        assert_eq!(TimeBudget::new(clock, 30, MARGIN), expected);
    }

    #[test]
    fn no_budget_exceeds_the_clock() {
        let mut rng = rng(20);
        for _ in 0..10_000 {
            let mut time =
                || Duration::from_millis(rng.random_range(0..1000) * [0, 1, 1000][rng.random_range(0..3)]);
            let clock = Clock { remaining: time(), increment: time(), byoyomi: time() };
            let (limit, allowed) = (
                TimeBudget::new(clock, rng.random_range(1..400), MARGIN).limit,
                clock.remaining + clock.byoyomi,
            );
            assert!(limit + MARGIN <= allowed || limit <= allowed / 4, "{limit:?} of {clock:?}");
        }
    }
}
