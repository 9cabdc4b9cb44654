//! The flags shared by every subcommand that reads games.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::PathBuf;

use anyhow::{Context, bail, ensure};

use super::note;
use crate::record::{self, Filter, Game, Parsed, SelectedGame, Selection, Summary, text};

const NAMES_SUGGESTED: usize = 8;
/// The memory that [`read_all`] may fill.
const HELD_BYTES: usize = 1 << 30;

#[derive(clap::Args)]
pub struct GameArgs {
    /// Game records: files, folders or archives, in any format
    #[arg(long, value_name = "PATH", required = true, num_args = 1..)]
    pub kifu: Vec<PathBuf>,
    /// Fail on a broken record instead of reporting it and going on
    #[arg(long)]
    strict: bool,
    /// Use only this player's moves; repeat it for several names
    #[arg(long, value_name = "NAME")]
    player: Vec<String>,
    /// Use only the moves of players with at least this rating
    #[arg(long, value_name = "RATING")]
    min_rating: Option<u16>,
    /// Use only the winner's moves
    #[arg(long)]
    winner_only: bool,
    /// Use only the first N games that pass the other filters
    #[arg(long, value_name = "N")]
    max_games: Option<NonZeroUsize>,
}

impl GameArgs {
    pub fn names_a_player(&self) -> bool {
        !self.player.is_empty()
    }

    /// At least one game, each with at least one move. Problems and a summary go to standard error.
    pub fn load(&self) -> anyhow::Result<Vec<SelectedGame>> {
        let mut selection = Selection::new(Filter {
            players: self.player.clone(),
            min_rating: self.min_rating.map(f32::from),
            winner_only: self.winner_only,
            max_games: self.max_games.map(NonZeroUsize::get),
        });
        let summary = read_each(&self.kifu, self.strict, |parsed| {
            parsed.games.into_iter().for_each(|game| selection.offer(game));
            Ok(if selection.is_full() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        })?;
        note(format_args!("{summary}; {selection}"));
        ensure_games(&summary, &self.kifu)?;
        if let Some(mut names) = selection.other_names() {
            ensure!(!names.is_empty(), "--player matches no game: these records name no players");
            names.truncate(NAMES_SUGGESTED);
            bail!(
                "no game was played by {}; names that occur: {}",
                self.player.join(" or "),
                names.join(", ")
            );
        }
        let games = selection.into_games();
        ensure!(!games.is_empty(), "no usable game is left: none {}", self.requirements());
        Ok(games)
    }

    fn requirements(&self) -> String {
        let mut text = String::from("has moves");
        if !self.player.is_empty() {
            text += " by that --player";
        }
        if let Some(rating) = self.min_rating {
            text += &format!(" with a recorded rating of {rating} or more (--min-rating)");
        }
        if self.winner_only {
            text += " on the side recorded as winning (--winner-only)";
        }
        text
    }
}

/// Every game under `paths` in order, duplicates and games without moves included: at least one.
/// Problems go to standard error, with a summary if there were any.
pub fn read_all(paths: &[PathBuf], strict: bool) -> anyhow::Result<Vec<Game>> {
    let (mut games, mut bytes, mut had_problems) = (Vec::new(), 0, false);
    let summary = read_each(paths, strict, |parsed| {
        had_problems |= !parsed.problems.is_empty();
        bytes += parsed.games.iter().map(Game::memory_bytes).sum::<usize>();
        ensure!(
            bytes <= HELD_BYTES,
            "{}: the games up to here take more than the limit of {} GiB; give fewer",
            text::file_name(&parsed.file),
            HELD_BYTES >> 30
        );
        games.extend(parsed.games);
        Ok(ControlFlow::Continue(()))
    })?;
    if had_problems {
        note(&summary);
    }
    ensure_games(&summary, paths)?;
    Ok(games)
}

/// A mistyped path should not wait for the others to be read, nor pass as a skipped file.
pub fn ensure_present(paths: &[PathBuf]) -> anyhow::Result<()> {
    for path in paths {
        path.metadata().with_context(|| format!("cannot read {}", text::file_name(path)))?;
    }
    Ok(())
}

/// Gives `take` one file at a time, or one piece of a large file, after naming its problems on standard error.
pub fn read_each(
    paths: &[PathBuf],
    strict: bool,
    mut take: impl FnMut(Parsed) -> anyhow::Result<ControlFlow<()>>,
) -> anyhow::Result<Summary> {
    ensure_present(paths)?;
    let mut summary = Summary::default();
    let flow = record::read_paths(paths, |parsed| {
        summary.add(&parsed);
        match report_problems(&parsed, strict).and_then(|()| take(parsed)) {
            Ok(flow) => flow.map_break(Ok),
            Err(error) => ControlFlow::Break(Err(error)),
        }
    });
    flow.break_value().transpose()?;
    Ok(summary)
}

fn report_problems(parsed: &Parsed, strict: bool) -> anyhow::Result<()> {
    for problem in &parsed.problems {
        ensure!(!strict || problem.effect.is_benign(), "{}: {}", problem.source, problem.cause);
        note(problem);
    }
    Ok(())
}

pub fn ensure_games(summary: &Summary, paths: &[PathBuf]) -> anyhow::Result<()> {
    let place = match paths {
        [path] => text::file_name(path),
        _ => format!("the {} paths given", paths.len()),
    };
    ensure!(
        summary.games() > 0,
        "no games in {place}; the formats read are KIF, KI2, CSA, JKF, PSN, USI/SFEN lists, psv, hcpe, hcpe3 and pack"
    );
    Ok(())
}
