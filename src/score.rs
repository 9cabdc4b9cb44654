//! The scale that evaluation, search and analysis share.

use std::ops::{Add, Neg, Sub};

/// The worth of a position to the side to move. A pawn is about 90.
///
/// Margins are plain numbers of points: `score + 50` is a score, and `a - b` a number.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize,
)]
pub struct Score(pub i32);

impl Score {
    /// This many points mean odds of e to 1, as the learners take them to.
    pub const POINTS_PER_LOGIT: f32 = 600.0;
    pub const ZERO: Score = Score(0);
    pub const INFINITE: Score = Score(32_001);
    /// The most that an evaluation can say.
    pub const EVALUATION_LIMIT: Score = Score(25_000);
    /// A win that is not a mate: the opponent checks perpetually, or gave pieces away in a repetition.
    pub const WON_REPETITION: Score = Score(28_000);
    const MATE: i32 = 32_000;
    const LONGEST_MATE: i32 = 2000;

    pub const fn mate_in(plies: usize) -> Score {
        Score(Score::MATE - plies as i32)
    }

    pub const fn mated_in(plies: usize) -> Score {
        Score(plies as i32 - Score::MATE)
    }

    /// The plies until one side is mated, if this is a mate score. The sign tells which side.
    pub const fn mate_distance(self) -> Option<u32> {
        let plies = Score::MATE - self.0.abs();
        if plies >= 0 && plies <= Score::LONGEST_MATE { Some(plies as u32) } else { None }
    }

    pub const fn is_win(self) -> bool {
        self.0 > Score::EVALUATION_LIMIT.0
    }

    pub const fn is_loss(self) -> bool {
        self.0 < -Score::EVALUATION_LIMIT.0
    }

    /// Whether the score comes from the rules rather than from an evaluation.
    pub const fn is_decisive(self) -> bool {
        self.is_win() || self.is_loss()
    }

    pub fn is_in_range(self) -> bool {
        (-Score::INFINITE..=Score::INFINITE).contains(&self)
    }

    pub fn winning_chance(self) -> f64 {
        1.0 / (1.0 + (-f64::from(self.0) / f64::from(Score::POINTS_PER_LOGIT)).exp())
    }

    /// The nearest score that an evaluation could give.
    pub fn undecided(self) -> Score {
        self.clamp(-Score::EVALUATION_LIMIT, Score::EVALUATION_LIMIT)
    }

    /// The same score with any mate `plies` further away.
    pub const fn delayed(self, plies: i32) -> Score {
        if self.mate_distance().is_some() { Score(self.0 - self.0.signum() * plies) } else { self }
    }
}

impl Neg for Score {
    type Output = Score;

    fn neg(self) -> Score {
        Score(-self.0)
    }
}

impl Add<i32> for Score {
    type Output = Score;

    fn add(self, points: i32) -> Score {
        Score(self.0 + points)
    }
}

impl Sub<i32> for Score {
    type Output = Score;

    fn sub(self, points: i32) -> Score {
        Score(self.0 - points)
    }
}

impl Sub for Score {
    type Output = i32;

    fn sub(self, other: Score) -> i32 {
        self.0 - other.0
    }
}
