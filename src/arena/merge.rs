//! Putting a match together from its shards' folders.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};

use super::folder::Manifest;
use super::schedule::Schedule;
use super::{Folder, GameResult};
use crate::record;
use crate::system::files::write_atomically;
use crate::system::shard::Shard;

/// Every game of one match.
pub struct WholeMatch {
    /// In the order of their shards.
    folders: Vec<Folder>,
    pub results: Vec<GameResult>,
}

impl WholeMatch {
    /// `paths` are all the shards of a match, or the folder of an unsharded one.
    pub fn read(paths: &[PathBuf]) -> anyhow::Result<WholeMatch> {
        let mut folders: Vec<Folder> =
            paths.iter().map(|path| Folder::read(path)).collect::<Result<_, _>>()?;
        let first = folders.first().context("there is no match to merge")?;
        let games = first.planned_games()?;
        for folder in &folders {
            let mut differences = first.manifest.setup.differences(&folder.manifest.setup);
            let [ours, theirs] = [first, folder].map(|folder| folder.path().display());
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
        ensure!(games > 0, "{} has no game", paths[0].display());

        let mut whole = WholeMatch { folders, results: Vec::new() };
        for index in 0..games {
            let folder = whole.folder_of(index);
            let Some(result) = folder.result(index)? else {
                bail!(
                    "{} is unfinished: game {} is missing; run its command again",
                    folder.path().display(),
                    index + 1
                );
            };
            whole.results.push(result);
        }
        Ok(whole)
    }

    fn folder_of(&self, index: usize) -> &Folder {
        &self.folders[Schedule::shard_of(index, self.folders.len())]
    }

    fn record(&self, index: usize) -> anyhow::Result<(PathBuf, Vec<u8>)> {
        let path = self.folder_of(index).game_path(index);
        let bytes = fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
        Ok((path, bytes))
    }

    /// The player's and the opponent's, who are Black and White in the first game.
    pub fn names(&self) -> anyhow::Result<[String; 2]> {
        let (path, bytes) = self.record(0)?;
        let game = record::parse(&path, &bytes)
            .games
            .pop()
            .with_context(|| format!("{} is damaged", path.display()))?;
        Ok(game.players.map(|player| player.name.unwrap_or_default()))
    }

    /// Makes `path` the folder that the match would have had without shards.
    pub fn copy_to(&self, path: &Path) -> anyhow::Result<()> {
        let mut manifest: Manifest = self.folders[0].manifest.clone();
        manifest.shard = None;
        let folder = Folder::open_as(path, manifest)?;
        for index in 0..self.results.len() {
            let copy = folder.game_path(index);
            if copy.exists() {
                let there = folder.result(index)?.map(|there| there.fingerprint);
                ensure!(
                    there.as_ref() == Some(&self.results[index].fingerprint),
                    "{} is another game; choose another folder with --out",
                    copy.display()
                );
            } else {
                let (_, bytes) = self.record(index)?;
                write_atomically(&copy, &bytes)
                    .with_context(|| format!("cannot write {}", copy.display()))?;
            }
        }
        Ok(())
    }
}
