//! The two ways to count a mate, and what the books' way needs to know of a position.
//! docs/mate.md defines a futile interposition.

use std::fmt;

use crate::shogi::{Bitboard, Hand, Move, MoveList, PieceKind, Position, Square, attacks};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Convention {
    /// Every legal move is a defence, and the hands are the whole truth.
    #[default]
    Strict,
    /// As in problem books: futile interpositions do not count.
    Book,
}

impl Convention {
    pub const ALL: [Convention; 2] = [Convention::Strict, Convention::Book];

    /// The problem that `diagram` stands for, if that is not the diagram itself: books leave out
    /// the attacker's king, and with it the defender's hand, which holds all the other pieces.
    pub fn completed(self, diagram: &Position) -> Option<Position> {
        let attacker = diagram.side_to_move();
        if self == Convention::Strict
            || diagram.king(attacker).is_some()
            || !diagram.hand(!attacker).is_empty()
        {
            return None;
        }
        let mut setup = diagram.setup();
        setup.hands[!attacker] = PieceKind::IN_HAND.map(|kind| kind.in_set() - setup.in_play(kind) as u8);
        setup.validate().ok().filter(|problem| problem != diagram)
    }
}

impl fmt::Display for Convention {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Convention::Strict => "strict",
            Convention::Book => "book",
        })
    }
}

/// The squares on which the side to move could block a check. An evasion that ends on one is an
/// interposition, since the king cannot go there.
#[inline]
pub(super) fn gap(position: &Position) -> Bitboard {
    match (position.king(position.side_to_move()), position.checkers().first()) {
        (Some(king), Some(checker)) if !position.checkers().has_several() => attacks::between(king, checker),
        _ => Bitboard::EMPTY,
    }
}

/// Whether a check has no answer but interpositions.
pub(super) fn can_only_interpose(position: &Position) -> bool {
    let mut others = MoveList::new();
    position.generate(!gap(position), &mut others);
    others.is_empty()
}

/// The moves that take the piece interposed on `square`, and check from there. Each leaves a
/// shorter gap, so a run of futile interpositions ends.
pub(super) fn checking_captures(position: &Position, square: Square) -> Vec<Move> {
    let mut captures = MoveList::new();
    position.generate(Bitboard::of(square), &mut captures);
    captures.into_iter().filter(|&capture| position.after(capture).checkers().contains(square)).collect()
}

/// Plays a capture that gains nothing: the piece goes to the defender's hand.
pub(super) fn capture_and_return(position: &mut Position, capture: Move) {
    let taken = position.piece_at(capture.to()).expect("a capture takes a piece");
    position.play(capture);
    position.receive(taken.kind().unpromoted());
}

/// What the attacker may be left with after `interposition`, if it is to gain nothing by it.
pub(super) fn exchanges(position: &Position, interposition: Move) -> impl Iterator<Item = Position> + use<> {
    let blocked = position.after(interposition);
    checking_captures(&blocked, interposition.to()).into_iter().map(move |capture| {
        let mut next = blocked.clone();
        capture_and_return(&mut next, capture);
        next
    })
}

/// Whether `line` has an interposition whose piece the attacker takes and never needs.
pub(super) fn wastes_an_interposition(root: &Position, line: &[Move]) -> bool {
    let (attacker, mut position, mut interposed) = (root.side_to_move(), root.clone(), None);
    let mut unused = Hand::EMPTY;
    for &mv in line {
        if let Some(taken) = position.piece_at(mv.to()).filter(|_| interposed == Some(mv.to())) {
            unused.add(taken.kind().unpromoted());
        }
        interposed =
            Some(mv.to()).filter(|&to| position.side_to_move() != attacker && gap(&position).contains(to));
        position.play(mv);
        unused = unused.intersection(position.hand(attacker));
    }
    !unused.is_empty()
}

pub(super) fn has_an_interposition(root: &Position, line: &[Move]) -> bool {
    let mut position = root.clone();
    line.iter().any(|&mv| {
        let interposes = position.side_to_move() != root.side_to_move() && gap(&position).contains(mv.to());
        position.play(mv);
        interposes
    })
}
