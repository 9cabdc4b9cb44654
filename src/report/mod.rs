//! What the engine shows people: self-contained HTML pages in one style, and their plain-text forms.

mod board;
mod chart;
pub mod explain;
mod game;
mod layout;
pub mod review;
mod selfplay;
mod verdicts;
mod words;

use std::path::Path;

use anyhow::Context;

pub use chart::{Chart, Series, chart_page};
pub use game::GameReport;
pub use layout::is_page;
pub use selfplay::MatchCurves;

use crate::system::files::{prepare_to_write, write_atomically};
use crate::system::text::Shown;

/// Makes a missing folder, and finds a path that cannot be written before the work whose result it is to hold.
pub fn check_destination(path: &Path) -> anyhow::Result<()> {
    prepare_to_write(path).with_context(|| format!("cannot write {}", path.shown()))
}

pub fn save(path: &Path, bytes: &[u8]) -> anyhow::Result<()> {
    write_atomically(path, bytes).with_context(|| format!("cannot write {}", path.shown()))
}
