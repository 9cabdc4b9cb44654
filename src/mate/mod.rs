//! Mate search.

mod one_ply;

pub use one_ply::{mate_in_one, mate_in_one_with};
