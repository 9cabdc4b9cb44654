//! Learning the value of positions from scores and results alone, patterns and network together.
//!
//! `stream` gives games a round at a time, `lessons` gives their positions targets, `chain` and
//! `head` give the gradient, and `descent` follows it at the `pace` of each family.

mod chain;
mod course;
mod descent;
mod floats;
mod head;
mod lessons;
mod pace;
mod stream;

pub(super) use course::Values;
pub(super) use pace::seed_network;
pub use stream::{PackedFiles, Stream};
