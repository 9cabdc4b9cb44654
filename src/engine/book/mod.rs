//! Opening books in YaneuraOu's text format. docs/play.md describes it.

mod read;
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
    /// Sorted by key; the moves of one position keep the order of the file.
    entries: Vec<Entry>,
}

#[derive(Clone, Copy)]
struct Entry {
    key: Key,
    mv: Move,
    reply: Option<Move>,
    score: i16,
    depth: u8,
    count: u32,
}

impl Book {
    /// A move in proportion to how often it was played; without `chance`, the best one.
    pub(super) fn choose(&self, game: &History, chance: Option<&mut impl Rng>) -> Option<Variation> {
        let position = game.current();
        // A book knows nothing of repetition, and would follow a cycle to its end.
        if game.positions().iter().filter(|earlier| earlier.key() == position.key()).count() > 1 {
            return None;
        }
        let mut entries: Vec<&Entry> = self.legal_entries(position).collect();
        let best = *entries.iter().rev().max_by_key(|entry| (entry.score, entry.count))?;
        entries.retain(|entry| i32::from(best.score) - i32::from(entry.score) <= SCORE_MARGIN);
        let chosen = match chance {
            Some(rng) => entries.choose_weighted(rng, |entry| u64::from(entry.count.max(1))).ok()?,
            None => best,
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

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;
    use crate::shogi::testing::rng;

    const START: &str = "sfen lnsgkgsnl/1r5b1/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL b -";

    fn book(moves: &str) -> anyhow::Result<Book> {
        Book::read(format!("\u{feff}#YANEURAOU-DB2016 1.00\r\n\r\n// 注\r\n{START} 0\r\n{moves}").as_bytes())
    }

    #[test]
    fn good_moves_are_drawn_by_count_and_bad_or_illegal_ones_never() {
        let moves =
            "7g7f 3c3d 50 20 3 # main\n2g2f 7g7f 40 20 1\n1g1f none -90 20 100\n5a5b none 900 1 100\n";
        let (book, game, mut rng) = (book(moves).unwrap(), "startpos".parse().unwrap(), rng(1));
        let mut drawn = BTreeMap::new();
        for _ in 0..1000 {
            *drawn.entry(format!("{:?}", book.choose(&game, Some(&mut rng)).unwrap().moves)).or_insert(0) +=
                1;
        }
        assert_eq!(drawn.keys().collect::<Vec<_>>(), ["[2g2f]", "[7g7f, 3c3d]"]);
        assert!((200..300).contains(&drawn["[2g2f]"]), "{drawn:?}");
    }

    #[test]
    fn the_book_is_left_when_a_position_comes_again() {
        let book = book("5i5h").unwrap();
        assert!(book.choose(&"startpos".parse().unwrap(), Some(&mut rng(1))).is_some());
        let cycle = "startpos moves 5i5h 5a5b 5h5i 5b5a".parse().unwrap();
        assert!(book.choose(&cycle, Some(&mut rng(1))).is_none());
    }

    #[test]
    fn a_broken_line_is_named() {
        for moves in ["7g7x none 0 0 1", "7g7f none zero 0 1", "sfen 9/9 b - 1"] {
            assert!(format!("{:#}", book(moves).err().unwrap()).starts_with("line 5: "), "{moves}");
        }
        assert!(book("").is_err());
    }
}
