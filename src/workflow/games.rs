//! Reading the games that some work is about, and telling of those that are broken.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};
use std::ops::ControlFlow;
use std::path::PathBuf;

use anyhow::{Context, bail, ensure};

use super::Watcher;
use crate::record::{self, Filter, Game, Parsed, Problem, SelectedGame, Selection, Summary};
use crate::system::text::Shown;

const NAMES_SUGGESTED: usize = 8;
const OTHERS_GAMES: usize = 5000;
/// The memory that [`read_all`] may fill.
const HELD_BYTES: usize = 1 << 30;
/// The memory that games from packed data may fill, of which there can be any amount.
const PACKED_BYTES: usize = 512 << 20;

#[derive(Default)]
pub struct GameSource {
    /// Files, folders and archives.
    pub paths: Vec<PathBuf>,
    /// Games that have been read already.
    pub games: Vec<Game>,
    pub filter: Filter,
    /// Whether a broken record is an error.
    pub strict: bool,
}

impl GameSource {
    pub fn names_a_player(&self) -> bool {
        !self.filter.players.is_empty()
    }

    pub fn filters(&self) -> bool {
        let Filter { min_rating, winner_only, max_games, .. } = self.filter;
        self.names_a_player() || min_rating.is_some() || winner_only || max_games.is_some()
    }

    fn selection(&self, filter: Filter) -> Selection {
        let mut selection = Selection::new(filter);
        self.games.iter().for_each(|game| selection.offer(game.clone()));
        selection
    }

