//! Putting a match, or games for data, together from its shards' folders.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, ensure};

use super::data_file::{DataReader, DataWriter, Tally};
use super::folder::Manifest;
use crate::arena::schedule::Schedule;
use crate::arena::{Folder, GameResult};
use crate::record;
use crate::system::files::write_atomically;
use crate::system::shard::Shard;
use crate::system::text::Shown;

/// All the folders of one command.
pub struct Shards {
    /// In the order of their shards.
    folders: Vec<Folder>,
    games: usize,
}

impl Shards {
    /// `paths` are all the shards, or the folder of an unsharded command.
    pub fn read(paths: &[PathBuf]) -> anyhow::Result<Shards> {
        let mut folders: Vec<Folder> =
            paths.iter().map(|path| Folder::read(path)).collect::<Result<_, _>>()?;
        let first = folders.first().context("there is no match to merge")?;
        let games = first.planned_games()?;
        for folder in &folders {
            let mut differences = first.manifest.setup.differences(&folder.manifest.setup);
            let [ours, theirs] = [first, folder].map(|folder| folder.path().shown());
            ensure!(
                folder.manifest.shard.is_some() || paths.len() == 1,
                "{theirs} is not a shard: it was not played with --shard"
            );
            differences.extend((folder.planned_games()? != games).then(|| "--games".into()));
            ensure!(
                differences.is_empty(),
                "the shards do not match: {ours} and {theirs} differ in {}",
                differences.join(" and ")
            );
        }
        let mut shards: Vec<_> =
            folders.iter().filter_map(|folder| Some((folder.manifest.shard?, folder.path(), ()))).collect();
        if !shards.is_empty() {
            Shard::sort_whole(&mut shards)?;
        }
        folders.sort_by_key(|folder| folder.manifest.shard.map(Shard::number));
        Ok(Shards { folders, games })
    }

    pub fn are_data(&self) -> bool {
        self.folders[0].manifest.setup.is_for_data()
    }

    fn folder_of(&self, index: usize) -> &Folder {
        &self.folders[Schedule::shard_of(index, self.folders.len())]
    }

    fn unfinished(&self, index: usize) -> anyhow::Error {
        let folder = self.folder_of(index).path().shown();
        anyhow!("{folder} is unfinished: game {} is missing; run its command again", index + 1)
    }

    /// The folder that the command would have had without shards.
    fn open_whole(&self, path: &Path) -> anyhow::Result<Folder> {
        let mut manifest: Manifest = self.folders[0].manifest.clone();
        manifest.shard = None;
        Folder::open_as(path, manifest)
    }

    /// Counts games for data, and copies to `out` those that it lacks.
    pub fn merge_data(&self, out: Option<&Path>) -> anyhow::Result<Tally> {
        let mut readers: Vec<DataReader> = self
            .folders
            .iter()
            .map(|folder| DataReader::open(&folder.data_path()))
            .collect::<Result<_, _>>()?;
        let whole = out.map(|path| self.open_whole(path)).transpose()?;
        let mut writer = whole.as_ref().map(|folder| DataWriter::open(&folder.data_path())).transpose()?;
        let (mut tally, is_sharded) = (Tally::default(), self.folders[0].manifest.shard.is_some());
        while !is_sharded || tally.games < self.games {
            let game = match readers[Schedule::shard_of(tally.games, self.folders.len())].next()? {
                Some(game) => game,
                None if is_sharded => return Err(self.unfinished(tally.games)),
                None => break,
            };
            if let Some(writer) = writer.as_mut().filter(|writer| writer.tally.games == tally.games) {
                writer.append(&game)?;
            }
            tally.add(&game);
        }
        writer.map(DataWriter::finish).transpose()?;
        Ok(tally)
    }
}

/// Every game of one match.
pub struct WholeMatch {
    shards: Shards,
    pub results: Vec<GameResult>,
}

impl WholeMatch {
    pub fn read(shards: Shards) -> anyhow::Result<WholeMatch> {
        ensure!(shards.games > 0, "{} has no game", shards.folders[0].path().shown());
        let result = |index| shards.folder_of(index).result(index)?.ok_or_else(|| shards.unfinished(index));
        Ok(WholeMatch { results: (0..shards.games).map(result).collect::<Result<_, _>>()?, shards })
    }

    fn record(&self, index: usize) -> anyhow::Result<(PathBuf, Vec<u8>)> {
        let path = self.shards.folder_of(index).game_path(index);
        let bytes = fs::read(&path).with_context(|| format!("cannot read {}", path.shown()))?;
        Ok((path, bytes))
    }

    /// The player's and the opponent's, who are Black and White in the first game.
    pub fn names(&self) -> anyhow::Result<[String; 2]> {
        let (path, bytes) = self.record(0)?;
        let game = record::parse(&path, &bytes)
            .games
            .pop()
            .with_context(|| format!("{} is damaged", path.shown()))?;
        Ok(game.players.map(|player| player.name.unwrap_or_default()))
    }

    /// Makes `path` the folder that the match would have had without shards.
    pub fn copy_to(&self, path: &Path) -> anyhow::Result<()> {
        let folder = self.shards.open_whole(path)?;
        for index in 0..self.results.len() {
            let copy = folder.game_path(index);
            if copy.exists() {
                let there = folder.result(index)?.map(|there| there.fingerprint);
                ensure!(
                    there.as_ref() == Some(&self.results[index].fingerprint),
                    "{} is another game; choose another folder with --out",
                    copy.shown()
                );
            } else {
                let (_, bytes) = self.record(index)?;
                write_atomically(&copy, &bytes).with_context(|| format!("cannot write {}", copy.shown()))?;
            }
        }
        Ok(())
    }
}
