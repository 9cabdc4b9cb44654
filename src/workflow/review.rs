//! Analysing a player's games, and writing the folder of their review.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::{fs, io};

use anyhow::{Context, ensure};
use rayon::prelude::*;

use super::games::{GameSource, commonest_name};
use super::{Stage, Watcher};
use crate::analysis::review::{Digest, Review, Store, shelve};
use crate::analysis::{Analysis, Puzzle};
use crate::model::Model;
use crate::record::{Filter, Game, SelectedGame, counted};
use crate::report::review::{ReviewReport, files};
use crate::report::{self, GameReport};
use crate::shogi::Color;
use crate::system::files::{write_atomically, write_with_backup};
use crate::system::language::Language;
use crate::system::lock::Lock;
use crate::system::text::{Shown, one_line};

/// For a position: far fewer for a clear move, more for one in doubt.
pub const DEFAULT_NODES: u64 = 50_000;

/// What `take` makes of each game's index, analysis and puzzles for its side. What `store` lacks is made and kept.
pub fn analyse_each<T: Send>(
    store: &Store<'_>,
    games: Vec<(Game, Color)>,
    watcher: &dyn Watcher,
    take: impl Fn(usize, Analysis, Color, Vec<Puzzle>) -> anyhow::Result<T> + Sync,
) -> anyhow::Result<Vec<T>> {
    let new = games.par_iter().filter(|(game, side)| !store.has(game, *side));
    watcher.begin(Stage::Analysis, new.map(|(game, _)| game.moves.len() as u64 + 1).sum());
    let done = AtomicU64::new(0);
    let analyse = |(index, (game, side)): (usize, (Game, Color))| {
        let (analysis, puzzles) = store.analyse(game, side, || {
            watcher.advance(done.fetch_add(1, Ordering::Relaxed) + 1, "");
            Ok(watcher.check()?)
        })?;
        take(index, analysis, side, puzzles)
    };
    // A few games at a time, so that little is lost to Ctrl-C and little is in memory.
    let (mut results, mut games) = (Vec::new(), games.into_iter().enumerate());
    while games.len() > 0 {
        watcher.check()?;
        let few: Vec<_> = games.by_ref().take(rayon::current_num_threads()).collect();
        results.extend(few.into_par_iter().map(analyse).collect::<anyhow::Result<Vec<_>>>()?);
    }
    watcher.end();
    Ok(results)
}

pub struct ReviewJob {
    pub kifu: Vec<PathBuf>,
    /// None stands for the name that is in most games.
    pub players: Vec<String>,
    /// Whoever prepares against the player.
    pub against: Vec<String>,
    pub nodes: u64,
    pub out: PathBuf,
    pub language: Language,
}

impl ReviewJob {
    pub fn write_folder(&self, model: &Model, watcher: &dyn Watcher) -> anyhow::Result<Review> {
        let (language, index, (player, games)) =
            (self.language, self.out.join(files::INDEX), self.read(watcher)?);
        report::check_destination(&index)?;
        let _lock =
            Lock::within(&self.out).with_context(|| format!("cannot write in {}", self.out.shown()))?;
        let store = Store::new(&self.out.join(files::ANALYSES), model, self.nodes);
        watcher.note(&format_args!(
            "Reviewing {} of {}, with {} to analyse.",
            counted(games.len(), "game"),
            one_line(&player),
            games.par_iter().filter(|(game, side)| !store.has(game, *side)).count()
        ));
        let digests = analyse_each(&store, games, watcher, |_, analysis, side, puzzles| {
            let digest = Digest::new(&analysis, side, puzzles);
            let page = GameReport { analysis: &analysis, language, side: Some(side) }
                .page(Some(files::INDEX_FROM_GAME));
            update(&self.out.join(files::game(digest.id)), page.as_bytes(), write_atomically).map(|()| digest)
        })?;

        let review = Review::new(player, self.against.clone(), self.nodes, digests);
        let report = ReviewReport::in_folder(&review, language);
        if !self.against.is_empty() && !review.games.iter().any(|game| review.is_together(game)) {
            watcher.note(&format_args!(
                "None of these games is against {}.",
                one_line(&self.against.join(" or "))
            ));
        }
        let puzzles = self.out.join(files::PUZZLES);
        let moved = shelve(&puzzles, &report.puzzle_files())
            .with_context(|| format!("cannot write in {}", puzzles.shown()))?;
        if let Some(folder) = moved.first().and_then(|path| path.parent()) {
            watcher.note(&format_args!(
                "Moved {} that may hold your notes to {}.",
                counted(moved.len(), "outdated puzzle"),
                folder.shown()
            ));
        }
        // The folder may have held some other page of that name.
        let is_own = fs::read_to_string(&index).is_ok_and(|page| report::is_page(&page));
        update(&index, report.page().as_bytes(), if is_own { write_atomically } else { write_with_backup })?;
        watcher.note(&format_args!("wrote {}", index.shown()));
        Ok(review)
    }

    /// The player's name, and each of their games with their side in it.
    fn read(&self, watcher: &dyn Watcher) -> anyhow::Result<(String, Vec<(Game, Color)>)> {
        let players = match &self.players[..] {
            [] => vec![commonest_name(&self.kifu, watcher)?],
            names => names.to_vec(),
        };
        let player = players.join(", ");
        let own_sides = |SelectedGame { game, sides }| {
            Color::ALL.into_iter().filter(move |&side| sides[side]).map(move |side| (game.clone(), side))
        };
        let filter = Filter { players, keeps_text: true, ..Filter::default() };
        let source = GameSource { paths: self.kifu.clone(), filter, ..GameSource::default() };
        let games: Vec<_> = source.load(watcher)?.into_iter().flat_map(own_sides).collect();
        ensure!(!games.is_empty(), "there is no game of {}", one_line(&player));
        Ok((player, games))
    }
}

/// Writes a file only if it would change, which keeps a rerun quick.
fn update(path: &Path, bytes: &[u8], write: fn(&Path, &[u8]) -> io::Result<()>) -> anyhow::Result<()> {
    if fs::read(path).is_ok_and(|old| old == bytes) {
        return Ok(());
    }
    report::check_destination(path)?;
    write(path, bytes).with_context(|| format!("cannot write {}", path.shown()))
}
