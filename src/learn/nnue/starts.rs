//! Where playouts begin.

use rand::Rng;
use rand::seq::IndexedRandom;

use crate::eval::Node;
use crate::shogi::{Color, Handicap, Move, Position, split_mix};

const INITIAL_SHARE: f64 = 0.08;
const HANDICAP_SHARE: f64 = 0.03;
/// A network can say what a piece is worth only if it has seen positions without it.
const PIECE_REMOVED_SHARE: f64 = 0.04;
const MOVES_PER_TICKET: usize = 16;

/// A start position and its moves.
type Game = (Position, Vec<Move>);

pub struct Starts {
    games: Vec<Game>,
    /// A game's number, more often for a long one.
    tickets: Vec<u32>,
}

impl Starts {
    /// Mate problems, which lack a king, are left out.
    pub fn new(mut games: Vec<Game>) -> Starts {
        games.retain(|(start, _)| Color::ALL.iter().all(|&side| start.king(side).is_some()));
        let tickets = (0..)
            .zip(&games)
            .flat_map(|(number, (_, moves))| vec![number; 1 + moves.len() / MOVES_PER_TICKET]);
        Starts { tickets: tickets.collect(), games }
    }

    pub(super) fn fingerprint(&self) -> u64 {
        let facts = self
            .games
            .iter()
            .flat_map(|(start, moves)| moves.iter().map(|mv| mv.bits().into()).chain([start.key().0]));
        facts.fold(0, |hash, fact: u64| split_mix(hash ^ fact))
    }

    pub(super) fn choose(&self, rng: &mut impl Rng) -> Position {
        let position = match self.tickets.choose(rng).map(|&number| &self.games[number as usize]) {
            _ if rng.random_bool(HANDICAP_SHARE) => {
                Handicap::USUAL[rng.random_range(0..Handicap::USUAL.len())].position()
            }
            Some((start, moves)) if !rng.random_bool(INITIAL_SHARE) => moves
                [..rng.random_range(0..=moves.len())]
                .iter()
                .fold(start.clone(), |position, &mv| position.after(mv)),
            _ => Position::start(),
        };
        let removed = rng
            .random_bool(PIECE_REMOVED_SHARE)
            .then(|| Node::of(&position).choose(rng)?.removed_from(&position));
        removed.flatten().unwrap_or(position)
    }
}
