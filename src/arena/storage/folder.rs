//! A match's folder: what the match is, and a CSA file for each finished game.
//!
//! A game's result is a comment in its file, so one atomic write stores both or neither.

use std::fs;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, bail, ensure};
use serde::{Deserialize, Serialize};

use super::setup::Setup;
use crate::arena::{GameResult, Schedule};
use crate::record::{self, Format, Game};
use crate::system::files::write_atomically;
use crate::system::lock::Lock;
use crate::system::shard::Shard;
use crate::system::text::Shown;

/// Hidden, so that readers of game records pass over it.
const MANIFEST: &str = ".match.json";
/// In a shard: how many games the whole match has. Apart from the manifest, since it can grow.
const PLANNED_GAMES: &str = ".games";
/// Instead of a file for each game, in a folder of games for data.
const DATA_FILE: &str = "games.pack";
const VERSION: u32 = 1;
const RELEASE: &str = env!("CARGO_PKG_VERSION");
const RESULT_COMMENT: &str = "'musubi-result ";

#[derive(Clone, Serialize, Deserialize)]
pub(in crate::arena) struct Manifest {
    version: u32,
    /// The one that began the match.
    #[serde(default = "first_release")]
    pub release: String,
    pub setup: Setup,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shard: Option<Shard>,
}

fn first_release() -> String {
    "0.1.0".into()
}

impl Manifest {
    fn new(setup: &Setup, shard: Option<Shard>) -> Manifest {
        Manifest { version: VERSION, release: RELEASE.into(), setup: setup.clone(), shard }
    }

    fn parse(stored: &[u8]) -> Result<Manifest, Taken> {
        #[derive(Deserialize)]
        struct Head {
            version: u32,
        }
        let damaged = |error| Taken(format!("its {MANIFEST} is damaged ({error})"));
        match serde_json::from_slice(stored).map_err(damaged)? {
            Head { version: VERSION } => serde_json::from_slice(stored).map_err(damaged),
            Head { version } => {
                Err(Taken(format!("its format is version {version}, and this Musubi reads {VERSION}")))
            }
        }
    }

    /// With `upgrades`, a match that another release began is taken to have the same models.
    fn check(&self, wanted: &Manifest, upgrades: bool) -> Result<(), Taken> {
        let comparable = |setup: &Setup| match upgrades && self.release != wanted.release {
            true => setup.clone().without_models(),
            false => setup.clone(),
        };
        let mut differences = comparable(&self.setup).differences(&comparable(&wanted.setup));
        differences.extend((self.shard != wanted.shard).then(|| "--shard".into()));
        match differences.is_empty() {
            true => Ok(()),
            false => Err(Taken(format!("it holds a match that differs in {}", differences.join(" and ")))),
        }
    }
}

/// The folder is sound, but not this match's to use.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct Taken(String);

pub struct Folder {
    path: PathBuf,
    pub(in crate::arena) manifest: Manifest,
    /// Held for as long as the match runs.
    _lock: Option<Lock>,
}

impl Folder {
    /// Opens the folder of this match, or makes `path` one.
    pub fn open(path: &Path, setup: &Setup, shard: Option<Shard>) -> anyhow::Result<Folder> {
        Folder::open_as(path, Manifest::new(setup, shard))
    }

    pub(in crate::arena) fn open_as(path: &Path, manifest: Manifest) -> anyhow::Result<Folder> {
        Folder::claim(path, manifest, true)
            .map_err(|error| match error.downcast::<Taken>() {
                Ok(cause) => anyhow!("{cause}; choose another folder with --out"),
                Err(error) => error,
            })
            .with_context(|| format!("cannot keep the match in {}", path.shown()))
    }

    /// The first numbered folder in `parent` that holds this match or is free.
    pub fn open_within(parent: &Path, setup: &Setup, shard: Option<Shard>) -> anyhow::Result<Folder> {
        (1..)
            .map(|number: u32| {
                Folder::claim(&parent.join(format!("{number:03}")), Manifest::new(setup, shard), false)
            })
            .find(|opened| !opened.as_ref().is_err_and(|error| error.is::<Taken>()))
            .expect("the numbers do not end")
            .with_context(|| format!("cannot keep the match in {}", parent.shown()))
    }

