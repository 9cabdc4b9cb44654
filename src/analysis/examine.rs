//! The questions that analysis puts to the search and to the mate solver.

use std::sync::atomic::AtomicBool;

use crate::mate::{self, Solution, SolveOptions};
use crate::model::Model;
use crate::score::Score;
use crate::search::{Decision, Limits, Report, Request, Searcher, Signals};
use crate::shogi::{Ending, History, Move, Position};

const NODES_PER_MEGABYTE: u64 = 8000;
const MOST_MEGABYTES: u64 = 64;
/// A node of the mate search costs several of the main search's, and most positions have no mate.
const NODES_PER_MATE_NODE: u64 = 8;
const FEWEST_MATE_NODES: u64 = 100;

/// No iteration starts after this share of a search's nodes, since the next would about double them.
const LAST_START: f64 = 0.7;
/// An iteration is broken off at so many times the nodes, but a first one gets to finish.
const BREAK_OFF: (u64, u64) = (2, 2000);

/// A line has made its point by then, unless an exchange or checks are still going on.
const LINE_PLIES: std::ops::RangeInclusive<usize> = 8..=14;
const LINE_SHARE: f64 = 0.04;

/// Best play, with its score for the side that starts it. It has no moves if the game is over.
#[derive(Clone, Debug)]
pub struct Line {
    pub score: Score,
    pub moves: Vec<Move>,
}

impl Line {
    fn ended(score: Score) -> Line {
        Line { score, moves: Vec::new() }
    }

    pub fn mating(moves: Vec<Move>) -> Line {
        Line { score: Score::mate_in(moves.len()), moves }
    }

    /// The same line from one ply earlier.
    pub fn preceded_by(&self, mv: Move) -> Line {
        Line { score: (-self.score).delayed(1), moves: [&[mv], &self.moves[..]].concat() }
    }

    pub fn chance(&self) -> f64 {
        self.score.winning_chance()
    }
}

/// What a move does to a mate that its side had.
pub enum Pursuit {
    /// With the defender's longest line.
    Mates(Line),
    NoCheck,
    Escapes(Move),
    /// No mate was found after this reply, but there may be one.
    Unproved(Move),
}

/// Its hash table is kept from one question to the next. A `share` is a multiple of its nodes.
pub struct Examiner<'a> {
    pub model: &'a Model,
    pub searcher: Searcher,
    nodes: u64,
    hash_mb: usize,
}

impl<'a> Examiner<'a> {
    pub fn new(model: &'a Model, nodes: u64) -> anyhow::Result<Examiner<'a>> {
        let hash_mb = (nodes / NODES_PER_MEGABYTE).clamp(1, MOST_MEGABYTES) as usize;
        let mut searcher = Searcher::new(hash_mb, 1)?;
        // A search without a node limit takes the whole table into use. Growing later would lose its entries.
        let (start, request) =
            (History::new(Position::start()), Limits { depth: Some(1), nodes: None }.into());
        searcher.search(model.knowledge(), &start, &request, &Signals::default(), |_| {});
        Ok(Examiner { model, searcher, nodes, hash_mb })
    }

    fn nodes(&self, share: f64) -> u64 {
        (self.nodes as f64 * share).ceil() as u64
    }

    pub fn best(&mut self, game: &History, share: f64) -> Line {
        match game.ending() {
            Some(Ending::NoLegalMove) => Line::ended(Score::mated_in(0)),
            Some(Ending::Repetition) => Line::ended(Score::ZERO),
            Some(Ending::PerpetualCheck { loser }) if loser == game.current().side_to_move() => {
                Line::ended(-Score::WON_REPETITION)
            }
            Some(Ending::PerpetualCheck { .. }) => Line::ended(Score::WON_REPETITION),
            None => self.search(game, Vec::new(), share),
        }
    }

    /// `None` if there are no `moves`.
    pub fn best_among(&mut self, game: &History, moves: Vec<Move>, share: f64) -> Option<Line> {
        (!moves.is_empty()).then(|| self.search(game, moves, share))
    }

    /// By the last whole iteration.
    fn search(&mut self, game: &History, only_moves: Vec<Move>, share: f64) -> Line {
        let nodes = self.nodes(share);
        let limits = Limits { nodes: Some(nodes.saturating_mul(BREAK_OFF.0).max(BREAK_OFF.1)), depth: None };
        let (request, signals, mut whole) =
            (Request { only_moves, ..limits.into() }, Signals::default(), None);
        let keep = |report: &Report| {
            whole = report.variations.first().cloned();
            if report.nodes as f64 >= LAST_START * nodes as f64 {
                signals.stop();
            }
        };
        let (decision, last) = self.searcher.search(self.model.knowledge(), game, &request, &signals, keep);
        match whole.or_else(|| last.variations.into_iter().next()) {
            Some(variation) => Line { score: variation.score, moves: variation.moves },
            None if decision == Decision::DeclareWin => Line::ended(Score::WON_REPETITION),
            None => Line::ended(Score::mated_in(0)),
        }
    }

    /// A search's line can stop short at a hash table's entry or in the middle of an exchange.
    pub fn lengthened(&mut self, game: &History, line: &[Move]) -> Vec<Move> {
        let (start, mut game, mut planned) = (game.moves().len(), game.clone(), Vec::from(line).into_iter());
        loop {
            let plies = game.moves().len() - start;
            if planned.len() == 0 {
                planned = self.best(&game, LINE_SHARE).moves.into_iter();
            }
            let (position, next) = (game.current(), planned.next());
            let is_calm =
                |mv| !position.in_check() && !position.is_capture(mv) && !position.after(mv).in_check();
            let is_needed =
                |&mv: &Move| plies < *LINE_PLIES.start() || plies < *LINE_PLIES.end() && !is_calm(mv);
            if next.filter(is_needed).is_none_or(|mv| game.play(mv).is_err()) {
                return game.moves()[start..].to_vec();
            }
        }
    }

    pub fn solve(&self, position: &Position, share: f64) -> Solution {
        let nodes = (self.nodes(share) / NODES_PER_MATE_NODE).max(FEWEST_MATE_NODES);
        mate::solve(position, &SolveOptions::within(nodes, self.hash_mb), &AtomicBool::new(false))
    }

    /// A mate by checks for the side to move.
    pub fn mate(&self, position: &Position, share: f64) -> Option<Vec<Move>> {
        match self.solve(position, share) {
            Solution::Mate { line, .. } => Some(line),
            Solution::NoMate | Solution::Unknown => None,
        }
    }

    /// The mate that the side to move is threatened with: 詰めろ.
    pub fn threat(&self, position: &Position, share: f64) -> Option<Vec<Move>> {
        self.mate(&position.after_null_move()?, share)
    }

    /// A slower mate is still one.
    pub fn pursue(&self, position: &Position, mv: Move) -> Pursuit {
        let after = position.after(mv);
        if !after.in_check() {
            return Pursuit::NoCheck;
        }
        let (mut longest, mut unproved) = (Line::ended(Score::mated_in(0)), None);
        for reply in after.legal_moves() {
            match self.solve(&after.after(reply), 1.0) {
                Solution::Mate { line, .. } if line.len() >= longest.moves.len() => {
                    longest = Line::mating(line).preceded_by(reply);
                }
                Solution::Mate { .. } => {}
                Solution::NoMate => return Pursuit::Escapes(reply),
                Solution::Unknown => unproved = Some(reply),
            }
        }
        unproved.map_or(Pursuit::Mates(longest), Pursuit::Unproved)
    }
}
