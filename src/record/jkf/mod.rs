//! JKF, the JSON Kifu Format.

mod read;
mod schema;
mod write;

pub use read::{read, recognises};
pub use write::write;

/// The header that names the winner of a game whose result no `special` can give.
const WINNER_KEY: &str = "勝者";
const OTHER_PRESET: &str = "OTHER";
