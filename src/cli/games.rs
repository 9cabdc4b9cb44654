//! The flags shared by every subcommand that reads games.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};

use super::note;
use crate::record::{self, Filter, Game, Parsed, Problem, SelectedGame, Selection, Summary, counted};
use crate::system::text::Shown;

const NAMES_SUGGESTED: usize = 8;
const OTHERS_GAMES: usize = 5000;
/// The memory that [`read_all`] may fill.
const HELD_BYTES: usize = 1 << 30;
/// The memory that games from packed data may fill, of which there can be any amount.
const PACKED_BYTES: usize = 512 << 20;

#[derive(clap::Args, Default)]
pub struct GameArgs {
    /// Game records: files, folders or archives, in any format
    #[arg(long, value_name = "PATH", required = true, num_args = 1..)]
    pub kifu: Vec<PathBuf>,
    /// Fail on a broken record instead of reporting it and going on
    #[arg(long)]
    pub strict: bool,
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
    #[arg(skip)]
    keeps_text: bool,
}

impl GameArgs {
    /// With their headers and comments.
    pub fn whole_games_of(kifu: Vec<PathBuf>, player: Vec<String>) -> GameArgs {
        GameArgs { kifu, player, keeps_text: true, ..GameArgs::default() }
    }

    pub fn players(&self) -> &[String] {
        &self.player
    }

    pub fn names_a_player(&self) -> bool {
        !self.player.is_empty()
    }

    pub fn filters(&self) -> bool {
        self.names_a_player() || self.min_rating.is_some() || self.winner_only || self.max_games.is_some()
    }

    fn select(&self, left_out: &HashSet<PathBuf>) -> anyhow::Result<(Summary, Selection)> {
        let mut selection = Selection::new(Filter {
            players: self.player.clone(),
            min_rating: self.min_rating.map(f32::from),
            winner_only: self.winner_only,
            max_games: self.max_games.map(NonZeroUsize::get),
            others: false,
            keeps_text: self.keeps_text,
        });
        let mut packed_bytes = 0;
        let summary = read_each_besides(&self.kifu, left_out, self.strict, |parsed| {
            if record::packed_format(&parsed.file).is_some() {
                packed_bytes += parsed.games.iter().map(Game::memory_bytes).sum::<usize>();
            }
            if packed_bytes > PACKED_BYTES {
                note(format_args!(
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
    pub fn load_besides(&self, left_out: &HashSet<PathBuf>) -> anyhow::Result<Vec<SelectedGame>> {
        let (summary, selection) = self.select(left_out)?;
        if summary.games() > 0 {
            note(format_args!("{summary}; {selection}"));
        }
        Ok(selection.into_games())
    }

    /// At least one game, each with at least one move. Problems and a summary go to standard error.
    pub fn load(&self) -> anyhow::Result<Vec<SelectedGame>> {
        let (summary, selection) = self.select(&HashSet::new())?;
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

    /// The moves of everyone but the player, in the first so many games. Their problems have been told.
    pub fn load_others(&self) -> Vec<SelectedGame> {
        let max_games = Some(self.max_games.map_or(OTHERS_GAMES, |most| most.get().min(OTHERS_GAMES)));
        let mut selection = Selection::new(Filter {
            players: self.player.clone(),
            others: true,
            max_games,
            ..Filter::default()
        });
        if self.names_a_player() {
            let _ = record::read_paths(&self.kifu, |parsed| {
                parsed.games.into_iter().for_each(|game| selection.offer(game));
                if selection.is_full() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            });
        }
        selection.into_games()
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
            parsed.file.shown(),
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

/// One game of `file`: the first, unless its `number` is given.
pub fn read_one(file: &Path, number: Option<NonZeroUsize>) -> anyhow::Result<Game> {
    let games = read_all(&[file.into()], false)?;
    let contents = format!("{} has {}", file.shown(), counted(games.len(), "game"));
    if games.len() > 1 && number.is_none() {
        note(format_args!("{contents}; taking the first (--game chooses another)"));
    }
    games.into_iter().nth(number.map_or(0, |number| number.get() - 1)).context(contents)
}

/// The name, without its titles, that is in most of the games under `paths`.
pub fn commonest_name(paths: &[PathBuf]) -> anyhow::Result<String> {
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
        note(format_args!(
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

/// Gives `take` one file at a time, or one piece of a large file, after naming its problems on standard error.
pub fn read_each(
    paths: &[PathBuf],
    strict: bool,
    take: impl FnMut(Parsed) -> anyhow::Result<ControlFlow<()>>,
) -> anyhow::Result<Summary> {
    read_each_besides(paths, &HashSet::new(), strict, take)
}

fn read_each_besides(
    paths: &[PathBuf],
    left_out: &HashSet<PathBuf>,
    strict: bool,
    mut take: impl FnMut(Parsed) -> anyhow::Result<ControlFlow<()>>,
) -> anyhow::Result<Summary> {
    ensure_present(paths)?;
    let mut summary = Summary::default();
    let flow = record::read_paths_besides(paths, left_out, |parsed| {
        summary.add(&parsed);
        match parsed
            .problems
            .iter()
            .try_for_each(|problem| report_problem(problem, strict))
            .and_then(|()| take(parsed))
        {
            Ok(flow) => flow.map_break(Ok),
            Err(error) => ControlFlow::Break(Err(error)),
        }
    });
    flow.break_value().transpose()?;
    Ok(summary)
}

pub fn report_problem(problem: &Problem, strict: bool) -> anyhow::Result<()> {
    ensure!(!strict || problem.effect.is_benign(), "{}: {}", problem.source, problem.cause);
    note(problem);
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
