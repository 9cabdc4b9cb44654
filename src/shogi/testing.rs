//! Seeded positions and games for property tests.

use rand::SeedableRng;
use rand::seq::IndexedRandom;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{History, Position};

pub fn rng(seed: u64) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(seed)
}

pub fn position(sfen: &str) -> Position {
    sfen.parse().unwrap_or_else(|error| panic!("{sfen}: {error}"))
}

/// Up to `plies` random legal moves from `start`.
pub fn random_game(start: Position, seed: u64, plies: usize) -> History {
    let (mut rng, mut history) = (rng(seed), History::new(start));
    while history.moves().len() < plies
        && let Some(&mv) = history.current().legal_moves().choose(&mut rng)
    {
        history.play(mv).expect("generated moves are legal");
    }
    history
}

/// The positions of random games, in order, some of them without Black's king.
pub fn random_positions(seed: u64, count: usize) -> Vec<Position> {
    let starts = [
        Position::start(),
        position("l6nl/5+P1gk/2np1S3/p1p4Pp/3P2Sp1/1PPb2P1P/P5GS1/R8/LN4bKL w GR5pnsg 1"),
        position("ln1g3nl/1ks1g1r2/1pppsb1pp/p4pp2/9/2P1P1P1P/PP1PSP1P1/1B2G2R1/LNSG3NL b P 1"),
    ];
    let games =
        (seed << 32..).zip(starts.iter().cycle()).map(|(seed, start)| random_game(start.clone(), seed, 250));
    games.flat_map(|game| game.positions().to_vec()).take(count).collect()
}
