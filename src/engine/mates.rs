//! Playing a proved mate without further thought.

use std::collections::HashMap;

use crate::search::Report;
use crate::shogi::{History, Key};

/// A search of this size has seen any short mate, which a longer proof should not hide.
const FEWEST_NODES: u64 = 30_000;

/// The lengths of the mates that have been announced in a game.
#[derive(Default)]
pub struct Mates(HashMap<Key, u32>);

/// A proof need not be the shortest. Only one that is shorter than the last move's is sure to bring the end nearer.
#[derive(Clone, Copy)]
pub struct Goal {
    shorter_than: u32,
}

fn plies_to_win(report: &Report) -> Option<u32> {
    report.variations.first().filter(|best| best.score.is_win())?.score.mate_distance()
}

impl Mates {
    pub fn note(&mut self, game: &History, report: &Report) {
        self.0.extend(plies_to_win(report).map(|plies| (game.current().key(), plies)));
    }

    pub fn goal(&self, game: &History) -> Goal {
        let last_turn = game.positions().iter().rev().nth(2);
        Goal {
            shorter_than: last_turn
                .and_then(|position| self.0.get(&position.key()))
                .map_or(u32::MAX, |&plies| plies),
        }
    }
}

impl Goal {
    pub fn is_reached(self, game: &History, report: &Report) -> bool {
        let is_whole = || {
            let end = report.variations[0]
                .moves
                .iter()
                .fold(game.current().clone(), |position, &mv| position.after(mv));
            end.legal_moves().is_empty()
        };
        report.nodes >= FEWEST_NODES
            && plies_to_win(report).is_some_and(|plies| plies < self.shorter_than)
            && is_whole()
    }
}
