//! Short PDS searches for a caller that asks about many related positions.

use super::algorithm::Algorithm;
use super::convention::Convention;
use super::fact::{Fact, Plies};
use super::proof_line::ProofReader;
use super::search::{Question, Search};
use super::table::Table;
use crate::shogi::{Color, Move, Position};

/// Holds several searches of a few thousand nodes, and stays in a processor's cache.
const TABLE_BYTES: usize = 1 << 20;
/// Nodes between asking whether to stop: well under a millisecond.
const POLL_NODES: u64 = 128;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProofResult {
    /// The side to move mates in at most `plies`, starting with `first`.
    Mate {
        first: Move,
        plies: u16,
    },
    /// No sequence of checks mates.
    NoMate,
    Unknown,
}

/// One thread's mate search. What it learns serves later calls, so a verdict depends on the
/// calls since [`Prover::clear`], and on nothing else.
pub struct Prover {
    search: Search<'static>,
}

impl Default for Prover {
    fn default() -> Prover {
        Prover::new()
    }
}

impl Prover {
    pub fn new() -> Prover {
        Prover { search: Search::new(Algorithm::Pds, Convention::Strict, Table::fixed(TABLE_BYTES)) }
    }

    /// Whether the side to move mates by checks, in at most `node_budget` nodes (but at least
    /// one, which finds any mate in one). Positions before this one play no part.
    pub fn prove(&mut self, position: &Position, node_budget: u32) -> ProofResult {
        self.prove_until(position, node_budget, || false)
    }

    /// The same, but given up soon after `must_stop` says so.
    pub fn prove_until(
        &mut self,
        position: &Position,
        node_budget: u32,
        must_stop: impl Fn() -> bool,
    ) -> ProofResult {
        let question = Question { position, attacker: position.side_to_move(), limit: Plies::UNLIMITED };
        let last = self.nodes() + u64::from(node_budget);
        let mut next_poll = self.nodes() + POLL_NODES;
        let is_over = |nodes| {
            if nodes >= next_poll && !must_stop() {
                next_poll = nodes + POLL_NODES;
            }
            nodes >= last.min(next_poll)
        };
        match self.search.run(question, is_over) {
            Fact::Mate { plies, mv: Some(first) } => ProofResult::Mate { first, plies: plies.0 },
            Fact::NoMate { .. } => ProofResult::NoMate,
            _ => ProofResult::Unknown,
        }
    }

    /// A line in which `attacker` mates by checks within `plies`, and which no defence outlasts.
    /// `is_spent` says when to give up, from [`Prover::nodes`].
    pub fn line(
        &mut self,
        position: &Position,
        attacker: Color,
        plies: u16,
        is_spent: &dyn Fn(u64) -> bool,
    ) -> Option<Vec<Move>> {
        ProofReader::new(&mut self.search, attacker, is_spent).line(position, Plies(plies))
    }

    /// The nodes searched since this prover was made.
    pub fn nodes(&self) -> u64 {
        self.search.nodes()
    }

    /// Forgets every position.
    pub fn clear(&mut self) {
        self.search.clear();
    }
}
