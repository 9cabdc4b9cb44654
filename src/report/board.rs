//! Boards drawn as SVG: whole positions, and patterns of a few pieces.

use crate::eval::{Node, Pattern, PatternKind, Place};
use crate::record::japanese::{NUMERALS, PIECE_LETTERS};
use crate::shogi::{Color, Move, Origin, Piece, Position, Square};

const CELL: i32 = 40;
/// The middles of the hands, by colour. The board runs from 0 to 9 cells both ways.
const HAND_ROWS: [i32; 2] = [9 * CELL + 27, -41];

/// The shapes that boards refer to. A page with boards holds this once.
pub fn definitions() -> String {
    let pieces = Piece::all().map(|piece| {
        format!(
            "<g id=\"p{}\" transform=\"rotate({})\"><path d=\"M0-18L12-13L15 17H-15L-12-13Z\" fill=\"#fbefd0\" \
             stroke=\"#7a5c2e\"/><text y=\"10\" font-size=\"21\" font-weight=\"600\" text-anchor=\"middle\" \
             fill=\"{}\">{}</text></g>",
            piece.index(),
            180 * piece.color().index(),
            if piece.kind().is_promoted() { "#b5231a" } else { "#201a10" },
            PIECE_LETTERS[piece.kind().index()]
        )
    });
    let lines: String = (0..=9).map(|line| format!("M0 {0}h360M{0} 0v360", line * CELL)).collect();
    let labels = (0..).zip(NUMERALS).map(|(line, rank)| {
        let middle = line * CELL + CELL / 2;
        format!(
            "<text x=\"{middle}\" y=\"-5\">{}</text><text x=\"370\" y=\"{}\">{rank}</text>",
            9 - line,
            middle + 4
        )
    });
    format!(
        "<svg class=\"definitions\" lang=\"ja\" aria-hidden=\"true\"><defs>{}<g id=\"board\">\
         <rect x=\"-8\" y=\"-66\" width=\"390\" height=\"478\" rx=\"8\" fill=\"#e9c98b\"/>\
         <path d=\"M0-61h360v40H0zM0 367h360v40H0z\" fill=\"#dfba75\"/><path d=\"{lines}\" stroke=\"#8a6a36\"/>\
         <g font-size=\"11\" text-anchor=\"middle\" fill=\"#5d451c\">{}</g></g></defs></svg>\n",
        pieces.collect::<String>(),
        labels.collect::<String>()
    )
}

fn middle(square: Square) -> (i32, i32) {
    ((8 - i32::from(square.file())) * CELL + CELL / 2, i32::from(square.rank()) * CELL + CELL / 2)
}

fn hand_middle(piece: Piece) -> (i32, i32) {
    (9 * CELL / 2 + piece.color().sign() * (3 - piece.kind().index() as i32) * 50, HAND_ROWS[piece.color()])
}

fn node_middle(node: Node) -> (i32, i32) {
    match node.place() {
        Place::Board(square) => middle(square),
        Place::Hand(_) => hand_middle(node.piece()),
    }
}

fn pieces(nodes: &[Node]) -> String {
    let draw = |&node: &Node| {
        let (x, y) = node_middle(node);
        let shape = format!("<use href=\"#p{}\" x=\"{x}\" y=\"{y}\"/>", node.piece().index());
        match node.place() {
            // The last piece of a kind stands for all of them.
            Place::Hand(_) if nodes.iter().any(|&other| other > node && node_middle(other) == (x, y)) => {
                String::new()
            }
            Place::Hand(nth @ 1..) => {
                format!("{shape}<text x=\"{}\" y=\"{}\">{}</text>", x + 16, y + 16, nth + 1)
            }
            _ => shape,
        }
    };
    nodes.iter().map(draw).collect()
}

fn highlight((x, y): (i32, i32), class: &str) -> String {
    format!("<path class=\"{class}\" d=\"M{} {}h{CELL}v{CELL}h-{CELL}z\"/>", x - CELL / 2, y - CELL / 2)
}

fn board(content: &str) -> String {
    format!("<svg class=\"board\" viewBox=\"-8 -66 390 478\"><use href=\"#board\"/>{content}</svg>")
}

/// With the squares of the `last` move lit.
pub fn position(position: &Position, last: Option<Move>) -> String {
    let origin = last.map(Move::origin).and_then(|origin| match origin {
        Origin::Board(square) => Some(highlight(middle(square), "from")),
        Origin::Hand(_) => None,
    });
    let target = last.map(|mv| highlight(middle(mv.to()), "lit"));
    board(&[origin.unwrap_or_default(), target.unwrap_or_default(), pieces(&Node::of(position))].concat())
}

/// With the rest of `context` faintly behind it.
pub fn pattern(pattern: &Pattern, context: Option<&Position>) -> String {
    let mut content = String::new();
    content
        .extend(context.map(|position| format!("<g class=\"context\">{}</g>", pieces(&Node::of(position)))));
    let mut stops: Vec<(i32, i32)> = pattern.nodes.iter().map(|&node| node_middle(node)).collect();
    if let (PatternKind::KingRing, Place::Board(king)) = (pattern.kind, pattern.nodes[0].place()) {
        let ring = Square::all().filter(|&square| king.distance(square) == 1);
        content.extend(ring.map(|square| highlight(middle(square), "lit")));
    }
    if let Some((square, _)) = pattern.square {
        content += &highlight(middle(square), "lit");
        stops.push(middle(square));
    }
    let points: String = stops.iter().map(|(x, y)| format!("{x},{y} ")).collect();
    board(&format!("{content}<polyline points=\"{points}\"/>{}", pieces(&pattern.nodes)))
}

/// The mark that records put before a side's moves and name.
pub fn mark(color: Color) -> char {
    ['▲', '△'][color]
}
