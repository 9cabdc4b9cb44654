//! Playing below full strength: a short search, and a loose choice among its best few moves.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use rand::Rng;
use rand::seq::IndexedRandom;

use crate::search::{Limits, Variation};

/// From 1, a beginner, to [`Level::FULL`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Level(pub(super) u32);

/// How a level below the full one plays.
#[derive(Clone, Copy)]
pub(super) struct Style {
    depth: u32,
    nodes: u64,
    /// How many of the best moves it chooses among.
    pub lines: usize,
    /// A move this many points worse than another is e times less likely.
    temperature: f64,
}

const ANY_DEPTH: u32 = u32::MAX;

/// The nodes of a level limited by depth only guard against a position that explodes.
const STYLES: [Style; 9] = [
    Style { depth: 1, nodes: 5000, lines: 12, temperature: 400.0 },
    Style { depth: 1, nodes: 5000, lines: 7, temperature: 180.0 },
    Style { depth: 1, nodes: 5000, lines: 4, temperature: 80.0 },
    Style { depth: 2, nodes: 5000, lines: 3, temperature: 45.0 },
    Style { depth: 3, nodes: 5000, lines: 2, temperature: 25.0 },
    Style { depth: ANY_DEPTH, nodes: 1700, lines: 2, temperature: 15.0 },
    Style { depth: ANY_DEPTH, nodes: 3600, lines: 2, temperature: 10.0 },
    Style { depth: ANY_DEPTH, nodes: 8000, lines: 2, temperature: 8.0 },
    Style { depth: ANY_DEPTH, nodes: 20_000, lines: 2, temperature: 6.0 },
];

impl Level {
    pub const FULL: Level = Level(STYLES.len() as u32 + 1);
    pub const NUMBERS: RangeInclusive<u32> = 1..=Level::FULL.0;

    pub(super) fn style(self) -> Option<Style> {
        STYLES.get(self.0 as usize - 1).copied()
    }
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("a level is a number from 1 to {}", Level::FULL)]
pub struct ParseLevelError;

impl FromStr for Level {
    type Err = ParseLevelError;

    fn from_str(text: &str) -> Result<Level, ParseLevelError> {
        text.parse().ok().filter(|number| Level::NUMBERS.contains(number)).map(Level).ok_or(ParseLevelError)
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

impl Style {
    pub fn restrict(&self, limits: Limits) -> Limits {
        let depth = [limits.depth, Some(self.depth).filter(|&depth| depth != ANY_DEPTH)];
        Limits {
            depth: depth.into_iter().flatten().min(),
            nodes: limits.nodes.into_iter().chain([self.nodes]).min(),
        }
    }

    /// `lines` are those of one whole iteration, best first.
    pub fn choose<'a>(&self, lines: &'a [Variation], rng: &mut impl Rng) -> Option<&'a Variation> {
        let best = lines.first()?.score;
        lines.choose_weighted(rng, |line| (f64::from(line.score - best) / self.temperature).exp()).ok()
    }
}
