//! Whether one given move is legal, without generating the others.

use super::{Bitboard, Color, Gait, Move, Origin, PieceKind, Position, Square, attacks};

impl PieceKind {
    /// The squares from which this kind still has a move.
    pub const fn living_squares(self, color: Color) -> Bitboard {
        let dead_ranks = match self {
            PieceKind::Pawn | PieceKind::Lance => 1,
            PieceKind::Knight => 2,
            _ => 0,
        };
        Bitboard::far_ranks(color.opponent(), 9 - dead_ranks)
    }
}

impl Position {
    /// Takes any move at all, such as one from a file or from a hash table.
    pub fn is_legal(&self, mv: Move) -> bool {
        let (us, to) = (self.side_to_move(), mv.to());
        match mv.origin() {
            Origin::Hand(kind) => {
                self.hand(us).has(kind)
                    && ((self.check_answers() & kind.living_squares(us)) - self.occupied()).contains(to)
                    && (kind != PieceKind::Pawn || self.may_drop_pawn(to))
            }
            Origin::Board(from) => {
                let Some(piece) = self.piece_at(from).filter(|piece| piece.color() == us) else {
                    return false;
                };
                let zone = Bitboard::promotion_zone(us);
                let promotion_is_right = if mv.promotes() {
                    piece.kind().can_promote() && (zone.contains(from) || zone.contains(to))
                } else {
                    piece.kind().living_squares(us).contains(to)
                };
                promotion_is_right
                    && (attacks::of(piece, from, self.occupied()) - self.occupied_by(us)).contains(to)
                    && self.keeps_king_safe(from, to)
            }
        }
    }

    fn keeps_king_safe(&self, from: Square, to: Square) -> bool {
        let us = self.side_to_move();
        match self.king(us) {
            None => true,
            Some(king) if king == from => !self.is_attacked(!us, to, self.occupied() ^ Bitboard::of(from)),
            Some(king) => {
                self.check_answers().contains(to)
                    && (!self.shields(us).contains(from) || attacks::ray(king, from).contains(to))
            }
        }
    }

    /// Where a piece other than the king may land: anywhere, unless it must answer a check.
    #[inline(always)]
    pub(super) fn check_answers(&self) -> Bitboard {
        match (self.checkers().first(), self.king(self.side_to_move())) {
            (Some(_), _) if self.checkers().has_several() => Bitboard::EMPTY,
            (Some(checker), Some(king)) => attacks::between(king, checker) | self.checkers(),
            _ => Bitboard::ALL,
        }
    }

    fn may_drop_pawn(&self, to: Square) -> bool {
        let us = self.side_to_move();
        let gives_check = self.king(!us).filter(|&king| attacks::pawn(us, to).contains(king));
        (self.movers(us, Gait::Pawn) & Bitboard::file(to.file())).is_empty()
            && !gives_check.is_some_and(|king| self.pawn_drop_mates(to, king))
    }

    /// Whether a pawn dropped on `to`, in front of the enemy `king`, leaves no answer.
    pub(super) fn pawn_drop_mates(&self, to: Square, king: Square) -> bool {
        let us = self.side_to_move();
        let occupied = self.occupied() | Bitboard::of(to);
        let mut flights = (attacks::king(king) - self.occupied_by(!us)).into_iter();
        let mut takers = (self.attackers(!us, to, occupied) - Bitboard::of(king)).into_iter();
        flights.all(|flight| self.is_attacked(us, flight, occupied))
            && takers.all(|taker| self.slide_attackers(us, king, occupied ^ Bitboard::of(taker)).any())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shogi::testing::{position, random_game, random_positions};

    #[test]
    fn the_legal_moves_are_the_generated_ones() {
        let every_move: Vec<Move> = (0..=u16::MAX).filter_map(Move::from_bits).collect();
        let composed = random_game(position("PLN1k4/1N7/P8/P3p4/9/4p4/9/7n1/4K1nlp b RGPrsp"), 5, 100);
        for position in random_positions(5, 6000).iter().step_by(7).chain(composed.positions()) {
            let mut generated = position.legal_moves().to_vec();
            generated.sort();
            let legal: Vec<Move> = every_move.iter().copied().filter(|&mv| position.is_legal(mv)).collect();
            assert_eq!(generated, legal, "{position}");
        }
    }

    #[test]
    fn a_pawn_may_not_be_dropped_to_mate() {
        for (sfen, legal, why) in [
            ("7nk/9/7G1/9/9/9/9/9/9 b P", false, "mate, with one king on the board"),
            ("8k/9/7G1/9/9/9/9/9/9 b P", true, "the king runs"),
            ("7sk/9/7G1/9/9/9/9/9/9 b P", true, "the silver takes"),
            ("R6sk/9/7G1/9/9/9/9/9/9 b P", false, "the silver is pinned"),
            ("7nk/7l1/9/9/9/9/9/9/9 b P", true, "the king takes"),
        ] {
            let (position, drop) = (position(sfen), "P*1b".parse().unwrap());
            assert_eq!(position.is_legal(drop), legal, "{why}");
            assert_eq!(position.legal_moves().contains(&drop), legal, "{why}");
        }
        assert!(
            position("7nk/9/7GP/9/9/9/9/9/9 b -").after("1c1b".parse().unwrap()).legal_moves().is_empty()
        );
    }
}
