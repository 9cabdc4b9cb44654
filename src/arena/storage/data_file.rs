//! The file of a folder of games for data.
//!
//! Games are appended in the order of their numbers, so the file itself says where to resume.

use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};
use serde::Serialize;

use crate::record::packed::{Blocks, GameFormat, PackedError};
use crate::record::{Cause, Game, Outcome, Termination};
use crate::system::text::Shown;

/// What a file holds.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Tally {
    pub games: usize,
    pub positions: u64,
}

impl Tally {
    pub(in crate::arena) fn add(&mut self, game: &Game) {
        self.games += 1;
        self.positions += game.moves.len() as u64;
    }
}

pub(in crate::arena) struct DataReader {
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

    /// `None` after the last whole game. A kill can leave part of one after that, and a crash of the system zeros.
    pub fn next(&mut self) -> anyhow::Result<Option<Game>> {
        let cause =
            match self.blocks.next_game(GameFormat::Pack).map(|(game, bytes)| (game, bytes.len() as u64)) {
                // Zeros after part of a game read as a draw by resignation.
                Some((Ok(game), len))
                    if (game.outcome, game.termination)
                        != (Outcome::Draw, Some(Termination::Resignation)) =>
                {
                    self.whole += len;
                    self.tally.add(&game);
                    return Ok(Some(game));
                }
                Some((_, len)) if self.has_only_zeros_from(self.whole + len - 1)? => return Ok(None),
                Some((game, _)) => game.err().unwrap_or(PackedError::Result).to_string(),
                None => match self.blocks.failure() {
                    None | Some(Cause::DamagedData { error: PackedError::Truncated, .. }) => return Ok(None),
                    Some(_) if self.has_only_zeros_from(self.whole + 1)? => return Ok(None),
                    Some(cause) => cause.to_string(),
                },
            };
        bail!(
            "{} is damaged after game {}: {cause}; cut it to its first {} bytes or remove it, and its command plays the rest again",
            self.path.shown(),
            self.tally.games,
            self.whole
        )
    }

    fn has_only_zeros_from(&self, offset: u64) -> anyhow::Result<bool> {
        let read = || {
            let mut file = BufReader::new(File::open(&self.path)?);
            file.seek(SeekFrom::Start(offset))?;
            file.bytes().find(|byte| !matches!(byte, Ok(0))).transpose()
        };
        Ok(read().with_context(|| format!("cannot read {}", self.path.shown()))?.is_none())
    }
}

pub(in crate::arena) struct DataWriter {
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
