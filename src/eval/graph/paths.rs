//! Paths of three or more nodes: which survive the threshold, and their hashes.

use std::ops::BitXor;
use std::sync::LazyLock;

use arrayvec::ArrayVec;
use rayon::prelude::*;

use super::node::{Node, NodeMap, NodeSet, NodeSketch};
use crate::eval::{Connectivity, Logit, PathKey, Settings};
use crate::shogi::{Color, PieceKind, split_mix};
use crate::system::memory::prefetch;

/// The XOR of some nodes' Zobrist keys, for each of the four symmetric images of those nodes.
#[derive(Clone, Copy)]
pub(in crate::eval) struct PathHash([u64; 4]);

static NODE_HASHES: LazyLock<Vec<PathHash>> = LazyLock::new(|| {
    Node::all().map(|node| PathHash(node.images().map(|image| split_mix(image.index() as u64)))).collect()
});

impl PathHash {
    pub fn of(node: Node) -> PathHash {
        NODE_HASHES[node.index()]
    }

    /// The key of the pattern as `side` sees it, the same for its mirror image.
    pub fn key(self, side: Color) -> PathKey {
        PathKey(self.0[2 * side.index()].min(self.0[2 * side.index() + 1]))
    }
}

impl BitXor for PathHash {
    type Output = PathHash;

    fn bitxor(self, other: PathHash) -> PathHash {
        PathHash(std::array::from_fn(|image| self.0[image] ^ other.0[image]))
    }
}

/// Minus the logarithm of a connectivity or an importance, so that products become exact sums.
pub(in crate::eval) fn cost(importance: f64) -> i32 {
    (-importance.ln() * 4096.0).round() as i32
}

/// The edges strong enough to be in a path of three or more nodes.
pub(in crate::eval) struct Links {
    neighbours: Vec<NodeMap<Logit>>,
    /// The nodes that have any. It is small enough to stay in the cache.
    linked: NodeSet,
    /// By side, then by a logit's bits.
    costs: [[i32; 256]; 2],
    /// The cost of the threshold.
    budget: i32,
    cheapest: i32,
    path_nodes: usize,
}

/// A path being grown outward from one node.
#[derive(Clone, Copy)]
struct Path {
    side: Color,
    hash: PathHash,
    members: NodeSketch,
    nodes: usize,
    budget_left: i32,
}

impl Links {
    pub fn new(connectivity: &Connectivity, settings: &Settings) -> Links {
        let costs =
            Color::ALL.map(|side| std::array::from_fn(|bits| cost(Logit(bits as i8).connectivity(side))));
        let best_cost = |logit: Logit| costs[0][logit.0 as u8 as usize].min(costs[1][logit.0 as u8 as usize]);
        let cheapest = connectivity.classes().iter().map(|&logit| best_cost(logit)).min().unwrap_or_default();
        let budget = cost(settings.threshold);

        let row = |node: usize| {
            let node = Node::from_index(node);
            let edges = Node::all()
                .filter(|&other| other != node)
                .map(|other| (other, connectivity.between(node, other)));
            edges.filter(|&(_, logit)| best_cost(logit) + cheapest <= budget).collect()
        };
        let neighbours: Vec<NodeMap<Logit>> = (0..Node::COUNT).into_par_iter().map(row).collect();
        let mut linked = NodeSet::EMPTY;
        Node::all().filter(|node| !neighbours[node.index()].is_empty()).for_each(|node| linked.toggle(node));
        Links { neighbours, linked, costs, budget, cheapest, path_nodes: settings.path_nodes.into() }
    }

    #[inline(always)]
    fn cost(&self, side: Color, edge: Logit) -> i32 {
        self.costs[side][usize::from(edge.0 as u8)]
    }

    /// Whether the two-node path survives. All do unless the threshold is above one half.
    pub fn keeps_pair(&self, edge: Logit) -> bool {
        Color::ALL.into_iter().any(|side| self.cost(side, edge) <= self.budget)
    }

    #[inline(always)]
    pub fn reach(&self, node: Node) -> bool {
        self.linked.contains(node)
    }

    /// Warns that the paths through `node` will soon be wanted.
    #[inline(always)]
    pub fn expect(&self, node: Node) {
        self.neighbours[node.index()].expect();
        prefetch(&NODE_HASHES[node.index()]);
    }

    /// Calls `found` with the side, hash, length and nodes of each surviving long path through `centre`
    /// and nodes of `others`, which lacks `centre` and is left as it was.
    #[inline]
    pub fn paths_through(
        &self,
        centre: Node,
        others: &mut NodeSet,
        found: &mut impl FnMut(Color, PathHash, usize, NodeSketch),
    ) {
        let mut neighbours = ArrayVec::new();
        self.neighbours[centre.index()].among(others, &mut neighbours);
        for (rank, &(first, edge)) in neighbours.iter().enumerate() {
            for side in Color::ALL {
                let budget_left = self.budget - self.cost(side, edge);
                if budget_left >= self.cheapest {
                    let path = Path {
                        side,
                        hash: PathHash::of(centre) ^ PathHash::of(first),
                        members: NodeSketch::of(centre) | NodeSketch::of(first),
                        nodes: 2,
                        budget_left,
                    };
                    // Only later neighbours may start the second arm, so each path is found once.
                    self.grow(path, first, &neighbours[rank + 1..], others, found);
                }
            }
        }
    }

    /// Extends `path` at its `tip`, or ends that arm and starts the second one at the centre.
    fn grow(
        &self,
        path: Path,
        tip: Node,
        second_arms: &[(Node, Logit)],
        others: &mut NodeSet,
        found: &mut impl FnMut(Color, PathHash, usize, NodeSketch),
    ) {
        others.toggle(tip);
        let mut onward = ArrayVec::new();
        self.neighbours[tip.index()].among(others, &mut onward);
        for (steps, arms_left) in [(&onward[..], second_arms), (second_arms, &[])] {
            for &(next, edge) in steps {
                let budget_left = path.budget_left - self.cost(path.side, edge);
                if budget_left < 0 || !others.contains(next) {
                    continue;
                }
                let longer = Path {
                    hash: path.hash ^ PathHash::of(next),
                    members: path.members | NodeSketch::of(next),
                    nodes: path.nodes + 1,
                    budget_left,
                    ..path
                };
                found(longer.side, longer.hash, longer.nodes, longer.members);
                if longer.nodes < self.path_nodes && budget_left >= self.cheapest {
                    self.grow(longer, next, arms_left, others, found);
                }
            }
        }
        others.toggle(tip);
    }
}

/// For the baselines: calls `found` with the king's side and the hash of each king with two other
/// nodes that is made of `centre` and two of `others`.
pub(in crate::eval) fn king_triples_through(
    centre: Node,
    others: &[Node],
    found: &mut impl FnMut(Color, PathHash, usize),
) {
    let owner = |node: Node| Some(node.piece()).filter(|piece| piece.kind() == PieceKind::King);
    for (rank, &second) in others.iter().enumerate() {
        let pair = PathHash::of(centre) ^ PathHash::of(second);
        if let Some(king) = owner(centre) {
            others[..rank].iter().for_each(|&third| found(king.color(), pair ^ PathHash::of(third), 3));
        }
        if let Some(king) = owner(second) {
            let thirds = others.iter().filter(|&&third| third != second);
            thirds.for_each(|&third| found(king.color(), pair ^ PathHash::of(third), 3));
        }
    }
}
