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

    /// Counts all step attacks in one direction at once.
    #[inline(always)]
    fn of_steps(position: &Position, color: Color) -> AttackCounts {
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
        counts
    }

    #[inline(always)]
    fn with_slides(mut self, position: &Position, color: Color) -> AttackCounts {
        let (with, occupied) = (|gait| position.movers(color, gait), position.occupied());
        // A lance's ray ends at the next lance, so the rays never overlap.
        self.add(attacks::lances(color, with(Gait::Lance), occupied));
        for from in with(Gait::Bishop) {
            self.add(attacks::bishop(from, occupied));
        }
        for from in with(Gait::Rook) {
            self.add(attacks::rook(from, occupied));
        }
        self
    }

    #[inline(always)]
    fn add(&mut self, attacked: Bitboard) {
        let carry = self.ones & attacked;
        self.ones = (self.ones ^ attacked) | (carry & self.twos);
        self.twos |= carry;
    }

    #[inline(always)]
    pub fn at(&self, square: Square) -> usize {
        self.ones.bit(square) + 2 * self.twos.bit(square)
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
        let (black, white) =
            (AttackCounts::of_steps(self, Color::Black), AttackCounts::of_steps(self, Color::White));
        [black.with_slides(self, Color::Black), white.with_slides(self, Color::White)]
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
