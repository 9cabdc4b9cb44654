//! How many pieces of each side attack each square.

use super::{Bitboard, Color, Gait, Position, Square, attacks};

/// One side's number of attackers on every square, capped at three, as two bit planes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct AttackCounts {
    ones: Bitboard,
    twos: Bitboard,
}

impl AttackCounts {
    pub const CAP: usize = 3;

    /// Counts all step attacks in one direction at once, so that only sliders need a loop.
    #[inline(always)]
    fn of(position: &Position, color: Color) -> AttackCounts {
        let forward = -color.sign() as i8;
        let with = |gait| position.movers(color, gait);
        let (silvers, golds) = (with(Gait::Silver), with(Gait::Gold));
        // The slides of horses and dragons cover four of their king steps.
        let straight = golds | (with(Gait::King) - with(Gait::Rook));
        let diagonal = silvers | (with(Gait::King) - with(Gait::Bishop));

        let mut counts = AttackCounts::default();
        counts.add((with(Gait::Pawn) | silvers | straight).shifted(0, forward));
        counts.add(straight.shifted(0, -forward));
        for side in [-1, 1] {
            counts.add(straight.shifted(side, 0));
            counts.add((diagonal | golds).shifted(side, forward));
            counts.add(diagonal.shifted(side, -forward));
            counts.add(with(Gait::Knight).shifted(side, 2 * forward));
        }
        let occupied = position.occupied();
        let lances = with(Gait::Lance).into_iter();
        // A lance's ray ends at the next lance, so the rays never overlap.
        counts.add(lances.fold(Bitboard::EMPTY, |rays, from| rays | attacks::lance(color, from, occupied)));
        for from in with(Gait::Bishop) {
            counts.add(attacks::bishop(from, occupied));
        }
        for from in with(Gait::Rook) {
            counts.add(attacks::rook(from, occupied));
        }
        counts
    }

    #[inline(always)]
    fn add(&mut self, attacked: Bitboard) {
        let carry = self.ones & attacked;
        self.ones = (self.ones ^ attacked) | (carry & self.twos);
        self.twos |= carry;
    }

    pub fn at(&self, square: Square) -> usize {
        usize::from(self.ones.contains(square)) + 2 * usize::from(self.twos.contains(square))
    }

    pub fn at_least_once(&self) -> Bitboard {
        self.ones | self.twos
    }

    pub fn at_least_twice(&self) -> Bitboard {
        self.twos
    }

    /// The squares whose count differs from `other`'s.
    pub fn differences(&self, other: &AttackCounts) -> Bitboard {
        (self.ones ^ other.ones) | (self.twos ^ other.twos)
    }

    /// The squares whose count is above `other`'s.
    pub fn outnumbers(&self, other: &AttackCounts) -> Bitboard {
        (self.twos - other.twos) | ((self.ones - other.ones) - (self.twos ^ other.twos))
    }
}

/// Both sides' counts, indexed by [`Color`].
pub type AttackMap = [AttackCounts; 2];

impl Position {
    #[inline(always)]
    pub fn attack_map(&self) -> AttackMap {
        [AttackCounts::of(self, Color::Black), AttackCounts::of(self, Color::White)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shogi::testing::random_positions;

    #[test]
    fn counts_are_the_capped_number_of_attackers() {
        for position in random_positions(3, 2000) {
            let map = position.attack_map();
            for square in Square::all() {
                let expected = Color::ALL.map(|color| {
                    (position.attackers(color, square, position.occupied()).len() as usize)
                        .min(AttackCounts::CAP)
                });
                assert_eq!(map.map(|counts| counts.at(square)), expected, "{square} in {position}");
                assert_eq!(map[0].outnumbers(&map[1]).contains(square), expected[0] > expected[1]);
            }
        }
    }
}
