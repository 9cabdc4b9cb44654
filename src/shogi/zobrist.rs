use super::{Piece, Square};

/// A 64-bit hash of a position or of its board.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Key(pub u64);

/// The SplitMix64 output function: a fixed, well-mixed number for each `n`.
///
/// Stored models depend on these numbers, so they must never change.
pub const fn split_mix(n: u64) -> u64 {
    let mut z = n.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}

static PLACEMENTS: [[u64; Piece::CODES]; Square::COUNT] = {
    let mut keys = [[0; Piece::CODES]; Square::COUNT];
    let mut n = 0;
    while n < Piece::CODES * Square::COUNT {
        keys[n / Piece::CODES][n % Piece::CODES] = split_mix(n as u64);
        n += 1;
    }
    keys
};

pub(super) const WHITE_TO_MOVE: u64 = split_mix(1 << 32);

pub(super) fn placement(piece: Piece, square: Square) -> u64 {
    PLACEMENTS[square.index()][Piece::code(Some(piece))]
}
