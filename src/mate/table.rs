//! The transposition table: open addressing on the board alone, so that one scan meets every
//! hand that has been seen with it.

use super::allowance::Allowance;
use super::fact::{Fact, Finding, Identity, Plies};
use super::path::Path;
use crate::shogi::Hand;
use crate::system::memory::{large_table, large_table_unless, prefetch, release};

/// A table starts this small, so that an easy problem neither clears nor misses a large one.
const FIRST_BYTES: usize = 256 << 10;
const GROWTH: usize = 4;
/// The last table but one is this fraction of the memory allowed, and the last is the rest.
const LAST_STEP: usize = 6;
/// A decided position is as well worth keeping as an open one with this many times its work.
const DECIDED_WORTH: u32 = 8;
/// A pass over a table of gigabytes takes seconds, so it looks this often whether it is still wanted.
const SLOTS_BETWEEN_LOOKS: usize = 1 << 14;

#[derive(Clone, Copy)]
#[repr(align(32))]
struct Entry {
    board: u64,
    hand: Hand,
    /// The nodes that it took to learn this; 0 marks an empty slot.
    work: u32,
    fact: Fact,
}

impl Default for Entry {
    fn default() -> Entry {
        Entry { board: 0, hand: Hand::EMPTY, work: 0, fact: Fact::NoMate { plies: Plies(0), mv: None } }
    }
}

impl Entry {
    fn is_empty(&self) -> bool {
        self.work == 0
    }

    fn finding(&self) -> Finding {
        Finding { fact: self.fact, hand: self.hand }
    }

    /// The logarithm of what it would cost to lose this entry.
    fn worth(&self) -> usize {
        let is_decided = matches!(self.fact, Fact::Mate { .. } | Fact::NoMate { .. });
        self.work.saturating_mul(if is_decided { DECIDED_WORTH } else { 1 }).ilog2() as usize
    }

    /// Whether `new`, found for the hand `actual`, leaves no use for this entry of the same board.
    fn is_superseded(&self, new: &Finding, actual: Hand) -> bool {
        match (self.fact, new.fact) {
            (Fact::Open { limit, .. }, Fact::Open { limit: new_limit, .. }) => {
                self.hand == actual && limit == new_limit
            }
            (Fact::Open { limit, .. }, Fact::Mate { plies, .. }) => self.hand == actual && plies <= limit,
            (Fact::Open { limit, .. }, Fact::NoMate { plies, .. }) => self.hand == actual && plies >= limit,
            (Fact::Mate { plies: old, .. }, Fact::Mate { plies, .. }) => {
                self.hand.covers(new.hand) && plies <= old
            }
            (Fact::NoMate { plies: old, .. }, Fact::NoMate { plies, .. }) => {
                new.hand.covers(self.hand) && plies >= old
            }
            (Fact::Repeats { .. }, Fact::Repeats { .. }) => new.hand.covers(self.hand),
            _ => false,
        }
    }
}

pub struct Table<'a> {
    entries: Vec<Entry>,
    used: usize,
    /// The entries that the memory allowed has room for, while the table can still grow.
    room: Option<usize>,
    limits: Option<Allowance<'a>>,
}

