//! Scoring a book: its leaves by search, and all else by minimax.

use std::cmp::Reverse;
use std::collections::HashMap;

use rayon::prelude::*;

use super::BookDraft;
use crate::score::Score;
use crate::search::{Decision, Knowledge, Limits, Searcher, Signals};
use crate::shogi::{History, Key, Position};

const HASH_MEGABYTES: usize = 64;

/// The mover's score, and the depth of the search that it comes from.
pub type Value = (Score, u32);

impl BookDraft {
    /// The positions that its moves lead to and that it does not hold, each once.
    pub fn leaves(&self) -> Vec<Position> {
        let after_moves = (self.positions.iter())
            .flat_map(|entry| entry.moves.iter().map(|book_move| entry.position.after(book_move.mv)));
        let mut leaves: HashMap<Key, Position> =
            after_moves.map(|position| (position.key(), position)).collect();
        for entry in &self.positions {
            leaves.remove(&entry.position.key());
        }
        leaves.into_values().collect()
    }

    /// Searches each of [`BookDraft::leaves`] afresh, so that the threads make no difference, and tells `on_leaf`.
    pub fn score(
        &mut self,
        knowledge: Knowledge<'_>,
        nodes: u64,
        on_leaf: impl Fn() + Sync,
    ) -> anyhow::Result<()> {
        let request = Limits { nodes: Some(nodes), depth: None }.into();
        let search = |searcher: &mut Result<Searcher, _>, leaf: Position| {
            let searcher = searcher.as_mut().map_err(|_| anyhow::anyhow!("no room for a hash table"))?;
            searcher.clear();
            let game = History::new(leaf);
            let (decision, report) = searcher.search(knowledge, &game, &request, &Signals::default(), |_| {});
            on_leaf();
            let ended = if decision == Decision::DeclareWin { Score::mate_in(1) } else { Score::mated_in(0) };
            let (score, depth) =
                report.variations.first().map_or((ended, 0), |best| (best.score, best.depth));
            Ok((game.current().key(), (score.undecided(), depth)))
        };
        let leaves = self.leaves().into_par_iter().map_init(|| Searcher::new(HASH_MEGABYTES, 1), search);
        self.back_up(leaves.collect::<anyhow::Result<_>>()?);
        Ok(())
    }

    /// Every position starts level, so a repetition that neither side gains by leaving stays so.
    pub(super) fn back_up(&mut self, mut values: HashMap<Key, Value>) {
        let mut latest_first: Vec<_> = self.positions.iter_mut().collect();
        latest_first.sort_by_key(|entry| Reverse(entry.position.move_number()));
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for entry in &mut latest_first {
                for book_move in &mut entry.moves {
                    let (score, depth) =
                        values.get(&entry.position.key_after(book_move.mv)).copied().unwrap_or_default();
                    (book_move.score, book_move.depth) = (-score, depth);
                }
                let best = entry
                    .moves
                    .iter()
                    .map(|book_move| (book_move.score, book_move.depth))
                    .max()
                    .unwrap_or_default();
                has_changed |= values.insert(entry.position.key(), best).is_none_or(|old| old.0 != best.0);
            }
        }
        for entry in latest_first {
            entry.moves.sort_by_key(|book_move| Reverse(book_move.score));
        }
    }
}
