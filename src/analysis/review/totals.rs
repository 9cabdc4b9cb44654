//! Sums over a player's moves and games.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::iter::Sum;
use std::ops::AddAssign;

use super::{Digest, Standing, TimeUse};
use crate::analysis::{Analysis, Flaw, Phase, Slip};
use crate::record::is_named;

/// A move that gives up less of the chance of winning is a good one.
const GOOD_LOSS: f64 = 0.03;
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
    pub(super) fn of_move(analysis: &Analysis, ply: usize) -> Play {
        let (loss, flaw) = (analysis.loss(ply), analysis.flaw(ply));
        let is_judged = OPEN.contains(&analysis.chance(ply, analysis.game.mover(ply))) || flaw.is_some();
        Play {
            moves: 1,
            judged: is_judged.into(),
            good: (is_judged && loss < GOOD_LOSS && flaw.is_none()).into(),
            loss,
            flaws: Flaw::ALL.map(|kind| (flaw == Some(kind)).into()),
        }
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

impl AddAssign for Play {
    fn add_assign(&mut self, other: Play) {
        self.moves += other.moves;
        self.judged += other.judged;
        self.good += other.good;
        self.loss += other.loss;
        self.flaws.iter_mut().zip(other.flaws).for_each(|(own, more)| *own += more);
    }
}

impl Sum for Play {
    fn sum<I: Iterator<Item = Play>>(parts: I) -> Play {
        let mut sum = Play::default();
        parts.for_each(|part| sum += part);
        sum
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
    /// The names of whoever is preparing against the player. Empty if the review is the player's own.
    pub against: Vec<String>,
    pub nodes: u64,
    /// By date if all have one, and otherwise as they were read.
    pub games: Vec<Digest>,
    pub is_dated: bool,
}

impl Review {
    pub fn new(player: String, against: Vec<String>, nodes: u64, mut games: Vec<Digest>) -> Review {
        let is_dated = games.iter().all(|game| game.date.is_some());
        if is_dated {
            games.sort_by(|a, b| a.date.cmp(&b.date));
        }
        Review { player, against, nodes, games, is_dated }
    }

    pub fn overall(&self) -> Group {
        Group::of(self.games.iter())
    }

    pub fn in_phase(&self, phase: Phase) -> Play {
        self.games.iter().map(|game| game.play[phase as usize]).sum()
    }

    pub fn time_use(&self) -> TimeUse {
        self.games.iter().map(|game| game.time_use).sum()
    }

    /// Whether the opponent is the one who is preparing.
    pub fn is_together(&self, game: &Digest) -> bool {
        game.opponent
            .as_ref()
            .is_some_and(|opponent| self.against.iter().any(|name| is_named(opponent, name)))
    }

    /// The largest group first.
    pub fn by<K: Ord>(&self, key: impl Fn(&Digest) -> K) -> Vec<(K, Group)> {
        let groups = grouped(self.games.iter().map(|game| (key(game), game)));
        groups.into_iter().map(|(key, games)| (key, Group::of(games.into_iter()))).collect()
    }

    /// Each with the index of its game. The weightiest come first.
    pub fn slips(&self) -> impl Iterator<Item = (usize, &Slip)> {
        let games = self.games.iter().enumerate();
        let mut slips: Vec<_> =
            games.flat_map(|(index, game)| game.slips.iter().map(move |slip| (index, slip))).collect();
        slips.sort_by(|a, b| b.1.weight().total_cmp(&a.1.weight()));
        slips.into_iter()
    }

    /// The slips that have a `key`, by it. The largest group comes first.
    pub fn slips_by<K: Ord>(&self, key: impl Fn(&Slip) -> Option<K>) -> Vec<(K, Vec<(usize, &Slip)>)> {
        grouped(self.slips().filter_map(|(index, slip)| Some((key(slip)?, (index, slip)))))
    }

    /// The same marked move in the same position, in several games.
    pub fn recurring(&self) -> Vec<Vec<(usize, &Slip)>> {
        let groups = self.slips_by(|slip| Some((slip.position.key().0, slip.played))).into_iter();
        let once_a_game = groups.map(|(_, mut slips)| {
            slips.sort_by_key(|&(game, _)| game);
            slips.dedup_by_key(|&mut (game, _)| game);
            slips
        });
        once_a_game.filter(|slips| slips.len() > 1).collect()
    }
}

/// The largest group first.
pub(super) fn grouped<K: Ord, T>(items: impl Iterator<Item = (K, T)>) -> Vec<(K, Vec<T>)> {
    let mut groups = BTreeMap::<K, Vec<T>>::new();
    items.for_each(|(key, item)| groups.entry(key).or_default().push(item));
    let mut groups: Vec<_> = groups.into_iter().collect();
    groups.sort_by_key(|(_, items)| Reverse(items.len()));
    groups
}
