//! What a player can read off one position: what each piece is worth, how safe the kings are, and
//! what the last move changed. No search is made, except for mates.

use super::{Name, castle_in};
use crate::eval::{Evaluator, Node, Place};
use crate::mate::{self, SolveOptions};
use crate::policy::sensible_moves;
use crate::score::Score;
use crate::shogi::see_at_least;
use crate::shogi::{Bitboard, Color, History, Move, MoveList, PieceKind, Position, attacks};

const MATE_NODES: u64 = 50_000;
const MOST_SHIFTS: usize = 5;
/// Less than a third of a pawn is not worth telling.
const LEAST_SHIFT: i32 = 30;

pub struct Survey {
    /// Of the pieces on the board, and of the last of each kind in a hand.
    pub worths: Vec<Worth>,
    pub kings: [Option<KingSafety>; 2],
    pub change: Option<Change>,
}

/// What its owner's score would lose without a piece.
#[derive(Clone, Copy)]
pub struct Worth {
    pub node: Node,
    pub points: i32,
}

pub struct KingSafety {
    pub castle: Option<Name>,
    /// Golds and silvers within two steps.
    pub guards: u32,
    /// Of the squares next to the king.
    pub attacked: u32,
    pub flights: u32,
    pub in_check: bool,
    /// The enemy's mate by checks, if it is or were the enemy's turn.
    pub mate: Option<Vec<Move>>,
}

pub struct Change {
    pub before: Position,
    pub mv: Move,
    /// For Black.
    pub score_before: Score,
    /// The pieces whose worth changed most, each with what it was.
    pub shifts: Vec<(Worth, i32)>,
    /// The pieces that can now be won by an exchange on their square, and could not before.
    pub endangered: Vec<Node>,
}

/// `None` for a king, or if the position would be illegal without the piece.
pub fn worth_of(evaluator: &Evaluator, position: &Position, node: Node) -> Option<i32> {
    let loss = evaluator.evaluate(position) - evaluator.evaluate(&node.removed_from(position)?);
    Some(loss * node.piece().color().sign() * position.side_to_move().sign())
}

fn worths(evaluator: &Evaluator, position: &Position) -> Vec<Worth> {
    let is_shown = |node: &Node| match node.place() {
        Place::Board(_) => true,
        Place::Hand(nth) => nth + 1 == position.hand(node.piece().color()).count(node.piece().kind()),
    };
    let nodes = Node::of(position).into_iter().filter(is_shown);
    nodes.filter_map(|node| Some(Worth { node, points: worth_of(evaluator, position, node)? })).collect()
}

/// `position`, with `color` to move if a null move can make it so.
fn with_turn(position: &Position, color: Color) -> Option<Position> {
    if position.side_to_move() == color { Some(position.clone()) } else { position.after_null_move() }
}

fn endangered(position: &Position) -> Vec<Node> {
    let mut nodes = Vec::new();
    for position in Color::ALL.into_iter().filter_map(|color| with_turn(position, color)) {
        let mut captures = MoveList::new();
        sensible_moves(&position, position.occupied_by(!position.side_to_move()), &mut captures);
        let victims: Bitboard =
            captures.iter().filter(|&&mv| see_at_least(&position, mv, 1)).map(|mv| mv.to()).collect();
        nodes.extend(victims.into_iter().filter_map(|at| Some(Node::on_board(position.piece_at(at)?, at))));
    }
    nodes
}

impl KingSafety {
    fn of(position: &Position, color: Color) -> Option<KingSafety> {
        let (king, options) = (position.king(color)?, SolveOptions::within(MATE_NODES, 16));
        let without_king = position.occupied() - Bitboard::of(king);
        let ring = attacks::king(king).into_iter();
        let attacked: Bitboard =
            ring.filter(|&square| position.is_attacked(!color, square, without_king)).collect();
        let generals = position.pieces(color, PieceKind::Gold) | position.pieces(color, PieceKind::Silver);
        Some(KingSafety {
            castle: castle_in(position, color),
            guards: (generals & attacks::within_two_steps(king)).len(),
            attacked: attacked.len(),
            flights: (attacks::king(king) - attacked - position.occupied_by(color)).len(),
            in_check: position.in_check() && position.side_to_move() == color,
            mate: with_turn(position, !color).and_then(|position| mate::mating_line(&position, &options)),
        })
    }
}

impl Change {
    fn of(evaluator: &Evaluator, before: &Position, mv: Move, now: &[Worth]) -> Change {
        let (after, earlier) = (before.after(mv), worths(evaluator, before));
        let was = |worth: &Worth| {
            let moved = mv.from().filter(|_| worth.node.place() == Place::Board(mv.to()));
            let node = moved.map_or(worth.node, |from| Node::on_board(before.moved_piece(mv), from));
            earlier.iter().find(|old| old.node == node).map(|old| (*worth, old.points))
        };
        let mut shifts: Vec<_> =
            now.iter().filter_map(was).filter(|(now, was)| (now.points - was).abs() >= LEAST_SHIFT).collect();
        shifts.sort_by_key(|(now, was)| -(now.points - was).abs());
        shifts.truncate(MOST_SHIFTS);
        let already = endangered(before);
        Change {
            before: before.clone(),
            mv,
            score_before: Score(evaluator.evaluate(before).0 * before.side_to_move().sign()),
            shifts,
            endangered: endangered(&after).into_iter().filter(|node| !already.contains(node)).collect(),
        }
    }
}

impl Survey {
    /// Of the current position of `game`.
    pub fn of(evaluator: &Evaluator, game: &History) -> Survey {
        let (position, last) = (game.current(), game.positions().iter().zip(game.moves()).next_back());
        let worths = worths(evaluator, position);
        Survey {
            kings: Color::ALL.map(|color| KingSafety::of(position, color)),
            change: last.map(|(before, &mv)| Change::of(evaluator, before, mv, &worths)),
            worths,
        }
    }
}
