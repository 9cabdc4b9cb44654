//! A score taken apart into the patterns that make it up, for people to read.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::families::king_paths::{self, ONCE, gates};
use super::families::king_zone::KingZone;
use super::families::label::Label;
use super::families::network::Accumulator;
use super::families::pairs::TRAITS;
use super::families::squares::{Cell, KingView};
use super::families::{added, king_ring};
use super::graph::paths::{PathHash, cost};
use super::graph::visitor::WHOLE;
use super::nnue::View;
use super::{Evaluator, Family, Node, Place, Progress, WEIGHT_STEPS};
use crate::shogi::conventional_value;
use crate::shogi::{AttackMap, Color, Piece, PieceKind, Position, Square};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum PatternKind {
    Pair,
    /// Three or more nodes, which share the hashed weights.
    Path,
    /// A king, then the square's occupant if it has one.
    Square,
    /// A king: its holes and flights with the enemy's hand, summed.
    KingRing,
    /// A king, then a piece that counts in proportion to the game's progress.
    KingPiece,
    /// As `Square`: its paths to the hands and the other gates, summed.
    KingPaths,
    /// A share of the network's output: as `Square`; or a king, then a piece in hand; or, for what
    /// no square or piece explains, a king alone.
    Network,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Pattern {
    pub kind: PatternKind,
    /// A path's are in its order.
    pub nodes: Vec<Node>,
    /// A labelled square with each colour's attacks on it, counted up to three.
    pub square: Option<(Square, [usize; 2])>,
}

/// A pattern with what it adds to a score, in points.
#[derive(Clone, Debug)]
pub struct Term {
    pub pattern: Pattern,
    pub for_black: f64,
    /// For whichever side is to move.
    pub for_mover: f64,
}

impl Pattern {
    /// The pattern under one of the game's symmetries, numbered as in [`Node::images`].
    pub fn image(&self, image: usize) -> Pattern {
        let square = self.square.map(|(square, [black, white])| {
            let square = if image % 2 == 1 { square.mirrored() } else { square };
            if image < 2 { (square, [black, white]) } else { (square.rotated(), [white, black]) }
        });
        Pattern {
            kind: self.kind,
            nodes: self.nodes.iter().map(|node| node.images()[image]).collect(),
            square,
        }
    }

    /// The same for all orders of a pair's or a path's nodes, which have one weight.
    pub fn unordered(mut self) -> Pattern {
        if matches!(self.kind, PatternKind::Pair | PatternKind::Path) {
            self.nodes.sort();
        }
        self
    }
}

impl Term {
    fn new(kind: PatternKind, nodes: &[Node], [for_black, for_mover]: [f64; 2]) -> Term {
        Term { pattern: Pattern { kind, nodes: nodes.to_vec(), square: None }, for_black, for_mover }
    }

    fn of_square(
        kind: PatternKind,
        king: Node,
        square: Square,
        position: &Position,
        attacks: &AttackMap,
    ) -> Term {
        let mut term = Term::new(kind, &[king], [0.0; 2]);
        let occupant = position.piece_at(square).map(|piece| Node::on_board(piece, square));
        term.pattern.nodes.extend(occupant.filter(|&node| node != king));
        term.pattern.square = Some((square, Color::ALL.map(|color| attacks[color].at(square))));
        term
    }

    /// For Black, when `mover` is to move.
    pub fn value(&self, mover: Color) -> f64 {
        self.for_black + self.for_mover * f64::from(mover.sign())
    }
}

impl Evaluator {
    fn points(&self, index: usize) -> f64 {
        f64::from(self.weights()[index]) / f64::from(WEIGHT_STEPS)
    }

    fn decay(&self, nodes: usize) -> f64 {
        f64::from(self.graph().decay(nodes)) / f64::from(WHOLE)
    }

    /// What a piece counts by itself, apart from its patterns. A base network has no such weight, so the
    /// conventional value is taken out of its share.
    pub fn piece_weight(&self, kind: PieceKind) -> f64 {
        let learned =
            if kind == PieceKind::King { 0.0 } else { self.points(Family::Material.start() + kind.index()) };
        learned + self.base().map_or(0.0, |_| conventional_value(kind).into())
    }

    /// For Black.
    pub fn material_balance(&self, position: &Position) -> f64 {
        let signed = |piece: Piece| self.piece_weight(piece.kind()) * f64::from(piece.color().sign());
        Node::of(position).iter().map(|node| signed(node.piece())).sum()
    }

    /// Every pattern of `position` that counts. With the material they add up to the score, but
    /// for the rounding of the evaluator's integer arithmetic.
    pub fn terms(&self, position: &Position) -> Vec<Term> {
        let mut terms = self.pattern_terms(position);
        terms.extend(self.network_terms(position));
        terms.extend(self.base_terms(position));
        terms.retain(|term| term.for_black != 0.0 || term.for_mover != 0.0);
        terms
    }

    /// Those of no network, with the ones that count nothing.
    pub fn pattern_terms(&self, position: &Position) -> Vec<Term> {
        let (nodes, mut terms) = (self.graph().settings().nodes_of(position), Vec::new());
        for (rank, &first) in nodes.iter().enumerate() {
            terms.extend(nodes[..rank].iter().map(|&second| self.pair_term(second, first)));
        }
        terms.extend(self.hashed_terms(&nodes));
        for owner in Color::ALL {
            if let Some(king) = position.king(owner) {
                self.king_terms(position, owner, king, &mut terms);
            }
        }
        terms
    }

    fn pair_term(&self, a: Node, b: Node) -> Term {
        let mut values = [0.0; 2];
        self.graph().families_of_pair(a, b).weights(&TRAITS, a, b, |index, sign, has_turn| {
            values[0] += self.points(index) * f64::from(sign);
            values[1] += if has_turn { self.points(index + 1) } else { 0.0 };
        });
        Term::new(PatternKind::Pair, &[a, b], values.map(|value| value * self.decay(2)))
    }

    fn hashed_terms(&self, nodes: &[Node]) -> impl Iterator<Item = Term> {
        let (settings, mut terms) = (self.graph().settings(), BTreeMap::<Pattern, Term>::new());
        let mut count = |side: Color, path: &[Node]| {
            let hash = path[1..].iter().fold(PathHash::of(path[0]), |hash, &node| hash ^ PathHash::of(node));
            let weight = self.points(Family::Hashed.start() + hash.key(side).slot(settings));
            let term = Term::new(PatternKind::Path, path, [0.0; 2]);
            terms.entry(term.pattern.clone().unordered()).or_insert(term).for_black +=
                weight * self.decay(path.len()) * f64::from(side.sign());
        };
        for &first in nodes {
            if settings.has_long_paths() {
                self.extend_path(nodes, &mut vec![first], [cost(settings.threshold); 2], &mut count);
            } else if settings.has_king_triples() && first.piece().kind() == PieceKind::King {
                let others: Vec<Node> = nodes.iter().copied().filter(|&node| node != first).collect();
                for (rank, &last) in others.iter().enumerate() {
                    others[..rank]
                        .iter()
                        .for_each(|&other| count(first.piece().color(), &[other, first, last]));
                }
            }
        }
        terms.into_values()
    }

    /// Finds the surviving paths that begin with `path`. `budgets` is the cost each side has left.
    fn extend_path(
        &self,
        nodes: &[Node],
        path: &mut Vec<Node>,
        budgets: [i32; 2],
        found: &mut impl FnMut(Color, &[Node]),
    ) {
        let tip = path[path.len() - 1];
        for &next in nodes {
            let edge = self.graph().connectivity().between(tip, next);
            let left = Color::ALL.map(|side| budgets[side] - cost(edge.connectivity(side)));
            let Some(side) = Color::ALL.into_iter().find(|&side| left[side] >= 0 && !path.contains(&next))
            else {
                continue;
            };
            path.push(next);
            if path.len() > 2 && path[0] < next {
                found(side, path);
            }
            if path.len() < usize::from(self.graph().settings().path_nodes) {
                self.extend_path(nodes, path, left, found);
            }
            path.pop();
        }
    }

    fn network_terms(&self, position: &Position) -> Vec<Term> {
        let (Some(network), Some(square_rows)) = (&self.network, &self.square_rows) else {
            return Vec::new();
        };
        let evaluation = self.sum_patterns(View { position, attacks: &position.attack_map() });
        let (mover, mut terms) = (position.side_to_move(), Vec::new());
        let (attacks, owners) = (evaluation.attacks(), [mover, !mover]);
        let amounts = evaluation.gates(position);
        let worths = network.lane_worths(
            owners.map(|owner| &evaluation.kings[owner].lanes),
            owners.map(|owner| amounts[owner]),
        );
        let for_black = f64::from(mover.sign());
        for (owner, worths) in owners.into_iter().zip(worths) {
            let Some(king) = position.king(owner) else { continue };
            let king_node = Node::on_board(Piece::new(owner, PieceKind::King), king);
            let share = |row: &Accumulator| {
                for_black * row.iter().zip(&worths).map(|(lane, worth)| f64::from(lane) * worth).sum::<f64>()
            };
            let placed = |node: Node| share(&network.placements(owner, king)[node.index()]);
            for square in Square::all() {
                let occupant = position.piece_at(square);
                let cell = KingView::new(owner, king).cell(square, Label::of(occupant, square, attacks));
                let row = &square_rows[cell.offset].0[cell.label.index()].lanes;
                let for_black =
                    share(row) + occupant.map_or(0.0, |piece| placed(Node::on_board(piece, square)));
                terms.push(Term {
                    for_black,
                    ..Term::of_square(PatternKind::Network, king_node, square, position, attacks)
                });
            }
            let held = Node::of(position).into_iter().filter(|node| matches!(node.place(), Place::Hand(_)));
            terms.extend(
                held.map(|node| Term::new(PatternKind::Network, &[king_node, node], [placed(node), 0.0])),
            );
        }
        let rest =
            for_black * self.network_points(position) - terms.iter().map(|term| term.for_black).sum::<f64>();
        // Without a king, any piece has to stand for the position.
        let anchor = terms.first().map(|term| term.pattern.nodes[0]).or(Node::of(position).first().copied());
        terms.extend(anchor.map(|node| Term::new(PatternKind::Network, &[node], [rest, 0.0])));
        terms
    }

    /// A piece's share of a base network is what the score would lose without it, beyond its conventional value.
    fn base_terms(&self, position: &Position) -> Vec<Term> {
        if self.base().is_none() {
            return Vec::new();
        }
        let beyond_material = |position: &Position| {
            let value = |node: &Node| conventional_value(node.piece().kind()) * node.piece().color().sign();
            let points = self.base_points(position) * position.side_to_move().sign();
            f64::from(points - Node::of(position).iter().map(value).sum::<i32>())
        };
        let (nodes, attacks, whole) = (Node::of(position), position.attack_map(), beyond_material(position));
        let king_of = |owner| Some(Node::on_board(Piece::new(owner, PieceKind::King), position.king(owner)?));
        let share = |&node: &Node| {
            let king = king_of(node.piece().color()).or(king_of(!node.piece().color()))?;
            let term = match node.place() {
                Place::Board(square) => {
                    Term::of_square(PatternKind::Network, king, square, position, &attacks)
                }
                Place::Hand(_) => Term::new(PatternKind::Network, &[king, node], [0.0; 2]),
            };
            Some(Term { for_black: whole - beyond_material(&node.removed_from(position)?), ..term })
        };
        let mut terms: Vec<Term> = nodes.iter().filter_map(share).collect();
        let rest = whole - terms.iter().map(|term| term.for_black).sum::<f64>();
        let anchor = king_of(position.side_to_move()).or(nodes.first().copied());
        terms.extend(anchor.map(|node| Term::new(PatternKind::Network, &[node], [rest, 0.0])));
        terms
    }

    fn king_terms(&self, position: &Position, owner: Color, king: Square, terms: &mut Vec<Term>) {
        let (settings, attacks) = (self.graph().settings(), position.attack_map());
        let (king_node, sign) =
            (Node::on_board(Piece::new(owner, PieceKind::King), king), f64::from(owner.sign()));
        let add_twin = |term: &mut Term, index: usize| {
            term.for_black += sign * self.points(index);
            term.for_mover += self.points(index + 1);
        };
        let zones = KingZone::both(position, &attacks);
        let amounts = gates(position, &zones)[owner];
        for square in Square::all().filter(|_| settings.uses(Family::SquareOffset)) {
            let (occupant, mut term) = (
                position.piece_at(square),
                Term::of_square(PatternKind::Square, king_node, square, position, &attacks),
            );
            let cell = KingView::new(owner, king).cell(square, Label::of(occupant, square, &attacks));
            if let Some(start) = self.graph().king_paths_start() {
                let mut paths = term.clone();
                paths.pattern.kind = PatternKind::KingPaths;
                king_paths::rows(cell.offset, cell.label, |row| {
                    let products =
                        (start + row..).zip(amounts).map(|(at, amount)| self.points(at) * f64::from(amount));
                    paths.for_black += sign * products.sum::<f64>() / f64::from(ONCE);
                });
                terms.push(paths);
            }
            Cell::weights(cell.spot, cell.label, |index| add_twin(&mut term, index));
            terms.push(term);
        }
        if let Some(zone) = zones[owner].filter(|_| settings.uses(Family::KingRing)) {
            let mut term = Term::new(PatternKind::KingRing, &[king_node], [0.0; 2]);
            king_ring::Ring::of(&zone, owner, position.hand(!owner))
                .weights(|index| add_twin(&mut term, index));
            terms.push(term);
        }
        let amount = WHOLE * i32::from(Progress::of(position).0) / i32::from(Progress::END.0);
        for node in settings.nodes_of(position) {
            let indices =
                settings.added.iter().filter_map(|&family| added::king_weight(family, owner, king, node));
            let worth =
                indices.map(|index| self.points(index)).sum::<f64>() * f64::from(amount) / f64::from(WHOLE);
            terms.push(Term::new(PatternKind::KingPiece, &[king_node, node], [sign * worth, 0.0]));
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::eval::testing::{evaluators_with_bases, every_kind_of_evaluator};
    use crate::shogi::testing::random_positions;

    #[test]
    fn material_and_terms_add_up_to_the_score() {
        for evaluator in every_kind_of_evaluator().iter().chain(evaluators_with_bases()) {
            for position in random_positions(42, 600).iter().step_by(60) {
                let mover = position.side_to_move();
                let patterns: f64 = evaluator.terms(position).iter().map(|term| term.value(mover)).sum();
                let score = f64::from(evaluator.evaluate(position).0 * mover.sign());
                let rounding = score - patterns - evaluator.material_balance(position);
                assert!(rounding.abs() < 5.0, "{rounding} in {position}");
            }
        }
    }
}
