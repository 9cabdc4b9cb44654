//! Learning the value of positions from scores and results alone, patterns and network together.
//!
//! `stream` gives games a round at a time, `targets` gives their positions targets, `chain` and
//! `head` give the gradient, and `descent` follows it at the `rates` of each family.

mod chain;
mod descent;
mod floats;
mod head;
mod learner;
mod rates;
mod stream;
mod targets;

pub(super) use learner::Values;
pub(super) use rates::seed_network;
pub use stream::{PackedFiles, Stream};
