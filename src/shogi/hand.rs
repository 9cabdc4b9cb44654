use super::{Color, Piece, PieceKind};

/// The pieces that one side holds, packed so that two hands compare in one subtraction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Hand(u32);

/// The top bit of each field stays clear, and catches the borrow of a subtraction.
const GUARDS: u32 = 0x8888_8880;
const PAWN_FIELD: u32 = 0xff;

const fn shift(kind: PieceKind) -> u32 {
    debug_assert!(kind.index() < PieceKind::IN_HAND.len());
    [0, 8, 12, 16, 20, 24, 28, 0][kind.index() & 7]
}

const fn field(kind: PieceKind) -> u32 {
    if matches!(kind, PieceKind::Pawn) { PAWN_FIELD } else { 0xf }
}

impl Hand {
    /// As [`super::Position::hand_differences`], for both sides' hands.
    #[inline(always)]
    pub fn differences(before: [Hand; 2], after: [Hand; 2], mut each: impl FnMut(Piece, u8, i32)) {
        for holder in Color::ALL {
            let (mut old, new) = (before[holder], after[holder]);
            while let Some(kind) = old.first_difference(new) {
                let (count, sign) = (old.count(kind), if old.count(kind) > new.count(kind) { -1 } else { 1 });
                each(Piece::new(holder, kind), count - u8::from(sign < 0), sign);
                old = old.with(kind, count.wrapping_add_signed(sign as i8));
            }
        }
    }

    pub const EMPTY: Hand = Hand(0);
    /// Every piece of a set but the kings.
    pub const FULL: Hand = Hand(0x4224_4412);

    /// `kind` must be one of [`PieceKind::IN_HAND`], here and in the other methods.
    pub const fn count(self, kind: PieceKind) -> u8 {
        (self.0 >> shift(kind) & field(kind)) as u8
    }

    /// Which of the [`Hand::bits`] count `kind`.
    pub const fn mask(kind: PieceKind) -> u32 {
        field(kind) << shift(kind)
    }

    pub const fn has(self, kind: PieceKind) -> bool {
        self.count(kind) != 0
    }

    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// The number of pieces other than pawns.
    pub const fn officers(self) -> u8 {
        let pairs = (self.0 >> 8 & 0x0f_0f0f) + (self.0 >> 12 & 0x0f_0f0f);
        (pairs.wrapping_mul(0x01_0101) >> 16) as u8
    }

    /// The first kind of which `other` has another number.
    pub const fn first_difference(self, other: Hand) -> Option<PieceKind> {
        match self.0 ^ other.0 {
            0 => None,
            bits => Some(PieceKind::from_low_bits((bits.trailing_zeros() as usize / 4).saturating_sub(1))),
        }
    }

    pub const fn add(&mut self, kind: PieceKind) {
        self.0 += 1 << shift(kind);
    }

    pub const fn remove(&mut self, kind: PieceKind) {
        debug_assert!(self.has(kind));
        self.0 -= 1 << shift(kind);
    }

    /// This hand with `count` of `kind`, which must be no more than a set has.
    pub const fn with(self, kind: PieceKind, count: u8) -> Hand {
        debug_assert!(count <= kind.in_set());
        Hand(self.0 & !Hand::mask(kind) | (count as u32) << shift(kind))
    }

    /// Whether this hand has at least as many of every kind as `other`.
    pub const fn covers(self, other: Hand) -> bool {
        self.0.wrapping_sub(other.0) & GUARDS == 0
    }

    /// The larger count of each kind.
    pub const fn union(self, other: Hand) -> Hand {
        let larger = self.fields_at_least(other);
        Hand(self.0 & larger | other.0 & !larger)
    }

    /// The smaller count of each kind.
    pub const fn intersection(self, other: Hand) -> Hand {
        let larger = self.fields_at_least(other);
        Hand(other.0 & larger | self.0 & !larger)
    }

    /// This hand without the kinds of which `other` has any.
    pub const fn without_kinds_in(self, other: Hand) -> Hand {
        Hand(self.0 & Hand::EMPTY.fields_at_least(other))
    }

    /// This hand with only the kinds of which `other` has any.
    pub const fn only_kinds_in(self, other: Hand) -> Hand {
        Hand(self.0 & !Hand::EMPTY.fields_at_least(other))
    }

    /// A mask of the kinds of which this hand has at least as many as `other`.
    const fn fields_at_least(self, other: Hand) -> u32 {
        let guards = ((self.0 | GUARDS) - other.0) & GUARDS;
        guards - ((guards & !PAWN_FIELD) >> 3 | (guards & PAWN_FIELD) >> 7)
    }

    /// The kinds held, with their counts.
    pub fn iter(self) -> impl Iterator<Item = (PieceKind, u8)> {
        PieceKind::IN_HAND
            .into_iter()
            .map(move |kind| (kind, self.count(kind)))
            .filter(|&(_, count)| count > 0)
    }

    pub const fn bits(self) -> u32 {
        self.0
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::shogi::testing::rng;

    #[test]
    fn covering_compares_every_kind() {
        let mut rng = rng(1);
        let mut random_hand = || {
            let kinds = PieceKind::IN_HAND.into_iter();
            kinds.fold(Hand::EMPTY, |hand, kind| hand.with(kind, rng.random_range(0..=kind.in_set())))
        };
        for _ in 0..20_000 {
            let (a, b) = (random_hand(), random_hand());
            assert_eq!(a.officers(), PieceKind::IN_HAND[1..].iter().map(|&kind| a.count(kind)).sum::<u8>());
            assert_eq!(a.covers(b), PieceKind::IN_HAND.iter().all(|&kind| a.count(kind) >= b.count(kind)));
        }
    }

    #[test]
    fn whole_hand_operations_work_kind_by_kind() {
        let hand = |seed: u64| {
            PieceKind::IN_HAND.into_iter().fold(Hand::EMPTY, |hand, kind| {
                let random = crate::shogi::split_mix(seed * 8 + kind.index() as u64);
                hand.with(kind, (random % u64::from(kind.in_set() + 1)) as u8)
            })
        };
        for (a, b) in (0..2000).map(|seed| (hand(2 * seed), hand(2 * seed + 1))) {
            for kind in PieceKind::IN_HAND {
                let (ours, theirs) = (a.count(kind), b.count(kind));
                assert_eq!(Hand::FULL.count(kind), kind.in_set());
                assert_eq!(a.union(b).count(kind), ours.max(theirs));
                assert_eq!(a.intersection(b).count(kind), ours.min(theirs));
                assert_eq!(a.without_kinds_in(b).count(kind), if theirs == 0 { ours } else { 0 });
                assert_eq!(a.only_kinds_in(b).count(kind), if theirs == 0 { 0 } else { ours });
            }
        }
    }
}
