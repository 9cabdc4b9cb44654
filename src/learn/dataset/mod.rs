//! What a run learns from.

pub(super) mod corpus;
pub(super) mod score_scale;
pub(super) mod sharding;

use super::comparisons::Comparisons;
use super::run::learner::Learner;
use super::value::{PackedFiles, Stream, Values};
use super::{Corpus, MoveMethod, Recipe};
use crate::eval::Evaluator;
use crate::record::{RecordedScore, SelectedGame};
use crate::system::shard::Shard;

pub struct Dataset {
    /// Under `--method value`, only a sample of the stream.
    pub corpus: Corpus,
    signal: Signal,
}

/// What is learned from, which decides how.
enum Signal {
    Moves(MoveMethod),
    Values(Box<Stream>),
}

impl Dataset {
    /// For the methods that compare moves. `imitates` is as for [`Corpus::new`].
    pub fn of_moves(method: MoveMethod, games: Vec<SelectedGame>, seed: u64, imitates: bool) -> Dataset {
        Dataset { corpus: Corpus::new(games, seed, imitates), signal: Signal::Moves(method) }
    }

    /// For `--method value`.
    pub fn of_values(files: PackedFiles, games: Vec<SelectedGame>, seed: u64) -> anyhow::Result<Dataset> {
        let stream = Stream::new(files, games, seed)?;
        anyhow::ensure!(
            stream.training_positions() == 0 || stream.has_targets()?,
            "no position teaches anything: each is decided, in check or in an exchange, or has neither a score nor a result"
        );
        Ok(Dataset { corpus: stream.corpus()?, signal: Signal::Values(Box::new(stream)) })
    }

    pub fn stream(&self) -> Option<&Stream> {
        match &self.signal {
            Signal::Moves(_) => None,
            Signal::Values(stream) => Some(stream),
        }
    }

    pub fn positions(&self) -> usize {
        self.stream().map_or(self.corpus.training_positions(), Stream::training_positions)
    }

    /// As [`Stream::held_out_error`], if there is a stream.
    pub fn held_out_error(&self, evaluator: &Evaluator) -> anyhow::Result<Option<f64>> {
        self.stream().map_or(Ok(None), |stream| stream.held_out_error(evaluator))
    }

    pub(super) fn fingerprint(&self) -> u64 {
        self.stream().map_or_else(|| self.corpus.fingerprint(), Stream::fingerprint)
    }

    /// Checkpoints of format 1 may have taken it with every mate at one score.
    pub(super) fn has_fingerprint(&self, stored: u64) -> bool {
        stored == self.fingerprint()
            || self.stream().is_some_and(|stream| stored == stream.fingerprint_by(RecordedScore::in_text))
    }

    /// Leaves out what the other shards learn from.
    pub(super) fn keep(&mut self, shard: Shard) {
        self.corpus.keep(shard);
        if let Signal::Values(stream) = &mut self.signal {
            stream.keep(shard);
        }
    }

    pub(super) fn learner(&self, start: &Evaluator, recipe: &Recipe) -> Box<dyn Learner + '_> {
        match &self.signal {
            Signal::Moves(method) => {
                Box::new(Comparisons::new(&self.corpus, recipe.optimiser(*method, start), recipe))
            }
            Signal::Values(stream) => Box::new(Values::new(stream, start, recipe)),
        }
    }
}
