//! All that a run learns from, in parts that are read only when their turn comes.

use std::collections::HashSet;
use std::ops::Range;
use std::path::PathBuf;

use anyhow::Context;
use rand::seq::SliceRandom;
use rayon::prelude::*;

use super::targets::{Reading, Run, add_runs};
use crate::learn::Corpus;
use crate::learn::dataset::corpus::{Purpose, generator};
use crate::learn::dataset::score_scale::{Evidence, ScoreScales, is_telling, own_if_near, result_for_black};
use crate::learn::optimise::Blend;
use crate::record::packed::{Chunk, PackedFormat};
use crate::record::{Game, Outcome, Problem, RecordedScore, SelectedGame};
use crate::shogi::split_mix;
use crate::system::shard::Shard;
use crate::system::text::Shown;

/// The data is cut into about this many parts, of sizes within these bounds.
const PARTS: usize = 4096;
const CHUNK_BYTES: (u64, u64) = (256, 256 << 10);
/// One part in this many is held out, up to so many positions.
const PARTS_PER_HELD_OUT: usize = 20;
const MOST_HELD_OUT: usize = 60_000;
/// A file's scale is fitted to this many scores, and with fewer than the least, together with other such files'.
const SCALE_SCORES: Range<usize> = 20_000..60_000;
const SCALE_STRIDE: usize = 7;
/// With fewer even together, scores are taken to be on the engine's own scale.
const FEWEST_SCALE_SCORES: usize = 5000;
/// The games that the tables of moves learn from are kept in this much memory.
const SAMPLE_BYTES: usize = 32 << 20;

/// What one file's scores and results mean.
#[derive(Clone, Copy)]
struct Trust {
    /// Logits per point.
    steepness: f32,
    /// Files that lack results hold draws.
    has_results: bool,
}

enum Part {
    Packed(Chunk, Trust),
    /// Of the games in memory.
    Games(Range<usize>),
}

/// The chunks of some packed files, file by file.
#[derive(Default)]
pub struct PackedFiles(Vec<Vec<Chunk>>);

