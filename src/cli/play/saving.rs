//! Writing a game in progress without losing what a file held before.

use std::path::{Path, PathBuf};

use anyhow::Context;
use clap::ValueEnum;

use crate::record::{self, Format, Game};
use crate::system::files::{prepare_to_write, write_atomically, write_with_backup};
use crate::system::text::Shown;

pub struct Saver {
    /// Where every change is saved.
    automatic: Option<PathBuf>,
    /// The files written so far, the last one last. Their `.bak` holds what was there before.
    written: Vec<PathBuf>,
    saved: Option<Game>,
}

impl Saver {
    pub fn new(automatic: Option<PathBuf>) -> Saver {
        Saver { automatic, written: Vec::new(), saved: None }
    }

    pub fn has_saved(&self, game: &Game) -> bool {
        self.saved.as_ref() == Some(game)
    }

    pub fn save_automatically(&mut self, game: Game) -> anyhow::Result<()> {
        self.automatic.clone().map_or(Ok(()), |path| self.save(game, Some(path)).map(drop))
    }

    /// Without a `path`: to the last file again, or else to a name not yet taken.
    pub fn save(&mut self, game: Game, path: Option<PathBuf>) -> anyhow::Result<PathBuf> {
        let path = path.or_else(|| self.written.last().cloned()).unwrap_or_else(free_name);
        let write = if self.written.contains(&path) { write_atomically } else { write_with_backup };
        prepare_to_write(&path)
            .and_then(|()| write(&path, &record::write(&game, format_of(&path))))
            .with_context(|| format!("cannot write {}", path.shown()))?;
        self.written.retain(|written| *written != path);
        self.written.push(path.clone());
        self.saved = Some(game);
        Ok(path)
    }
}

fn free_name() -> PathBuf {
    let mut names = (1..u32::MAX).map(|number| PathBuf::from(format!("game-{number}.kif")));
    names.find(|name| !name.exists()).unwrap_or_default()
}

fn format_of(path: &Path) -> Format {
    let is_named =
        |format: &Format| path.extension().is_some_and(|name| name.eq_ignore_ascii_case(format.extension()));
    Format::value_variants().iter().copied().find(is_named).unwrap_or(Format::Kif)
}
