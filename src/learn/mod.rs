//! Learning a model from games: games → sibling leaves → optimiser → model, or by `value`.
//! docs/learning.md describes it.

mod agreement;
mod census;
mod changes;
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
mod style;
mod teaching;
mod trainer;
mod value;
mod vectors;
mod verdict;

pub use agreement::{Agreement, agreement_by_phase};
pub use census::Census;
pub use changes::{ChangedPattern, changed_patterns};
pub use corpus::Corpus;
pub use guidance::{learn_mate_predictor, learn_policy_beside, learn_policy_only};
pub use likeness::Likeness;
pub use persona::{PersonaGames, learn_persona};
pub use recipe::{Method, Recipe, Share, SiblingCount};
pub use sharding::ShardPlan;
pub use start::{Origin, SettingsChanges, Start};
pub use style::{Drift, choose_style};
pub use teaching::Teaching;
pub use trainer::{CurvePoint, Trainer};
pub use value::{PackedFiles, Stream};
pub use verdict::{HeldOut, StyleChoice, Verdict};
