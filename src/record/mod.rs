//! Game records: one [`Game`] type, and a reader for each format.

mod game;

pub use game::{Game, Outcome, Player, RecordedMove, RecordedScore, Termination};