    /// Opens whatever match `path` holds, only to read it.
    pub(in crate::arena) fn read(path: &Path) -> anyhow::Result<Folder> {
        let read = || anyhow::Ok(Manifest::parse(&fs::read(path.join(MANIFEST)).context(MANIFEST)?)?);
        let manifest = read().with_context(|| format!("{} is not a match folder", path.shown()))?;
        Ok(Folder { path: path.to_owned(), manifest, _lock: None })
    }

    /// Locks `path`, and checks its manifest against `wanted` or else writes it.
    fn claim(path: &Path, wanted: Manifest, upgrades: bool) -> anyhow::Result<Folder> {
        fs::create_dir_all(path)?;
        let lock = match Lock::within(path) {
            Err(error) if error.kind() == ErrorKind::WouldBlock => {
                bail!(Taken("a match is running in it".into()))
            }
            taken => taken?,
        };
        let mut stored = match fs::read(path.join(MANIFEST)) {
            Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
            read => read?,
        };
        if stored.is_empty() {
            ensure!(
                last_game(path)?.is_none() && !path.join(DATA_FILE).exists(),
                Taken(format!("it holds games, but no {MANIFEST} that says of which match"))
            );
            stored = (serde_json::to_string_pretty(&wanted)? + "\n").into();
            write_atomically(&path.join(MANIFEST), &stored)?;
        }
        let manifest = Manifest::parse(&stored)?;
        manifest.check(&wanted, upgrades)?;
        Ok(Folder { path: path.to_owned(), manifest, _lock: Some(lock) })
    }

    /// The release that began the match, unless it is this one.
    pub fn other_release(&self) -> Option<&str> {
        Some(self.manifest.release.as_str()).filter(|&release| release != RELEASE)
    }

    /// This folder's games in a match of `games`, which a shard also notes down.
    pub fn plan(&self, games: usize) -> anyhow::Result<Schedule> {
        if self.manifest.shard.is_some() {
            let path = self.path.join(PLANNED_GAMES);
            write_atomically(&path, format!("{games}\n").as_bytes())
                .with_context(|| format!("cannot write {}", path.shown()))?;
        }
        Ok(Schedule::new(games, self.manifest.shard))
    }

    /// How many games the match has: as a shard noted it, or else up to the last one here.
    pub(in crate::arena) fn planned_games(&self) -> anyhow::Result<usize> {
        let read = || match self.manifest.shard {
            Some(_) => anyhow::Ok(fs::read_to_string(self.path.join(PLANNED_GAMES))?.trim().parse()?),
            None => Ok(last_game(&self.path)?.unwrap_or(0)),
        };
        read().with_context(|| format!("cannot tell how many games {} should have", self.path.shown()))
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub(in crate::arena) fn data_path(&self) -> PathBuf {
        self.path.join(DATA_FILE)
    }

    pub(in crate::arena) fn game_path(&self, index: usize) -> PathBuf {
        self.path.join(format!("game-{:05}.csa", index + 1))
    }

    /// `None` if the game has yet to be played.
    pub(in crate::arena) fn result(&self, index: usize) -> anyhow::Result<Option<GameResult>> {
        let path = self.game_path(index);
        let bytes = match fs::read(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            read => read.with_context(|| format!("cannot read {}", path.shown()))?,
        };
        let text = String::from_utf8_lossy(&bytes);
        let comment = text.lines().rev().find_map(|line| line.strip_prefix(RESULT_COMMENT));
        let result = comment.and_then(|json| serde_json::from_str(json).ok());
        result
            .map(Some)
            .with_context(|| format!("{} is damaged; remove it to have the game played again", path.shown()))
    }

    pub(in crate::arena) fn store(
        &self,
        index: usize,
        game: &Game,
        result: &GameResult,
    ) -> anyhow::Result<()> {
        let mut bytes = record::write(game, Format::Csa);
        writeln!(bytes, "{RESULT_COMMENT}{}", serde_json::to_string(result)?)?;
        let path = self.game_path(index);
        write_atomically(&path, &bytes).with_context(|| format!("cannot write {}", path.shown()))
    }
}

/// The highest number of a game's file in `path`.
fn last_game(path: &Path) -> std::io::Result<Option<usize>> {
    let number = |name: &str| {
        name.strip_prefix("game-")?.strip_suffix(".csa").map(|digits| digits.parse().unwrap_or(0))
    };
    Ok(fs::read_dir(path)?.flatten().filter_map(|file| number(&file.file_name().to_string_lossy())).max())
}
