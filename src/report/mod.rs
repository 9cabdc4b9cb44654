//! What the engine shows people: self-contained HTML pages in one style, and their plain-text forms.

mod analysis;
mod board;
mod chart;
pub mod explain;
mod html;
mod selfplay;

use std::path::Path;

use anyhow::{Context, ensure};

pub use analysis::Analysis;
pub use chart::{Chart, Series, chart_page};
pub use selfplay::MatchCurves;

use crate::system::files::write_atomically;

/// Finds a mistyped path before the work whose result it is to hold.
pub fn check_destination(path: &Path) -> anyhow::Result<()> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    ensure!(folder.is_none_or(Path::is_dir), "cannot write {}: its folder does not exist", path.display());
    ensure!(!path.is_dir(), "cannot write {}: it is a folder", path.display());
    Ok(())
}

pub fn save(path: &Path, bytes: &[u8]) -> anyhow::Result<()> {
    write_atomically(path, bytes).with_context(|| format!("cannot write {}", path.display()))
}
