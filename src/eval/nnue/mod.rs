//! Efficiently updatable neural networks (NNUE): our own, and those in other engines' `nn.bin` files.
//! docs/network.md describes both.
//!
//! Each side has an accumulator: the sum of a row of weights for each input that is active from its seat.
//! A move changes few inputs, so the sums follow a search cheaply, and only small layers run for a score.

mod accumulators;
mod dense;
mod foreign;
pub mod inputs;
pub mod network;
mod transformer;

pub(super) use accumulators::{Accumulators, Nnue};
pub use foreign::{ForeignError, ForeignNetwork};
pub use network::Network;
pub use transformer::{Changes, Sums, TILE};

use crate::shogi::{AttackMap, Color, PieceKind, Position, Square};

/// What inputs are read from.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub position: &'a Position,
    pub attacks: &'a AttackMap,
}

/// `seat`'s king. The attacker in a mate problem has none, and sees the board as if it were at home.
#[inline(always)]
fn king_of(position: &Position, seat: Color) -> Square {
    const HOME: Square = Square::from_index(4 * 9 + 8);
    position.king(seat).unwrap_or(HOME.seen_by(seat))
}

/// Lists the pieces that leave or enter a hand. `row` is that of the n-th of a kind that a side holds, from 0.
#[inline(always)]
fn hand_changes(
    old: &Position,
    new: &Position,
    changes: &mut Changes,
    row: impl Fn(Color, PieceKind, u8) -> u32,
) {
    old.hand_differences(
        new,
        #[inline(always)]
        |piece, nth, sign| {
            let row = row(piece.color(), piece.kind(), nth);
            let (gone, come) = if sign < 0 { (row, Changes::NONE) } else { (Changes::NONE, row) };
            changes.replace(gone, come);
        },
    );
}
