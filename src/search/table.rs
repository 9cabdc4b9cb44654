//! The hash table of searched positions, shared by all threads without locks.

use std::collections::TryReserveError;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicU64};

use super::Bound;
use super::depth::Depth;
use crate::score::Score;
use crate::shogi::{Key, Move};
use crate::system::memory::{prefetch, try_large_table};

/// What an earlier search found out about a position. Its move may belong to another one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry {
    pub mv: Option<Move>,
    /// Mates count from this position. `None` if the position was only evaluated.
    pub score: Option<(Score, Bound)>,
    pub evaluation: Option<Score>,
    pub depth: Depth,
    /// Whether the position has been on a principal variation.
    pub principal: bool,
}

/// Depths are stored in eighths of a ply.
const DEPTH_SHIFT: u32 = 3;
const DEPTH_MASK: u64 = 0x3ff;
const AGES: u8 = 8;
const NO_EVALUATION: i16 = i16::MIN;
const WAYS: usize = 5;
/// One megabyte.
const FEWEST_USED: usize = (1 << 20) / size_of::<Bucket>();

impl Entry {
    /// The stored score, if it settles a search of `depth` between `alpha` and `beta`.
    pub fn settles(&self, depth: Depth, ply: usize, alpha: Score, beta: Score) -> Option<Score> {
        let (score, bound) = self.score_at(ply)?;
        let decides = match bound {
            Bound::Exact => true,
            Bound::Lower => score >= beta,
            Bound::Upper => score <= alpha,
        };
        (decides && self.depth.0 >> DEPTH_SHIFT >= depth.0 >> DEPTH_SHIFT).then_some(score)
    }

    /// The score with mates counted from the root, `ply` plies above.
    pub fn score_at(&self, ply: usize) -> Option<(Score, Bound)> {
        self.score.map(|(score, bound)| (score.delayed(ply as i32), bound))
    }

    /// `guess`, moved to the stored score if the bound says that it is on the wrong side of it.
    pub fn refine(&self, guess: Score) -> Score {
        match self.score.filter(|(score, _)| !score.is_decisive()) {
            Some((score, Bound::Exact)) => score,
            Some((score, Bound::Lower)) => guess.max(score),
            Some((score, Bound::Upper)) => guess.min(score),
            None => guess,
        }
    }

    fn pack(&self, age: u8) -> u64 {
        let (score, bound) = self.score.map_or((0, 0), |(score, bound)| (score.0 as i16, 1 + bound as u64));
        let evaluation = self.evaluation.map_or(NO_EVALUATION, |evaluation| evaluation.0 as i16);
        u64::from(self.mv.map_or(0, Move::bits))
            | u64::from(score as u16) << 16
            | u64::from(evaluation as u16) << 32
            | (self.depth.0.max(0) as u64 >> DEPTH_SHIFT).min(DEPTH_MASK) << 48
            | bound << 58
            | u64::from(self.principal) << 60
            | u64::from(age) << 61
    }

    fn unpack(bits: u64) -> Entry {
        let bound =
            [None, Some(Bound::Exact), Some(Bound::Lower), Some(Bound::Upper)][(bits >> 58 & 3) as usize];
        let evaluation = (bits >> 32) as i16;
        Entry {
            mv: Move::from_bits(bits as u16),
            score: bound.map(|bound| (Score(((bits >> 16) as i16).into()), bound)),
            evaluation: (evaluation != NO_EVALUATION).then_some(Score(evaluation.into())),
            depth: stored_depth(bits),
            principal: bits >> 60 & 1 == 1,
        }
    }
}

fn stored_depth(bits: u64) -> Depth {
    Depth(((bits >> 48 & DEPTH_MASK) << DEPTH_SHIFT) as i32)
}

/// One cache line.
#[derive(Default)]
#[repr(align(64))]
struct Bucket {
    entries: [AtomicU64; WAYS],
    /// Part of the key, mixed with the entry, so that a torn write does not pass for a hit.
    checks: [AtomicU32; WAYS],
}

fn check(key: Key, entry: u64) -> u32 {
    key.0 as u32 ^ entry as u32 ^ (entry >> 32) as u32
}

pub struct Table {
    buckets: Vec<Bucket>,
    /// How many buckets are in use. Short searches are quicker in a small table, of which the
    /// processor keeps more in its caches.
    used: usize,
    age: u8,
}

impl Table {
    pub fn new(megabytes: usize) -> Result<Table, TryReserveError> {
        let buckets = megabytes.max(1).saturating_mul(FEWEST_USED);
        Ok(Table { buckets: try_large_table(buckets)?, used: FEWEST_USED, age: 0 })
    }

