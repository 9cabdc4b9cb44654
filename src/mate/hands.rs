//! Proof pieces and disproof pieces: the least hand with which a mate still works, and the
//! greatest with which a disproof does. Every hand here is the attacker's.

use super::convention::gap;
use crate::shogi::{Color, Hand, Move, Origin, PieceKind, Position};

/// The attacker's hand after the check `mv`.
pub fn after_check(position: &Position, mv: Move) -> Hand {
    let mut hand = position.hand(position.side_to_move());
    match (mv.origin(), captured(position, mv)) {
        (Origin::Hand(kind), _) => hand.remove(kind),
        (_, Some(kind)) => hand.add(kind),
        _ => {}
    }
    hand
}

/// What the attacker must hold before the check `mv` to hold `hand` after it.
pub fn before_check(position: &Position, mv: Move, mut hand: Hand) -> Hand {
    match (mv.origin(), captured(position, mv)) {
        (Origin::Hand(kind), _) => hand.add(kind),
        (_, Some(kind)) if hand.has(kind) => hand.remove(kind),
        _ => {}
    }
    hand
}

/// Narrows the disproof pieces after the evasion `mv`, so that the defender keeps what it drops.
pub fn before_evasion(position: &Position, mv: Move, hand: Hand) -> Hand {
    let Origin::Hand(kind) = mv.origin() else { return hand };
    leaving_one(position, kind, hand)
}

/// The disproof pieces of a mate in one. The defender must keep each kind that it could interpose.
pub fn without_mate_in_one(position: &Position) -> Hand {
    let spare = position.hand(!position.side_to_move()).iter();
    spare.fold(without_new_drops(position), |hand, (kind, _)| leaving_one(position, kind, hand))
}

/// Narrows `hand` so that the defender, which holds `kind` now, would still have one.
fn leaving_one(position: &Position, kind: PieceKind, hand: Hand) -> Hand {
    let in_hands = position.hand(Color::Black).count(kind) + position.hand(Color::White).count(kind);
    hand.with(kind, hand.count(kind).min(in_hands - 1))
}

/// The proof pieces of a checked position before any evasion is counted. Against a check from a
/// distance, the attacker must keep every kind that the defender has none of to interpose.
pub fn denying_interpositions(position: &Position) -> Hand {
    let defender = position.side_to_move();
    if gap(position).any() {
        position.hand(!defender).without_kinds_in(position.hand(defender))
    } else {
        Hand::EMPTY
    }
}

/// The disproof pieces before any check is counted: a new kind in hand would bring new checks.
pub fn without_new_drops(position: &Position) -> Hand {
    Hand::FULL.only_kinds_in(position.hand(position.side_to_move()))
}

fn captured(position: &Position, mv: Move) -> Option<PieceKind> {
    position.piece_at(mv.to()).map(|piece| piece.kind().unpromoted())
}
