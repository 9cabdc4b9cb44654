//! Playing below full strength: a short search, and a loose choice among its best few moves.

use std::ops::RangeInclusive;

use rand::Rng;
use rand::seq::IndexedRandom;

use crate::search::Variation;

/// From 1, a beginner, to [`Level::FULL`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Level(pub(super) u32);

/// How a level below the full one plays.
#[derive(Clone, Copy)]
pub(super) struct Style {
    pub nodes: u64,
    /// How many of the best moves it chooses among.
    pub lines: usize,
    /// A move this many points worse than another is e times less likely.
    temperature: f64,
}

const STYLES: [Style; 9] = [
    Style { nodes: 300, lines: 8, temperature: 400.0 },
    Style { nodes: 400, lines: 6, temperature: 200.0 },
    Style { nodes: 500, lines: 5, temperature: 100.0 },
    Style { nodes: 700, lines: 4, temperature: 60.0 },
    Style { nodes: 1200, lines: 3, temperature: 40.0 },
    Style { nodes: 2500, lines: 3, temperature: 25.0 },
    Style { nodes: 5000, lines: 2, temperature: 20.0 },
    Style { nodes: 12_000, lines: 2, temperature: 15.0 },
    Style { nodes: 30_000, lines: 2, temperature: 10.0 },
];

impl Level {
    pub const FULL: Level = Level(STYLES.len() as u32 + 1);
    pub const NUMBERS: RangeInclusive<u32> = 1..=Level::FULL.0;

    pub(super) fn style(self) -> Option<Style> {
        STYLES.get(self.0 as usize - 1).copied()
    }
}

impl Style {
    /// `lines` are those of one whole iteration, best first.
    pub fn choose<'a>(&self, lines: &'a [Variation], rng: &mut impl Rng) -> Option<&'a Variation> {
        let best = lines.first()?.score;
        lines.choose_weighted(rng, |line| (f64::from(line.score - best) / self.temperature).exp()).ok()
    }
}
