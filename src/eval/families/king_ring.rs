//! The squares around a king, joined with what the enemy holds. A sum over single squares cannot
//! tell that one hole and one gold in hand make a mate; these patterns can.

use super::king_zone::KingZone;
use crate::eval::Family;
use crate::shogi::{Color, Hand, PieceKind};

/// A set of the eight neighbours of a king.
const RINGS: usize = 256;
/// Whatever is held, then each kind.
pub(in crate::eval) const HOLDINGS: usize = 1 + PieceKind::IN_HAND.len();
pub(in crate::eval) const PER_HOLDING: usize = 2 * RINGS + 9 * 9;
const PRESSURE_LEVELS: usize = 10;
const HAND_LEVELS: usize = 7;
const GUARD_LEVELS: usize = 4;

pub(in crate::eval) const CLASSES: usize =
    HOLDINGS * PER_HOLDING + PRESSURE_LEVELS * HAND_LEVELS * GUARD_LEVELS;

/// For each side and 3×3 block of bits: the ring from that side's seat, the lesser of it and its mirror image.
static RING_SHAPES: [[u8; 512]; 2] = {
    const fn without_centre(block: u16) -> u8 {
        (block & 0xf | block >> 5 << 4) as u8
    }
    const fn shape(block: u16) -> u8 {
        let (ring, mirrored) =
            (without_centre(block), without_centre(block >> 6 | block & 0o070 | (block & 7) << 6));
        if ring < mirrored { ring } else { mirrored }
    }
    let mut shapes = [[0; 512]; 2];
    let mut block: u16 = 0;
    while block < 512 {
        shapes[0][block as usize] = shape(block);
        shapes[1][block as usize] = shape(block.reverse_bits() >> 7);
        block += 1;
    }
    shapes
};

/// The index of the pair of weights for a class of ring with one holding.
pub(in crate::eval) fn with_holding(class: usize, holding: usize) -> usize {
    Family::KingRing.twin(holding * PER_HOLDING + class)
}

/// How one king stands.
pub(in crate::eval) struct Ring {
    /// Its holes, its flights, and the numbers of weak squares and flights. Each counts with every holding.
    pub classes: [usize; 3],
    enemy_hand: Hand,
    /// The index of the pair of weights for the pressure, the guards and the enemy's officers in hand.
    pub danger: usize,
}

impl Ring {
    #[inline(always)]
    pub fn of(zone: &KingZone, owner: Color, enemy_hand: Hand) -> Ring {
        let shape = |block: usize| usize::from(RING_SHAPES[owner][block]);
        let officers = usize::from(enemy_hand.officers()).min(HAND_LEVELS - 1);
        let danger = (zone.outnumbered.min(PRESSURE_LEVELS - 1) * HAND_LEVELS + officers) * GUARD_LEVELS
            + zone.guards.min(GUARD_LEVELS - 1);
        Ring {
            classes: [
                shape(zone.holes),
                RINGS + shape(zone.flights),
                2 * RINGS + zone.weak * 9 + zone.flight_count(),
            ],
            enemy_hand,
            danger: Family::KingRing.twin(HOLDINGS * PER_HOLDING + danger),
        }
    }

    /// For each holding: `amount` if it counts, or else 0.
    #[inline(always)]
    pub fn holdings(&self, amount: i32) -> [i32; HOLDINGS] {
        const FIELDS: [u32; HOLDINGS] = {
            let (mut fields, mut kind) = ([0; _], 0);
            while kind < PieceKind::IN_HAND.len() {
                fields[1 + kind] = Hand::mask(PieceKind::IN_HAND[kind]);
                kind += 1;
            }
            fields
        };
        let mut amounts = [0; _];
        for holding in 0..HOLDINGS {
            // One comparison for all lanes, in which the first is never equal.
            let absent = if holding == 0 { 1 } else { 0 };
            amounts[holding] = if self.enemy_hand.bits() & FIELDS[holding] == absent { 0 } else { amount };
        }
        amounts
    }

    /// Gives `twin` the index of each pair of weights.
    #[inline(always)]
    pub fn weights(&self, mut twin: impl FnMut(usize)) {
        for (holding, _) in self.holdings(1).into_iter().enumerate().filter(|&(_, amount)| amount != 0) {
            self.classes.iter().for_each(|&class| twin(with_holding(class, holding)));
        }
        twin(self.danger);
    }
}
