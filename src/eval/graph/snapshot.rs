//! What the graph remembers of a position, and how a later one differs from it.

use arrayvec::ArrayVec;

use super::node::{Node, NodeList, NodeSet, NodeSketch, Nodes};
use super::visitor::Visitor;
use crate::eval::families::label::Label;
use crate::eval::families::squares::{Change, KingView};
use crate::shogi::{AttackMap, Bitboard, Color, Hand, Piece, Position, Square};

/// What the graph needs to remember of a position to tell how a later one differs.
#[derive(Clone, Copy, Debug)]
pub struct Snapshot {
    pub(in crate::eval) nodes: NodeList,
    pub(in crate::eval) node_set: NodeSet,
    /// The nodes that have been on a long path. Any other can go without a walk.
    pub(in crate::eval) on_paths: NodeSketch,
    pub(in crate::eval) labels: [Label; Square::COUNT],
    pub(in crate::eval) attacks: AttackMap,
    pub(in crate::eval) kings: [Option<Square>; 2],
    pub(in crate::eval) hands: [Hand; 2],
}

impl Snapshot {
    /// A board with nothing on it, from which every position can be reached.
    pub fn empty() -> Snapshot {
        Snapshot {
            nodes: NodeList::EMPTY,
            node_set: NodeSet::EMPTY,
            on_paths: NodeSketch::default(),
            labels: [Label::default(); Square::COUNT],
            attacks: AttackMap::default(),
            kings: [None; 2],
            hands: [Hand::EMPTY; 2],
        }
    }

    pub(in crate::eval) fn attacks(&self) -> &AttackMap {
        &self.attacks
    }
}

/// What the squares and kings were before a change.
#[derive(Default)]
pub(in crate::eval) struct Relabelled {
    pub squares: ArrayVec<Change, { Square::COUNT }>,
    pub kings: [Option<Square>; 2],
}

impl Relabelled {
    /// Reports how the squares and pieces differ in `now`, as `owner`'s king sees them.
    #[inline(always)]
    pub fn report(
        &self,
        owner: Color,
        now: &Snapshot,
        (gone, come): (&[Node], &[Node]),
        visitor: &mut impl Visitor,
    ) {
        let has_moved = now.kings[owner] != self.kings[owner];
        if let Some(king) = self.kings[owner]
            && !(has_moved && visitor.forget_squares(owner))
        {
            visitor.placements(owner, king, gone, -1);
            visitor.placements(owner, king, come, 1);
            if !has_moved {
                return visitor.replace_squares(owner, king, &self.squares);
            }
            let mut labels = now.labels;
            self.squares.iter().for_each(|change| labels[change.square.index()] = change.old);
            visitor.squares(owner, KingView::new(owner, king).cells(&labels), -1);
            visitor.placements(owner, king, &now.nodes, -1);
        }
        if let Some(king) = now.kings[owner] {
            visitor.squares(owner, KingView::new(owner, king).cells(&now.labels), 1);
            visitor.placements(owner, king, &now.nodes, 1);
        }
    }
}

/// Lists the nodes that `position` lacks and those that it adds.
/// `counted` gets the piece of each, with -1 or 1.
#[inline(always)]
pub(in crate::eval) fn changed_nodes(
    snapshot: &mut Snapshot,
    position: &Position,
    touched: Bitboard,
    (gone, come): (&mut Nodes, &mut Nodes),
    mut counted: impl FnMut(Piece, i32),
) {
    for square in touched {
        let (old, new) = (snapshot.labels[square.index()].occupant(), position.piece_at(square));
        if old != new {
            if let Some(piece) = old {
                gone.push(Node::on_board(piece, square));
                counted(piece, -1);
            }
            if let Some(piece) = new {
                come.push(Node::on_board(piece, square));
                counted(piece, 1);
            }
        }
    }
    Hand::differences(
        snapshot.hands,
        [position.hand(Color::Black), position.hand(Color::White)],
        #[inline(always)]
        |piece, nth, sign| {
            (if sign < 0 { &mut *gone } else { &mut *come }).push(Node::in_hand(
                piece.color(),
                piece.kind(),
                nth,
            ));
            counted(piece, sign);
        },
    );
}
