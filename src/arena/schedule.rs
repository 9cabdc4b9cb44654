//! Which of a match's games one run plays. Shards are dealt whole pairs, in turn.

use crate::system::shard::Shard;

#[derive(Clone, Copy)]
pub struct Schedule {
    match_games: usize,
    first_pair: usize,
    stride: usize,
}

impl Schedule {
    pub fn new(match_games: usize, shard: Option<Shard>) -> Schedule {
        let (first_pair, stride) = shard.map_or((0, 1), |shard| (shard.number() - 1, shard.count()));
        Schedule { match_games, first_pair, stride }
    }

    pub fn games(self) -> usize {
        let (rounds, rest) = (self.match_games / (2 * self.stride), self.match_games % (2 * self.stride));
        2 * rounds + rest.saturating_sub(2 * self.first_pair).min(2)
    }

    /// Which of `shards`, from 0, plays the game with this index in the whole match.
    pub fn shard_of(index: usize, shards: usize) -> usize {
        index / 2 % shards
    }

    /// The index in the whole match of this run's game number `nth`, from 0.
    pub fn index(self, nth: usize) -> usize {
        2 * (nth / 2 * self.stride + self.first_pair) + nth % 2
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shards_play_every_game_once() {
        for (games, count) in (1..20).flat_map(|games| (1..6).map(move |count| (games, count))) {
            let schedules =
                (1..=count).map(|number| Schedule::new(games, format!("{number}/{count}").parse().ok()));
            let mut indices: Vec<usize> =
                schedules.flat_map(|part| (0..part.games()).map(move |nth| part.index(nth))).collect();
            indices.sort_unstable();
            assert_eq!(indices, (0..games).collect::<Vec<_>>());
        }
    }
}
