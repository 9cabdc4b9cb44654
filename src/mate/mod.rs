//! Mate search: mate in one, PDS and df-pn, and the predictor that says when they are worth it.
//!
//! The attacker is the side to move at the root. Every move of the attacker is a check.

mod algorithm;
mod allowance;
#[cfg(test)]
mod book_tests;
mod convention;
mod estimate;
mod fact;
mod hands;
mod main_line;
mod node;
mod one_ply;
mod path;
mod predictor;
mod proof_line;
mod prover;
mod search;
mod solver;
mod table;
#[cfg(test)]
mod tests;

pub use algorithm::Algorithm;
pub use convention::Convention;
pub use one_ply::{mate_in_one, mate_in_one_with};
pub use predictor::{
    LABEL_NODES, MateBudget, MateExample, MatePredictor, MateScores, ParseMateBudgetError, cross_validate,
    label_positions,
};
pub use prover::{ProofResult, Prover};
pub use solver::{Solution, SolveOptions, Solver, mating_line, solve};