    pub fn clear(&mut self) {
        self.buckets[..self.used].fill_with(Bucket::default);
        (self.used, self.age) = (FEWEST_USED, 0);
    }

    /// Makes all entries so far the first to be replaced, and uses enough of the table for
    /// `positions`. Using more loses the entries, so it goes in steps and never back.
    pub fn begin_search(&mut self, positions: u64) {
        let wanted = (positions / WAYS as u64).min(self.buckets.len() as u64) as usize;
        self.used = self.used.max(wanted.next_power_of_two()).min(self.buckets.len());
        self.age = (self.age + 1) % AGES;
    }

    fn bucket(&self, key: Key) -> &Bucket {
        &self.buckets[((u128::from(key.0) * self.used as u128) >> 64) as usize]
    }

    pub fn prefetch(&self, key: Key) {
        prefetch(self.bucket(key));
    }

    #[inline(always)]
    fn find(&self, key: Key) -> Option<(usize, u64)> {
        let bucket = self.bucket(key);
        let entries = bucket.entries.iter().map(|entry| entry.load(Relaxed));
        entries
            .enumerate()
            .find(|&(way, bits)| bucket.checks[way].load(Relaxed) == check(key, bits) && bits != 0)
    }

    #[inline(always)]
    pub fn probe(&self, key: Key) -> Option<Entry> {
        self.find(key).map(|(_, bits)| Entry::unpack(bits))
    }

    fn searches_ago(&self, bits: u64) -> i32 {
        ((AGES + self.age - (bits >> 61) as u8) % AGES).into()
    }

    pub fn store(&self, key: Key, mut entry: Entry) {
        let bucket = self.bucket(key);
        let way = match self.find(key) {
            Some((way, old)) => {
                let exact = matches!(entry.score, Some((_, Bound::Exact)));
                if !exact && self.searches_ago(old) == 0 && stored_depth(old) > entry.depth + Depth::plies(3)
                {
                    return;
                }
                entry.mv = entry.mv.or(Move::from_bits(old as u16));
                way
            }
            None => {
                let worth = |way: &usize| match bucket.entries[*way].load(Relaxed) {
                    0 => Depth(i32::MIN),
                    bits => stored_depth(bits) - Depth::plies(4 * self.searches_ago(bits)),
                };
                (0..WAYS).min_by_key(worth).unwrap_or_default()
            }
        };
        let bits = entry.pack(self.age);
        bucket.entries[way].store(bits, Relaxed);
        bucket.checks[way].store(check(key, bits), Relaxed);
    }

    /// How much of the whole table the current search has filled, in thousandths.
    pub fn fullness(&self) -> u32 {
        let sample = self.buckets.iter().flat_map(|bucket| &bucket.entries).take(1000);
        let filled =
            sample.map(|entry| entry.load(Relaxed)).filter(|&bits| bits != 0 && self.searches_ago(bits) == 0);
        (filled.count() * self.used / self.buckets.len()) as u32
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_entry_is_found_under_its_key_alone() {
        let (table, key) = (Table::new(1).unwrap(), Key(0x1234_5678_9abc_def0));
        let entry = Entry {
            mv: "8h2b+".parse().ok(),
            score: Some((Score::mated_in(4), Bound::Upper)),
            evaluation: Some(Score(-321)),
            depth: Depth(200),
            principal: true,
        };
        table.store(key, entry);
        assert_eq!(table.probe(key), Some(entry));
        assert_eq!(table.probe(Key(key.0 + 1)), None);
        assert_eq!(entry.settles(Depth(200), 3, Score(0), Score(1)), Some(Score::mated_in(7)));
        assert_eq!(entry.settles(Depth(300), 3, Score(0), Score(1)), None);
    }

    #[test]
    fn the_part_in_use_grows_with_the_search_until_it_is_cleared() {
        let (mut table, key) = (Table::new(6).unwrap(), Key(u64::MAX));
        let entry = Entry { mv: None, score: None, evaluation: None, depth: Depth::PLY, principal: false };
        for (nodes, megabytes) in [(0, 1), (200_000, 4), (1000, 4), (u64::MAX, 6)] {
            table.begin_search(nodes);
            assert_eq!(table.used, megabytes * FEWEST_USED);
            table.store(key, entry);
            assert_eq!(table.probe(key), Some(entry));
        }
        table.clear();
        for nodes in [0, 200_000, u64::MAX] {
            table.begin_search(nodes);
            assert_eq!(table.probe(key), None);
        }
    }
}
