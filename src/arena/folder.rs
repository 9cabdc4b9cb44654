//! A match's folder: what the match is, and a CSA file for each finished game.
//!
//! A game's result is a comment in its file, so one atomic write stores both or neither.

use std::fs::{self, File, TryLockError};
use std::io::{ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};
use serde::{Deserialize, Serialize};

use super::GameResult;
use super::setup::Setup;
use crate::record::{self, Format, Game};
use crate::system::files::write_atomically;

/// Hidden, so that readers of game records pass over it.
const MANIFEST: &str = ".match.json";
const VERSION: u32 = 1;
const RESULT_COMMENT: &str = "'musubi-result ";

#[derive(Serialize, Deserialize)]
struct Manifest<S> {
    version: u32,
    setup: S,
}

/// The folder is sound, but not this match's to use.
#[derive(Debug, thiserror::Error)]
#[error("{0}; choose another folder with --out")]
struct Taken(String);

pub struct Folder {
    path: PathBuf,
    /// Locked for as long as the match runs.
    _manifest: File,
}

impl Folder {
    /// Opens the folder of this match, or makes `path` one.
    pub fn open(path: &Path, setup: &Setup) -> anyhow::Result<Folder> {
        let manifest =
            claim(path, setup).with_context(|| format!("cannot keep the match in {}", path.display()))?;
        Ok(Folder { path: path.to_owned(), _manifest: manifest })
    }

    /// The first numbered folder in `parent` that holds this match or is free.
    pub fn open_within(parent: &Path, setup: &Setup) -> anyhow::Result<Folder> {
        (1..)
            .map(|number: u32| Folder::open(&parent.join(format!("{number:03}")), setup))
            .find(|opened| !opened.as_ref().is_err_and(|error| error.is::<Taken>()))
            .expect("the numbers do not end")
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    fn game_path(&self, index: usize) -> PathBuf {
        self.path.join(format!("game-{:05}.csa", index + 1))
    }

    /// `None` if the game has yet to be played.
    pub(super) fn result(&self, index: usize) -> anyhow::Result<Option<GameResult>> {
        let path = self.game_path(index);
        let bytes = match fs::read(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            read => read.with_context(|| format!("cannot read {}", path.display()))?,
        };
        let text = String::from_utf8_lossy(&bytes);
        let comment = text.lines().rev().find_map(|line| line.strip_prefix(RESULT_COMMENT));
        let result = comment.and_then(|json| serde_json::from_str(json).ok());
        result.map(Some).with_context(|| {
            format!("{} is damaged; remove it to have the game played again", path.display())
        })
    }

    pub(super) fn store(&self, index: usize, game: &Game, result: &GameResult) -> anyhow::Result<()> {
        let mut bytes = record::write(game, Format::Csa);
        writeln!(bytes, "{RESULT_COMMENT}{}", serde_json::to_string(result)?)?;
        let path = self.game_path(index);
        write_atomically(&path, &bytes).with_context(|| format!("cannot write {}", path.display()))
    }
}

/// Locks the manifest in `path`, and checks it against `setup` or else writes it.
fn claim(path: &Path, setup: &Setup) -> anyhow::Result<File> {
    fs::create_dir_all(path)?;
    let manifest_path = path.join(MANIFEST);
    if !fs::metadata(&manifest_path).is_ok_and(|manifest| manifest.len() > 0) {
        let is_game = |name: &str| name.starts_with("game-") && name.ends_with(".csa");
        let has_games =
            fs::read_dir(path)?.flatten().any(|file| is_game(&file.file_name().to_string_lossy()));
        ensure!(!has_games, Taken(format!("it holds games, but no {MANIFEST} that says of which match")));
    }
    let mut file = File::options().read(true).write(true).create(true).truncate(false).open(manifest_path)?;
    // A file system without locks is no reason to refuse the match.
    if let Err(TryLockError::WouldBlock) = file.try_lock() {
        bail!(Taken("a match is running in it".into()));
    }
    let mut stored = Vec::new();
    file.read_to_end(&mut stored)?;
    if stored.is_empty() {
        let manifest = serde_json::to_string_pretty(&Manifest { version: VERSION, setup })? + "\n";
        file.write_all(manifest.as_bytes())?;
        file.sync_all()?;
    } else {
        check(&stored, setup)?;
    }
    Ok(file)
}

fn check(stored: &[u8], setup: &Setup) -> Result<(), Taken> {
    let damaged = |error| Taken(format!("its {MANIFEST} is damaged ({error})"));
    let manifest: Manifest<serde_json::Value> = serde_json::from_slice(stored).map_err(damaged)?;
    if manifest.version != VERSION {
        return Err(Taken(format!(
            "its format is version {}, and this Musubi reads {VERSION}",
            manifest.version
        )));
    }
    let stored: Setup = serde_json::from_value(manifest.setup).map_err(damaged)?;
    if stored != *setup {
        return Err(Taken(format!(
            "it holds a match that differs in {}",
            stored.differences(setup).join(" and ")
        )));
    }
    Ok(())
}
