//! Two-node paths, and the classes through which they share weights.
//!
//! Pairs that are mirror images, or the same but for the colours, are in one class.

use std::hint::select_unpredictable;
use std::sync::LazyLock;

use crate::eval::graph::node::{Node, Place};
use crate::eval::{AddedFamily, Family};
use crate::shogi::{Color, Piece, PieceKind, Square};

/// Black's nodes on files 1 to 5 or in hand: every node has one of them among its images.
pub(in crate::eval) const ANCHORS: usize = PieceKind::COUNT * 45 + 38;
/// The kinds on the board and in hand.
pub(in crate::eval) const SORTS: usize = PieceKind::COUNT + PieceKind::IN_HAND.len();
/// File distances by rank offsets.
pub(in crate::eval) const OFFSETS: usize = 9 * 17;
/// Pieces in hand beyond this many are alike in the relative classes.
const TOLD_APART_IN_HAND: u8 = 4;

pub(in crate::eval) const ABSOLUTE_CLASSES: usize = ANCHORS * Node::COUNT;
pub(in crate::eval) const RELATIVE_CLASSES: usize = SORTS * 2 * SORTS * OFFSETS;
pub(in crate::eval) const ADJACENT_CLASSES: usize = ANCHORS * 9 * Piece::COUNT;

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
pub(in crate::eval) struct Traits {
    /// The node's images, renumbered so that anchors come first.
    pub numbers: [u16; 4],
    /// The least of those numbers, and the first and last image that have it.
    anchor: u16,
    to_anchor: [u8; 2],
    /// Colour and kind, with the kinds in hand apart.
    pub sort: u8,
    pub on_board: bool,
    /// For a piece in hand, its capped number.
    pub held: u8,
    pub file: u8,
    pub rank: u8,
}

pub(in crate::eval) static TRAITS: LazyLock<Vec<Traits>> = LazyLock::new(|| {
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
        let (on_board, held, file, rank) = match node.place() {
            Place::Board(square) => (true, 0, square.file(), square.rank()),
            Place::Hand(nth) => (false, nth.min(TOLD_APART_IN_HAND - 1), 0, 0),
        };
        let sort = piece.color().index() * SORTS
            + piece.kind().index()
            + if on_board { 0 } else { PieceKind::COUNT };
        let numbers: [u16; 4] = node.images().map(|image| numbers[image.index()]);
        let first = 2 * piece.color().index();
        let (own, mirrored) = (numbers[first], numbers[first + 1]);
        let to_anchor = [mirrored < own, mirrored <= own].map(|mirrors| first as u8 + u8::from(mirrors));
        Traits { numbers, anchor: own.min(mirrored), to_anchor, sort: sort as u8, on_board, held, file, rank }
    };
    Node::all().map(traits).collect()
});

impl Traits {
    /// The least numbering of the two nodes under any symmetry.
    #[inline(always)]
    fn absolute(&self, other: &Traits) -> Tied {
        let number = |a: u16, b: u16| u32::from(a) * Node::COUNT as u32 + u32::from(b);
        if self.anchor == other.anchor {
            let class = |image: usize| {
                let (a, b) = (self.numbers[image], other.numbers[image]);
                number(a.min(b), a.max(b))
            };
            return Tied::lesser(class(0).min(class(1)), class(2).min(class(3)));
        }
        // Only the symmetries that take the lesser node to its anchor can give the least.
        let (first, second) = select_unpredictable(self.anchor < other.anchor, (self, other), (other, self));
        let [one, another] = first.to_anchor.map(|image| second.numbers[usize::from(image) % 4]);
        Tied {
            class: number(first.anchor, one.min(another)) as usize,
            sign: 1 - i32::from(first.to_anchor[0] & 2),
        }
    }

    /// The class of two kinds at a file distance and rank offset, wherever they stand.
    #[inline(always)]
    fn relative(&self, other: &Traits) -> Tied {
        let on_board = self.on_board & other.on_board;
        let held = u8::from(self.on_board != other.on_board) * (self.held + other.held);
        let files = select_unpredictable(on_board, self.file.abs_diff(other.file), held);
        let ranks = select_unpredictable(on_board, 8 + other.rank - self.rank, 8);
        let (row, sign) = RELATIVE_ROWS[usize::from(self.sort)][usize::from(other.sort)][usize::from(ranks)];
        Tied { class: usize::from(row) * 9 + usize::from(files), sign: sign.into() }
    }
}

/// For two sorts of node and their rank offset plus 8: the least numbering under exchanging the
/// two and exchanging the colours, with its sign.
static RELATIVE_ROWS: [[[(u16, i8); 17]; 2 * SORTS]; 2 * SORTS] = {
    const fn either_order(a: usize, b: usize, ranks: usize) -> u16 {
        let (forward, backward) = ((a * 2 * SORTS + b) * 17 + ranks, (b * 2 * SORTS + a) * 17 + 16 - ranks);
        (if forward < backward { forward } else { backward }) as u16
    }
    let mut rows = [[[(0, 0); 17]; 2 * SORTS]; 2 * SORTS];
    let mut entry = 0;
    while entry < 4 * SORTS * SORTS * 17 {
        let (a, b, ranks) = (entry / 17 / (2 * SORTS), entry / 17 % (2 * SORTS), entry % 17);
        let as_it_is = either_order(a, b, ranks);
        let swapped = either_order((a + SORTS) % (2 * SORTS), (b + SORTS) % (2 * SORTS), 16 - ranks);
        rows[a][b][ranks] =
            if swapped < as_it_is { (swapped, -1) } else { (as_it_is, (as_it_is < swapped) as i8) };
        entry += 1;
    }
    rows
};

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
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::eval) struct PairFamilies {
    pub paths: bool,
    pub relative: bool,
    pub adjacent: bool,
}

impl PairFamilies {
    pub const PLAIN: PairFamilies = PairFamilies { paths: true, relative: false, adjacent: false };

    pub fn any(self) -> bool {
        self.paths || self.relative || self.adjacent
    }

    /// Gives `each` the index of each weight of the pair, its sign for Black, and whether the
    /// next weight is a bonus for the side to move.
    #[inline(always)]
    pub fn weights(self, traits: &[Traits], a: Node, b: Node, mut each: impl FnMut(usize, i32, bool)) {
        let (first, second) = (&traits[a.index()], &traits[b.index()]);
        let relative = first.relative(second);
        if self.paths {
            let absolute = first.absolute(second);
            each(Family::PairAbsolute.start() + absolute.class, absolute.sign, false);
            each(Family::PairRelative.twin(relative.class), relative.sign, true);
        }
        if self.relative && first.on_board && second.on_board {
            each(Family::Added(AddedFamily::RelativePairs).start() + relative.class, relative.sign, false);
        }
        if self.adjacent
            && let Some(adjacent) = adjacent(a, b)
        {
            each(Family::Added(AddedFamily::AdjacentPairs).start() + adjacent.class, adjacent.sign, false);
        }
    }
}
