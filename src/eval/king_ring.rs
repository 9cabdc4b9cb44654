//! The squares around a king, joined with what the enemy holds. A sum over single squares cannot
//! tell that one hole and one gold in hand make a mate; these patterns can.

use super::Family;
use crate::shogi::{AttackMap, Bitboard, Color, Gait, Hand, PieceKind, Position, Square, attacks};

/// A set of the eight neighbours of a king.
const RINGS: usize = 256;
/// Whatever is held, then each kind.
pub(super) const HOLDINGS: usize = 1 + PieceKind::IN_HAND.len();
pub(super) const PER_HOLDING: usize = 2 * RINGS + 9 * 9;
const PRESSURE_LEVELS: usize = 10;
const HAND_LEVELS: usize = 7;
const GUARD_LEVELS: usize = 4;

pub(super) const CLASSES: usize = HOLDINGS * PER_HOLDING + PRESSURE_LEVELS * HAND_LEVELS * GUARD_LEVELS;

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

/// The shape of a set of `king`'s neighbours.
#[inline(always)]
fn ring(owner: Color, king: Square, neighbours: Bitboard) -> usize {
    let files = (neighbours.bits() << 10 >> king.index()) as usize;
    RING_SHAPES[owner][files & 0o007 | files >> 6 & 0o070 | files >> 12 & 0o700].into()
}

/// The index of the pair of weights for a class of ring with one holding.
pub(super) fn with_holding(class: usize, holding: usize) -> usize {
    Family::KingRing.twin(holding * PER_HOLDING + class)
}

/// How one king stands.
pub(super) struct Ring {
    /// Its holes, its flights, and the numbers of weak squares and flights. Each counts with every holding.
    pub classes: [usize; 3],
    enemy_hand: Hand,
    /// The index of the pair of weights for the pressure, the guards and the enemy's officers in hand.
    pub danger: usize,
}

impl Ring {
    #[inline(always)]
    pub fn of(position: &Position, map: &AttackMap, owner: Color, king: Square) -> Ring {
        let (around, attacked) = (attacks::king(king), map[!owner].at_least_once());
        // The king itself is one defender of each neighbour.
        let weak = (around & attacked) - map[owner].at_least_twice();
        let (holes, flights) = (weak - position.occupied(), around - position.occupied_by(owner) - attacked);

        let (enemy_hand, zone) = (position.hand(!owner), attacks::within_two_steps(king));
        let pressure = (map[!owner].outnumbers(&map[owner]) & zone).len() as usize;
        let generals = position.movers(owner, Gait::Gold) | position.movers(owner, Gait::Silver);
        let guards = ((generals & zone).len() as usize).min(GUARD_LEVELS - 1);
        let officers = usize::from(enemy_hand.officers()).min(HAND_LEVELS - 1);
        let danger = (pressure.min(PRESSURE_LEVELS - 1) * HAND_LEVELS + officers) * GUARD_LEVELS + guards;
        Ring {
            classes: [
                ring(owner, king, holes),
                RINGS + ring(owner, king, flights),
                2 * RINGS + (weak.len() * 9 + flights.len()) as usize,
            ],
            enemy_hand,
            danger: Family::KingRing.twin(HOLDINGS * PER_HOLDING + danger),
        }
    }

    #[inline(always)]
    pub fn holdings(&self) -> [bool; HOLDINGS] {
        std::array::from_fn(|holding| holding == 0 || self.enemy_hand.has(PieceKind::IN_HAND[holding - 1]))
    }

    /// Gives `twin` the index of each pair of weights.
    #[inline(always)]
    pub fn weights(&self, mut twin: impl FnMut(usize)) {
        for (holding, _) in self.holdings().into_iter().enumerate().filter(|&(_, is_held)| is_held) {
            self.classes.iter().for_each(|&class| twin(with_holding(class, holding)));
        }
        twin(self.danger);
    }
}
