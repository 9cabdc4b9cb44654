//! What a search is asked, and what it answers.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use super::Parameters;
use crate::eval::Evaluator;
use crate::mate::{MateBudget, MatePredictor};
use crate::policy::{MovePolicy, MoveProbabilities, QuietPolicy};
use crate::score::Score;
use crate::shogi::{DeclarationRule, Move};

/// The learned tables that a search reads. Threads share them by reference.
#[derive(Clone, Copy)]
pub struct Knowledge<'a> {
    pub evaluator: &'a Evaluator,
    pub move_probabilities: &'a MoveProbabilities,
    pub quiet_policy: &'a QuietPolicy,
    pub policy: Option<&'a MovePolicy>,
    pub mate_predictor: &'a MatePredictor,
}

/// What decides how much depth a move costs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum DepthPolicy {
    /// Its probability by the move policy; near the leaves, that of its category after the last move's.
    #[default]
    History,
    /// The probability of its category.
    Category,
    /// Whole plies, with ordinary late-move reductions.
    Plain,
}

impl DepthPolicy {
    pub const ALL: [DepthPolicy; 3] = [DepthPolicy::History, DepthPolicy::Category, DepthPolicy::Plain];
}

impl fmt::Display for DepthPolicy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

impl FromStr for DepthPolicy {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<DepthPolicy, &'static str> {
        let named = DepthPolicy::ALL.into_iter().find(|policy| policy.to_string().eq_ignore_ascii_case(text));
        named.ok_or("expected History, Category or Plain")
    }
}

#[derive(Clone, Debug)]
pub struct Request {
    pub limits: Limits,
    pub rules: Rules,
    pub depth_policy: DepthPolicy,
    pub mate_budget: MateBudget,
    pub parameters: Parameters,
    /// How many of the best moves get a line of their own.
    pub multi_pv: usize,
    /// The moves to choose among; all of them if none of these is legal.
    pub only_moves: Vec<Move>,
    /// One of those that gets a line of its own, the last, even if it is not among the best.
    pub compared: Option<Move>,
}

impl Default for Request {
    fn default() -> Request {
        Request {
            limits: Limits::default(),
            rules: Rules::default(),
            depth_policy: DepthPolicy::default(),
            mate_budget: MateBudget::default(),
            parameters: Parameters::default(),
            multi_pv: 1,
            only_moves: Vec::new(),
            compared: None,
        }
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
    /// The game is drawn once the ply of this number has been played, unless it mates.
    pub move_limit: Option<u32>,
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
    /// How much of that the main thread spent in PDS and its predictor.
    pub mate_time: Duration,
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
