//! Static exchange evaluation (SEE): what a move wins or loses in material once both sides have
//! captured on its square.

use crate::shogi::attacks::unblocked;
use crate::shogi::conventional_value;
use crate::shogi::{Bitboard, Gait, Move, PieceKind, Position};
use crate::system::cpu::accelerated;

/// The squares whose occupant a move changes.
#[inline]
pub fn touched_by(mv: Move) -> Bitboard {
    Bitboard::of(mv.to()) | mv.from().map_or(Bitboard::EMPTY, Bitboard::of)
}

/// A capture takes a piece from the other side and also puts one in hand.
pub fn capture_value(kind: PieceKind) -> i32 {
    const VALUES: [i32; PieceKind::COUNT] = {
        let mut values = [0; PieceKind::COUNT];
        let mut index = 0;
        while index < PieceKind::COUNT {
            let kind = PieceKind::ALL[index];
            values[index] = conventional_value(kind) + conventional_value(kind.unpromoted());
            index += 1;
        }
        values
    };
    VALUES[kind.index()]
}

/// What a legal move gains at once, by capturing and promoting.
#[inline(always)]
pub fn immediate_gain(position: &Position, mv: Move) -> i32 {
    let captured = position.piece_at(mv.to()).map_or(0, |piece| capture_value(piece.kind()));
    if !mv.promotes() {
        return captured;
    }
    let kind = position.moved_piece(mv).kind();
    captured + capture_value(kind.promoted()) - capture_value(kind)
}

const CHEAPEST_FIRST: [Gait; 8] =
    [Gait::Pawn, Gait::Lance, Gait::Knight, Gait::Silver, Gait::Gold, Gait::Bishop, Gait::Rook, Gait::King];

/// Whether a legal move gains at least `threshold` when each side recaptures with its cheapest
/// piece for as long as that pays. Pins, and promotions after the first move, are ignored.
#[inline(always)]
pub fn see_at_least(position: &Position, mv: Move, threshold: i32) -> bool {
    let (surplus, exposed) = (immediate_gain(position, mv) - threshold, position.landed_piece(mv).kind());
    surplus >= capture_value(exposed)
        || surplus >= 0
            && accelerated(
                #[inline(always)]
                move || survives_exchange(position, mv, surplus, exposed),
            )
}

/// [`see_at_least`] for a caller that knows which squares the other side has `attacked`.
#[inline(always)]
pub fn see_at_least_with(position: &Position, attacked: Bitboard, mv: Move, threshold: i32) -> bool {
    // Leaving an unattacked square cannot open a line to the destination.
    match (attacked & touched_by(mv)).any() {
        true => see_at_least(position, mv, threshold),
        false => immediate_gain(position, mv) >= threshold,
    }
}

/// `surplus` is how far ahead of what it needs the side that captured last is.
#[inline(always)]
fn survives_exchange(position: &Position, mv: Move, mut surplus: i32, mut exposed: PieceKind) -> bool {
    let us = position.side_to_move();
    let mut last = us;
    let mut occupied = position.occupied() - mv.from().map_or(Bitboard::EMPTY, Bitboard::of);
    let (to, sliders) = (mv.to(), position.snipers(us, mv.to()) | position.snipers(!us, mv.to()));
    let steppers = position.step_attackers(us, to) | position.step_attackers(!us, to);
    while surplus < capture_value(exposed) {
        let theirs = position.occupied_by(!last) & occupied;
        let attackers = (steppers & theirs) | unblocked(sliders & theirs, to, occupied);
        if attackers.is_empty() {
            break;
        }
        let cheapest = CHEAPEST_FIRST.iter().find_map(|&gait| (attackers & position.with_gait(gait)).first());
        let Some((from, piece)) = cheapest.and_then(|from| Some((from, position.piece_at(from)?))) else {
            break;
        };
        occupied ^= Bitboard::of(from);
        let guards = position.occupied_by(last) & occupied;
        if piece.kind() == PieceKind::King
            && ((steppers & guards) | unblocked(sliders & guards, to, occupied)).any()
        {
            break;
        }
        surplus = capture_value(exposed) - surplus - 1;
        (exposed, last) = (piece.kind(), !last);
    }
    last == us
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shogi::testing::position;

    #[test]
    fn exchanges_come_to_their_exact_value() {
        for (sfen, mv, value) in [
            ("k8/9/9/4p4/9/9/9/4R4/K8 b -", "5h5d", 180),
            ("k8/9/4g4/4p4/9/9/9/4R4/K8 b -", "5h5d", 180 - 1620),
            ("k8/9/4g4/4p4/4P4/9/9/4L4/K8 b -", "5e5d", 180),
            ("k8/9/4g4/4p4/4P4/9/9/9/K8 b -", "5e5d", 0),
            ("9/9/4k4/9/9/9/9/4L4/K8 w G", "5c4c", 0),
            ("9/9/4k4/9/5P3/9/9/9/K8 b G", "G*4d", 0),
            ("9/9/4k4/9/9/9/9/9/K8 b G", "G*4d", -1080),
            ("k8/9/9/4P4/9/9/9/9/K8 b -", "5d5c+", 450),
        ] {
            let (position, mv) = (position(sfen), mv.parse().unwrap());
            assert!(see_at_least(&position, mv, value), "{sfen}");
            assert!(!see_at_least(&position, mv, value + 1), "{sfen}");
        }
    }
}
