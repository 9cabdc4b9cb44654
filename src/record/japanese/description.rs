//! A move as words describe it, and which move on the board that is.

use std::cmp::Ordering;

use crate::record::Cause;
use crate::shogi::{Bitboard, Color, Move, PieceKind, Position, Square};

/// Where a piece comes from, seen from the mover's seat.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
    /// From directly behind.
    Straight,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    Forward,
    Sideways,
    Backward,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Description {
    pub mover: Option<Color>,
    /// `None` for the destination of the previous move.
    pub to: Option<Square>,
    /// Before the move.
    pub kind: PieceKind,
    pub from: Option<Square>,
    pub side: Option<Side>,
    pub motion: Option<Motion>,
    /// `None` if nothing is said, which declines.
    pub promotes: Option<bool>,
    pub says_drop: bool,
}

impl Description {
    pub fn new(to: Option<Square>, kind: PieceKind) -> Description {
        Description {
            mover: None,
            to,
            kind,
            from: None,
            side: None,
            motion: None,
            promotes: None,
            says_drop: false,
        }
    }

    /// The fewest words that tell a legal move from the others. Pinned pieces count as rivals.
    pub fn of(position: &Position, mv: Move, previous: Option<Move>) -> Description {
        let (us, to, kind) = (position.side_to_move(), mv.to(), position.moved_piece(mv).kind());
        let written_to = (previous.map(Move::to) != Some(to)).then_some(to);
        let mut description = Description { mover: Some(us), ..Description::new(written_to, kind) };
        let approach = Approach::new(position, kind, to);
        match mv.from() {
            None => description.says_drop = approach.origins.any(),
            Some(from) => {
                let zone = Bitboard::promotion_zone(us);
                let may_promote = kind.can_promote() && (zone.contains(from) || zone.contains(to));
                description.promotes = may_promote.then_some(mv.promotes());
                (description.side, description.motion) = approach.words_for(from);
            }
        }
        description
    }

    /// The one move that fits; it may still be illegal. `text` is for the error.
    pub fn resolve(&self, position: &Position, previous: Option<Move>, text: &str) -> Result<Move, Cause> {
        let to = self.to.or(previous.map(Move::to)).ok_or_else(|| Cause::UnreadableMove(text.into()))?;
        let promotes = self.promotes == Some(true);
        let drop =
            || (PieceKind::IN_HAND.contains(&self.kind) && !promotes).then(|| Move::drop(self.kind, to));
        let found = match self.from {
            Some(from) => position
                .piece_at(from)
                .filter(|piece| piece.kind() == self.kind && !self.says_drop)
                .map(|_| Move::board(from, to, promotes)),
            None if self.says_drop => drop(),
            None => {
                let origins = Approach::new(position, self.kind, to).fitting(self.side, self.motion);
                let moves = || origins.into_iter().map(|from| Move::board(from, to, promotes));
                let mut legal = moves().filter(|&mv| position.is_legal(mv));
                let (first, second) = (legal.next(), legal.next());
                if second.is_some() {
                    return Err(Cause::AmbiguousMove(text.into()));
                }
                let is_plain = (self.side, self.motion, self.promotes) == (None, None, None);
                let drop = drop().filter(|_| is_plain);
                // A piece that may not move is still the likeliest to be meant.
                first.or(drop.filter(|&mv| position.is_legal(mv))).or(moves().next()).or(drop)
            }
        };
        found.ok_or_else(|| Cause::IllegalMove(text.into()))
    }
}

/// The mover's pieces of one kind that reach one square.
struct Approach {
    us: Color,
    kind: PieceKind,
    to: Square,
    origins: Bitboard,
}

impl Approach {
    fn new(position: &Position, kind: PieceKind, to: Square) -> Approach {
        let us = position.side_to_move();
        Approach {
            us,
            kind,
            to,
            origins: position.pieces(us, kind) & position.attackers(us, to, position.occupied()),
        }
    }

    fn motion(&self, from: Square) -> Motion {
        match from.rank_for(self.us).cmp(&self.to.rank_for(self.us)) {
            Ordering::Greater => Motion::Forward,
            Ordering::Equal => Motion::Sideways,
            Ordering::Less => Motion::Backward,
        }
    }

    fn leftness(&self, square: Square) -> u8 {
        square.seen_by(self.us).file()
    }

    /// Horses and dragons are left or right of each other; other pieces, of the destination.
    fn is_on(&self, side: Side, from: Square, rivals: Bitboard) -> bool {
        let beyond = if side == Side::Left { Ordering::Greater } else { Ordering::Less };
        let is_beyond = |other| self.leftness(from).cmp(&self.leftness(other)) == beyond;
        match side {
            Side::Straight => from.file() == self.to.file() && self.motion(from) == Motion::Forward,
            _ if matches!(self.kind, PieceKind::Horse | PieceKind::Dragon) => {
                (rivals - Bitboard::of(from)).into_iter().all(is_beyond)
            }
            _ => is_beyond(self.to),
        }
    }

    fn fitting(&self, side: Option<Side>, motion: Option<Motion>) -> Bitboard {
        let moving: Bitboard = self
            .origins
            .into_iter()
            .filter(|&from| motion.is_none_or(|motion| self.motion(from) == motion))
            .collect();
        moving.into_iter().filter(|&from| side.is_none_or(|side| self.is_on(side, from, moving))).collect()
    }

    fn words_for(&self, from: Square) -> (Option<Side>, Option<Motion>) {
        let motion = Some(self.motion(from));
        let [left, right, straight] = [Side::Left, Side::Right, Side::Straight].map(Some);
        [(None, None), (None, motion), (left, None), (right, None), (straight, None), (left, motion)]
            .into_iter()
            .find(|&(side, motion)| self.fitting(side, motion) == Bitboard::of(from))
            .unwrap_or((right, motion))
    }
}
