//! Generating tactical moves, and a list that gives moves out by priority.

use arrayvec::ArrayVec;

use crate::policy::{is_tactical, sensible_moves};
use crate::shogi::{Bitboard, Gait, MAX_MOVES, Move, MoveList, Piece, PieceKind, Position, attacks};
use crate::shogi::{capture_value, immediate_gain};
use crate::system::cpu::accelerated;

/// The sensible captures of `victims`, out of check. Few pieces can be taken, so looking back from
/// them is quicker than going through the mover's pieces.
#[inline(always)]
fn captures(position: &Position, victims: Bitboard, moves: &mut MoveList) {
    let (us, occupied) = (position.side_to_move(), position.occupied());
    let (zone, pinned, king) = (Bitboard::promotion_zone(us), position.shields(us), position.king(us));
    for to in victims {
        for from in position.attackers(us, to, occupied) {
            let is_legal = match king {
                Some(king) if king == from => !position.is_attacked(!us, to, occupied),
                Some(king) => !pinned.contains(from) || attacks::ray(king, from).contains(to),
                None => true,
            };
            let Some(kind) = position.piece_at(from).filter(|_| is_legal).map(Piece::kind) else { continue };
            let promotes = kind.can_promote() && (zone.contains(from) || zone.contains(to));
            moves.push(Move::board(from, to, promotes));
            let may_decline = match kind {
                PieceKind::Silver => true,
                PieceKind::Lance | PieceKind::Knight => !Bitboard::far_ranks(us, 2).contains(to),
                _ => false,
            };
            if promotes && may_decline {
                moves.push(Move::board(from, to, false));
            }
        }
    }
}

#[inline(always)]
fn tactical_moves(position: &Position, victims: Bitboard, targets: Bitboard, moves: &mut MoveList) {
    let us = position.side_to_move();
    if (victims & targets).any() {
        accelerated(
            #[inline(always)]
            || captures(position, victims & targets, moves),
        );
    }
    let promotions = (position.movers(us, Gait::Pawn).advanced(us) & Bitboard::promotion_zone(us) & targets)
        - position.occupied();
    for (from, to) in promotions.advanced(!us).into_iter().zip(promotions) {
        moves.extend(Some(Move::board(from, to, true)).filter(|&mv| position.is_legal(mv)));
    }
}

/// Moves with priorities. Most nodes want only the first few, so nothing is sorted.
#[derive(Default)]
pub struct Queue {
    /// Each is a priority above the bits of its move, so no two are equal.
    keys: ArrayVec<u32, MAX_MOVES>,
    taken: usize,
    /// The key taken last. The next is the largest below it.
    ceiling: u32,
}

const MOVE_BITS: u32 = 15;
/// Priorities are kept in steps of eight, and within this either way.
const PRIORITY_LIMIT: i32 = (1 << 19) - 1;

impl Queue {
    pub fn clear(&mut self) {
        self.keys.clear();
        (self.taken, self.ceiling) = (0, 0);
    }

    #[inline(always)]
    pub fn push(&mut self, mv: Move, priority: i32) {
        debug_assert!(priority.abs() <= PRIORITY_LIMIT);
        let step = (priority + PRIORITY_LIMIT) as u32 / 8;
        self.keys.push((step << MOVE_BITS) + u32::from(mv.bits()) % (1 << MOVE_BITS));
    }

    /// The moves of a quiescence node: answers to a check, or else tactical moves to `targets`.
    /// Only enemy pieces among `victims` are captured. `bonus` can leave a move out.
    #[inline(always)]
    pub fn fill_forcing(
        &mut self,
        position: &Position,
        victims: Bitboard,
        targets: Bitboard,
        mut bonus: impl FnMut(Move) -> Option<i32>,
    ) {
        const TACTICAL_FIRST: i32 = 1 << 17;
        let mut moves = MoveList::new();
        match position.in_check() {
            true => sensible_moves(position, Bitboard::ALL, &mut moves),
            false => tactical_moves(
                position,
                victims & position.occupied_by(!position.side_to_move()),
                targets,
                &mut moves,
            ),
        }
        self.clear();
        for &mv in &moves {
            let Some(bonus) = bonus(mv) else { continue };
            let gain =
                if is_tactical(position, mv) { TACTICAL_FIRST + 8 * immediate_gain(position, mv) } else { 0 };
            self.push(mv, gain - capture_value(position.moved_piece(mv).kind()) + bonus);
        }
    }

    /// Every sensible move, by what it gains at once.
    pub fn fill_all(&mut self, position: &Position) {
        let mut moves = MoveList::new();
        sensible_moves(position, Bitboard::ALL, &mut moves);
        self.clear();
        moves.iter().for_each(|&mv| self.push(mv, immediate_gain(position, mv)));
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<Move> {
        if self.taken == self.keys.len() {
            return None;
        }
        // Keys below the ceiling wrap round to above all others, so one maximum finds the next.
        let ceiling = self.ceiling;
        let best = self.keys.iter().fold(0, |best: u32, key| best.max(key.wrapping_sub(ceiling)));
        (self.taken, self.ceiling) = (self.taken + 1, best.wrapping_add(ceiling));
        Move::from_bits(self.ceiling as u16 | 1 << MOVE_BITS)
    }
}
