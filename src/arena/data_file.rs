//! The file of a folder of games for data.
//!
//! Games are appended in the order of their numbers, so the file itself says where to resume.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};
use serde::Serialize;

use crate::record::packed::{Blocks, GameFormat, PackedError};
use crate::record::{Cause, Game};
use crate::system::text::Shown;

/// What a file holds.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Tally {
    pub games: usize,
    pub positions: u64,
}

impl Tally {
    pub(super) fn add(&mut self, game: &Game) {
        self.games += 1;
        self.positions += game.moves.len() as u64;
    }
}

pub(super) struct DataReader {
    path: PathBuf,
    blocks: Blocks<File>,
    /// The bytes of the games read so far.
    whole: u64,
    tally: Tally,
}

impl DataReader {
    pub fn open(path: &Path) -> anyhow::Result<DataReader> {
        let file = File::open(path).with_context(|| format!("cannot read {}", path.shown()))?;
        Ok(DataReader { path: path.to_owned(), blocks: Blocks::new(file), whole: 0, tally: Tally::default() })
    }

    /// `None` after the last whole game. A kill can leave part of one after that.
    pub fn next(&mut self) -> anyhow::Result<Option<Game>> {
        if let Some((game, bytes)) = self.blocks.next_game(GameFormat::Pack) {
            self.whole += bytes.len() as u64;
            self.tally.add(&game);
            return Ok(Some(game));
        }
        match self.blocks.failure() {
            None | Some(Cause::DamagedData { error: PackedError::Truncated, .. }) => Ok(None),
            Some(cause) => bail!("{} is damaged after game {}: {cause}", self.path.shown(), self.tally.games),
        }
    }
}

pub(super) struct DataWriter {
    path: PathBuf,
    file: File,
    pub tally: Tally,
}

impl DataWriter {
    /// Goes on after the last whole game.
    pub fn open(path: &Path) -> anyhow::Result<DataWriter> {
        let cannot_write = || format!("cannot write {}", path.shown());
        let file = File::options().append(true).create(true).open(path).with_context(cannot_write)?;
        let mut reader = DataReader::open(path)?;
        while reader.next()?.is_some() {}
        File::options()
            .write(true)
            .open(path)
            .and_then(|file| file.set_len(reader.whole))
            .with_context(cannot_write)?;
        Ok(DataWriter { path: path.to_owned(), file, tally: reader.tally })
    }

    pub fn append(&mut self, game: &Game) -> anyhow::Result<()> {
        let mut bytes = Vec::new();
        GameFormat::Pack.write(game, &mut bytes);
        ensure!(!bytes.is_empty(), "an opening lacks a king, which training data cannot hold");
        self.tally.add(game);
        self.file.write_all(&bytes).with_context(|| format!("cannot write {}", self.path.shown()))
    }

    pub fn finish(self) -> anyhow::Result<Tally> {
        self.file.sync_all().with_context(|| format!("cannot write {}", self.path.shown()))?;
        Ok(self.tally)
    }
}
