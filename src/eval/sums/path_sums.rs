//! The sums of an evaluator that has only material and hashed paths. They give the scores that
//! [`crate::eval::PatternSums`] would, without the lists and labels that other families need.

use crate::eval::graph::node::{NodeSet, NodeSketch};
use crate::eval::graph::visitor::WHOLE;
use crate::eval::{Evaluator, Family, Node, WEIGHT_STEPS};
use crate::shogi::{Bitboard, Color, Piece, PieceKind, Position};

#[derive(Clone, Copy)]
pub(in crate::eval) struct PathSums {
    /// Only those that have a strong edge.
    nodes: NodeSet,
    /// The nodes that have been on a path. Any other can go without a walk.
    on_paths: NodeSketch,
    for_black: i64,
}

impl PathSums {
    pub fn of(evaluator: &Evaluator, position: &Position) -> PathSums {
        let mut sums = PathSums { nodes: NodeSet::EMPTY, on_paths: NodeSketch::default(), for_black: 0 };
        Node::of(position).into_iter().for_each(|node| sums.count(evaluator, node, node.piece(), 1));
        sums
    }

    /// `touched` includes every square whose occupant differs.
    #[inline(always)]
    pub fn advance(&mut self, evaluator: &Evaluator, old: &Position, new: &Position, touched: Bitboard) {
        for (position, sign) in [(old, -1), (new, 1)] {
            for square in touched & position.occupied() {
                if let Some(piece) = position.piece_at(square) {
                    self.count(evaluator, Node::on_board(piece, square), piece, sign);
                }
            }
        }
        old.hand_differences(
            new,
            #[inline(always)]
            |piece, nth, sign| {
                self.count(evaluator, Node::in_hand(piece.color(), piece.kind(), nth), piece, sign)
            },
        );
    }

    /// `sign` is 1 for a node that comes and -1 for one that goes.
    #[inline(always)]
    fn count(&mut self, evaluator: &Evaluator, node: Node, piece: Piece, sign: i32) {
        let material = evaluator.weights()[Family::Material.start() + piece.kind().index()];
        let amount = if piece.kind() == PieceKind::King { 0 } else { sign * piece.color().sign() * WHOLE };
        self.for_black += i64::from(amount * i32::from(material));
        if evaluator.graph().links().is_some_and(|links| links.reach(node)) {
            if sign < 0 {
                self.nodes.toggle(node);
            }
            if sign > 0 || self.on_paths.may_contain(node) {
                self.count_paths(evaluator, node, sign);
            }
            if sign > 0 {
                self.nodes.toggle(node);
            }
        }
    }

    #[inline(never)]
    fn count_paths(&mut self, evaluator: &Evaluator, node: Node, sign: i32) {
        let (graph, hashed) = (evaluator.graph(), &evaluator.weights()[Family::Hashed.start()..]);
        let Some(links) = graph.links() else { return };
        links.paths_through(node, &mut self.nodes, &mut |side, hash, nodes, members| {
            let weight = hashed[hash.key(side).slot(graph.settings())];
            self.on_paths = self.on_paths | members;
            self.for_black += i64::from(sign * side.sign() * graph.decay(nodes) * i32::from(weight));
        });
    }

    #[inline(always)]
    pub fn points(&self, mover: Color) -> i32 {
        (self.for_black / i64::from(WHOLE * WEIGHT_STEPS)) as i32 * mover.sign()
    }
}