impl PackedFiles {
    /// `on_problem` hears of each damaged file, and may stop the scan. A file that comes twice counts once.
    pub fn scan(
        files: &[(PathBuf, PackedFormat)],
        mut on_problem: impl FnMut(&Problem) -> anyhow::Result<()>,
    ) -> anyhow::Result<PackedFiles> {
        let bytes: u64 = files.iter().filter_map(|(path, _)| Some(path.metadata().ok()?.len())).sum();
        let (size, mut scanned) = ((bytes / PARTS as u64).clamp(CHUNK_BYTES.0, CHUNK_BYTES.1), Vec::new());
        let mut contents = HashSet::new();
        for (path, format) in files {
            let (chunks, problems) = Chunk::all_of(path, *format, size);
            let content: Vec<_> = chunks.iter().map(|chunk| (chunk.checksum, chunk.positions)).collect();
            if chunks.is_empty() || contents.insert(content) {
                problems.iter().try_for_each(&mut on_problem)?;
                scanned.extend(Some(chunks).filter(|chunks| !chunks.is_empty()));
            }
        }
        Ok(PackedFiles(scanned))
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn positions(&self) -> usize {
        self.0.iter().flatten().map(|chunk| chunk.positions).sum()
    }

    fn into_parts(self) -> anyhow::Result<Vec<Part>> {
        let (mut small_files, mut fitted) = (Evidence::default(), Vec::new());
        for chunks in &self.0 {
            let (mut evidence, has_results) = evidence_of(chunks)?;
            let is_enough = evidence.len() >= SCALE_SCORES.start;
            fitted.push((evidence.fit().filter(|_| has_results && is_enough), has_results));
            if has_results && !is_enough && small_files.len() < SCALE_SCORES.end {
                small_files.append(&mut evidence);
            }
        }
        let own = 1.0 / Blend::POINTS_PER_LOGIT;
        let pooled = small_files.fit().filter(|_| small_files.len() >= FEWEST_SCALE_SCORES).unwrap_or(own);
        let parts = self.0.into_iter().zip(fitted).flat_map(|(chunks, (steepness, has_results))| {
            let trust = Trust {
                steepness: own_if_near(steepness.unwrap_or(if has_results { pooled } else { own })),
                has_results,
            };
            chunks.into_iter().map(move |chunk| Part::Packed(chunk, trust))
        });
        Ok(parts.collect())
    }
}

fn games_of(chunk: &Chunk) -> anyhow::Result<Vec<Game>> {
    chunk.games().with_context(|| format!("cannot read {}", chunk.file().shown()))
}

/// Scores with results from the start of a file, and whether any game there was won.
fn evidence_of(chunks: &[Chunk]) -> anyhow::Result<(Evidence, bool)> {
    let (mut evidence, mut has_results) = (Evidence::default(), false);
    for chunk in chunks {
        for game in games_of(chunk)? {
            has_results |= matches!(game.outcome, Outcome::Win(_));
            if let Some(result) = result_for_black(&game) {
                evidence.add(game.scores().step_by(SCALE_STRIDE).flatten(), result);
            }
        }
        if evidence.len() >= SCALE_SCORES.end {
            break;
        }
    }
    Ok((evidence, has_results))
}

pub struct Stream {
    games: Vec<SelectedGame>,
    scales: ScoreScales,
    /// In random order.
    training: Vec<Part>,
    held_out: Vec<Part>,
    seed: u64,
}

impl Stream {
    pub fn new(files: PackedFiles, games: Vec<SelectedGame>, seed: u64) -> anyhow::Result<Stream> {
        let (mut parts, size) = (files.into_parts()?, games.len().div_ceil(PARTS).max(1));
        parts.extend(
            (0..games.len()).step_by(size).map(|first| Part::Games(first..games.len().min(first + size))),
        );
        parts.shuffle(&mut generator(seed, Purpose::HoldOut, 0));
        let scales = ScoreScales::fit(games.iter().map(|selected| &selected.game)).rounded();
        let mut stream = Stream { games, scales, training: parts, held_out: Vec::new(), seed };
        let (count, mut positions) = (stream.training.len(), 0);
        while stream.held_out.len() < count.div_ceil(PARTS_PER_HELD_OUT).min(count / 2)
            && positions < MOST_HELD_OUT
        {
            let Some(part) = stream.training.pop() else { break };
            positions += stream.positions_of(&part);
            stream.held_out.push(part);
        }
        Ok(stream)
    }

    /// Leaves out the other shards' parts. All keep the same held-out ones.
    pub fn keep(&mut self, shard: Shard) {
        let mut numbers = 0..;
        self.training.retain(|_| numbers.next().is_some_and(|number| shard.has(number)));
    }

    fn positions_of(&self, part: &Part) -> usize {
        match part {
            Part::Packed(chunk, _) => chunk.positions,
            Part::Games(games) => {
                self.games[games.clone()].iter().map(|selected| selected.game.moves.len()).sum()
            }
        }
    }

    /// Of each part that is learned from.
    pub(super) fn sizes(&self) -> Vec<usize> {
        self.training.iter().map(|part| self.positions_of(part)).collect()
    }

    pub fn training_positions(&self) -> usize {
        self.sizes().iter().sum()
    }

    pub fn held_out_positions(&self) -> usize {
        self.held_out.iter().map(|part| self.positions_of(part)).sum()
    }

    /// A hash of everything that learning depends on.
    pub fn fingerprint(&self) -> u64 {
        self.fingerprint_by(|score| score.0)
    }

