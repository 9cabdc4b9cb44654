//! What a player opens with, as a tree with results.

use super::totals::grouped;
use super::{Group, Review};
use crate::shogi::{Color, Move, Position};

const DEEPEST_PLY: usize = 24;
/// So much is shown of a game that has parted from all the others.
const LONE_PLIES: usize = 4;

/// Moves that some games share, up to where they part.
pub struct Branch {
    /// The index of the first of the moves.
    pub ply: usize,
    pub moves: Vec<Move>,
    /// Indices into the review's games.
    pub games: Vec<usize>,
    pub group: Group,
    /// The commonest first.
    pub branches: Vec<Branch>,
}

impl Review {
    /// Of the even games that the player had as `side`.
    pub fn opening_tree(&self, side: Color) -> Vec<Branch> {
        let is_even = |&game: &usize| self.games[game].start.key() == Position::start().key();
        let games: Vec<usize> =
            (0..self.games.len()).filter(|&game| self.games[game].side == side).filter(is_even).collect();
        self.branches(&games, 0)
    }

    fn branches(&self, games: &[usize], ply: usize) -> Vec<Branch> {
        let move_at =
            |game: usize, ply: usize| self.games[game].moves.get(ply).copied().filter(|_| ply < DEEPEST_PLY);
        let branch = |(_, games): (Move, Vec<usize>)| {
            let shared = |ply| {
                move_at(games[0], ply).filter(|&mv| games.iter().all(|&game| move_at(game, ply) == Some(mv)))
            };
            let is_lone = games.len() == 1;
            let moves: Vec<Move> =
                (ply..).map_while(shared).take(if is_lone { LONE_PLIES } else { DEEPEST_PLY }).collect();
            Branch {
                ply,
                group: Group::of(games.iter().map(|&game| &self.games[game])),
                branches: if is_lone { Vec::new() } else { self.branches(&games, ply + moves.len()) },
                moves,
                games,
            }
        };
        grouped(games.iter().filter_map(|&game| Some((move_at(game, ply)?, game))))
            .into_iter()
            .map(branch)
            .collect()
    }
}
