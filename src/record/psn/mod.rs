//! PSN, the Western format in the manner of chess's PGN.

mod chess_style;
mod moves;
mod read;
mod tags;

pub use read::{read, recognises};
