//! Playing below full strength: a short search of the moves that catch the eye, and a loose choice among them.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use rand::Rng;
use rand::seq::IndexedRandom;

use crate::mate::mate_in_one;
use crate::policy::Prediction;
use crate::search::{Limits, Variation};
use crate::shogi::{Move, Position};

/// From 1, a beginner, to [`Level::FULL`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Level(pub(super) u32);

/// How a level below the full one plays.
#[derive(Clone, Copy)]
pub(super) struct Weakening {
    depth: u32,
    nodes: u64,
    /// How many of the likeliest moves it looks at.
    candidates: usize,
    /// How many of the best of those it chooses among.
    pub lines: usize,
    /// A move this many points worse than another is e times less likely.
    temperature: f64,
    /// The power of a move's probability by the policy that its chance is in proportion to.
    instinct: f64,
}

const ANY_DEPTH: u32 = u32::MAX;

/// The nodes of a level limited by depth only guard against a position that explodes.
const WEAKENINGS: [Weakening; 9] = [
    Weakening { depth: 1, nodes: 5000, candidates: 12, lines: 12, temperature: 2000.0, instinct: 0.6 },
    Weakening { depth: 1, nodes: 5000, candidates: 10, lines: 10, temperature: 300.0, instinct: 0.8 },
    Weakening { depth: 1, nodes: 5000, candidates: 8, lines: 8, temperature: 135.0, instinct: 1.0 },
    Weakening { depth: 2, nodes: 5000, candidates: 8, lines: 5, temperature: 70.0, instinct: 1.0 },
    Weakening { depth: 3, nodes: 5000, candidates: 8, lines: 3, temperature: 50.0, instinct: 1.0 },
    Weakening { depth: ANY_DEPTH, nodes: 1000, candidates: 10, lines: 2, temperature: 35.0, instinct: 1.0 },
    Weakening { depth: ANY_DEPTH, nodes: 2400, candidates: 12, lines: 2, temperature: 25.0, instinct: 1.0 },
    Weakening { depth: ANY_DEPTH, nodes: 6500, candidates: 16, lines: 2, temperature: 18.0, instinct: 1.0 },
    Weakening { depth: ANY_DEPTH, nodes: 17_000, candidates: 24, lines: 2, temperature: 12.0, instinct: 1.0 },
];

impl Level {
    pub const FULL: Level = Level(WEAKENINGS.len() as u32 + 1);
    pub const NUMBERS: RangeInclusive<u32> = 1..=Level::FULL.0;

    pub(super) fn weakening(self) -> Option<Weakening> {
        WEAKENINGS.get(self.0 as usize - 1).copied()
    }
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("a level is a number from 1 to {}", Level::FULL)]
pub struct ParseLevelError;

impl FromStr for Level {
    type Err = ParseLevelError;

    fn from_str(text: &str) -> Result<Level, ParseLevelError> {
        text.parse::<u32>().map_err(|_| ParseLevelError)?.try_into()
    }
}

impl TryFrom<u32> for Level {
    type Error = ParseLevelError;

    fn try_from(number: u32) -> Result<Level, ParseLevelError> {
        Level::NUMBERS.contains(&number).then_some(Level(number)).ok_or(ParseLevelError)
    }
}

impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A level's own search is too shallow for its scores to mean much, so each line shown is
/// searched again for this many nodes.
pub(super) const APPRAISAL_NODES: u64 = 5000;

impl Weakening {
    pub fn restrict(&self, limits: Limits) -> Limits {
        let depth = [limits.depth, Some(self.depth).filter(|&depth| depth != ANY_DEPTH)];
        Limits {
            depth: depth.into_iter().flatten().min(),
            nodes: limits.nodes.into_iter().chain([self.nodes]).min(),
        }
    }

    /// The likeliest moves, and any mate in one: a game must end.
    pub fn candidates(&self, position: &Position, prediction: &Prediction) -> Vec<Move> {
        let mut moves: Vec<_> = prediction.iter().collect();
        moves.sort_by_key(|&(_, surprisal)| surprisal);
        moves.into_iter().take(self.candidates).map(|(mv, _)| mv).chain(mate_in_one(position)).collect()
    }

    /// `lines` are those of one whole iteration, best first.
    pub fn choose<'a>(
        &self,
        lines: &'a [Variation],
        prediction: Option<&Prediction>,
        rng: &mut impl Rng,
    ) -> Option<&'a Variation> {
        let best = lines.first()?.score;
        let weight = |line: &Variation| {
            let instinct = prediction
                .map_or(1.0, |prediction| prediction.of(line.moves[0]).probability().powf(self.instinct));
            instinct * (f64::from(line.score - best) / self.temperature).exp()
        };
        lines.choose_weighted(rng, weight).ok()
    }
}
