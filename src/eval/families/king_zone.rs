//! How the squares within two steps of a king stand. King rings and king paths both start from it.

use crate::shogi::{AttackMap, Bitboard, Color, Gait, Position, attacks};

/// The zone spans 41 bits of a bitboard, with the king's in the middle, so it fits one word.
const REACH: usize = 20;

/// Counts are of squares. The ring is the king's neighbours, and the zone is all within two steps.
#[derive(Clone, Copy)]
pub(in crate::eval) struct KingZone {
    /// Weakly held empty squares of the ring, as a 3×3 block of bits.
    pub holes: usize,
    /// Where the king could step, likewise.
    pub flights: usize,
    /// Of the ring: attacked, and held by nothing but the king.
    pub weak: usize,
    /// The attacked squares of the zone, of the ring again, and again if attacked twice.
    pub hits: usize,
    /// Of the zone: attacked more often than defended.
    pub outnumbered: usize,
    /// The own generals in the zone.
    pub guards: usize,
    /// From the far edge.
    pub rank: u8,
}

impl KingZone {
    #[inline(always)]
    pub fn of(position: &Position, map: &AttackMap, owner: Color) -> Option<KingZone> {
        let king = position.king(owner)?;
        let first = king.index().saturating_sub(REACH) % 64;
        let word = |squares: Bitboard| (squares.bits() >> first) as u64;
        let block = |squares: u64| {
            let files = (squares << 10 >> (king.index() - first)) as usize;
            files & 0o007 | files >> 6 & 0o070 | files >> 12 & 0o700
        };
        let count = |squares: u64| squares.count_ones() as usize;

        let (ring, zone) = (word(attacks::king(king)), word(attacks::within_two_steps(king)));
        let (own, enemy) = (&map[owner], &map[!owner]);
        let (attacked, friends) = (word(enemy.at_least_once()), word(position.occupied_by(owner)));
        // The king itself is one defender of each neighbour.
        let weak = ring & attacked & !word(own.at_least_twice());
        let generals = word(position.with_gait(Gait::Gold) | position.with_gait(Gait::Silver));
        Some(KingZone {
            holes: block(weak & !word(position.occupied())),
            flights: block(ring & !attacked & !friends),
            weak: count(weak),
            hits: count(zone & attacked)
                + count(ring & attacked)
                + count(zone & word(enemy.at_least_twice())),
            outnumbered: count(zone & word(enemy.outnumbers(own))),
            guards: count(zone & friends & generals),
            rank: king.rank_for(owner),
        })
    }

    /// By owner. A mate problem has only one.
    #[inline(always)]
    pub fn both(position: &Position, map: &AttackMap) -> [Option<KingZone>; 2] {
        [KingZone::of(position, map, Color::Black), KingZone::of(position, map, Color::White)]
    }

    #[inline(always)]
    pub fn flight_count(&self) -> usize {
        self.flights.count_ones() as usize
    }
}
