//! What the walk over a position reports its patterns to.

use super::node::{Node, NodeList};
use crate::eval::PathKey;
use crate::eval::families::king_paths::Gates;
use crate::eval::families::king_ring::Ring;
use crate::eval::families::squares::{Cell, Change, KingView};
use crate::shogi::{Color, Square};

/// The amount that stands for one whole weight.
pub(in crate::eval) const WHOLE: i32 = 256;

/// Receives the patterns that are carried from one position to the next. `sign` is 1 for one that appears and -1 for one that goes.
pub(in crate::eval) trait Visitor {
    /// The pairs of `node` with each of `others`.
    fn pairs(&mut self, node: Node, others: &[Node], sign: i32);

    /// The pairs of `gone` with each of `others` go, and those of `come` appear.
    fn replace_pairs(&mut self, gone: Node, come: Node, others: &NodeList) {
        self.pairs(gone, others, -1);
        self.pairs(come, others, 1);
    }

    /// Warns that the pairs of `node` with `others`, and its placements, will soon be reported.
    fn expect_node(&mut self, _node: Node, _others: &[Node], _kings: [Option<Square>; 2]) {}

    /// Likewise.
    fn expect_square(&mut self, _cell: Cell) {}

    /// Labelled squares as `owner`'s king sees them.
    fn squares(&mut self, owner: Color, cells: impl Iterator<Item = Cell>, sign: i32);

    /// The squares of `changes` go with their old labels and appear with their new ones.
    fn replace_squares(&mut self, owner: Color, king: Square, changes: &[Change]) {
        let view = KingView::new(owner, king);
        self.squares(owner, changes.iter().map(|change| view.cell(change.square, change.old)), -1);
        self.squares(owner, changes.iter().map(|change| view.cell(change.square, change.new)), 1);
    }

    /// Pieces as `owner`'s king sees them, for the network.
    fn placements(&mut self, owner: Color, king: Square, nodes: &[Node], sign: i32);

    /// Takes back every square and placement of `owner`'s king, which has moved, if that needs no list of them.
    fn forget_squares(&mut self, _owner: Color) -> bool {
        false
    }

    /// The weight at `index` counts for Black, `amount / WHOLE` times.
    fn weight(&mut self, index: usize, amount: i32);

    /// Announces a hashed pattern, whose weight follows.
    fn hashed(&mut self, _key: PathKey, _nodes: usize) {}
}

/// Receives the patterns that are looked up afresh in each position.
pub(in crate::eval) trait FreshVisitor {
    /// What the rows of each king's paths are multiplied by.
    fn gates(&mut self, amounts: [Gates; 2]);

    /// The patterns of the ring around `owner`'s king with what the enemy holds.
    fn ring(&mut self, owner: Color, ring: &Ring);

    /// As [`Visitor::weight`].
    fn scaled(&mut self, index: usize, amount: i32);
}
