//! The evaluator: a base network, and on top of it material and a learned weight for each surviving path of the board graph.
//! docs/evaluator.md describes it.
//!
//! [`Graph`] knows which patterns a position has, and reports them to a visitor. Summing their
//! weights gives a score ([`Evaluator`]); listing them gives a learner its features.

mod base;
mod evaluator;
mod explain;
pub mod families;
mod family;
mod graph;
pub mod nnue;
mod progress;
mod settings;
mod sums;
#[cfg(test)]
pub mod testing;
mod tracker;

pub use base::{Base, ForeignBase};
pub use evaluator::{Evaluator, WEIGHT_STEPS};
pub use explain::{Pattern, PatternKind};
pub use families::king_paths::GATES;
pub use families::pairs::Tied;
pub use family::Family;
pub use graph::Graph;
pub use graph::connectivity::{Connectivity, Logit};
pub use graph::features::{FeatureSink, PathKey};
pub use graph::node::{Node, Nodes, Place};
pub use graph::snapshot::Snapshot;
pub use progress::Progress;
pub use settings::{AddedFamily, FeatureSet, Settings, SettingsError};
pub use sums::PatternSums;
pub use tracker::Tracker;
