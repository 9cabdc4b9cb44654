//! Sums over a player's moves and games.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::iter::Sum;

use super::{Digest, Slip, Standing};
use crate::analysis::{Finding, Flaw, Phase};
use crate::shogi::Color;

/// A move that gives up less of the chance of winning is a good one.
const GOOD_LOSS: f32 = 0.03;
/// Outside this chance of winning any move looks good.
const OPEN: std::ops::RangeInclusive<f64> = 0.05..=0.95;

/// Some of a player's moves.
#[derive(Clone, Copy, Debug, Default)]
pub struct Play {
    pub moves: u32,
    /// Those made while the game was still open, and the good ones among them.
    pub judged: u32,
    good: u32,
    /// Of the chance of winning, in all.
    pub loss: f64,
    /// By [`Flaw`].
    pub flaws: [u32; 4],
}

impl Play {
    pub(super) fn count(&mut self, finding: &Finding, side: Color) {
        let is_judged = OPEN.contains(&finding.chance_for(side)) || finding.flaw.is_some();
        self.moves += 1;
        self.judged += u32::from(is_judged);
        self.good += u32::from(is_judged && finding.loss < GOOD_LOSS && finding.flaw.is_none());
        self.loss += f64::from(finding.loss);
        finding.flaw.into_iter().for_each(|flaw| self.flaws[flaw as usize] += 1);
    }

    /// The percentage of the judged moves that were good.
    pub fn accuracy(&self) -> Option<f64> {
        (self.judged > 0).then(|| 100.0 * f64::from(self.good) / f64::from(self.judged))
    }

    /// Mistakes and blunders.
    pub fn errors(&self) -> u32 {
        self.flaws[Flaw::Mistake as usize] + self.flaws[Flaw::Blunder as usize]
    }
}

impl Sum for Play {
    fn sum<I: Iterator<Item = Play>>(parts: I) -> Play {
        parts.fold(Play::default(), |a, b| Play {
            moves: a.moves + b.moves,
            judged: a.judged + b.judged,
            good: a.good + b.good,
            loss: a.loss + b.loss,
            flaws: std::array::from_fn(|flaw| a.flaws[flaw] + b.flaws[flaw]),
        })
    }
}

/// Some of a player's games.
#[derive(Clone, Copy, Debug)]
pub struct Group {
    pub games: usize,
    pub wins: usize,
    pub losses: usize,
    pub draws: usize,
    pub play: Play,
}

impl Group {
    /// No rate is shown for fewer games, and no conclusion drawn from them.
    pub const FEWEST_TELLING: usize = 5;

    pub fn of<'a>(games: impl Iterator<Item = &'a Digest> + Clone) -> Group {
        let count = |standing| games.clone().filter(|game| game.standing == standing).count();
        Group {
            games: games.clone().count(),
            wins: count(Standing::Win),
            losses: count(Standing::Loss),
            draws: count(Standing::Draw),
            play: games.map(Digest::whole_play).sum(),
        }
    }

    pub fn is_telling(&self) -> bool {
        self.games >= Group::FEWEST_TELLING
    }

    fn finished(&self) -> usize {
        self.wins + self.losses + self.draws
    }

    /// In percent, with a draw as half a win.
    pub fn score(&self) -> Option<f64> {
        (self.finished() >= Group::FEWEST_TELLING)
            .then(|| 50.0 * (2 * self.wins + self.draws) as f64 / self.finished() as f64)
    }

    /// Whether its score is over two standard errors below that of `all`.
    pub fn falls_short_of(&self, all: &Group) -> bool {
        let error = 50.0 / (self.finished() as f64).sqrt();
        self.score().zip(all.score()).is_some_and(|(own, usual)| usual - own > 2.0 * error)
    }
}

pub struct Review {
    pub player: String,
    pub nodes: u64,
    /// By date if all have one, and otherwise as they were read.
    pub games: Vec<Digest>,
    pub is_dated: bool,
}

impl Review {
    pub fn new(player: String, nodes: u64, mut games: Vec<Digest>) -> Review {
        let is_dated = games.iter().all(|game| game.date.is_some());
        if is_dated {
            games.sort_by(|a, b| a.date.cmp(&b.date));
        }
        Review { player, nodes, games, is_dated }
    }

    pub fn overall(&self) -> Group {
        Group::of(self.games.iter())
    }

    pub fn in_phase(&self, phase: Phase) -> Play {
        self.games.iter().map(|game| game.play[phase as usize]).sum()
    }

    /// The largest group first.
    pub fn by<K: Ord>(&self, key: impl Fn(&Digest) -> K) -> Vec<(K, Group)> {
        let groups = grouped(self.games.iter().map(|game| (key(game), game)));
        groups.into_iter().map(|(key, games)| (key, Group::of(games.into_iter()))).collect()
    }

    /// Each with the index of its game.
    pub fn slips(&self) -> impl Iterator<Item = (usize, &Slip)> {
        self.games
            .iter()
            .enumerate()
            .flat_map(|(index, game)| game.slips.iter().map(move |slip| (index, slip)))
    }

    /// The slips that have a `key`, by it. The largest group comes first.
    pub fn slips_by<K: Ord>(&self, key: impl Fn(&Slip) -> Option<K>) -> Vec<(K, Vec<(usize, &Slip)>)> {
        grouped(self.slips().filter_map(|(index, slip)| Some((key(slip)?, (index, slip)))))
    }

    /// The same move in the same position, in several games.
    pub fn recurring(&self) -> Vec<Vec<(usize, &Slip)>> {
        let groups = self.slips_by(|slip| Some((slip.position.key().0, slip.played))).into_iter();
        let once_a_game = groups.map(|(_, mut slips)| {
            slips.dedup_by_key(|&mut (game, _)| game);
            slips
        });
        once_a_game.filter(|slips| slips.len() > 1).collect()
    }
}

fn grouped<K: Ord, T>(items: impl Iterator<Item = (K, T)>) -> Vec<(K, Vec<T>)> {
    let mut groups = BTreeMap::<K, Vec<T>>::new();
    items.for_each(|(key, item)| groups.entry(key).or_default().push(item));
    let mut groups: Vec<_> = groups.into_iter().collect();
    groups.sort_by_key(|(_, items)| Reverse(items.len()));
    groups
}
