//! `selfplay --data`: games to learn from, rather than a match.

use std::io::{self, Write};
use std::path::Path;

use crate::arena::Tally;
use crate::record::counted;
use crate::system::text::Shown;

pub fn print(tally: Tally, folder: Option<&Path>, as_json: bool) -> anyhow::Result<()> {
    let mut out = io::stdout().lock();
    if as_json {
        let mut json = serde_json::to_value(tally)?;
        json["folder"] = folder.map(Path::to_string_lossy).into();
        return Ok(writeln!(out, "{json:#}")?);
    }
    let place = folder.map(|folder| format!(", in {}", folder.shown())).unwrap_or_default();
    Ok(writeln!(
        out,
        "{} with {}{place}",
        counted(tally.games, "game"),
        counted(tally.positions as usize, "position")
    )?)
}
