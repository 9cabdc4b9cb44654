//! What a search is asked, and what it answers.

use std::time::Duration;

use crate::eval::{Evaluator, Score};
use crate::shogi::{DeclarationRule, Move};

/// The learned tables that a search reads. Threads share them by reference.
#[derive(Clone, Copy)]
pub struct Knowledge<'a> {
    pub evaluator: &'a Evaluator,
}

#[derive(Clone, Debug)]
pub struct Request {
    pub limits: Limits,
    pub rules: Rules,
    /// How many of the best moves get a line of their own.
    pub multi_pv: usize,
    /// The moves to choose among; all of them if none of these is legal.
    pub only_moves: Vec<Move>,
}

impl Default for Request {
    fn default() -> Request {
        Request { limits: Limits::default(), rules: Rules::default(), multi_pv: 1, only_moves: Vec::new() }
    }
}

impl From<Limits> for Request {
    fn from(limits: Limits) -> Request {
        Request { limits, ..Request::default() }
    }
}

/// Time is not here: it is given through [`super::Signals`], since it can start late.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Limits {
    pub depth: Option<u32>,
    pub nodes: Option<u64>,
}

/// The rules that differ between tournaments.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rules {
    pub declaration: DeclarationRule,
    /// The game is drawn once the ply of this number has been played.
    pub move_limit: Option<u32>,
    /// What a draw is worth to the side that the search plays.
    pub draw: Score,
}

/// How a score relates to the true one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bound {
    Exact,
    Lower,
    Upper,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variation {
    /// Legal, and never empty.
    pub moves: Vec<Move>,
    pub score: Score,
    pub bound: Bound,
    pub depth: u32,
}

/// The state of a search after an iteration, or at its end.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Report {
    /// Best first. Empty if there is no legal move, or the game is won by declaring.
    pub variations: Vec<Variation>,
    pub selective_depth: u32,
    pub nodes: u64,
    pub elapsed: Duration,
    /// How much of the hash table this search has filled, in thousandths.
    pub hash_full: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decision {
    Play(Move),
    DeclareWin,
    /// There is no legal move.
    Resign,
}
