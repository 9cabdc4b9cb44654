//! The evaluator: a base network, and on top of it material and a learned weight for each surviving path of the board graph.
//! docs/evaluator.md describes it.
//!
//! [`Graph`] knows which patterns a position has, and reports them to a visitor. Summing their
//! weights gives a score ([`Evaluator`]); listing them gives a learner its features.

mod added;
mod base;
mod connectivity;
#[cfg(test)]
mod definition;
mod evaluator;
mod explain;
mod family;
mod features;
mod graph;
mod king_paths;
mod king_ring;
mod king_sums;
mod king_zone;
mod label;
mod material;
pub mod network;
pub mod nnue;
mod node;
mod pair_columns;
mod pairs;
mod path_sums;
mod paths;
mod progress;
mod score;
mod settings;
mod snapshot;
mod squares;
mod sums;
mod table;
#[cfg(test)]
pub mod testing;
mod tracker;
mod visitor;

pub use base::{Base, ForeignBase};
pub use connectivity::{Connectivity, Logit};
pub use evaluator::{Evaluator, WEIGHT_STEPS};
pub use explain::{Pattern, PatternKind};
pub use family::Family;
pub use features::{FeatureSink, PathKey};
pub use graph::Graph;
pub use king_paths::CIRCUMSTANCES;
pub use material::conventional_value;
pub use node::{Node, Nodes, Place};
pub use pairs::Tied;
pub use progress::Progress;
pub use score::Score;
pub use settings::{AddedFamily, FeatureSet, Settings, SettingsError};
pub use snapshot::Snapshot;
pub use sums::PatternSums;
pub use tracker::Tracker;
