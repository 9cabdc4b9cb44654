//! The two king families of Yano et al.'s adaptive learning, which count in proportion to the
//! game's progress. Its two pair families are in `pairs`.

use super::pairs::OFFSETS;
use super::squares::KING_SQUARES;
use crate::eval::graph::node::{Node, Place};
use crate::eval::{AddedFamily, Family};
use crate::shogi::{Color, Piece, Square};

pub(in crate::eval) const KING_RELATIVE_CLASSES: usize = Piece::COUNT * OFFSETS;
pub(in crate::eval) const KING_ABSOLUTE_CLASSES: usize = KING_SQUARES * Node::COUNT;

/// The index of the weight of `node` with `owner`'s king, if `family` has one.
pub(in crate::eval) fn king_weight(
    family: AddedFamily,
    owner: Color,
    king: Square,
    node: Node,
) -> Option<usize> {
    let (king, images) = (king.seen_by(owner), node.images());
    let (seen, mirrored) = (images[2 * owner.index()], images[2 * owner.index() + 1]);
    let class = match (family, seen.place()) {
        (AddedFamily::KingRelative, Place::Board(square)) => {
            let offset = (8 + square.rank() - king.rank()) * 9 + square.file().abs_diff(king.file());
            seen.piece().index() * OFFSETS + usize::from(offset)
        }
        (AddedFamily::KingAbsolute, _) => {
            let (king, node) = (king, seen).min((king.mirrored(), mirrored));
            king.index() * Node::COUNT + node.index()
        }
        _ => return None,
    };
    Some(Family::Added(family).start() + class)
}
