//! Mate in one. Nearly every check is dismissed on bitboards, without being played.

use crate::shogi::{
    AttackMap, Bitboard, CheckSquares, Color, Move, MoveSink, Piece, PieceKind, Position, Square, attacks,
};
use crate::system::cpu::accelerated;

/// A legal move that mates at once, if there is any.
pub fn mate_in_one(position: &Position) -> Option<Move> {
    mate_closing(position, flights(position))
}

/// Where the waiting side's king could step if it were its turn.
#[inline]
pub(super) fn flights(position: &Position) -> Bitboard {
    let us = position.side_to_move();
    let steps = position.king(!us).map_or(Bitboard::EMPTY, attacks::king) - position.occupied_by(!us);
    steps.into_iter().filter(|&step| !position.is_attacked(us, step, position.occupied())).collect()
}

/// [`mate_in_one`] for a caller that has the position's [`flights`].
pub(super) fn mate_closing(position: &Position, flights: Bitboard) -> Option<Move> {
    find(position, position.king(!position.side_to_move())?, flights, Bitboard::ALL)
}

/// Quicker than [`mate_in_one`] for a caller that has the position's attack map. Never wrong, but
/// it can miss a check from a distance that nothing can block, and a mate whose move itself pins
/// the piece that would have captured it.
#[inline(always)]
pub fn mate_in_one_with(position: &Position, map: &AttackMap) -> Option<Move> {
    let us = position.side_to_move();
    let king = position.king(!us)?;
    let (around, attacked) = (attacks::king(king), map[us].at_least_once());
    let flights = around - position.occupied_by(!us) - attacked;
    if position.shields(!us).any() {
        // With a pin or a discovered check in the air, a defended square proves nothing.
        return find(position, king, flights, Bitboard::ALL);
    }
    // The king itself is one defender of each square around it.
    let mut landings = (around & attacked) - map[!us].at_least_twice();
    if flights.is_empty() {
        landings |= attacks::knight(!us, king) - map[!us].at_least_once();
    } else {
        // Leaving a slider's line can close a flight, so a knight on the board may still mate.
        landings |= (attacks::knight(!us, king) & attacked) - map[!us].at_least_once();
    }
    landings = landings - position.occupied_by(us);
    if landings.is_empty() { None } else { find(position, king, flights, landings) }
}

#[inline(never)]
fn find(position: &Position, king: Square, flights: Bitboard, landings: Bitboard) -> Option<Move> {
    accelerated(
        #[inline(always)]
        || {
            let checks = CheckSquares::of(position);
            let mut finder =
                Finder { position, checks, us: position.side_to_move(), king, flights, mate: None };
            position.generate(landings & finder.checks.landings(), &mut finder);
            finder.mate
        },
    )
}

struct Finder<'a> {
    position: &'a Position,
    checks: CheckSquares,
    us: Color,
    king: Square,
    /// Where the king could step if it were its turn. A mate must close every one.
    flights: Bitboard,
    mate: Option<Move>,
}

impl Finder<'_> {
    /// `left` is the square that the check leaves, or empty for a drop.
    #[inline(never)]
    fn try_check(&mut self, mv: Move, landed: PieceKind, left: Bitboard) {
        if self.mate.is_none()
            && !self.is_plainly_answered(mv.to(), landed, left)
            && self.position.after(mv).legal_moves().is_empty()
        {
            self.mate = Some(mv);
        }
    }

    /// Whether the king can step away, or the piece that lands on `to` can be taken.
    #[inline(always)]
    fn is_plainly_answered(&self, to: Square, landed: PieceKind, left: Bitboard) -> bool {
        let (position, us, king) = (self.position, self.us, self.king);
        let occupied = (position.occupied() - left - Bitboard::of(king)) | Bitboard::of(to);
        let is_safe = |square, occupied| (position.attackers(us, square, occupied) - left).is_empty();
        let defenders = position.occupied_by(!us) - Bitboard::of(to);
        let steps = attacks::king(king) - defenders - attacks::of(Piece::new(us, landed), to, occupied);
        let takers = || position.attackers(!us, to, occupied | Bitboard::of(king)) - Bitboard::of(king);
        (steps & self.flights).into_iter().any(|step| is_safe(step, occupied))
            || takers().into_iter().any(|taker| is_safe(king, occupied ^ Bitboard::of(taker)))
            || (steps - self.flights).into_iter().any(|step| is_safe(step, occupied))
    }
}

impl MoveSink for Finder<'_> {
    #[inline(always)]
    fn piece_moves(&mut self, kind: PieceKind, from: Square, plain: Bitboard, promoting: Bitboard) {
        let uncovered = self.checks.uncovered_by(from);
        for to in promoting & (self.checks.direct(kind.promoted()) | uncovered) {
            self.try_check(Move::board(from, to, true), kind.promoted(), Bitboard::of(from));
        }
        for to in plain & (self.checks.direct(kind) | uncovered) {
            self.try_check(Move::board(from, to, false), kind, Bitboard::of(from));
        }
    }

    #[inline(always)]
    fn drops(&mut self, kind: PieceKind, targets: Bitboard) {
        let mut targets = targets & self.checks.direct(kind);
        let occupied = self.position.occupied() ^ Bitboard::of(self.king);
        // A drop opens no line, so the dropped piece must cover every flight by itself.
        for flight in self.flights {
            if targets.is_empty() {
                return;
            }
            targets &= attacks::of(Piece::new(!self.us, kind), flight, occupied);
        }
        for to in targets {
            self.try_check(Move::drop(kind, to), kind, Bitboard::EMPTY);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shogi::testing::random_positions;

    #[test]
    fn agrees_with_playing_every_check() {
        let (mut mates, mut found_with_map) = (0, 0);
        for position in random_positions(61, 60_000) {
            let is_mate = |&mv: &Move| position.after(mv).legal_moves().is_empty();
            let expected: Vec<Move> = position.checking_moves().into_iter().filter(is_mate).collect();
            let (exact, quick) =
                (mate_in_one(&position), mate_in_one_with(&position, &position.attack_map()));
            assert_eq!(exact.is_some(), !expected.is_empty(), "{position}");
            assert!(exact.iter().chain(&quick).all(|mv| expected.contains(mv)), "{position}");
            mates += usize::from(exact.is_some());
            found_with_map += usize::from(quick.is_some());
        }
        assert!(mates > 500 && found_with_map * 100 > mates * 90, "{found_with_map} of {mates}");
    }
}
