//! The squares around a king, joined with what the enemy holds. A sum over single squares cannot
//! tell that one hole and one gold in hand make a mate; these patterns can.

use super::Family;
use crate::shogi::{AttackMap, Bitboard, Color, Gait, PieceKind, Position, Square, attacks};

/// A set of the eight neighbours of a king.
const RINGS: usize = 256;
/// Whatever is held, then each kind.
const HOLDINGS: usize = 1 + PieceKind::IN_HAND.len();
const PER_HOLDING: usize = 2 * RINGS + 9 * 9;
const PRESSURE_LEVELS: usize = 10;
const HAND_LEVELS: usize = 7;
const GUARD_LEVELS: usize = 4;

pub(super) const CLASSES: usize = HOLDINGS * PER_HOLDING + PRESSURE_LEVELS * HAND_LEVELS * GUARD_LEVELS;

/// For each side and 3×3 block of bits: the ring from that side's seat, the lesser of it and its
/// mirror image, and its number of squares.
static RING_SHAPES: [[(u8, u8); 512]; 2] = {
    const fn without_centre(block: u16) -> u8 {
        (block & 0xf | block >> 5 << 4) as u8
    }
    const fn shape(block: u16) -> (u8, u8) {
        let (ring, mirrored) =
            (without_centre(block), without_centre(block >> 6 | block & 0o070 | (block & 7) << 6));
        (if ring < mirrored { ring } else { mirrored }, ring.count_ones() as u8)
    }
    let mut shapes = [[(0, 0); 512]; 2];
    let mut block: u16 = 0;
    while block < 512 {
        shapes[0][block as usize] = shape(block);
        shapes[1][block as usize] = shape(block.reverse_bits() >> 7);
        block += 1;
    }
    shapes
};

/// The shape and size of a set of `king`'s neighbours.
#[inline(always)]
fn ring(owner: Color, king: Square, neighbours: Bitboard) -> (usize, usize) {
    let files = (neighbours.bits() << 10 >> king.index()) as usize;
    let (shape, size) = RING_SHAPES[owner][files & 0o007 | files >> 6 & 0o070 | files >> 12 & 0o700];
    (shape.into(), size.into())
}

/// Gives `twin` the index of each pair of weights for `owner`'s king.
#[inline(always)]
pub(super) fn weights(
    position: &Position,
    map: &AttackMap,
    owner: Color,
    king: Square,
    mut twin: impl FnMut(usize),
) {
    let (around, attacked) = (attacks::king(king), map[!owner].at_least_once());
    // The king itself is one defender of each neighbour.
    let weak = (around & attacked) - map[owner].at_least_twice();
    let (holes, _) = ring(owner, king, weak - position.occupied());
    let (flights, flight_count) = ring(owner, king, around - position.occupied_by(owner) - attacked);
    let (_, weak_count) = ring(owner, king, weak);

    let classes = [holes, RINGS + flights, 2 * RINGS + weak_count * 9 + flight_count];
    let (hand, mut officers_held) = (position.hand(!owner), 0);
    let mut holdings = 1;
    for kind in PieceKind::IN_HAND {
        holdings |= u32::from(hand.has(kind)) << (1 + kind.index());
        officers_held += if kind == PieceKind::Pawn { 0 } else { usize::from(hand.count(kind)) };
    }
    while holdings != 0 {
        for class in classes {
            twin(Family::KingRing.twin(holdings.trailing_zeros() as usize * PER_HOLDING + class));
        }
        holdings &= holdings - 1;
    }

    let zone = attacks::within_two_steps(king);
    let pressure = (map[!owner].outnumbers(&map[owner]) & zone).len() as usize;
    let guards =
        ((position.movers(owner, Gait::Gold) | position.movers(owner, Gait::Silver)) & zone).len() as usize;
    let danger = pressure.min(PRESSURE_LEVELS - 1) * HAND_LEVELS + officers_held.min(HAND_LEVELS - 1);
    twin(
        Family::KingRing.twin(HOLDINGS * PER_HOLDING + danger * GUARD_LEVELS + guards.min(GUARD_LEVELS - 1)),
    );
}
