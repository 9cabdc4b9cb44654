//! The move policy: how likely each move is to be the one played. docs/policy.md describes it.
//!
//! [`MovePolicy`] gives every move of a position a probability. Near the leaves a search cannot
//! afford that, and reads two of its kinds of feature from tables of their own: the category
//! bigrams of [`MoveProbabilities`], and the squares of [`QuietPolicy`].

mod bigrams;
mod categories;
pub mod features;
mod moves;
pub mod network;
mod quiet;
mod recent;
mod surprisal;

pub use bigrams::{Context, MoveCounts, MoveProbabilities, Surprisals};
pub use categories::{Categories, Category, Classifier, categories_of};
pub use moves::{is_tactical, sensible_moves};
pub use network::{MovePolicy, Prediction};
pub use quiet::{QuietFeatures, QuietPolicy};
pub use recent::Recent;
pub use surprisal::Surprisal;
