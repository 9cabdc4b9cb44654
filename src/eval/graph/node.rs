//! The nodes of the board graph: a piece on a square, or the n-th piece of a kind in a hand.

use std::ops::{BitOr, Deref};

use arrayvec::ArrayVec;

use crate::shogi::{Color, Piece, PieceKind, Position, Square};
use crate::system::memory::prefetch_in;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize)]
#[serde(try_from = "u16")]
pub struct Node(u16);

impl TryFrom<u16> for Node {
    type Error = &'static str;

    fn try_from(index: u16) -> Result<Node, &'static str> {
        (usize::from(index) < Node::COUNT).then_some(Node(index)).ok_or("no such node")
    }
}

/// A position has one node for each of its pieces.
pub type Nodes = ArrayVec<Node, PIECES>;
pub(in crate::eval) const PIECES: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Board(Square),
    /// Counted from 0: a hand of two pawns has the nodes 0 and 1.
    Hand(u8),
}

const BOARD_NODES: usize = Piece::COUNT * Square::COUNT;
/// Where each kind's nodes start within one hand's.
const HAND_STARTS: [u8; 7] = [0, 18, 22, 26, 30, 32, 34];
const HAND_NODES: usize = 38;

/// A node's images under the symmetries of the game, in the order: itself, mirrored, with the
/// colours exchanged and the board turned, and both.
static IMAGES: [[Node; 4]; Node::COUNT] = {
    let mut images = [[Node(0); 4]; Node::COUNT];
    let mut index = 0;
    while index < Node::COUNT {
        let node = Node(index as u16);
        let piece = node.piece();
        images[index] = match node.place() {
            Place::Board(square) => [
                node,
                Node::on_board(piece, square.mirrored()),
                Node::on_board(piece.flipped(), square.rotated()),
                Node::on_board(piece.flipped(), square.rotated().mirrored()),
            ],
            Place::Hand(nth) => {
                let flipped = Node::in_hand(piece.color().opponent(), piece.kind(), nth);
                [node, node, flipped, flipped]
            }
        };
        index += 1;
    }
    images
};

impl Node {
    pub const COUNT: usize = BOARD_NODES + 2 * HAND_NODES;

    /// Stands for no piece in a [`NodeList`].
    pub(in crate::eval) const BLANK: Node = Node(Node::COUNT as u16);

    pub const fn on_board(piece: Piece, square: Square) -> Node {
        Node((piece.index() * Square::COUNT + square.index()) as u16)
    }

    pub const fn in_hand(color: Color, kind: PieceKind, nth: u8) -> Node {
        Node((BOARD_NODES + color.index() * HAND_NODES) as u16 + (HAND_STARTS[kind.index()] + nth) as u16)
    }

    pub const fn from_index(index: usize) -> Node {
        debug_assert!(index < Node::COUNT);
        Node(index as u16)
    }

    pub fn all() -> impl Iterator<Item = Node> + Clone {
        (0..Node::COUNT).map(Node::from_index)
    }

    pub fn of(position: &Position) -> Nodes {
        let squares = position.occupied().into_iter();
        let mut nodes: Nodes =
            squares.filter_map(|at| Some(Node::on_board(position.piece_at(at)?, at))).collect();
        for color in Color::ALL {
            for (kind, count) in position.hand(color).iter() {
                nodes.extend((0..count).map(|nth| Node::in_hand(color, kind, nth)));
            }
        }
        nodes
    }

    /// `position`, which has this node, with the piece out of play. `None` for a king, or if that would be illegal.
    pub fn removed_from(self, position: &Position) -> Option<Position> {
        let (mut setup, piece) =
            (position.setup(), Some(self.piece()).filter(|piece| piece.kind() != PieceKind::King)?);
        match self.place() {
            Place::Board(square) => setup.board[square.index()] = None,
            Place::Hand(_) => setup.hands[piece.color()][piece.kind().index()] -= 1,
        }
        setup.validate().ok()
    }

    pub const fn index(self) -> usize {
        self.0 as usize
    }

    pub const fn piece(self) -> Piece {
        match self.index().checked_sub(BOARD_NODES) {
            None => {
                let piece = self.index() / Square::COUNT;
                Piece::new(Color::ALL[piece / PieceKind::COUNT], PieceKind::ALL[piece % PieceKind::COUNT])
            }
            Some(held) => Piece::new(Color::ALL[held / HAND_NODES], PieceKind::IN_HAND[held_kind(held)]),
        }
    }

    pub const fn place(self) -> Place {
        match self.index().checked_sub(BOARD_NODES) {
            None => Place::Board(Square::from_index(self.index() % Square::COUNT)),
            Some(held) => Place::Hand((held % HAND_NODES) as u8 - HAND_STARTS[held_kind(held)]),
        }
    }

    /// The first two images keep the colours; the last two exchange them.
    pub const fn images(self) -> [Node; 4] {
        IMAGES[self.index()]
    }
}

