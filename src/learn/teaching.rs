//! What a run learns from.

use super::comparisons::Comparisons;
use super::course::Course;
use super::value::{PackedFiles, Stream, Values};
use super::{Corpus, Recipe};
use crate::eval::Evaluator;
use crate::record::{RecordedScore, SelectedGame};
use crate::system::shard::Shard;

pub struct Teaching {
    /// Under `--method value`, only a sample of the stream.
    pub corpus: Corpus,
    pub stream: Option<Stream>,
}

impl Teaching {
    /// For the methods that compare moves. `imitates` is as for [`Corpus::new`].
    pub fn of_moves(games: Vec<SelectedGame>, seed: u64, imitates: bool) -> Teaching {
        Teaching { corpus: Corpus::new(games, seed, imitates), stream: None }
    }

    /// For `--method value`.
    pub fn of_values(files: PackedFiles, games: Vec<SelectedGame>, seed: u64) -> anyhow::Result<Teaching> {
        let stream = Stream::new(files, games, seed)?;
        anyhow::ensure!(
            stream.training_positions() == 0 || stream.has_lessons()?,
            "no position teaches anything: each is decided, in check or in an exchange, or has neither a score nor a result"
        );
        Ok(Teaching { corpus: stream.corpus()?, stream: Some(stream) })
    }

    pub fn positions(&self) -> usize {
        self.stream.as_ref().map_or(self.corpus.training_positions(), Stream::training_positions)
    }

    /// As [`Stream::held_out_error`], if there is a stream.
    pub fn held_out_error(&self, evaluator: &Evaluator) -> anyhow::Result<Option<f64>> {
        self.stream.as_ref().map_or(Ok(None), |stream| stream.held_out_error(evaluator))
    }

    pub(super) fn fingerprint(&self) -> u64 {
        self.stream.as_ref().map_or_else(|| self.corpus.fingerprint(), Stream::fingerprint)
    }

    /// Checkpoints of format 1 may have taken it with every mate at one score.
    pub(super) fn has_fingerprint(&self, stored: u64) -> bool {
        stored == self.fingerprint()
            || self
                .stream
                .as_ref()
                .is_some_and(|stream| stored == stream.fingerprint_by(RecordedScore::in_text))
    }

    /// Leaves out what the other shards learn from.
    pub(super) fn keep(&mut self, shard: Shard) {
        self.corpus.keep(shard);
        self.stream.iter_mut().for_each(|stream| stream.keep(shard));
    }

    pub(super) fn course(&self, start: &Evaluator, recipe: &Recipe) -> Box<dyn Course + '_> {
        match (recipe.optimiser(start), &self.stream) {
            (Some(optimiser), _) => Box::new(Comparisons::new(&self.corpus, optimiser, recipe)),
            (None, Some(stream)) => Box::new(Values::new(stream, start, recipe)),
            (None, None) => unreachable!("the games for --method value are read as a stream"),
        }
    }
}
