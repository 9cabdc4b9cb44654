//! All of one player's games: each analysed once, kept, and summed up.

mod digest;
mod store;
mod totals;

pub use digest::{Digest, Exercise, GameId, Slip, Standing};
pub use store::Store;
pub use totals::{Group, Play, Review};
