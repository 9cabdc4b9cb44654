//! What a move costs in depth. Depth is minus the logarithm of a line's probability: the likeliest
//! move of a node costs one ply, and any other a surcharge on top for being less likely.

use std::sync::LazyLock;

use super::alpha_beta::Node;
use super::depth::Depth;
use super::parameters as tuned;
use super::probabilities::Surprise;
use crate::shogi::Move;

/// A move about to be searched.
pub struct Candidate {
    pub mv: Move,
    /// Its place in the order, from 1.
    pub rank: i32,
    pub tactical: bool,
    pub checks: bool,
    /// Whether it loses nothing in the exchange on its square.
    pub safe: bool,
    pub history: i32,
    /// What the records say of such moves. `None` under the plain policy.
    pub surprise: Option<Surprise>,
}

/// What coming late in the order costs a move: later moves are less often best, and deeper
/// nodes have the better order.
pub fn lateness(depth: Depth, rank: i32) -> Depth {
    static COSTS: LazyLock<[[i16; 64]; 32]> = LazyLock::new(|| {
        let ln = |n: usize| (n.max(1) as f64).ln();
        std::array::from_fn(|plies| {
            std::array::from_fn(|rank| (tuned::LATENESS * ln(plies) * ln(rank)) as i16)
        })
    });
    tuned::LATENESS_BASE
        + Depth(COSTS[depth.whole_plies().clamp(0, 31) as usize][rank.clamp(0, 63) as usize].into())
}

pub fn surcharge(node: &Node, candidate: &Candidate) -> Depth {
    let term = |applies: bool, cost: Depth| Depth(i32::from(applies) * cost.0);
    let by_search = lateness(node.depth, candidate.rank)
        + term(node.expects_cut, tuned::EXPECTED_CUT_COST)
        + term(!node.improving, tuned::WORSENING_COST)
        - term(node.principal, tuned::PRINCIPAL_DISCOUNT)
        - Depth(candidate.history * Depth::PLY.0 / tuned::HISTORY_PER_PLY);
    let cost = match candidate.surprise {
        Some(surprise) => {
            by_search
                + Depth(
                    (i32::from(surprise.0) - tuned::ORDINARY_SURPRISE) * tuned::COST_PER_BIT.0
                        / Surprise::BIT,
                )
        }
        None => Depth::plies(
            (by_search - term(candidate.tactical || candidate.checks, tuned::FORCING_DISCOUNT)).whole_plies(),
        ),
    };
    cost.max(Depth::ZERO)
}
