//! The network that an evaluator's patterns are added to.

use std::path::PathBuf;
use std::sync::Arc;

use super::nnue::{ForeignNetwork, Network};

#[derive(Clone)]
pub enum Base {
    Own(Arc<Network>),
    Foreign(ForeignBase),
}

/// Another engine's network. A model refers to its file, and never holds its weights.
#[derive(Clone)]
pub struct ForeignBase {
    pub network: Arc<ForeignNetwork>,
    pub file: PathBuf,
    /// What its output is divided by to give points. The file does not say.
    pub fv_scale: u8,
}

impl ForeignBase {
    pub const USUAL_NAME: &str = "nn.bin";
    pub const DEFAULT_FV_SCALE: u8 = 16;
    pub const GREATEST_FV_SCALE: u8 = 128;
}