const fn held_kind(held: usize) -> usize {
    let mut kind = HAND_STARTS.len() - 1;
    while HAND_STARTS[kind] as usize > held % HAND_NODES {
        kind -= 1;
    }
    kind
}

/// A position's nodes, those that came last at the end. Unlike [`Nodes`], it is copied in one go
/// and can be read at one length.
#[derive(Clone, Copy, Debug)]
pub struct NodeList {
    /// With room to spare, so that closing a gap is a copy of one size.
    nodes: [Node; PIECES + NodeList::LATEST + 1],
    len: usize,
}

impl NodeList {
    pub const EMPTY: NodeList = NodeList { nodes: [Node::BLANK; _], len: 0 };
    /// Only this many are kept in the order in which they came.
    pub const LATEST: usize = 7;

    /// The nodes, and then blanks.
    pub fn padded(&self) -> &[Node] {
        &self.nodes[..PIECES]
    }

    pub fn push(&mut self, node: Node) {
        self.nodes[self.len] = node;
        self.len += 1;
    }

    /// `node` must be there.
    #[inline(always)]
    pub fn remove(&mut self, node: Node) {
        // A sum, unlike a search, is compiled to vector code.
        let mut slot = 0u16;
        for (number, &other) in (0..).zip(self.padded()) {
            slot = slot.wrapping_add(if other == node { number } else { 0 });
        }
        let gap = usize::from(slot).max(self.len.saturating_sub(NodeList::LATEST + 1));
        self.nodes[usize::from(slot)] = self.nodes[gap];
        self.nodes.copy_within(gap + 1..gap + 2 + NodeList::LATEST, gap);
        self.len -= 1;
    }
}

impl Deref for NodeList {
    type Target = [Node];

    fn deref(&self) -> &[Node] {
        &self.nodes[..self.len]
    }
}

/// A set of nodes, one bit each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NodeSet([u64; Node::COUNT.div_ceil(64)]);

impl NodeSet {
    pub const EMPTY: NodeSet = NodeSet([0; _]);

    pub fn toggle(&mut self, node: Node) {
        self.0[node.index() / 64] ^= 1 << (node.index() % 64);
    }

    pub fn contains(&self, node: Node) -> bool {
        self.0[node.index() / 64] >> (node.index() % 64) & 1 == 1
    }
}

/// A set of nodes in one word. It may seem to hold nodes that were never put in.
#[derive(Clone, Copy, Debug, Default)]
pub struct NodeSketch(u64);

impl NodeSketch {
    pub fn of(node: Node) -> NodeSketch {
        NodeSketch(1 << (node.index() % 64))
    }

    pub fn may_contain(self, node: Node) -> bool {
        self.0 & NodeSketch::of(node).0 != 0
    }
}

impl BitOr for NodeSketch {
    type Output = NodeSketch;

    fn bitor(self, other: NodeSketch) -> NodeSketch {
        NodeSketch(self.0 | other.0)
    }
}

/// A table from some nodes to values, in as little memory as their number allows.
pub struct NodeMap<T> {
    /// The words of a [`NodeSet`] that are not empty: their bits, number and first value.
    words: Vec<(u64, u16, u16)>,
    values: Vec<T>,
}

/// The nodes must come in their order.
impl<T> FromIterator<(Node, T)> for NodeMap<T> {
    fn from_iter<I: IntoIterator<Item = (Node, T)>>(entries: I) -> NodeMap<T> {
        let mut map = NodeMap { words: Vec::new(), values: Vec::new() };
        for (Node(index), value) in entries {
            match map.words.last_mut().filter(|word| word.1 == index / 64) {
                Some(word) => word.0 |= 1 << (index % 64),
                None => map.words.push((1 << (index % 64), index / 64, map.values.len() as u16)),
            }
            map.values.push(value);
        }
        map
    }
}

impl<T: Copy> NodeMap<T> {
    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    /// Starts loading the table into the cache.
    #[inline(always)]
    pub fn expect(&self) {
        for bytes in [0, 64, 128] {
            prefetch_in(&self.words, 0, bytes);
        }
    }

    /// Appends the entries whose nodes are in `set`.
    #[inline(always)]
    pub fn among(&self, set: &NodeSet, found: &mut ArrayVec<(Node, T), PIECES>) {
        for &(all, word, first) in &self.words {
            let mut bits = all & set.0[usize::from(word)];
            while bits != 0 {
                let earlier = (all & !(u64::MAX << bits.trailing_zeros())).count_ones() as usize;
                found.push((
                    Node(word * 64 + bits.trailing_zeros() as u16),
                    self.values[usize::from(first) + earlier],
                ));
                bits &= bits - 1;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_node_is_rebuilt_from_its_piece_and_place() {
        for node in Node::all() {
            let piece = node.piece();
            let rebuilt = match node.place() {
                Place::Board(square) => Node::on_board(piece, square),
                Place::Hand(nth) => {
                    assert!(nth < piece.kind().in_set());
                    Node::in_hand(piece.color(), piece.kind(), nth)
                }
            };
            assert_eq!(rebuilt, node);
        }
    }
}
