//! The few conclusions that a player's games bear out, each with the cases that show it.

use super::{Digest, Group, Play, Review, Standing, TimeUse};
use crate::analysis::{Defeat, Flaw, MoveTime, Name, Slip, Theme};

/// Anything must occur in so many games to be called a habit.
const FEWEST_GAMES: usize = 3;
/// A theme's mistakes must make up this share of what all the marked moves cost.
const LEAST_SHARE: f64 = 0.12;
const MOST_THEMES: usize = 3;

pub struct Lesson<'a> {
    pub topic: Topic,
    /// The most telling first.
    pub cases: Vec<Case<'a>>,
}

#[derive(Clone, Copy)]
pub struct Case<'a> {
    /// An index into the review's games.
    pub game: usize,
    pub slip: Option<&'a Slip>,
}

#[derive(Clone, Copy)]
pub enum Topic {
    /// Its cases are the mistakes that a natural move would have avoided. They have this `share` of
    /// the cost of all marks, and were the losing move of `defeats` games.
    Theme {
        theme: Theme,
        share: f64,
        defeats: usize,
    },
    /// The quickest moves go wrong more often than the others.
    Haste {
        these: Play,
        others: Play,
    },
    /// So do those made with the least time left.
    TimeTrouble {
        these: Play,
        others: Play,
    },
    LostOnTime,
    ResignedEarly,
    ThrownAway,
    Opening {
        name: Name,
        is_own: bool,
        group: Group,
    },
}

impl Lesson<'_> {
    pub fn games(&self) -> usize {
        let mut games: Vec<usize> = self.cases.iter().map(|case| case.game).collect();
        games.sort_unstable();
        games.dedup();
        games.len()
    }
}

/// Whether the rate of errors is over two standard errors above that of `others`.
fn errs_more(these: Play, others: Play) -> bool {
    let [(errors, moves), (other_errors, other_moves)] =
        [these, others].map(|play| (f64::from(play.errors()), f64::from(play.judged)));
    let pooled = (errors + other_errors) / (moves + other_moves);
    let error = (pooled * (1.0 - pooled) * (1.0 / moves + 1.0 / other_moves)).sqrt();
    errors / moves - other_errors / other_moves > 2.0 * error
}

impl Review {
    pub fn lessons(&self) -> Vec<Lesson<'_>> {
        let time_use = self.time_use();
        let ended = |topic, wanted| Lesson { topic, cases: self.cases(|game| game.defeat == Some(wanted)) };
        let mut lessons = self.themes();
        lessons.extend([
            ended(Topic::LostOnTime, Defeat::Time),
            ended(Topic::ResignedEarly, Defeat::Resignation),
        ]);
        lessons.extend(self.hurry(
            &time_use.by_spent,
            |time| Some(TimeUse::spent_class(time)),
            |these, others| Topic::Haste { these, others },
        ));
        lessons.extend(self.hurry(&time_use.by_left, TimeUse::left_class, |these, others| {
            Topic::TimeTrouble { these, others }
        }));
        let thrown = self.slips().filter(|&(game, slip)| self.games[game].thrown_away == Some(slip.ply));
        lessons.push(Lesson { topic: Topic::ThrownAway, cases: thrown.map(Case::of).collect() });
        lessons.extend([true, false].into_iter().flat_map(|is_own| self.weak_openings(is_own)));
        lessons.retain(|lesson| lesson.games() >= FEWEST_GAMES);
        lessons
    }

    /// The latest first.
    fn cases(&self, is_wanted: impl Fn(&Digest) -> bool) -> Vec<Case<'_>> {
        let games = (0..self.games.len()).rev().filter(|&game| is_wanted(&self.games[game]));
        games.map(|game| Case { game, slip: None }).collect()
    }

    fn themes(&self) -> Vec<Lesson<'_>> {
        let whole: f64 = self.slips().map(|(_, slip)| slip.cost()).sum();
        let mut themes =
            self.slips_by(|slip| slip.mark.natural.and(slip.reason()).map(|reason| reason.theme()));
        let share = |slips: &[(usize, &Slip)]| slips.iter().map(|(_, slip)| slip.cost()).sum::<f64>() / whole;
        themes.retain(|(_, slips)| share(slips) >= LEAST_SHARE);
        themes.sort_by(|a, b| share(&b.1).total_cmp(&share(&a.1)));
        let lesson = |(theme, slips): (Theme, Vec<_>)| {
            let lost_it = |&&(game, slip): &&(usize, &Slip)| {
                self.games[game].defeat == Some(Defeat::Move { ply: slip.ply })
            };
            let topic =
                Topic::Theme { theme, share: share(&slips), defeats: slips.iter().filter(lost_it).count() };
            Lesson { topic, cases: slips.into_iter().map(Case::of).collect() }
        };
        themes.into_iter().take(MOST_THEMES).map(lesson).collect()
    }

    /// Whether the first of some `classes` of moves is worse than the rest.
    fn hurry(
        &self,
        classes: &[Play],
        class_of: fn(MoveTime) -> Option<usize>,
        topic: fn(Play, Play) -> Topic,
    ) -> Option<Lesson<'_>> {
        let (these, others) = (classes[0], classes[1..].iter().copied().sum());
        let is_case = |&(_, slip): &(usize, &Slip)| {
            slip.time.and_then(class_of) == Some(0) && matches!(slip.mark.flaw, Flaw::Mistake | Flaw::Blunder)
        };
        errs_more(these, others).then(|| Lesson {
            topic: topic(these, others),
            cases: self.slips().filter(is_case).map(Case::of).collect(),
        })
    }

    fn weak_openings(&self, is_own: bool) -> impl Iterator<Item = Lesson<'_>> {
        let (all, opening) = (self.overall(), move |game: &Digest| game.openings[usize::from(!is_own)]);
        self.by(opening).into_iter().filter(move |(_, group)| group.falls_short_of(&all)).filter_map(
            move |(name, group)| {
                let cases = self.cases(|game| opening(game) == name && game.standing == Standing::Loss);
                Some(Lesson { topic: Topic::Opening { name: name?, is_own, group }, cases })
            },
        )
    }
}

impl<'a> Case<'a> {
    fn of((game, slip): (usize, &'a Slip)) -> Case<'a> {
        Case { game, slip: Some(slip) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rate_must_stand_out_from_chance() {
        let play = |errors, judged| {
            let mut play = Play::default();
            (play.judged, play.flaws[Flaw::Blunder as usize]) = (judged, errors);
            play
        };
        assert!(errs_more(play(20, 100), play(20, 400)));
        assert!(!errs_more(play(2, 20), play(20, 400)));
        assert!(!errs_more(play(0, 0), play(20, 400)) && !errs_more(play(5, 10), play(0, 0)));
    }
}
