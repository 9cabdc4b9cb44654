//! Reductions and fractional extensions. Depth is minus the logarithm of a line's probability: an ordinary
//! first move costs one ply, a very likely one less, and any other more.

use std::sync::LazyLock;

use super::alpha_beta::SearchNode;
use super::depth::Depth;
use super::parameters::Parameters;
use crate::policy::Surprisal;

/// A move about to be searched.
pub struct Candidate {
    /// Its place in the order, from 1.
    pub rank: i32,
    pub tactical: bool,
    pub checks: bool,
    /// Whether it loses nothing in the exchange on its square.
    pub safe: bool,
    pub killer: bool,
    pub history: i32,
    /// What the records say of such moves. `None` under the plain policy.
    pub surprisal: Option<Surprisal>,
    /// By the full policy, if it has been asked.
    pub predicted: Option<Surprisal>,
    /// The points of the quiet policy by which a quiet move falls short of the likeliest.
    pub policy_gap: i32,
}

/// The share of a ply that the likeliest move still costs, so that every line ends.
const LEAST_COST: Depth = Depth(16);
const POINTS_PER_LOGIT: i32 = 100;
const HISTORY_PER_DISCOUNT: i32 = 8192;
const LEAST_SHORTFALL: i32 = -200;
const GREATEST_SHORTFALL: i32 = 400;

fn when(applies: bool, cost: Depth) -> Depth {
    Depth(i32::from(applies) * cost.0)
}

impl Parameters {
    /// What coming late in the order costs a move: later moves are less often best, and deeper
    /// nodes have the better order.
    #[inline(always)]
    pub(super) fn reduction_by_rank(&self, depth: Depth, rank: i32) -> Depth {
        const UNIT: i32 = 32;
        static LOGARITHMS: LazyLock<[u8; 64]> = LazyLock::new(|| {
            std::array::from_fn(|n| ((n.max(1) as f64).ln() * f64::from(UNIT)).round() as u8)
        });
        let logarithms = &*LOGARITHMS;
        let ln = |n: i32| i32::from(logarithms[n.clamp(0, 63) as usize]);
        self.late_move_reduction_base
            + Depth(self.late_move_reduction.0 * ln(depth.whole_plies()) * ln(rank) / (UNIT * UNIT))
    }

    /// `cost` with that of the move's category, which is negative if it is played more often than
    /// ordinary ones. The plain policy has no categories, and only whole plies.
    #[inline(always)]
    pub(super) fn with_category(&self, cost: Depth, surprisal: Option<Surprisal>, is_forcing: bool) -> Depth {
        match surprisal {
            Some(Surprisal(surprisal)) => {
                cost + Depth(
                    (i32::from(surprisal) - self.ordinary_surprisal) * self.reduction_per_category_bit.0
                        / Surprisal::BIT,
                )
            }
            None => Depth::plies((cost - when(is_forcing, self.forcing_discount)).whole_plies()),
        }
    }

    /// Negative for a move that is likelier than ordinary ones.
    #[inline(always)]
    pub(super) fn reduction_by_policy(&self, Surprisal(surprisal): Surprisal) -> Depth {
        Depth(
            (i32::from(surprisal) - self.ordinary_prediction) * self.reduction_per_policy_bit.0
                / Surprisal::BIT,
        )
    }

    /// The most surprising that a move may be, by the full policy, and still be searched.
    #[inline(always)]
    pub(super) fn greatest_surprisal(&self, plies: i32, history: i32, is_forcing: bool) -> i32 {
        self.policy_pruning_base
            + self.policy_pruning_per_ply * plies
            + self.policy_pruning_history * history / HISTORY_PER_DISCOUNT
            + self.policy_pruning_forcing * i32::from(is_forcing)
    }

    /// A quiet move seldom makes up much, so it costs more the further its node stands below alpha.
    #[inline(always)]
    fn reduction_by_shortfall(&self, node: &SearchNode) -> Depth {
        let Some(evaluation) = node.evaluation else { return Depth::ZERO };
        let shortfall = (node.alpha - evaluation).clamp(LEAST_SHORTFALL, GREATEST_SHORTFALL);
        Depth((shortfall - self.usual_shortfall) * self.shortfall_reduction.0 / 100)
    }

    /// `refuted` says that several of the node's moves have been refuted at once.
    #[inline(always)]
    pub(super) fn reduction(&self, node: &SearchNode, candidate: &Candidate, refuted: bool) -> Depth {
        let by_search = self.reduction_by_rank(node.depth, candidate.rank)
            + when(node.cut_node, self.cut_node_reduction)
            + when(!node.improving, self.not_improving_reduction)
            + when(node.hash_move_is_tactical && !candidate.tactical, self.tactical_hash_move_reduction)
            + when(refuted, self.cutoff_count_reduction)
            + when(!candidate.tactical, self.reduction_by_shortfall(node))
            - when(node.principal, self.principal_discount)
            - when(node.mate_threat, self.mate_threat_discount)
            - when(candidate.killer, self.killer_discount)
            - Depth(candidate.history * self.history_discount.0 / HISTORY_PER_DISCOUNT);
        if let Some(surprisal) = candidate.predicted {
            return (by_search + self.reduction_by_policy(surprisal)).max(Depth::ZERO);
        }
        let by_gap = Depth(candidate.policy_gap * self.reduction_per_policy_gap.0 / POINTS_PER_LOGIT);
        let cost = by_search + when(candidate.surprisal.is_some(), by_gap);
        self.with_category(cost, candidate.surprisal, candidate.tactical || candidate.checks).max(Depth::ZERO)
    }

    /// How much less than a ply a move costs. The plain policy knows only whole plies.
    #[inline(always)]
    pub(super) fn fractional_extension(&self, candidate: &Candidate) -> Depth {
        let Some(surprisal) = candidate.surprisal else { return Depth::ZERO };
        let likely = Depth(
            (self.likely_surprisal - i32::from(surprisal.0)).max(0) * self.extension_per_bit.0
                / Surprisal::BIT,
        );
        (likely + when(candidate.checks && candidate.safe, self.safe_check_extension))
            .min(Depth::PLY - LEAST_COST)
    }
}
