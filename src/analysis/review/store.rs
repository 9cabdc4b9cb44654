//! The folder that keeps each game's analysis, so that a rerun does only what is new.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Context;
use serde::{Deserialize, Serialize};

use super::GameId;
use crate::analysis::{Analysis, Finding, Puzzle, end_of};
use crate::model::Model;
use crate::record::Game;
use crate::shogi::{Color, History};
use crate::system::files::{prepare_to_write, write_atomically};
use crate::system::text::Shown;

/// Files of another format, or of none, were judged in another way and are made again.
const FORMAT: u32 = 2;

pub struct Store<'a> {
    folder: PathBuf,
    model: &'a Model,
    fingerprint: u32,
    nodes: u64,
}

#[derive(Serialize, Deserialize)]
struct Kept {
    format: u32,
    model: u32,
    nodes: u64,
    findings: Vec<Finding>,
    puzzles: Vec<Puzzle>,
}

impl Kept {
    fn path(folder: &Path, game: &Game, side: Color) -> PathBuf {
        folder.join(format!("{}.json", GameId::of(game, side)))
    }

    fn read(folder: &Path, game: &Game, side: Color) -> Option<Kept> {
        let kept: Kept = serde_json::from_slice(&fs::read(Kept::path(folder, game, side)).ok()?).ok()?;
        (kept.format == FORMAT && kept.fits(&game.history())).then_some(kept)
    }

    /// A file may have been edited or damaged, and its lines are going to be played.
    fn fits(&self, game: &History) -> bool {
        let (positions, moves) = (game.positions(), game.moves());
        let finding_fits = |(ply, finding): (usize, &Finding)| {
            end_of(&positions[ply], &finding.best).is_some()
                && finding.score.is_in_range()
                && finding.mark.as_ref().is_none_or(|mark| {
                    ply < moves.len()
                        && !finding.best.is_empty()
                        && end_of(&positions[ply + 1], &mark.refutation).is_some()
                        && mark.natural.is_none_or(|mv| positions[ply].is_legal(mv))
                })
        };
        let puzzle_fits = |puzzle: &Puzzle| puzzle.ply < moves.len() && puzzle.fits(&positions[puzzle.ply]);
        self.findings.len() == positions.len()
            && self.findings.iter().enumerate().all(finding_fits)
            && self.puzzles.iter().all(puzzle_fits)
    }
}

impl<'a> Store<'a> {
    pub fn new(folder: &Path, model: &'a Model, nodes: u64) -> Store<'a> {
        Store { folder: folder.into(), model, fingerprint: model.fingerprint(), nodes }
    }

    /// What this model found with at least these nodes.
    fn kept(&self, game: &Game, side: Color) -> Option<Kept> {
        Kept::read(&self.folder, game, side)
            .filter(|kept| kept.model == self.fingerprint && kept.nodes >= self.nodes)
    }

    /// Whatever `folder` has of `game`, by any model.
    pub fn recall(folder: &Path, game: Game, side: Color) -> Option<(Analysis, Vec<Puzzle>)> {
        Kept::read(folder, &game, side).map(|kept| (Analysis::with(game, kept.findings), kept.puzzles))
    }

    pub fn has(&self, game: &Game, side: Color) -> bool {
        self.kept(game, side).is_some()
    }

    /// The analysis of `game` with the puzzles for `side`, which are made and kept if need be.
    pub fn analyse(
        &self,
        game: Game,
        side: Color,
        on_position: impl Fn() -> anyhow::Result<()>,
    ) -> anyhow::Result<(Analysis, Vec<Puzzle>)> {
        if let Some(Kept { findings, puzzles, .. }) = self.kept(&game, side) {
            return Ok((Analysis::with(game, findings), puzzles));
        }
        let path = Kept::path(&self.folder, &game, side);
        let cannot_write = || format!("cannot write {}", path.shown());
        prepare_to_write(&path).with_context(cannot_write)?;
        let analysis = Analysis::new(game, self.model, self.nodes, Some(side), on_position)?;
        let puzzles = analysis.puzzles(side, self.model, self.nodes)?;
        let kept = Kept {
            format: FORMAT,
            model: self.fingerprint,
            nodes: self.nodes,
            findings: analysis.findings.clone(),
            puzzles,
        };
        write_atomically(&path, &serde_json::to_vec(&kept)?).with_context(cannot_write)?;
        Ok((analysis, kept.puzzles))
    }
}
