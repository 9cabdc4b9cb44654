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
mod leaves;
mod likeness;
pub mod nnue;
pub mod optimise;
mod persona;
mod policy;
mod recipe;
mod score_scale;
mod sharding;
mod start;
mod teaching;
mod trainer;
mod value;
mod vectors;

pub use agreement::{Agreement, agreement_by_phase};
pub use census::Census;
pub use corpus::Corpus;
pub use guidance::{learn_guidance, learn_policy_only};
pub use likeness::Likeness;
pub use persona::{Lessons, learn_persona};
pub use recipe::{Method, Recipe, Share, SiblingCount};
pub use sharding::ShardPlan;
pub use start::{Origin, SettingsChanges, Start};
pub use teaching::Teaching;
pub use trainer::{CurvePoint, Trainer};
pub use value::{PackedFiles, Stream};
