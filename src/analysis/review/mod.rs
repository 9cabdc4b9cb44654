//! All of one player's games: each analysed once, kept, and summed up.

mod advice;
mod digest;
mod shelf;
mod store;
mod time_use;
mod totals;
mod tree;

pub use advice::{Case, Lesson, Topic};
pub use digest::{Digest, Exercise, GameId, Standing};
pub use shelf::shelve;
pub use store::Store;
pub use time_use::TimeUse;
pub use totals::{Group, Play, Review};
pub use tree::Branch;
