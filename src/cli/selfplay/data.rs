//! `selfplay --data`: games to learn from, rather than a match.

use std::io::{self, Write};
use std::path::Path;

use crate::arena::{DATA_FILE, DataRun, Folder, Tally};
use crate::cli::status::Status;
use crate::system::shard::Shard;

/// Plays what the folder lacks of `games` games, or of its shard of them.
pub fn play(
    run: &DataRun,
    folder: &Path,
    games: usize,
    shard: Option<Shard>,
    jobs: usize,
) -> anyhow::Result<Tally> {
    let folder = Folder::open(folder, run.setup(), shard)?;
    let (schedule, mut status, mut played) = (folder.plan(games)?, Status::new(), 0);
    run.run(&folder, (schedule, jobs), |Tally { games, positions }| {
        played += 1;
        status.show(|status| {
            let left = status.time_left(played, (schedule.games() - games) as u64);
            format!("{games}/{} games, {positions} positions  {left}", schedule.games())
        });
    })
}

pub fn print(tally: Tally, folder: &Path, as_json: bool) -> anyhow::Result<()> {
    let (mut out, file) = (io::stdout().lock(), folder.join(DATA_FILE));
    if as_json {
        let mut json = serde_json::to_value(tally)?;
        json["file"] = file.to_string_lossy().into();
        return Ok(writeln!(out, "{json:#}")?);
    }
    Ok(writeln!(out, "{} holds {} games, with {} positions", file.display(), tally.games, tally.positions)?)
}
