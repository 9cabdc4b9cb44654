//! Learning a model from games: games → sibling leaves → optimiser → model, or by `value`.
//! docs/learning.md describes it.

mod comparisons;
mod dataset;
mod guidance;
mod measure;
pub mod nnue;
pub mod optimise;
mod persona;
mod policy;
mod run;
mod value;

pub use dataset::Dataset;
pub use dataset::corpus::Corpus;
pub use dataset::sharding::ShardPlan;
pub use guidance::{learn_mate_predictor, learn_policy_beside, learn_policy_only};
pub use measure::agreement::{Agreement, agreement_by_phase};
pub use measure::census::Census;
pub use measure::changes::{ChangedPattern, changed_patterns};
pub use measure::likeness::Likeness;
pub use measure::style::{Drift, choose_style};
pub use measure::verdict::{HeldOut, StyleChoice, Verdict};
pub use persona::{PersonaGames, learn_persona};
pub use run::recipe::{Method, MoveMethod, Recipe, Share, SiblingCount};
pub use run::start::{Origin, SettingsChanges, Start};
pub use run::trainer::{CurvePoint, Trainer};
pub use value::{PackedFiles, Stream};