    fn select(
        &self,
        left_out: &HashSet<PathBuf>,
        watcher: &dyn Watcher,
    ) -> anyhow::Result<(Summary, Selection)> {
        let mut selection = self.selection(self.filter.clone());
        let mut packed_bytes = 0;
        let summary = read_each_besides(&self.paths, left_out, self.strict, watcher, |parsed| {
            if record::packed_format(&parsed.file).is_some() {
                packed_bytes += parsed.games.iter().map(Game::memory_bytes).sum::<usize>();
            }
            if packed_bytes > PACKED_BYTES {
                watcher.note(&format_args!(
                    "{}: reading stops here, at {} MiB of games; only `learn --method value` takes any amount, from uncompressed files and without filters",
                    parsed.file.shown(),
                    PACKED_BYTES >> 20
                ));
                return Ok(ControlFlow::Break(()));
            }
            parsed.games.into_iter().for_each(|game| selection.offer(game));
            Ok(if selection.is_full() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        })?;
        Ok((summary, selection))
    }

    /// The games of all files but those `left_out`: perhaps none.
    pub fn load_besides(
        &self,
        left_out: &HashSet<PathBuf>,
        watcher: &dyn Watcher,
    ) -> anyhow::Result<Vec<SelectedGame>> {
        let (summary, selection) = self.select(left_out, watcher)?;
        if summary.games() > 0 {
            watcher.note(&format_args!("{summary}; {selection}"));
        }
        Ok(selection.into_games())
    }

    /// At least one game, each with at least one move.
    pub fn load(&self, watcher: &dyn Watcher) -> anyhow::Result<Vec<SelectedGame>> {
        let (summary, selection) = self.select(&HashSet::new(), watcher)?;
        if self.games.is_empty() {
            watcher.note(&format_args!("{summary}; {selection}"));
            ensure_games(&summary, &self.paths)?;
        }
        if let Some(mut names) = selection.other_names() {
            ensure!(!names.is_empty(), "--player matches no game: these records name no players");
            names.truncate(NAMES_SUGGESTED);
            bail!(
                "no game was played by {}; names that occur: {}",
                self.filter.players.join(" or "),
                names.join(", ")
            );
        }
        let games = selection.into_games();
        ensure!(!games.is_empty(), "no usable game is left: none {}", self.requirements());
        Ok(games)
    }

    /// The moves of everyone but the player, in the first so many games. Their problems have been told.
    pub fn load_others(&self) -> Vec<SelectedGame> {
        if !self.names_a_player() {
            return Vec::new();
        }
        let max_games = Some(self.filter.max_games.map_or(OTHERS_GAMES, |most| most.min(OTHERS_GAMES)));
        let players = self.filter.players.clone();
        let mut selection = self.selection(Filter { players, others: true, max_games, ..Filter::default() });
        let _ = record::read_paths(&self.paths, |parsed| {
            parsed.games.into_iter().for_each(|game| selection.offer(game));
            if selection.is_full() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        selection.into_games()
    }

    fn requirements(&self) -> String {
        let mut text = String::from("has moves");
        if self.names_a_player() {
            text += " by that --player";
        }
        if let Some(rating) = self.filter.min_rating {
            text += &format!(" with a recorded rating of {rating} or more (--min-rating)");
        }
        if self.filter.winner_only {
            text += " on the side recorded as winning (--winner-only)";
        }
        text
    }
}

/// Every game under `paths` in order, duplicates and games without moves included: at least one.
/// Problems are noted, with a summary if there were any.
pub fn read_all(paths: &[PathBuf], strict: bool, watcher: &dyn Watcher) -> anyhow::Result<Vec<Game>> {
    let (mut games, mut bytes, mut had_problems) = (Vec::new(), 0, false);
    let summary = read_each(paths, strict, watcher, |parsed| {
        had_problems |= !parsed.problems.is_empty();
        bytes += parsed.games.iter().map(Game::memory_bytes).sum::<usize>();
        ensure!(
            bytes <= HELD_BYTES,
            "{}: the games up to here take more than the limit of {} GiB; give fewer",
            parsed.file.shown(),
            HELD_BYTES >> 30
        );
        games.extend(parsed.games);
        Ok(ControlFlow::Continue(()))
    })?;
    if had_problems {
        watcher.note(&summary);
    }
    ensure_games(&summary, paths)?;
    Ok(games)
}

/// The name, without its titles, that is in most of the games under `paths`.
pub fn commonest_name(paths: &[PathBuf], watcher: &dyn Watcher) -> anyhow::Result<String> {
    ensure_present(paths)?;
    let (mut counts, mut summary) = (BTreeMap::<String, (usize, String)>::new(), Summary::default());
    let _ = record::read_paths(paths, |parsed| {
        summary.add(&parsed);
        for name in
            parsed.games.iter().flat_map(|game| &game.players).filter_map(|player| player.name.as_deref())
        {
            let name = record::plain_name(name);
            counts.entry(record::folded(name)).or_insert_with(|| (0, name.into())).0 += 1;
        }
        ControlFlow::<()>::Continue(())
    });
    ensure_games(&summary, paths)?;
    let mut names: Vec<(usize, String)> = counts.into_values().collect();
    names.sort_by_key(|&(games, _)| Reverse(games));
    if let [(most, first), (next, second), ..] = &names[..]
        && most == next
    {
        watcher.note(&format_args!(
            "{first:?} and {second:?} are in as many games; --player chooses another than the first"
        ));
    }
    Ok(names
        .into_iter()
        .next()
        .context(
            "these records name no players, so there is nobody to review; `engine analyze` takes any game",
        )?
        .1)
}

/// A mistyped path should not wait for the others to be read, nor pass as a skipped file.
pub fn ensure_present(paths: &[PathBuf]) -> anyhow::Result<()> {
    for path in paths {
        path.metadata().with_context(|| format!("cannot read {}", path.shown()))?;
    }
    Ok(())
}

/// Gives `take` one file at a time, or one piece of a large file, after noting its problems.
pub fn read_each(
    paths: &[PathBuf],
    strict: bool,
    watcher: &dyn Watcher,
    take: impl FnMut(Parsed) -> anyhow::Result<ControlFlow<()>>,
) -> anyhow::Result<Summary> {
    read_each_besides(paths, &HashSet::new(), strict, watcher, take)
}

fn read_each_besides(
    paths: &[PathBuf],
    left_out: &HashSet<PathBuf>,
    strict: bool,
    watcher: &dyn Watcher,
    mut take: impl FnMut(Parsed) -> anyhow::Result<ControlFlow<()>>,
) -> anyhow::Result<Summary> {
    ensure_present(paths)?;
    let mut summary = Summary::default();
    let flow = record::read_paths_besides(paths, left_out, |parsed| {
        summary.add(&parsed);
        match parsed
            .problems
            .iter()
            .try_for_each(|problem| report_problem(problem, strict, watcher))
            .and_then(|()| take(parsed))
        {
            Ok(flow) => flow.map_break(Ok),
            Err(error) => ControlFlow::Break(Err(error)),
        }
    });
    flow.break_value().transpose()?;
    Ok(summary)
}

pub fn report_problem(problem: &Problem, strict: bool, watcher: &dyn Watcher) -> anyhow::Result<()> {
    ensure!(!strict || problem.effect.is_benign(), "{}: {}", problem.source, problem.cause);
    watcher.note(problem);
    Ok(())
}

pub fn ensure_games(summary: &Summary, paths: &[PathBuf]) -> anyhow::Result<()> {
    let place = match paths {
        [path] => path.shown(),
        _ => format!("the {} paths given", paths.len()),
    };
    ensure!(
        summary.games() > 0,
        "no games in {place}; the formats read are KIF, KI2, CSA, JKF, PSN, USI/SFEN lists, Apery's and YaneuraOu's text, psv, hcpe, hcpe3 and pack"
    );
    Ok(())
}
