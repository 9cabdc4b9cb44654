//! Learning a model from games: games → sibling leaves → optimiser → model, or by `value`.
//! docs/learning.md describes it.

mod agreement;
mod census;
mod checkpoint;
mod comparisons;
mod connectivity;
mod corpus;
mod course;
mod guidance;
mod habits;
mod leaves;
pub mod optimise;
mod recipe;
mod score_scale;
mod sharding;
mod start;
mod teaching;
mod trainer;
mod value;

pub use agreement::{Agreement, Phase, agreement_by_phase};
pub use census::Census;
pub use corpus::Corpus;
pub use guidance::learn_guidance;
pub use recipe::{Method, Recipe, Share, SiblingCount};
pub use sharding::ShardPlan;
pub use start::{Origin, SettingsChanges, Start};
pub use teaching::Teaching;
pub use trainer::{CurvePoint, Trainer};
pub use value::PackedFiles;
