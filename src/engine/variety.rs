//! Varying the opening without a book, among moves that the search can hardly tell apart.

use rand::Rng;
use rand::seq::IndexedRandom;

use crate::search::Variation;
use crate::shogi::{Handicap, History};

/// How many moves get an exact score.
pub const LINES: usize = 3;
const PLIES: usize = 12;
/// A fifth of a pawn.
const MARGIN: i32 = 18;

/// A game that starts from a set position has its variety from there.
pub fn applies(game: &History) -> bool {
    game.moves().len() < PLIES && Handicap::of(game.start()).is_some()
}

/// `lines` are those of one whole iteration, best first.
pub fn choose<'a>(lines: &'a [Variation], rng: &mut impl Rng) -> Option<&'a Variation> {
    let best = lines.first().filter(|best| !best.score.is_decisive())?;
    lines[..lines.partition_point(|line| best.score - line.score <= MARGIN)].choose(rng)
}
