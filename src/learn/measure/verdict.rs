//! What a run of learning has come to. The app's database stores it, so a field that is added needs a default.

use serde::{Deserialize, Serialize};

use crate::arena::Strength;
use crate::learn::ChangedPattern;
use crate::model::Style;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Verdict {
    /// Those that taught, each counted once.
    pub positions: u64,
    pub agreement: Option<HeldOut>,
    pub style: Option<StyleChoice>,
    /// Against the start.
    pub strength: Option<Strength>,
    pub patterns: Vec<ChangedPattern>,
}

/// The percentage of held-out moves that a model chooses.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct HeldOut {
    pub before: f64,
    pub after: f64,
    pub moves: u64,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct StyleChoice {
    pub style: Style,
    /// Whether the learner chose it, rather than the user.
    pub is_automatic: bool,
    /// Held-out agreement with all that was learned.
    pub full_agreement: Option<f64>,
    /// The Elo that this style, and all that was learned, are expected to cost.
    pub prices: Option<[f64; 2]>,
}
