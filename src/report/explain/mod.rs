//! Explanations of a position and of a model. docs/explain.md describes them.
//!
//! Each is data, which `--json` prints, and a [`Document`] made from it, which is text or a page.

mod categories;
mod document;
mod model;
pub(super) mod pattern;
mod persona;
mod position;
mod survey;

pub use document::Document;
pub use model::ModelExplanation;
pub use position::PositionExplanation;