impl<'a> Table<'a> {
    pub fn fixed(bytes: usize) -> Table<'a> {
        Table { entries: large_table(bytes / size_of::<Entry>()), used: 0, room: None, limits: None }
    }

    /// A table that grows as it fills, and never holds more than `bytes` even while it moves.
    pub fn growing_to(bytes: usize, limits: Allowance<'a>) -> Table<'a> {
        if bytes < LAST_STEP * FIRST_BYTES {
            return Table::fixed(bytes.max(FIRST_BYTES));
        }
        let mut table = Table::fixed(FIRST_BYTES);
        (table.room, table.limits) = (Some(bytes / size_of::<Entry>()), Some(limits));
        table
    }

    pub fn clear(&mut self) {
        if self.used > 0 {
            self.entries.fill(Entry::default());
            self.used = 0;
        }
    }

    pub fn prefetch(&self, board: u64) {
        prefetch(&self.entries[self.home(board)]);
    }

    /// The best that is known about a mate within `limit`, for a position met below `path`.
    #[inline(always)]
    pub fn probe(&self, Identity { board, hand }: Identity, limit: Plies, path: &Path) -> Option<Finding> {
        let (mut mate, mut open, mut repeats) = (None, None, None);
        let (mut longest, mut slot) = (limit, self.home(board));
        while !self.entries[slot].is_empty() {
            let entry = &self.entries[slot];
            slot = self.next(slot);
            match entry.fact {
                _ if entry.board != board => {}
                Fact::Open { limit: own, .. } if entry.hand == hand && own == limit => open = Some(entry),
                Fact::Mate { plies, .. } if plies <= longest && hand.covers(entry.hand) => {
                    (mate, longest) = (Some(entry), plies);
                }
                Fact::NoMate { plies, .. } if plies >= limit && entry.hand.covers(hand) => {
                    return Some(entry.finding());
                }
                Fact::Repeats { ancestors, path: hash }
                    if limit == Plies::UNLIMITED
                        && entry.hand.covers(hand)
                        && path.hash_to(ancestors.deepest) == hash =>
                {
                    repeats = Some(entry);
                }
                _ => {}
            }
        }
        mate.or(repeats).or(open).map(Entry::finding)
    }

    /// Records what `work` more nodes found about a position.
    pub fn store(&mut self, identity: Identity, mut finding: Finding, work: u64) {
        let mut work = u32::try_from(work).unwrap_or(u32::MAX).max(1);
        let mut slot = self.home(identity.board);
        loop {
            let entry = &self.entries[slot];
            if entry.is_empty() {
                self.used += 1;
                break;
            }
            if entry.board == identity.board && entry.is_superseded(&finding, identity.hand) {
                work = work.saturating_add(entry.work);
                if let (Fact::Open { depth: old, .. }, Fact::Open { depth, .. }) =
                    (entry.fact, &mut finding.fact)
                {
                    *depth = old.min(*depth);
                }
                break;
            }
            slot = self.next(slot);
        }
        self.entries[slot] = Entry { board: identity.board, hand: finding.hand, work, fact: finding.fact };
        if 2 * self.used > self.entries.len() {
            self.make_room();
        }
    }

    /// A search that is interrupted stores little more, so it need not wait for room until it has almost none.
    #[cold]
    fn make_room(&mut self) {
        let limits = self.limits.filter(|_| 4 * self.used < 3 * self.entries.len());
        let is_interrupted = || limits.is_some_and(|limits| limits.is_interrupted());
        if !is_interrupted() && !self.grow(is_interrupted) {
            self.collect_garbage(is_interrupted);
        }
    }

    /// Fails when the memory or the time allowed is used up, or the system has no more.
    fn grow(&mut self, is_interrupted: impl Fn() -> bool) -> bool {
        let Some(room) = self.room.take() else { return false };
        let (len, last_but_one) = (self.entries.len(), room / LAST_STEP);
        let is_last = len >= last_but_one;
        let new_len = if is_last { room - len } else { last_but_one.min(len * GROWTH) };
        let Some(entries) = large_table_unless(new_len, &is_interrupted) else { return false };
        let mut larger =
            Table { entries, used: self.used, room: (!is_last).then_some(room), limits: self.limits };
        for part in self.entries.chunks(SLOTS_BETWEEN_LOOKS) {
            if is_interrupted() {
                return false;
            }
            part.iter().filter(|entry| !entry.is_empty()).for_each(|&entry| larger.place(entry));
        }
        *self = larger;
        true
    }

    /// Drops at least a third of the entries: those that are cheapest to find again.
    fn collect_garbage(&mut self, is_interrupted: impl Fn() -> bool) {
        let mut counts = [0; u32::BITS as usize];
        for part in self.entries.chunks(SLOTS_BETWEEN_LOOKS) {
            if is_interrupted() {
                return;
            }
            part.iter().filter(|entry| !entry.is_empty()).for_each(|entry| counts[entry.worth()] += 1);
        }
        let (mut least_kept, mut dropped) = (0, 0);
        while 3 * dropped < self.used {
            dropped += counts[least_kept];
            least_kept += 1;
        }
        // From an empty slot on, every entry is met after its home, so it can only move back.
        // For the same reason the table is in order at each later slot that was empty.
        let start = self.entries.iter().position(Entry::is_empty).expect("the table is never full");
        let mut next_look = SLOTS_BETWEEN_LOOKS;
        for (passed, slot) in (start..self.entries.len()).chain(0..start).enumerate() {
            let entry = std::mem::take(&mut self.entries[slot]);
            if entry.is_empty() {
                if passed >= next_look {
                    if is_interrupted() {
                        return;
                    }
                    next_look = passed + SLOTS_BETWEEN_LOOKS;
                }
            } else if entry.worth() >= least_kept {
                self.place(entry);
            } else {
                self.used -= 1;
            }
        }
    }

    fn place(&mut self, entry: Entry) {
        let mut slot = self.home(entry.board);
        while !self.entries[slot].is_empty() {
            slot = self.next(slot);
        }
        self.entries[slot] = entry;
    }

    fn home(&self, board: u64) -> usize {
        ((u128::from(board) * self.entries.len() as u128) >> u64::BITS) as usize
    }

    fn next(&self, slot: usize) -> usize {
        if slot + 1 == self.entries.len() { 0 } else { slot + 1 }
    }
}

impl Drop for Table<'_> {
    fn drop(&mut self) {
        release(std::mem::take(&mut self.entries));
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;
    use std::sync::atomic::AtomicBool;

    use super::*;
    use crate::shogi::split_mix;

    #[test]
    fn making_room_can_be_interrupted_at_any_look_and_loses_nothing_of_worth() {
        const ENTRIES: u64 = 20_000;
        let identity = |number| Identity { board: split_mix(number), hand: Hand::EMPTY };
        let finding = Finding { fact: Fact::Mate { plies: Plies(1), mv: None }, hand: Hand::EMPTY };
        let (never, path, mut sizes) = (AtomicBool::new(false), Path::with_capacity(1), Vec::new());
        for (looks, grows) in (0..14).flat_map(|looks| [(looks, false), (looks, true)]) {
            let mut table = Table::growing_to(12 << 20, Allowance::new(&never, None, None));
            (0..ENTRIES).for_each(|number| table.store(identity(number), finding, 1 + number % 2 * 100));
            let left = Cell::new(looks);
            let is_interrupted = || left.replace(left.get() - 1) <= 0;
            if grows {
                table.grow(is_interrupted);
            } else {
                table.collect_garbage(is_interrupted);
            }
            let is_kept = |&number: &u64| table.probe(identity(number), Plies(1), &path).is_some();
            assert_eq!((0..ENTRIES).filter(is_kept).count(), table.used);
            assert!((1..ENTRIES).step_by(2).all(|number| is_kept(&number)));
            sizes.push((table.used, table.entries.len()));
        }
        sizes.sort_unstable();
        sizes.dedup();
        assert!(sizes.len() > 3, "untouched, grown, collected, and collected in part: {sizes:?}");
    }
}
