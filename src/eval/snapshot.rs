//! What the graph remembers of a position, and how a later one differs from it.

use arrayvec::ArrayVec;

use super::graph::Visitor;
use super::node::{Node, NodeList, NodeSet, Nodes};
use super::squares::{KingView, Label};
use crate::shogi::{AttackMap, Bitboard, Color, Hand, Position, Square};

/// What the graph needs to remember of a position to tell how a later one differs.
#[derive(Clone, Copy, Debug)]
pub struct Snapshot {
    pub(super) nodes: NodeList,
    pub(super) node_set: NodeSet,
    pub(super) labels: [Label; Square::COUNT],
    pub(super) attacks: AttackMap,
    pub(super) kings: [Option<Square>; 2],
    pub(super) hands: [Hand; 2],
}

impl Snapshot {
    /// A board with nothing on it, from which every position can be reached.
    pub(super) fn empty() -> Snapshot {
        Snapshot {
            nodes: NodeList::EMPTY,
            node_set: NodeSet::EMPTY,
            labels: [Label::default(); Square::COUNT],
            attacks: AttackMap::default(),
            kings: [None; 2],
            hands: [Hand::EMPTY; 2],
        }
    }

    pub(super) fn attacks(&self) -> &AttackMap {
        &self.attacks
    }
}

/// What the squares and kings were before a change.
#[derive(Default)]
pub(super) struct Relabelled {
    /// With the old label and the new.
    pub squares: ArrayVec<(Square, Label, Label), { Square::COUNT }>,
    pub kings: [Option<Square>; 2],
}

impl Relabelled {
    /// Reports how the squares differ in `now`, as `owner`'s king sees them.
    #[inline(always)]
    pub fn report(&self, owner: Color, now: &Snapshot, visitor: &mut impl Visitor) {
        let view = |king: Option<Square>| Some(KingView::new(owner, king?));
        if now.kings[owner] == self.kings[owner] {
            let Some(view) = view(now.kings[owner]) else { return };
            let squares = self.squares.iter();
            visitor.squares(owner, squares.clone().map(|&(square, old, _)| view.cell(square, old)), -1);
            visitor.squares(owner, squares.map(|&(square, _, new)| view.cell(square, new)), 1);
            return;
        }
        if !visitor.forget_squares(owner)
            && let Some(view) = view(self.kings[owner])
        {
            let mut labels = now.labels;
            self.squares.iter().for_each(|&(square, old, _)| labels[square.index()] = old);
            visitor.squares(owner, view.cells(&labels), -1);
        }
        if let Some(view) = view(now.kings[owner]) {
            visitor.squares(owner, view.cells(&now.labels), 1);
        }
    }
}

/// Lists the nodes that `position` lacks and those that it adds.
#[inline(always)]
pub(super) fn changed_nodes(
    snapshot: &Snapshot,
    position: &Position,
    touched: Bitboard,
    gone: &mut Nodes,
    come: &mut Nodes,
) {
    for square in touched {
        let (old, new) = (snapshot.labels[square.index()].occupant(), position.piece_at(square));
        if old != new {
            if let Some(piece) = old {
                gone.push(Node::on_board(piece, square));
            }
            if let Some(piece) = new {
                come.push(Node::on_board(piece, square));
            }
        }
    }
    for color in Color::ALL {
        let (mut old, new) = (snapshot.hands[color], position.hand(color));
        while let Some(kind) = old.first_difference(new) {
            if old.count(kind) > new.count(kind) {
                old.remove(kind);
                gone.push(Node::in_hand(color, kind, old.count(kind)));
            } else {
                come.push(Node::in_hand(color, kind, old.count(kind)));
                old.add(kind);
            }
        }
    }
}
