//! Opening books. docs/play.md describes their formats.

mod apery;
mod foreign;
mod line;
mod read;
mod sbk;
mod scoring;
#[cfg(test)]
mod tests;
mod text;
mod write;
mod ybb;

use rand::Rng;
use rand::seq::IndexedRandom;

pub use write::BookDraft;

use crate::score::Score;
use crate::search::{Bound, Variation};
use crate::shogi::{History, Key, Move, PieceKind, Position};

/// Moves that a book scores further than this below its best are there as warnings.
const SCORE_MARGIN: i32 = 30;
/// As Apery and ShogiGUI number them.
const HAND_KINDS: [PieceKind; 7] = {
    use PieceKind::*;
    [Pawn, Lance, Knight, Silver, Gold, Bishop, Rook]
};

pub struct Book {
    /// Sorted by key, and then as in the file.
    entries: Vec<Entry>,
    /// Apery's books hold keys of its own in place of positions.
    key_of: fn(&Position) -> Key,
    warnings: Vec<String>,
}

/// What a format does not hold is 0.
#[derive(Clone, Copy)]
pub struct Entry {
    key: Key,
    pub mv: Move,
    pub reply: Option<Move>,
    pub score: i16,
    pub depth: u8,
    pub count: u32,
    /// False for a move that the book marks as not to be played.
    pub is_playable: bool,
    order: u32,
}

impl Entry {
    fn new(key: Key, mv: Move) -> Entry {
        Entry { key, mv, reply: None, score: 0, depth: 0, count: 0, is_playable: true, order: 0 }
    }
}

impl Book {
    /// How many moves it holds.
    pub fn size(&self) -> usize {
        self.entries.len()
    }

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
        let mut entries: Vec<Entry> = self.entries(position).copied().collect();
        if entries.is_empty() {
            // Large books hold only one of a position and its twin with the colours swapped.
            let twin = position.flipped();
            let turned_back = |entry: &Entry| Entry {
                mv: entry.mv.rotated(),
                reply: entry.reply.map(Move::rotated),
                ..*entry
            };
            entries.extend(self.entries(&twin).map(turned_back));
        }
        entries.retain(|entry| entry.is_playable && Score(entry.score.into()) >= floor);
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

    /// The legal moves that it has for `position` itself.
    pub fn entries(&self, position: &Position) -> impl Iterator<Item = &Entry> {
        let key = (self.key_of)(position);
        let first = self.entries.partition_point(|entry| entry.key.0 < key.0);
        let own = self.entries[first..].iter().take_while(move |entry| entry.key == key);
        own.filter(|entry| position.is_legal(entry.mv))
    }
}
