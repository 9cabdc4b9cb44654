//! Two-node paths, and the classes through which they share weights.
//!
//! Pairs that are mirror images, or the same but for the colours, are in one class.

use std::sync::LazyLock;

use super::node::{Node, Place};
use super::{AddedFamily, Family};
use crate::shogi::{Color, Piece, PieceKind, Square};

/// Black's nodes on files 1 to 5 or in hand: every node has one of them among its images.
pub(super) const ANCHORS: usize = PieceKind::COUNT * 45 + 38;
/// The kinds on the board and in hand.
const SORTS: usize = PieceKind::COUNT + PieceKind::IN_HAND.len();
/// File distances by rank offsets.
pub(super) const OFFSETS: usize = 9 * 17;
/// Pieces in hand beyond this many are alike in the relative classes.
const TOLD_APART_IN_HAND: u8 = 4;

pub(super) const ABSOLUTE_CLASSES: usize = ANCHORS * Node::COUNT;
pub(super) const RELATIVE_CLASSES: usize = SORTS * 2 * SORTS * OFFSETS;
pub(super) const ADJACENT_CLASSES: usize = ANCHORS * 9 * Piece::COUNT;

/// A pair's class, and how the class's weight counts for Black.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tied {
    pub class: usize,
    /// 0 for a pair that is its own colour-swapped image, which can favour neither side.
    pub sign: i32,
}

impl Tied {
    pub const ABSOLUTE_CLASSES: usize = ABSOLUTE_CLASSES;

    #[inline(always)]
    fn lesser(as_it_is: u32, swapped: u32) -> Tied {
        Tied { class: as_it_is.min(swapped) as usize, sign: swapped.cmp(&as_it_is) as i32 }
    }

    /// The class of two nodes on their squares.
    pub fn absolute(a: Node, b: Node) -> Tied {
        let traits = &*TRAITS;
        traits[a.index()].absolute(&traits[b.index()])
    }
}

/// What the classes need to know of a node, worked out once.
#[derive(Clone, Copy)]
pub(super) struct Traits {
    /// The node's images, renumbered so that anchors come first.
    numbers: [u16; 4],
    /// Kind and colour, as they are and with the colours swapped.
    sorts: [u8; 2],
    on_board: bool,
    /// For a piece in hand, its capped number.
    file: u8,
    rank: u8,
}

pub(super) static TRAITS: LazyLock<Vec<Traits>> = LazyLock::new(|| {
    let is_anchor = |node: &Node| {
        node.piece().color() == Color::Black
            && !matches!(node.place(), Place::Board(square) if square.file() > 4)
    };
    let mut numbers = [0; Node::COUNT];
    for (number, node) in
        (0..).zip(Node::all().filter(is_anchor).chain(Node::all().filter(|node| !is_anchor(node))))
    {
        numbers[node.index()] = number;
    }
    let traits = |node: Node| {
        let piece = node.piece();
        let (on_board, file, rank) = match node.place() {
            Place::Board(square) => (true, square.file(), square.rank()),
            Place::Hand(nth) => (false, nth.min(TOLD_APART_IN_HAND - 1), 0),
        };
        let sort = piece.kind().index() + if on_board { 0 } else { PieceKind::COUNT };
        let sorts = [piece.color(), !piece.color()].map(|color| (color.index() * SORTS + sort) as u8);
        Traits { numbers: node.images().map(|image| numbers[image.index()]), sorts, on_board, file, rank }
    };
    Node::all().map(traits).collect()
});

impl Traits {
    #[inline(always)]
    fn absolute(&self, other: &Traits) -> Tied {
        let class = |image: usize| {
            let (a, b) = (u32::from(self.numbers[image]), u32::from(other.numbers[image]));
            a.min(b) * Node::COUNT as u32 + a.max(b)
        };
        Tied::lesser(class(0).min(class(1)), class(2).min(class(3)))
    }

    /// The class of two kinds at a file distance and rank offset, wherever they stand.
    #[inline(always)]
    fn relative(&self, other: &Traits) -> Tied {
        let (files, ranks) = match (self.on_board, other.on_board) {
            (true, true) => (self.file.abs_diff(other.file), i32::from(other.rank) - i32::from(self.rank)),
            (true, false) => (other.file, 0),
            (false, true) => (self.file, 0),
            (false, false) => (0, 0),
        };
        let class = |a: u8, b: u8, ranks: i32| {
            (u32::from(a) * 2 * SORTS as u32 + u32::from(b)) * OFFSETS as u32
                + (ranks + 8) as u32 * 9
                + u32::from(files)
        };
        let either_order = |a, b, ranks: i32| class(a, b, ranks).min(class(b, a, -ranks));
        Tied::lesser(
            either_order(self.sorts[0], other.sorts[0], ranks),
            either_order(self.sorts[1], other.sorts[1], -ranks),
        )
    }
}

/// The class of two pieces that touch.
fn adjacent(a: Node, b: Node) -> Option<Tied> {
    let square = |node: Node| match node.place() {
        Place::Board(square) => Some(square),
        Place::Hand(_) => None,
    };
    square(a).zip(square(b)).filter(|&(a, b)| a.distance(b) == 1)?;
    let class = |a: Node, b: Node, from: Square, to: Square| {
        let direction = u32::from((1 + to.file() - from.file()) * 3 + 1 + to.rank() - from.rank());
        (u32::from(TRAITS[a.index()].numbers[0]) * 9 + direction) * Piece::COUNT as u32
            + b.piece().index() as u32
    };
    let least = |image: usize| {
        let (a, b) = (a.images()[image], b.images()[image]);
        let (from, to) = (square(a)?, square(b)?);
        Some(class(a, b, from, to).min(class(b, a, to, from)))
    };
    Some(Tied::lesser(least(0)?.min(least(1)?), least(2)?.min(least(3)?)))
}

/// The pair families that a model uses.
#[derive(Clone, Copy)]
pub(super) struct PairFamilies {
    pub paths: bool,
    pub relative: bool,
    pub adjacent: bool,
}

impl PairFamilies {
    pub fn any(self) -> bool {
        self.paths || self.relative || self.adjacent
    }

    /// Gives `worth` each weight of the pair with its sign for Black, and returns the index of
    /// the pair's bonus for the side to move.
    #[inline(always)]
    pub fn weights(
        self,
        traits: &[Traits],
        a: Node,
        b: Node,
        mut worth: impl FnMut(usize, i32),
    ) -> Option<usize> {
        let (first, second) = (&traits[a.index()], &traits[b.index()]);
        let relative = first.relative(second);
        if self.relative && first.on_board && second.on_board {
            worth(Family::Added(AddedFamily::RelativePairs).start() + relative.class, relative.sign);
        }
        if self.adjacent
            && let Some(adjacent) = adjacent(a, b)
        {
            worth(Family::Added(AddedFamily::AdjacentPairs).start() + adjacent.class, adjacent.sign);
        }
        self.paths.then(|| {
            let absolute = first.absolute(second);
            worth(Family::PairAbsolute.start() + absolute.class, absolute.sign);
            worth(Family::PairRelative.twin(relative.class), relative.sign);
            Family::PairRelative.twin(relative.class) + 1
        })
    }
}
