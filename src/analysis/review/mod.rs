//! All of one player's games: each analysed once, kept, and summed up.

mod advice;
mod digest;
mod pace;
mod shelf;
mod store;
mod totals;
mod tree;

pub use advice::{Case, Lesson, Topic};
pub use digest::{Digest, Exercise, GameId, Standing};
pub use pace::Pace;
pub use shelf::shelve;
pub use store::Store;
pub use totals::{Group, Play, Review};
pub use tree::Branch;
