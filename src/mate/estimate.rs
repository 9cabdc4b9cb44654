//! First guesses at the proof and disproof numbers of positions that have not been searched.
//! The weights were chosen by node counts on problems from games and composed ones.

use super::fact::Numbers;
use crate::shogi::{Bitboard, Move, PieceKind, Position, attacks};

const LEAST: u32 = 2;
const PER_FLIGHT: u32 = 2;
const PER_CAPTURE_OF_THE_CHECKER: u32 = 3;
const FOR_INTERPOSITIONS: u32 = 2;
const FOR_GAINING_NOTHING: u32 = 1;
const TO_REFUTE_A_SAFE_CHECK: u32 = 4;

const AFTER_CAPTURE: Numbers = Numbers { proof: 3, disproof: LEAST };
const AFTER_FLIGHT: Numbers = Numbers { proof: LEAST, disproof: LEAST };
const AFTER_INTERPOSITION: Numbers = Numbers { proof: LEAST, disproof: 5 };

/// A check is as hard to prove as it has answers. `flights` are the king's before the check.
#[inline]
pub fn after_check(position: &Position, mv: Move, flights: Bitboard) -> Numbers {
    let (us, to, landed) = (position.side_to_move(), mv.to(), position.landed_piece(mv));
    let king = position.king(!us).map_or(Bitboard::EMPTY, Bitboard::of);
    let left = mv.from().map_or(Bitboard::EMPTY, Bitboard::of);
    let occupied = position.occupied() - left;
    let steps = flights - attacks::of(landed, to, occupied - king) - Bitboard::of(to);
    let mut takers = position.attackers(!us, to, occupied);
    let is_contact = (takers & king).any();
    if is_contact && (position.attackers(us, to, occupied) - left).any() {
        takers ^= king;
    }
    let proof = PER_FLIGHT * steps.len()
        + PER_CAPTURE_OF_THE_CHECKER * takers.len()
        + FOR_INTERPOSITIONS * u32::from(!is_contact && landed.kind() != PieceKind::Knight)
        + FOR_GAINING_NOTHING * u32::from(!position.is_capture(mv));
    Numbers {
        proof: proof.max(LEAST),
        disproof: if takers.is_empty() { TO_REFUTE_A_SAFE_CHECK } else { LEAST },
    }
}

/// An evasion that takes a piece is the likeliest to hold, and an interposition the least.
#[inline]
pub fn after_evasion(position: &Position, mv: Move) -> Numbers {
    if position.is_capture(mv) {
        AFTER_CAPTURE
    } else if position.moved_piece(mv).kind() == PieceKind::King {
        AFTER_FLIGHT
    } else {
        AFTER_INTERPOSITION
    }
}
