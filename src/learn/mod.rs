//! Learning a model from games: games → sibling leaves → optimiser → model.
//! docs/learning.md describes it.

mod agreement;
mod census;
mod checkpoint;
mod connectivity;
mod corpus;
mod guidance;
mod habits;
mod leaves;
pub mod optimise;
mod recipe;
mod score_scale;
mod sharding;
mod start;
mod trainer;

pub use agreement::{Agreement, Phase, agreement_by_phase};
pub use census::Census;
pub use corpus::Corpus;
pub use guidance::learn_guidance;
pub use recipe::{Method, Recipe, Share, SiblingCount};
pub use sharding::ShardPlan;
pub use start::{Origin, SettingsChanges, Start};
pub use trainer::{CurvePoint, Trainer};
