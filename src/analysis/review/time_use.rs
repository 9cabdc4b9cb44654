//! A player's moves by the time that they took, and by the time that was left.

use std::iter::Sum;

use super::Play;
use crate::analysis::MoveTime;

#[derive(Clone, Copy, Debug, Default)]
pub struct TimeUse {
    /// By [`TimeUse::SPENT`].
    pub by_spent: [Play; 4],
    /// By [`TimeUse::LEFT`].
    pub by_left: [Play; 3],
}

impl TimeUse {
    /// The least seconds of each class.
    pub const SPENT: [u64; 4] = [0, 3, 10, 30];
    /// The least percentage of the main time of each class.
    pub const LEFT: [u64; 3] = [0, 10, 50];

    pub fn spent_class(time: MoveTime) -> usize {
        TimeUse::SPENT.partition_point(|&least| least <= time.spent) - 1
    }

    pub fn left_class(time: MoveTime) -> Option<usize> {
        let percent = (100 * time.left?).checked_div(time.allowed?)?;
        Some(TimeUse::LEFT.partition_point(|&least| least <= percent) - 1)
    }

    pub(super) fn count(&mut self, time: MoveTime, play: Play) {
        self.by_spent[TimeUse::spent_class(time)] += play;
        TimeUse::left_class(time).into_iter().for_each(|class| self.by_left[class] += play);
    }

    pub fn is_timed(&self) -> bool {
        self.by_spent.iter().any(|play| play.moves > 0)
    }
}

impl Sum for TimeUse {
    fn sum<I: Iterator<Item = TimeUse>>(parts: I) -> TimeUse {
        let mut sum = TimeUse::default();
        for part in parts {
            sum.by_spent.iter_mut().zip(part.by_spent).for_each(|(own, more)| *own += more);
            sum.by_left.iter_mut().zip(part.by_left).for_each(|(own, more)| *own += more);
        }
        sum
    }
}
