//! The folder that keeps each game's analysis, so that a rerun does only what is new.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Context;
use serde::{Deserialize, Serialize};

use super::GameId;
use crate::analysis::{Analysis, Finding, Puzzle, is_legal_line};
use crate::model::Model;
use crate::record::Game;
use crate::shogi::{Color, History};
use crate::system::files::{prepare_to_write, write_atomically};
use crate::system::text::Shown;

/// The opponent's moves are judged only for the game's page, on this much less.
const OPPONENT_DIVISOR: u64 = 4;

pub struct Store<'a> {
    folder: PathBuf,
    model: &'a Model,
    fingerprint: u32,
    nodes: u64,
}

#[derive(Serialize, Deserialize)]
struct Kept {
    model: u32,
    nodes: u64,
    findings: Vec<Finding>,
    puzzles: Vec<Puzzle>,
}

impl Kept {
    /// A file may have been edited or damaged, and its lines are going to be played.
    fn fits(&self, game: &History) -> bool {
        let (positions, moves) = (game.positions(), game.moves());
        let finding_fits = |(ply, finding): (usize, &Finding)| {
            let is_judged = finding.flaw.is_some() || finding.loss != 0.0;
            is_legal_line(&positions[ply], &finding.best)
                && finding.score.is_in_range()
                && (!is_judged
                    || ply < moves.len()
                        && !finding.best.is_empty()
                        && is_legal_line(&positions[ply + 1], &finding.refutation))
        };
        let puzzle_fits = |puzzle: &Puzzle| {
            puzzle.ply < moves.len()
                && !puzzle.best.is_empty()
                && is_legal_line(&positions[puzzle.ply], &puzzle.best)
        };
        self.findings.len() == positions.len()
            && self.findings.iter().enumerate().all(finding_fits)
            && self.puzzles.iter().all(puzzle_fits)
    }
}

impl<'a> Store<'a> {
    pub fn new(folder: &Path, model: &'a Model, nodes: u64) -> Store<'a> {
        Store { folder: folder.into(), model, fingerprint: crc32fast::hash(&model.to_bytes()), nodes }
    }

    fn path(&self, game: &Game, side: Color) -> PathBuf {
        self.folder.join(format!("{}.json", GameId::of(game, side)))
    }

    /// What this model found with at least these nodes.
    fn kept(&self, game: &Game, side: Color) -> Option<Kept> {
        let kept: Kept = serde_json::from_slice(&fs::read(self.path(game, side)).ok()?).ok()?;
        (kept.model == self.fingerprint && kept.nodes >= self.nodes && kept.fits(&game.history()))
            .then_some(kept)
    }

    pub fn has(&self, game: &Game, side: Color) -> bool {
        self.kept(game, side).is_some()
    }

    /// The analysis of `game` with the puzzles for `side`, which are made and kept if need be.
    pub fn analyse(
        &self,
        game: Game,
        side: Color,
        on_position: impl Fn() + Sync,
    ) -> anyhow::Result<(Analysis, Vec<Puzzle>)> {
        if let Some(Kept { findings, puzzles, .. }) = self.kept(&game, side) {
            return Ok((Analysis { history: game.history(), game, findings }, puzzles));
        }
        let path = self.path(&game, side);
        let cannot_write = || format!("cannot write {}", path.shown());
        prepare_to_write(&path).with_context(cannot_write)?;
        let mut nodes = [self.nodes.div_ceil(OPPONENT_DIVISOR); 2];
        nodes[side] = self.nodes;
        let analysis = Analysis::new(game, self.model, nodes, on_position)?;
        let puzzles = analysis.puzzles(side, self.model, self.nodes)?;
        let kept =
            Kept { model: self.fingerprint, nodes: self.nodes, findings: analysis.findings.clone(), puzzles };
        write_atomically(&path, &serde_json::to_vec(&kept)?).with_context(cannot_write)?;
        Ok((analysis, kept.puzzles))
    }
}