    pub(in crate::learn) fn fingerprint_by(&self, points: fn(RecordedScore) -> i16) -> u64 {
        let mix = |hash: u64, more: u64| split_mix(hash ^ more);
        self.training.iter().fold(0, |hash, part| match part {
            Part::Packed(chunk, _) => mix(hash, chunk.checksum.into()),
            Part::Games(games) => {
                self.games[games.clone()].iter().fold(hash, |hash, SelectedGame { game, sides }| {
                    let result = result_for_black(game).map_or(1, f32::to_bits);
                    let facts = [game.start.key().0, result.into(), sides[0].into(), sides[1].into()];
                    let moves = game.moves.iter().map(|recorded| {
                        u64::from(recorded.mv.bits()) << 16
                            | u64::from(recorded.score.map_or(0, points) as u16)
                    });
                    facts.into_iter().chain(moves).fold(hash, mix)
                })
            }
        })
    }

    /// A sample with moves, for all that is learned from or measured on moves.
    pub fn corpus(&self) -> anyhow::Result<Corpus> {
        let sample = |parts: &[Part]| {
            let (mut games, mut bytes) = (Vec::new(), 0);
            for part in parts {
                let found = match part {
                    Part::Games(games) => self.games[games.clone()].to_vec(),
                    Part::Packed(chunk, _) => games_of(chunk)?
                        .into_iter()
                        .map(|game| SelectedGame { game, sides: [true; 2] })
                        .collect(),
                };
                bytes += found.iter().map(|selected| selected.game.memory_bytes()).sum::<usize>();
                games.extend(found.into_iter().filter(|selected| !selected.game.moves.is_empty()));
                if bytes >= SAMPLE_BYTES {
                    break;
                }
            }
            anyhow::Ok(games)
        };
        Ok(Corpus::of(sample(&self.training)?, sample(&self.held_out)?, self.seed))
    }

    /// The runs of each training part of these numbers. `draw` decides where they are cut.
    pub(super) fn runs(&self, numbers: &[usize], draw: u64) -> anyhow::Result<Vec<Vec<Run>>> {
        self.runs_of(numbers.par_iter().map(|&number| &self.training[number]), draw)
    }

    /// The runs of the `number`-th of `count` shares of the training parts, in an order that `draw` decides.
    pub(in crate::learn) fn share(&self, (number, count): (u64, u64), draw: u64) -> anyhow::Result<Vec<Run>> {
        let mut order: Vec<usize> = (0..self.training.len()).collect();
        order.shuffle(&mut generator(draw, Purpose::Order, 0));
        let [first, end] = [number, number + 1].map(|number| (order.len() as u64 * number / count) as usize);
        Ok(self.runs(&order[first..end], draw ^ split_mix(number))?.into_iter().flatten().collect())
    }

    /// Whether any position that is learned from teaches.
    pub fn has_targets(&self) -> anyhow::Result<bool> {
        for number in 0..self.training.len() {
            if self.runs(&[number], 0)?.iter().any(|runs| !runs.is_empty()) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub(super) fn held_out_runs(&self) -> anyhow::Result<Vec<Run>> {
        Ok(self.runs_of(self.held_out.par_iter(), 0)?.into_iter().flatten().collect())
    }

    fn runs_of<'a>(
        &self,
        parts: impl IndexedParallelIterator<Item = &'a Part>,
        draw: u64,
    ) -> anyhow::Result<Vec<Vec<Run>>> {
        let read = |(number, part): (usize, &Part)| {
            let (mut rng, mut runs) = (generator(draw, Purpose::Runs, number as u64), Vec::new());
            match part {
                Part::Packed(chunk, Trust { steepness, has_results }) => {
                    let logit = |_, score: RecordedScore| {
                        is_telling(*steepness).then_some(steepness * f32::from(score.0))
                    };
                    let reading = Reading { logit: &logit, has_result: *has_results, sides: [true; 2] };
                    games_of(chunk)?.iter().for_each(|game| add_runs(game, &reading, &mut rng, &mut runs));
                }
                Part::Games(games) => {
                    for SelectedGame { game, sides } in &self.games[games.clone()] {
                        let logit = |color, score| self.scales.logit(game, color, score);
                        add_runs(
                            game,
                            &Reading { logit: &logit, has_result: true, sides: *sides },
                            &mut rng,
                            &mut runs,
                        );
                    }
                }
            }
            Ok(runs)
        };
        parts.enumerate().map(read).collect()
    }
}
