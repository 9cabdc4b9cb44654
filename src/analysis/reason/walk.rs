//! A line with all its positions.

use crate::shogi::{Bitboard, Color, Move, Piece, Position, Square, attacks};

/// The moves of even index are those of the side that made the mistake.
pub struct Walk {
    pub moves: Vec<Move>,
    /// Before each move, and after the last.
    pub positions: Vec<Position>,
}

/// Whose moves of a line are meant.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Party {
    Mover,
    Opponent,
}

impl Walk {
    pub fn new(start: &Position, moves: &[Move]) -> Walk {
        let mut positions = vec![start.clone()];
        for &mv in moves {
            positions.push(positions[positions.len() - 1].after(mv));
        }
        Walk { moves: moves.to_vec(), positions }
    }

    pub fn end(&self) -> &Position {
        &self.positions[self.moves.len()]
    }

    pub fn color(&self, party: Party) -> Color {
        let mover = self.positions[0].side_to_move();
        if party == Party::Mover { mover } else { !mover }
    }

    pub fn plies_of(&self, party: Party) -> impl Iterator<Item = usize> + Clone + use<> {
        (party as usize..self.moves.len()).step_by(2)
    }

    /// As it was before the move.
    pub fn piece(&self, ply: usize) -> Piece {
        self.positions[ply].moved_piece(self.moves[ply])
    }

    pub fn victim(&self, ply: usize) -> Option<Piece> {
        self.positions[ply].piece_at(self.moves.get(ply)?.to())
    }

    /// What the piece attacks from where it lands.
    pub fn reach(&self, ply: usize) -> Bitboard {
        reach(&self.positions[ply + 1], self.moves[ply].to())
    }

    pub fn checks(&self, ply: usize) -> bool {
        self.positions[ply + 1].in_check()
    }

    /// Whether the piece is taken by the next move.
    pub fn is_sacrifice(&self, ply: usize) -> bool {
        self.moves.get(ply + 1).is_some_and(|reply| reply.to() == self.moves[ply].to())
    }

    /// The later moves of the piece that moves at `ply`, and where it ends unless it is taken.
    pub fn career(&self, ply: usize) -> (Vec<usize>, Option<Square>) {
        let (mut square, mut plies) = (self.moves[ply].to(), Vec::new());
        for (later, mv) in self.moves.iter().enumerate().skip(ply + 1) {
            if mv.to() == square {
                return (plies, None);
            }
            if mv.from() == Some(square) {
                square = mv.to();
                plies.push(later);
            }
        }
        (plies, Some(square))
    }
}

/// What the piece on `square` attacks.
pub fn reach(position: &Position, square: Square) -> Bitboard {
    position.piece_at(square).map_or(Bitboard::EMPTY, |piece| attacks::of(piece, square, position.occupied()))
}

pub fn is_near_king(position: &Position, color: Color, square: Square) -> bool {
    position.king(color).is_some_and(|king| king.distance(square) <= 2)
}
