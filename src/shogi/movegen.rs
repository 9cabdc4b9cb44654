//! Legal move generation. Moves come out as sets of destinations, so that a caller can count
//! or filter them without listing them.

use arrayvec::ArrayVec;

use super::{Bitboard, Color, Gait, Move, PieceKind, Position, Square, attacks};

/// No position has more than 593 legal moves.
pub const MAX_MOVES: usize = 600;

pub type MoveList = ArrayVec<Move, MAX_MOVES>;

/// Receives legal moves. `plain` and `promoting` are destinations without and with promotion.
pub trait MoveSink {
    /// Every kind that has only the gold's gait is reported as `Gold`.
    fn piece_moves(&mut self, kind: PieceKind, from: Square, plain: Bitboard, promoting: Bitboard);

    fn drops(&mut self, kind: PieceKind, targets: Bitboard);

    #[inline(always)]
    fn pawn_pushes(&mut self, color: Color, plain: Bitboard, promoting: Bitboard) {
        for from in (plain | promoting).advanced(!color) {
            let to = attacks::pawn(color, from);
            self.piece_moves(PieceKind::Pawn, from, plain & to, promoting & to);
        }
    }
}

impl MoveSink for MoveList {
    #[inline(always)]
    fn piece_moves(&mut self, _: PieceKind, from: Square, plain: Bitboard, promoting: Bitboard) {
        for to in promoting {
            self.push(Move::board(from, to, true));
        }
        for to in plain {
            self.push(Move::board(from, to, false));
        }
    }

    #[inline(always)]
    fn drops(&mut self, kind: PieceKind, targets: Bitboard) {
        for to in targets {
            self.push(Move::drop(kind, to));
        }
    }

    #[inline(always)]
    fn pawn_pushes(&mut self, color: Color, plain: Bitboard, promoting: Bitboard) {
        let behind = |to: Square| Square::from_index(to.index().wrapping_add_signed(color.sign() as isize));
        for to in promoting {
            self.push(Move::board(behind(to), to, true));
        }
        for to in plain {
            self.push(Move::board(behind(to), to, false));
        }
    }
}

impl Position {
    pub fn legal_moves(&self) -> MoveList {
        let mut moves = MoveList::new();
        self.generate(Bitboard::ALL, &mut moves);
        moves
    }

    /// Gives `sink` every legal move that ends on one of `targets`.
    #[inline(always)]
    pub fn generate(&self, targets: Bitboard, sink: &mut impl MoveSink) {
        // Two copies, each with its colour's masks and shifts as constants.
        match self.side_to_move() {
            Color::Black => self.generate_for(Color::Black, targets, sink),
            Color::White => self.generate_for(Color::White, targets, sink),
        }
    }

    #[inline(always)]
    fn generate_for(&self, us: Color, targets: Bitboard, sink: &mut impl MoveSink) {
        let targets = targets - self.occupied_by(us);
        let answers = targets & self.check_answers();
        if answers.any() {
            self.generate_piece_moves(us, answers, sink);
            self.generate_drops(us, answers - self.occupied(), sink);
        }
        if let Some(king) = self.king(us) {
            let occupied = self.occupied() ^ Bitboard::of(king);
            let mut safe = attacks::king(king) & targets;
            for to in safe {
                if self.is_attacked(!us, to, occupied) {
                    safe ^= Bitboard::of(to);
                }
            }
            sink.piece_moves(PieceKind::King, king, safe, Bitboard::EMPTY);
        }
    }

    #[inline(always)]
    fn generate_piece_moves(&self, us: Color, targets: Bitboard, sink: &mut impl MoveSink) {
        use PieceKind::*;
        let (occupied, zone) = (self.occupied(), Bitboard::promotion_zone(us));
        let pinned = self.shields(us);
        let allowed = |from: Square| match self.king(us) {
            Some(king) if pinned.contains(from) => targets & attacks::ray(king, from),
            _ => targets,
        };

        let king_file = self.king(us).map_or(Bitboard::EMPTY, |king| Bitboard::file(king.file()));
        let pushes = (self.movers(us, Gait::Pawn) - (pinned - king_file)).advanced(us) & targets;
        sink.pawn_pushes(us, pushes & Pawn.living_squares(us), pushes & zone);

        // A macro, so that each kind gets its own loop with its rules folded in.
        macro_rules! each {
            ($kind:expr, $pieces:expr, |$from:ident| $attacks:expr) => {
                for $from in $pieces {
                    let reach = $attacks & allowed($from);
                    let promoting = match $kind {
                        Lance | Knight => reach & zone,
                        Silver | Bishop | Rook => {
                            if zone.contains($from) {
                                reach
                            } else {
                                reach & zone
                            }
                        }
                        _ => Bitboard::EMPTY,
                    };
                    sink.piece_moves($kind, $from, reach & $kind.living_squares(us), promoting);
                }
            };
        }
        each!(Lance, self.movers(us, Gait::Lance), |from| attacks::lance(us, from, occupied));
        each!(Knight, self.movers(us, Gait::Knight), |from| attacks::knight(us, from));
        each!(Silver, self.movers(us, Gait::Silver), |from| attacks::silver(us, from));
        each!(Gold, self.movers(us, Gait::Gold), |from| attacks::gold(us, from));
        each!(Bishop, self.pieces(us, Bishop), |from| attacks::bishop(from, occupied));
        each!(Rook, self.pieces(us, Rook), |from| attacks::rook(from, occupied));
        each!(Horse, self.pieces(us, Horse), |from| attacks::bishop(from, occupied) | attacks::king(from));
        each!(Dragon, self.pieces(us, Dragon), |from| attacks::rook(from, occupied) | attacks::king(from));
    }

    #[inline(always)]
    fn generate_drops(&self, us: Color, empty: Bitboard, sink: &mut impl MoveSink) {
        let hand = self.hand(us);
        if hand.is_empty() || empty.is_empty() {
            return;
        }
        if hand.has(PieceKind::Pawn) {
            let mut targets =
                (empty & PieceKind::Pawn.living_squares(us)) - self.movers(us, Gait::Pawn).whole_files();
            if let Some(king) = self.king(!us)
                && let Some(to) = (attacks::pawn(!us, king) & targets).first()
                && self.pawn_drop_mates(to, king)
            {
                targets ^= Bitboard::of(to);
            }
            sink.drops(PieceKind::Pawn, targets);
        }
        for &kind in &PieceKind::IN_HAND[1..] {
            if hand.has(kind) {
                sink.drops(kind, empty & kind.living_squares(us));
            }
        }
    }
}
