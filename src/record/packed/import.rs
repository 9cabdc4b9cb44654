//! Reads a packed file as games.

use std::io::Read;

use super::chain::Chain;
use super::flaws::Flaws;
use super::{Blocks, GameFormat, PackedError, PackedFormat, PositionFormat, ScoredPosition};
use crate::record::collector::Collector;
use crate::record::{Cause, Effect, Game, Limit, RecordedScore, limits};

/// Whether a file has scores is told from this much of it.
pub const SCORES_HEAD_BYTES: usize = 64 << 10;
/// Fewer positions than this may all be level by chance.
const FEWEST_UNSCORED: usize = 16;

/// Writers that have no scores put 0 in their place, which a learner would take for a level position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scores {
    Real,
    Blank,
}

impl PackedFormat {
    /// Whether a file that starts with `head` is of this format.
    pub(in crate::record) fn recognises(self, head: &[u8]) -> bool {
        match self {
            PackedFormat::Positions(format) => {
                let records = head.chunks_exact(format.record_bytes());
                let count = records.len();
                2 * records.filter(|record| format.read(record).is_ok()).count() >= count.max(1)
            }
            PackedFormat::Games(_) if head.is_empty() => false,
            PackedFormat::Games(format) => {
                let (mut blocks, mut is_damaged) = (Blocks::new(head), false);
                while let Some((game, _)) = blocks.next_game(format) {
                    match game {
                        // Such a game can be four bytes, which prove little.
                        Ok(game) if game.moves.is_empty() => {}
                        Ok(_) => return true,
                        Err(_) => is_damaged = true,
                    }
                }
                let is_sound_so_far =
                    |cause| matches!(cause, Cause::DamagedData { error: PackedError::Truncated, .. });
                !is_damaged && blocks.failure().is_none_or(is_sound_so_far)
            }
        }
    }

    /// Of a file that starts with `head`.
    pub(super) fn scores_in(self, head: &[u8]) -> Scores {
        let (mut zeros, mut blocks) = (0, Blocks::new(head));
        let is_zero = |score: RecordedScore| {
            zeros += 1;
            score.0 == 0
        };
        let are_all_zero = match self {
            PackedFormat::Positions(format) => (head.chunks(format.record_bytes()))
                .filter_map(|record| Some(format.read(record).ok()?.score))
                .all(is_zero),
            PackedFormat::Games(format) => std::iter::from_fn(|| Some(blocks.next_game(format)?.0))
                .flatten()
                .flat_map(|game| game.moves)
                .filter_map(|recorded| recorded.score)
                .all(is_zero),
        };
        if are_all_zero && zeros >= FEWEST_UNSCORED { Scores::Blank } else { Scores::Real }
    }
}

pub fn read(format: PackedFormat, reader: &mut dyn Read, found: &mut Collector) {
    let mut blocks = Blocks::new(reader);
    let scores = format.scores_in(blocks.head(SCORES_HEAD_BYTES));
    if scores == Scores::Blank {
        found.report(None, Cause::NoScores, Effect::Doubtful);
    }
    read_blocks(format, blocks, scores, found);
}

pub(super) fn read_blocks(
    format: PackedFormat,
    blocks: Blocks<impl Read>,
    scores: Scores,
    found: &mut Collector,
) {
    let mut import = Import { blocks, scores, found, flaws: Flaws::default(), record: 0 };
    match format {
        PackedFormat::Positions(format) => import.positions(format),
        PackedFormat::Games(format) => import.games(format),
    }
    if !import.found.is_done() {
        let failure = import.blocks.failure().map(|cause| (import.record, cause));
        for (record, cause, effect) in import.flaws.problems(failure) {
            import.found.report(record, cause, effect);
        }
    }
}

/// A damaged record costs only itself.
struct Import<'a, 'b, R> {
    blocks: Blocks<R>,
    scores: Scores,
    found: &'a mut Collector<'b>,
    flaws: Flaws,
    /// How many have been read.
    record: u64,
}

impl<R: Read> Import<'_, '_, R> {
    fn games(&mut self, format: GameFormat) {
        while !self.found.is_done()
            && let Some((game, _)) = self.blocks.next_game(format)
        {
            match game {
                Ok(game) if game.moves.len() > limits::PLIES => {
                    self.found.report(Some(self.place()), Limit::Plies.into(), Effect::Skipped)
                }
                Ok(game) => self.add(Some((self.place(), game))),
                Err(error) => self.flaws.add_damage(self.record, error),
            }
            self.record += 1;
        }
    }

    fn positions(&mut self, format: PositionFormat) {
        let mut chain = Chain::default();
        while let Some(bytes) = self.blocks.next_record(format.record_bytes()) {
            if let Some(ScoredPosition { position, mv, score, outcome }) =
                self.flaws.read(format, self.record, bytes)
            {
                self.add(chain.push(self.place(), position, (mv, Some(score)), outcome));
            }
            self.record += 1;
            if self.found.is_done() {
                return;
            }
        }
        self.add(chain.finish());
    }

    fn place(&self) -> u32 {
        u32::try_from(self.record + 1).unwrap_or(u32::MAX)
    }

    fn add(&mut self, game: Option<(u32, Game)>) {
        let Some((place, mut game)) = game else { return };
        // A file that has been joined to one without scores keeps its own.
        if self.scores == Scores::Blank && game.scores().flatten().all(|score| score.0 == 0) {
            game.final_score = None;
            game.moves.iter_mut().for_each(|recorded| recorded.score = None);
        }
        self.found.add(place, game);
    }
}
