//! Solving a problem for a user: the proof, then the line, then a shorter line if there is time.

use std::sync::atomic::AtomicBool;
use std::time::Instant;

use super::algorithm::Algorithm;
use super::allowance::Allowance;
use super::fact::{Fact, Plies};
use super::search::{Question, Search};
use super::table::Table;
use crate::shogi::{Move, Position};

/// Most problems are decided within this many nodes.
const FIRST_TRY_NODES: u64 = 20_000;
/// The nodes then given to looking for a short mate, length by length.
const SHORT_MATE_NODES: u64 = 300_000;

#[derive(Clone, Debug)]
pub struct SolveOptions {
    pub algorithm: Algorithm,
    /// The most memory for the table, which starts small and grows as needed.
    pub hash_mb: usize,
    pub deadline: Option<Instant>,
    pub node_limit: Option<u64>,
    /// The nodes to spend on shortening a mate. A distant deadline buys more (docs/mate.md).
    pub shortening_nodes: u64,
}

impl Default for SolveOptions {
    fn default() -> SolveOptions {
        SolveOptions {
            algorithm: Algorithm::default(),
            hash_mb: 256,
            deadline: None,
            node_limit: None,
            shortening_nodes: 1_000_000,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Solution {
    /// `line` has been replayed to mate. If `proved_shortest`, it is the shortest attack against
    /// the longest defence, with every interposition counted.
    Mate { line: Vec<Move>, proved_shortest: bool },
    /// Disproved: no sequence of checks mates.
    NoMate,
    /// Stopped, or out of time or nodes.
    Unknown,
}

/// Whether the side to move mates by a sequence of checks.
pub fn solve(position: &Position, options: &SolveOptions, stop: &AtomicBool) -> Solution {
    Solver::new(position, options, stop).solve()
}

/// [`solve`] for a caller that wants the node count too.
pub struct Solver<'a> {
    root: &'a Position,
    limits: Allowance<'a>,
    shortening_nodes: u64,
    search: Search,
}

impl<'a> Solver<'a> {
    pub fn new(root: &'a Position, options: &SolveOptions, stop: &'a AtomicBool) -> Solver<'a> {
        Solver {
            root,
            limits: Allowance::new(stop, options.deadline, options.node_limit),
            shortening_nodes: options.shortening_nodes,
            search: Search::new(
                options.algorithm,
                Table::growing_to(options.hash_mb.saturating_mul(1 << 20), options.deadline),
            ),
        }
    }

    pub fn nodes(&self) -> u64 {
        self.search.nodes()
    }

    pub fn solve(&mut self) -> Solution {
        let bound = match self.decide() {
            Fact::Mate { plies, .. } => plies,
            Fact::NoMate { .. } => return Solution::NoMate,
            _ => return Solution::Unknown,
        };
        // Read first, since shortening may push this proof out of the table.
        let Some(first) = self.read_line(bound, self.limits) else { return Solution::Unknown };
        let (line, proved_shortest) = self.shorten(bound).unwrap_or((first, false));
        if replays_to_mate(self.root, &line) {
            Solution::Mate { line, proved_shortest }
        } else {
            Solution::Unknown
        }
    }

    /// Proof numbers know nothing of length, and can follow long lines past a short mate. So a
    /// search that does not end soon is interrupted by one with a rising limit on the plies.
    fn decide(&mut self) -> Fact {
        let first = self.ask(self.root, Plies::UNLIMITED, self.limits.until(FIRST_TRY_NODES));
        if !matches!(first, Fact::Open { .. }) {
            return first;
        }
        let allowance = self.limits.until(FIRST_TRY_NODES + SHORT_MATE_NODES);
        for limit in (3..Plies::UNLIMITED.0).step_by(2) {
            match self.ask(self.root, Plies(limit), allowance) {
                Fact::NoMate { plies, .. } if plies < Plies::UNLIMITED => {}
                Fact::Open { .. } => break,
                decided => return decided,
            }
        }
        self.ask(self.root, Plies::UNLIMITED, self.limits)
    }

    /// Asks for a mate two plies shorter until there is none. Gives a line, and whether it is shortest.
    fn shorten(&mut self, mut bound: Plies) -> Option<(Vec<Move>, bool)> {
        let allowance = self.limits.for_shortening_until(self.nodes().saturating_add(self.shortening_nodes));
        while bound > Plies(1) {
            match self.ask(self.root, Plies(bound.0 - 2), allowance) {
                Fact::Mate { plies, .. } => bound = plies,
                Fact::NoMate { .. } => break,
                _ => return Some((self.read_line(bound, allowance)?, false)),
            }
        }
        match self.read_exact_line(bound, allowance) {
            Some(line) => Some((line, true)),
            None => Some((self.read_line(bound, allowance)?, false)),
        }
    }

    /// The quickest known check and the longest known defence, from a mate in at most `bound`.
    /// What the table has lost is proved again.
    fn read_line(&mut self, mut bound: Plies, allowance: Allowance) -> Option<Vec<Move>> {
        let allowance = allowance.with_grace_from(self.nodes());
        let (mut position, mut line) = (self.root.clone(), Vec::new());
        loop {
            let Fact::Mate { plies, mv } = self.ask(&position, bound, allowance) else { return None };
            let Some(mv) = mv else { return Some(line) };
            position.play(mv);
            line.push(mv);
            bound = plies.shorter();
        }
    }

    /// The line of a mate in exactly `length`.
    fn read_exact_line(&mut self, length: Plies, allowance: Allowance) -> Option<Vec<Move>> {
        let allowance = allowance.with_grace_from(self.nodes());
        let (mut position, mut line) = (self.root.clone(), Vec::new());
        for left in (1..=length.0).rev() {
            // The longest defence is one that refutes a mate two plies shorter.
            let needs_refutation = left % 2 == 0 && left > 2;
            let limit = Plies(if needs_refutation { left - 2 } else { left });
            let mv = match (self.ask(&position, limit, allowance), needs_refutation) {
                (Fact::Mate { mv, .. }, false) | (Fact::NoMate { mv, .. }, true) => mv?,
                _ => return None,
            };
            position.play(mv);
            line.push(mv);
        }
        Some(line)
    }

    fn ask(&mut self, position: &Position, limit: Plies, allowance: Allowance) -> Fact {
        self.search.run(Question { position, attacker: self.root.side_to_move(), limit }, allowance.watch())
    }
}

/// Whether `line` is legal, checks at each of the attacker's turns and leaves no answer.
pub(super) fn replays_to_mate(root: &Position, line: &[Move]) -> bool {
    let mut position = root.clone();
    for (ply, &mv) in line.iter().enumerate() {
        if !position.is_legal(mv) {
            return false;
        }
        position.play(mv);
        if ply % 2 == 0 && !position.in_check() {
            return false;
        }
    }
    line.len() % 2 == 1 && position.legal_moves().is_empty()
}
