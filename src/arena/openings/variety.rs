//! Seeded play among near-best moves, which makes openings and keeps games from repeating.

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::model::Model;
use crate::search::{Limits, Request, Searcher, Signals, Variation};
use crate::shogi::{History, Move};

const HASH_MEGABYTES: usize = 2;
const CANDIDATE_NODES: u64 = 1500;
/// How many moves are considered, and how much worse than the best they may be.
const NEAR_BEST: (usize, i32) = (3, 40);
/// The same for the first plies, which choose the kind of opening.
const PLAYABLE: (usize, i32) = (12, 120);
const FREE_PLIES: usize = 8;
/// Forks that depend on the seed alone, so that matches with different seeds differ.
const SEEDED_FORKS: usize = 3;
/// A position with few good moves is left alone after this many.
const LONGEST_BRANCH: usize = 60;

pub struct Explorer<'a> {
    model: &'a Model,
    searcher: Searcher,
    rng: Xoshiro256PlusPlus,
}

impl<'a> Explorer<'a> {
    pub fn new(model: &'a Model, seed: u64) -> anyhow::Result<Explorer<'a>> {
        let searcher = Searcher::new(HASH_MEGABYTES, 1)?;
        Ok(Explorer { model, searcher, rng: Xoshiro256PlusPlus::seed_from_u64(seed) })
    }

    /// What follows does not depend on the searches so far.
    pub fn forget(&mut self) {
        self.searcher.clear();
    }

    pub fn search(&mut self, game: &History, nodes: u64, multi_pv: usize) -> Vec<Variation> {
        let request = Request { multi_pv, ..Limits { nodes: Some(nodes), depth: None }.into() };
        self.searcher.search(self.model.knowledge(), game, &request, &Signals::default(), |_| {}).1.variations
    }

    /// In random order, without those that repeat a position; none if the game is as good as over.
    fn candidates(&mut self, game: &History, (count, margin): (usize, i32)) -> Vec<Move> {
        let mut lines = self.search(game, CANDIDATE_NODES, count);
        lines.retain(|line| {
            !game.positions().iter().any(|seen| seen.key() == game.current().after(line.moves[0]).key())
        });
        let best = lines.iter().map(|line| line.score).max();
        let Some(best) = best.filter(|best| !best.is_decisive() && game.ending().is_none()) else {
            return Vec::new();
        };
        let mut moves: Vec<Move> =
            lines.iter().filter(|line| best - line.score <= margin).map(|line| line.moves[0]).collect();
        moves.shuffle(&mut self.rng);
        moves
    }

    /// Plays a number of near-best moves from `plies`, or as many as there are.
    pub fn wander(&mut self, game: &mut History, plies: std::ops::RangeInclusive<usize>) {
        for _ in 0..self.rng.random_range(plies) {
            let breadth = if game.moves().len() < FREE_PLIES { PLAYABLE } else { NEAR_BEST };
            let Some(&mv) = self.candidates(game, breadth).first() else { return };
            game.play(mv).expect("the search gives legal moves");
        }
    }

    /// Plays on along the branch of this number. From one game and seed, no branch is the start of
    /// another: wherever two moves are near-best, the next bit of a prefix-free code picks one.
    pub fn branch(&mut self, game: &mut History, number: usize) {
        let mut bits = [false; SEEDED_FORKS].into_iter().chain(elias_gamma(number + 1)).peekable();
        for _ in 0..LONGEST_BRANCH {
            if bits.peek().is_none() {
                return;
            }
            let mv = match self.candidates(game, NEAR_BEST)[..] {
                [] => return,
                [only] => only,
                [first, second, ..] => {
                    if bits.next() == Some(true) {
                        second
                    } else {
                        first
                    }
                }
            };
            game.play(mv).expect("the search gives legal moves");
        }
    }
}

/// A positive number's binary digits, after one zero for each digit but the first.
fn elias_gamma(number: usize) -> impl Iterator<Item = bool> {
    (0..=2 * number.ilog2())
        .rev()
        .map(move |place| number.checked_shr(place).is_some_and(|rest| rest & 1 == 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_code_is_the_start_of_another() {
        let codes: Vec<Vec<bool>> = (1..200).map(|number| elias_gamma(number).collect()).collect();
        for code in &codes {
            assert_eq!(codes.iter().filter(|other| other.starts_with(code)).count(), 1);
        }
    }
}
