//! Solving a problem for a user: the proof, then the line, then a shorter line if there is time.

use std::sync::atomic::AtomicBool;
use std::time::Instant;

use super::algorithm::Algorithm;
use super::allowance::Allowance;
use super::convention::{Convention, exchanges, gap, has_an_interposition, wastes_an_interposition};
use super::fact::{Fact, Plies};
use super::main_line::{MainLine, Reading};
use super::search::{Question, Search};
use super::table::Table;
use crate::shogi::{Move, Position};

/// Most problems are decided within this many nodes.
const FIRST_TRY_NODES: u64 = 20_000;
/// The nodes then given to looking for a short mate, length by length.
const SHORT_MATE_NODES: u64 = 300_000;
/// The nodes for each question of the first reading of a book's line, and their growth from one reading to the next.
const FIRST_READING_NODES: u64 = 64;
const READING_GROWTH: u64 = 8;
/// The most nodes for asking whether a strict line would be shorter in a book.
const SECOND_OPINION_NODES: u64 = 100_000;

#[derive(Clone, Debug)]
pub struct SolveOptions {
    pub algorithm: Algorithm,
    pub convention: Convention,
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
            convention: Convention::default(),
            hash_mb: 256,
            deadline: None,
            node_limit: None,
            shortening_nodes: 1_000_000,
        }
    }
}

impl SolveOptions {
    /// For a proof within `nodes`, shortening included.
    pub fn within(nodes: u64, hash_mb: usize) -> SolveOptions {
        SolveOptions { hash_mb, node_limit: Some(nodes), shortening_nodes: nodes, ..SolveOptions::default() }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Solution {
    /// `line` has been replayed to mate. If `proved_shortest`, it is the shortest attack against
    /// the longest defence, as the convention counts them. A book's line may end where
    /// only futile interpositions are left.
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

/// The line, if [`solve`] finds a mate.
pub fn mating_line(position: &Position, options: &SolveOptions) -> Option<Vec<Move>> {
    match solve(position, options, &AtomicBool::new(false)) {
        Solution::Mate { line, .. } => Some(line),
        Solution::NoMate | Solution::Unknown => None,
    }
}

/// [`solve`] for a caller that wants the node count too.
pub struct Solver<'a> {
    root: &'a Position,
    options: SolveOptions,
    stop: &'a AtomicBool,
    limits: Allowance<'a>,
    search: Search<'a>,
}

impl<'a> Solver<'a> {
    pub fn new(root: &'a Position, options: &SolveOptions, stop: &'a AtomicBool) -> Solver<'a> {
        let limits = Allowance::new(stop, options.deadline, options.node_limit);
        let table = Table::growing_to(options.hash_mb.saturating_mul(1 << 20), limits);
        let search = Search::new(options.algorithm, options.convention, table);
        Solver { root, options: options.clone(), stop, limits, search }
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
        let found = match self.options.convention {
            Convention::Strict => self.strict_line(bound),
            Convention::Book => self.book_line(bound).map(|line| (line.clone().into_moves(), line.is_proved)),
        };
        match found.filter(|(line, _)| replays_to_mate(self.root, line, self.options.convention)) {
            Some((line, proved_shortest)) => Solution::Mate { line, proved_shortest },
            None => Solution::Unknown,
        }
    }

    /// Whether this solver's `solution` is longer than a book's for counting futile interpositions.
    /// Where the lengths cannot be proved, an interposed piece that is never needed is the sign.
    pub fn counts_futile_interpositions(self, solution: &Solution) -> bool {
        let Solver { root, options, stop, search, .. } = self;
        drop(search);
        let Solution::Mate { line, proved_shortest } = solution else { return false };
        if options.convention == Convention::Book || !has_an_interposition(root, line) {
            return false;
        }
        let options =
            SolveOptions { convention: Convention::Book, node_limit: Some(SECOND_OPINION_NODES), ..options };
        match proved_shortest.then(|| solve(root, &options, stop)) {
            Some(Solution::Mate { line: book, proved_shortest: true }) => book.len() < line.len(),
            _ => wastes_an_interposition(root, line),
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

    /// A line of a mate within `bound`, and whether it is shortest.
    fn strict_line(&mut self, bound: Plies) -> Option<(Vec<Move>, bool)> {
        // Read first, since shortening may push this proof out of the table.
        let first = self.read_line(bound, self.limits)?;
        let allowance = self.shortening_allowance();
        let (bound, is_least) = self.shorten(bound, allowance);
        if is_least && let Some(line) = self.read_exact_line(bound, allowance) {
            return Some((line, true));
        }
        Some((self.read_line(bound, allowance).unwrap_or(first), false))
    }

    /// Reads the line again with more nodes, until nothing is left open or the allowance is spent.
    fn book_line(&mut self, bound: Plies) -> Option<MainLine> {
        let attacker = self.root.side_to_move();
        let mut reading = Reading::new(&mut self.search, attacker, self.limits, FIRST_READING_NODES);
        let mut line = reading.attack(self.root, bound)?;
        if reading.is_complete {
            return Some(line);
        }
        let (bound, _) = self.shorten(bound, self.shortening_allowance());
        let (allowance, mut nodes) = (self.shortening_allowance(), FIRST_READING_NODES);
        loop {
            nodes = nodes.saturating_mul(READING_GROWTH);
            let mut reading = Reading::new(&mut self.search, attacker, allowance, nodes);
            if let Some(newer) =
                reading.attack(self.root, bound).filter(|newer| newer.is_proved || !line.is_proved)
            {
                line = newer;
            }
            if reading.is_complete || allowance.is_spent(self.nodes()) {
                return Some(line);
            }
        }
    }

    fn shortening_allowance(&self) -> Allowance<'a> {
        self.limits.for_shortening_until(self.nodes().saturating_add(self.options.shortening_nodes))
    }

    /// Asks for a mate two plies shorter until there is none. Gives the length, and whether it is the least.
    fn shorten(&mut self, mut bound: Plies, allowance: Allowance) -> (Plies, bool) {
        while let Some(shorter) = bound.less(2) {
            match self.ask(self.root, shorter, allowance) {
                Fact::Mate { plies, .. } => bound = plies,
                Fact::NoMate { .. } => break,
                _ => return (bound, false),
            }
        }
        (bound, true)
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

/// Whether `line` is legal, checks at each of the attacker's turns and leaves no answer that counts.
pub(super) fn replays_to_mate(root: &Position, line: &[Move], convention: Convention) -> bool {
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
    line.len() % 2 == 1
        && match convention {
            Convention::Strict => position.legal_moves().is_empty(),
            Convention::Book => has_only_futile_answers(&position),
        }
}

fn has_only_futile_answers(position: &Position) -> bool {
    let (evasions, mut lost) = (position.legal_moves(), Vec::new());
    evasions.iter().all(|&evasion| {
        // Drops on one square all lead to the same position.
        let mut is_lost = |next: Position| {
            let is_lost = lost.contains(&next.key()) || has_only_futile_answers(&next);
            lost.extend(is_lost.then(|| next.key()));
            is_lost
        };
        gap(position).contains(evasion.to()) && exchanges(position, evasion).any(&mut is_lost)
    })
}
