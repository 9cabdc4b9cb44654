//! The numbers that steer the search. Margins are in points, where winning a pawn is 180, and
//! depths in 64ths of a ply. `examples/tune.rs` tunes them by SPSA.

use super::depth::Depth;

trait AsNumber {
    fn number(&mut self) -> &mut i32;
}

impl AsNumber for i32 {
    fn number(&mut self) -> &mut i32 {
        self
    }
}

impl AsNumber for Depth {
    fn number(&mut self) -> &mut i32 {
        &mut self.0
    }
}

/// One parameter, for SPSA.
pub struct Tunable<'a> {
    pub name: &'static str,
    pub value: &'a mut i32,
    /// A change large enough to show in play. 0 for one that short games cannot judge.
    pub step: i32,
}

macro_rules! parameters {
    ($($(#[$doc:meta])* $name:ident: $type:ty = $value:expr, step $step:literal;)*) => {
        #[derive(Clone, Debug)]
        pub struct Parameters {
            $($(#[$doc])* pub(super) $name: $type,)*
        }

        impl Default for Parameters {
            fn default() -> Parameters {
                Parameters { $($name: $value,)* }
            }
        }

        impl Parameters {
            pub fn tunables(&mut self) -> Vec<Tunable<'_>> {
                vec![$(Tunable { name: stringify!($name), value: self.$name.number(), step: $step },)*]
            }
        }
    };
}

parameters! {
    // The root.
    aspiration_from_plies: i32 = 4, step 0;
    aspiration_window: i32 = 52, step 24;
    root_discount: Depth = Depth(36), step 48;
    /// Taken off the surprisal at which other nodes skip a move.
    root_pruning_strictness: i32 = 12, step 24;

    // Reverse futility, razoring, null move, ProbCut and internal iterative reduction.
    /// A stored result serves a search this much deeper.
    table_slack: Depth = Depth(16), step 20;
    reverse_futility_plies: i32 = 10, step 0;
    reverse_futility_per_ply: i32 = 108, step 45;
    razor_base: i32 = 680, step 180;
    razor_per_ply_squared: i32 = 130, step 110;
    null_move_from_plies: i32 = 2, step 0;
    null_move_reduction: Depth = Depth(220), step 64;
    /// A null move is searched one ply less for each of these margins that the evaluation exceeds beta by.
    null_move_margin_per_ply: i32 = 250, step 0;
    probcut_from_plies: i32 = 5, step 0;
    probcut_margin: i32 = 170, step 0;
    probcut_reduction: Depth = Depth(256), step 0;
    /// From this depth, a node without a hash move is searched one ply less.
    iterative_reduction_from_plies: i32 = 4, step 0;

    // Late move, futility, SEE and history pruning.
    late_move_base: i32 = 8, step 2;
    /// In sixteenths of a move; twice as many in a position that is improving.
    late_move_per_ply_squared: i32 = 4, step 4;
    futility_plies: i32 = 8, step 0;
    futility_base: i32 = 164, step 80;
    futility_per_ply: i32 = 146, step 60;
    /// Up to this depth, a piece other than a pawn is not dropped where it hangs, unless it checks.
    safe_drops_plies: i32 = 3, step 0;
    quiet_see_per_ply_squared: i32 = 56, step 25;
    forcing_see_per_ply: i32 = 334, step 110;
    history_pruning_per_ply: i32 = 4400, step 1400;

    // Extensions.
    singular_from_plies: i32 = 5, step 0;
    singular_margin_per_ply: i32 = 5, step 0;
    /// A hash move this far above all others is extended twice.
    double_extension_margin: i32 = 120, step 0;
    safe_check_extension: Depth = Depth(18), step 20;
    /// A move less surprising than this, in sixteenths of a bit, costs less than a ply.
    likely_surprisal: i32 = 36, step 18;
    extension_per_bit: Depth = Depth(17), step 10;

    // Late move reductions: what an unlikely move costs beyond one ply.
    /// For each unit of ln(depth) × ln(rank).
    late_move_reduction: Depth = Depth(22), step 10;
    late_move_reduction_base: Depth = Depth(32), step 36;
    cut_node_reduction: Depth = Depth(90), step 48;
    not_improving_reduction: Depth = Depth(54), step 32;
    /// For a quiet move, when the hash move is a capture.
    tactical_hash_move_reduction: Depth = Depth(36), step 36;
    /// When several of the node's earlier moves have been refuted at once.
    cutoff_count_reduction: Depth = Depth(60), step 32;
    /// For a quiet move, for 100 points by which the evaluation falls short of alpha...
    shortfall_reduction: Depth = Depth(17), step 12;
    /// ...counted from a shortfall of this much.
    usual_shortfall: i32 = 60, step 0;
    principal_discount: Depth = Depth(70), step 40;
    /// A defence against mate is often an unlikely move.
    mate_threat_discount: Depth = Depth(64), step 36;
    /// Under the plain policy, which has no categories to say so.
    forcing_discount: Depth = Depth(48), step 0;
    killer_discount: Depth = Depth(60), step 36;
    /// A move this surprising, in sixteenths of a bit, pays nothing for its category.
    ordinary_surprisal: i32 = 108, step 0;
    reduction_per_category_bit: Depth = Depth(31), step 10;
    /// For each factor of e by which a quiet move is less likely, by the quiet policy, than the likeliest.
    reduction_per_policy_gap: Depth = Depth(19), step 12;
    /// For 8,192 of history.
    history_discount: Depth = Depth(52), step 48;

    // The full move policy. Surprisals are in sixteenths of a bit.
    /// With less depth left, its tables for the leaves serve instead.
    policy_from: Depth = Depth(432), step 48;
    /// The history that one bit is worth in the order.
    history_per_bit: i32 = 4600, step 700;
    /// A move this surprising costs only what its rank and history do.
    ordinary_prediction: i32 = 82, step 24;
    reduction_per_policy_bit: Depth = Depth(37), step 8;
    /// A move more surprising than this is skipped...
    policy_pruning_base: i32 = 76, step 24;
    policy_pruning_per_ply: i32 = 12, step 4;
    /// ...with this much more allowed for 8,192 of history, and for a capture or a check.
    policy_pruning_history: i32 = 42, step 24;
    policy_pruning_forcing: i32 = 52, step 32;

    // The mate search.
    mate_search_from_plies: i32 = 5, step 0;
    mate_nodes_per_ply_squared: i32 = 1, step 0;
    most_mate_nodes: i32 = 1000, step 0;
    /// At the root, it gets one node for this many that the search has had...
    nodes_per_root_mate_node: i32 = 8, step 0;
    most_root_mate_nodes: i32 = 30_000, step 0;
    /// ...and on the principal variation half as many for each ply, up to this one.
    principal_mate_plies: i32 = 3, step 0;
    /// A budget that the predictor cuts to fewer nodes proves nothing that the main search misses.
    fewest_mate_nodes: i32 = 32, step 0;

    // Quiescence.
    quiescence_futility: i32 = 340, step 100;
    /// After this many moves, only recaptures are tried.
    quiescence_moves: i32 = 2, step 1;

    // History and ordering.
    history_bonus_per_ply: i32 = 182, step 80;
    greatest_history_bonus: i32 = 1600, step 0;
    /// In sixteenths of the best move's reward, for each move that failed before it.
    history_malus_share: i32 = 19, step 7;
    /// A quiet move is rewarded by this many sixteenths of what it gains in evaluation...
    gain_reward: i32 = 18, step 36;
    /// ...counted from a loss of this much.
    usual_loss: i32 = 60, step 40;
    /// The most that the correction history moves the evaluation for each trait of a position.
    correction_per_trait: i32 = 70, step 20;
    /// The most that it does for each piece that has come or gone since the root.
    correction_per_placement: i32 = 38, step 14;
    /// The history that one point of the quiet policy is worth in the order.
    history_per_policy_point: i32 = 29, step 10;
}
