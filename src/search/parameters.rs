//! The numbers that steer the search. Margins are in points, where winning a pawn is 180.

use super::depth::Depth;

// The root.
pub const ASPIRATION_FROM_PLIES: u32 = 4;
pub const ASPIRATION_WINDOW: i32 = 40;

// Pruning a node before trying its moves.
pub const STANDING_CUT_PLIES: i32 = 8;
pub const STANDING_CUT_PER_PLY: i32 = 110;
pub const RAZOR_BASE: i32 = 400;
pub const RAZOR_PER_PLY_SQUARED: i32 = 300;
pub const PASS_FROM_PLIES: i32 = 2;
pub const PASS_REDUCTION: Depth = Depth::plies(4);
/// A pass is searched one ply less for each of these margins that the evaluation exceeds beta by.
pub const PASS_MARGIN_PER_PLY: i32 = 250;
pub const CAPTURE_CUT_FROM_PLIES: i32 = 5;
pub const CAPTURE_CUT_MARGIN: i32 = 240;
pub const CAPTURE_CUT_REDUCTION: Depth = Depth::plies(4);
/// From this depth, a node without a hash move is searched one ply less.
pub const UNKNOWN_NODE_FROM_PLIES: i32 = 4;

// Pruning single moves.
pub const QUIET_MOVES_BASE: i32 = 5;
pub const FUTILITY_PLIES: i32 = 8;
pub const FUTILITY_BASE: i32 = 160;
pub const FUTILITY_PER_PLY: i32 = 140;
pub const QUIET_LOSS_PER_PLY_SQUARED: i32 = 40;
pub const FORCING_LOSS_PER_PLY: i32 = 260;
pub const BAD_HISTORY_PER_PLY: i32 = 3000;

// Extending the only good move.
pub const SINGULAR_FROM_PLIES: i32 = 6;
pub const SINGULAR_MARGIN_PER_PLY: i32 = 5;

// What an unlikely move costs beyond one ply.
/// In 64ths of a ply, for each unit of ln(depth) × ln(rank).
pub const LATENESS: f64 = 28.0;
pub const LATENESS_BASE: Depth = Depth(24);
pub const EXPECTED_CUT_COST: Depth = Depth(80);
pub const WORSENING_COST: Depth = Depth(32);
pub const PRINCIPAL_DISCOUNT: Depth = Depth(64);
pub const FORCING_DISCOUNT: Depth = Depth(48);
/// A move this surprising, in sixteenths of a bit, pays nothing for its category.
pub const ORDINARY_SURPRISE: i32 = 108;
pub const COST_PER_BIT: Depth = Depth(20);
/// This much history is worth one ply.
pub const HISTORY_PER_PLY: i32 = 6000;

// The mate search.
pub const MATE_SEARCH_FROM_PLIES: i32 = 3;
pub const MATE_NODES_PER_PLY_SQUARED: i32 = 4;
pub const MOST_MATE_NODES: i32 = 1000;
/// Fewer nodes prove nothing that the main search misses.
pub const FEWEST_MATE_NODES: u32 = 8;

// Quiescence.
pub const QUIESCENCE_FUTILITY: i32 = 200;
/// From this many plies into quiescence, only recaptures are tried.
pub const RECAPTURES_FROM_PLIES: usize = 5;

// Statistics and ordering.
pub const REWARD_PER_PLY: i32 = 120;
pub const GREATEST_REWARD: i32 = 1200;
pub const GREATEST_CORRECTION: i32 = 300;
pub const ORDER_SAFE_CHECK: i32 = 4000;
pub const ORDER_PROMOTION: i32 = 3000;
/// For each point of a piece that leaves a square where it hangs, or goes to one.
pub const ORDER_PER_POINT_AT_RISK: i32 = 4;
