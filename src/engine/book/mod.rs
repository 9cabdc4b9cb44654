//! Opening books in YaneuraOu's text format. docs/play.md describes it.

mod foreign;
mod line;
mod read;
#[cfg(test)]
mod tests;
mod text;
mod write;

use rand::Rng;
use rand::seq::IndexedRandom;

pub use write::BookDraft;

use crate::eval::Score;
use crate::search::{Bound, Variation};
use crate::shogi::{History, Key, Move, Position};

/// Moves that a book scores further than this below its best are there as warnings.
const SCORE_MARGIN: i32 = 30;

pub struct Book {
    /// Sorted by key, and then by line.
    entries: Vec<Entry>,
    warnings: Vec<String>,
}

#[derive(Clone, Copy)]
struct Entry {
    key: Key,
    mv: Move,
    reply: Option<Move>,
    score: i16,
    depth: u8,
    count: u32,
    line: u32,
}

impl Book {
    /// What was skipped in reading the file, for the user to hear.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// A move scored at `floor` or more, in proportion to how often it was played; without
    /// `chance`, the best one.
    pub(super) fn choose(
        &self,
        game: &History,
        floor: Score,
        chance: Option<&mut impl Rng>,
    ) -> Option<Variation> {
        let position = game.current();
        // A book would follow a repetition to its end.
        if game.positions().iter().filter(|earlier| earlier.key() == position.key()).count() > 1 {
            return None;
        }
        let mut entries: Vec<Entry> = self.legal_entries(position).copied().collect();
        if entries.is_empty() {
            // Large books hold only one of a position and its twin with the colours swapped.
            let twin = position.flipped();
            let turned_back = |entry: &Entry| Entry {
                mv: entry.mv.rotated(),
                reply: entry.reply.map(Move::rotated),
                ..*entry
            };
            entries.extend(self.legal_entries(&twin).map(turned_back));
        }
        entries.retain(|entry| Score(entry.score.into()) >= floor);
        let best = *entries.iter().rev().max_by_key(|entry| (entry.score, entry.count))?;
        entries.retain(|entry| i32::from(best.score) - i32::from(entry.score) <= SCORE_MARGIN);
        let chosen = match chance {
            Some(rng) => entries.choose_weighted(rng, |entry| u64::from(entry.count.max(1))).ok()?,
            None => &best,
        };
        let reply = chosen.reply.filter(|&reply| position.after(chosen.mv).is_legal(reply));
        Some(Variation {
            moves: [chosen.mv].into_iter().chain(reply).collect(),
            score: Score(chosen.score.into()).undecided(),
            bound: Bound::Exact,
            depth: chosen.depth.into(),
        })
    }

    fn legal_entries(&self, position: &Position) -> impl Iterator<Item = &Entry> {
        let first = self.entries.partition_point(|entry| entry.key.0 < position.key().0);
        let own = self.entries[first..].iter().take_while(|entry| entry.key == position.key());
        own.filter(|entry| position.is_legal(entry.mv))
    }
}
