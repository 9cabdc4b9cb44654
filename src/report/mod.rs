//! What the engine shows people: self-contained HTML pages in one style, and their plain-text forms.

pub mod board;
mod chart;
pub mod explain;
mod game;
pub mod layout;
pub mod learning;
mod lines;
pub mod review;
mod selfplay;
mod strength;
mod verdicts;
pub mod words;

use std::path::Path;

use anyhow::Context;

pub use chart::{Chart, Series, chart_page};
pub use game::{GameReport, Viewer};
pub use layout::is_page;
pub use lines::live_lines;
pub use selfplay::MatchCurves;

use crate::system::files::{prepare_to_write, write_atomically};
use crate::system::text::Shown;

pub const STYLE: &str = include_str!("style.css");

/// The pages' scripts. Those of one page share a scope, and each needs the ones before it here.
pub mod scripts {
    pub const BOARD: &str = include_str!("board.js");
    pub const INPUT: &str = include_str!("input.js");
    pub const VIEWER: &str = include_str!("game/viewer.js");
    pub const PUZZLES: &str = include_str!("review/puzzles.js");
}

/// Makes a missing folder, and finds a path that cannot be written before the work whose result it is to hold.
pub fn check_destination(path: &Path) -> anyhow::Result<()> {
    prepare_to_write(path).with_context(|| format!("cannot write {}", path.shown()))
}

pub fn save(path: &Path, bytes: &[u8]) -> anyhow::Result<()> {
    write_atomically(path, bytes).with_context(|| format!("cannot write {}", path.shown()))
}
