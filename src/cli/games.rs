//! The flags shared by every subcommand that reads games.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::Context;

use super::note;
use super::progress::Console;
use crate::record::{Filter, Game, SelectedGame, counted};
use crate::system::text::Shown;
use crate::workflow::games::{self, GameSource};

#[derive(clap::Args)]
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
}

impl GameArgs {
    pub fn source(&self) -> GameSource {
        let filter = Filter {
            players: self.player.clone(),
            min_rating: self.min_rating.map(f32::from),
            winner_only: self.winner_only,
            max_games: self.max_games.map(NonZeroUsize::get),
            ..Filter::default()
        };
        GameSource { paths: self.kifu.clone(), games: Vec::new(), filter, strict: self.strict }
    }

    pub fn load(&self) -> anyhow::Result<Vec<SelectedGame>> {
        self.source().load(&Console::default())
    }
}

pub fn read_all(paths: &[PathBuf], strict: bool) -> anyhow::Result<Vec<Game>> {
    games::read_all(paths, strict, &Console::default())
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
