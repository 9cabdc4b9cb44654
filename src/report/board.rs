//! Boards drawn as SVG: whole positions, and patterns of a few pieces. `board.js` draws those that change.

use super::words::Step;
use crate::analysis::Worth;
use crate::eval::{Node, Pattern, PatternKind, Place, conventional_value};
use crate::record::japanese::{NUMERALS, PIECE_LETTERS};
use crate::shogi::{Color, Move, Origin, Piece, Position, Square};
use crate::system::language::Language;

const CELL: i32 = 40;
/// The middles of the hands, by colour. The board runs from 0 to 9 cells both ways.
const HAND_ROWS: [i32; 2] = [9 * CELL + 27, -41];

/// The shapes that boards refer to. A page with boards holds this once.
pub fn definitions(language: Language) -> String {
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
    let labels = [0, 1].map(|flipped| {
        let label = |(line, (numeral, letter)): (i32, (char, char))| {
            let middle = if flipped == 0 { line } else { 8 - line } * CELL + CELL / 2;
            let (file, rank, y) = (9 - line, language.pick(letter, numeral), middle + 4);
            format!("<text x=\"{middle}\" y=\"-5\">{file}</text><text x=\"370\" y=\"{y}\">{rank}</text>")
        };
        let labels: String = (0..).zip(NUMERALS.into_iter().zip('a'..)).map(label).collect();
        format!(
            "<g id=\"labels{flipped}\" font-size=\"11\" text-anchor=\"middle\" fill=\"#5d451c\">{labels}</g>"
        )
    });
    format!(
        "<svg class=\"definitions\" lang=\"ja\" aria-hidden=\"true\"><defs>{}<g id=\"board\">\
         <rect x=\"-8\" y=\"-66\" width=\"390\" height=\"478\" rx=\"8\" fill=\"#e9c98b\"/>\
         <path d=\"M0-61h360v40H0zM0 367h360v40H0z\" fill=\"#dfba75\"/><path d=\"{lines}\" stroke=\"#8a6a36\"/>\
         </g>{}</defs></svg>\n",
        pieces.collect::<String>(),
        labels.concat()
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

/// With White at the bottom if it is `flipped`, as `content` must then be.
fn board(flipped: bool, content: &str) -> String {
    let labels = u8::from(flipped);
    format!(
        "<svg class=\"board\" viewBox=\"-8 -66 390 478\"><use href=\"#board\"/><use href=\"#labels{labels}\"/>{content}</svg>"
    )
}

/// `mv` is about to be played by `mover`.
fn arrow(mv: Move, mover: Color, class: &str) -> String {
    let (x, y) = match mv.origin() {
        Origin::Board(square) => middle(square),
        Origin::Hand(kind) => hand_middle(Piece::new(mover, kind)),
    };
    let (across, down) = (f64::from(middle(mv.to()).0 - x), f64::from(middle(mv.to()).1 - y));
    let (shaft, angle) = (across.hypot(down) - 22.0, down.atan2(across).to_degrees());
    format!(
        "<path class=\"arrow {class}\" transform=\"translate({x} {y}) rotate({angle:.0})\" d=\"M8-4H{shaft:.0}v-7l16 11l-16 11v-7H8z\"/>"
    )
}

/// With the side to move at the bottom, and arrows for two of its moves.
pub fn choice(position: &Position, played: Move, better: Move) -> String {
    let flipped = position.side_to_move() == Color::White;
    let seen = if flipped { position.flipped() } else { position.clone() };
    let arrows = [(played, "played"), (better, "better")]
        .map(|(mv, class)| arrow(if flipped { mv.rotated() } else { mv }, Color::Black, class));
    board(flipped, &(pieces(&Node::of(&seen)) + &arrows.concat()))
}

/// Each piece with its worth, on a colour that tells how far that is from the usual for its kind.
pub fn heat_map(position: &Position, worths: &[Worth], last: Option<Move>) -> String {
    /// The difference in points that gets the full colour.
    const GLARING: f64 = 300.0;
    let (mut heat, mut figures) = (String::new(), String::new());
    for &Worth { node, points } in worths {
        let ((x, y), excess) =
            (node_middle(node), f64::from(points - conventional_value(node.piece().kind())));
        let (class, strength) =
            (if excess > 0.0 { "hot" } else { "cold" }, (excess.abs() / GLARING).min(1.0));
        heat += &format!("<g opacity=\"{strength:.2}\">{}</g>", highlight((x, y), class));
        figures += &format!("<text class=\"worth\" x=\"{x}\" y=\"{}\">{points}</text>", y + 20);
    }
    heat.extend(last.map(|mv| highlight(middle(mv.to()), "moved")));
    board(false, &[heat, pieces(&Node::of(position)), figures].concat())
}

/// A button for each move, with what a script needs to show the position after it.
pub fn line_buttons(steps: &[Step]) -> String {
    let button = |Step { text, mv, after }: &Step| {
        format!("<button data-sfen=\"{after}\" data-move=\"{mv}\">{text}</button>")
    };
    steps.iter().map(button).collect()
}

/// A page's `own` script, after the one that draws boards.
pub fn script(own: &str) -> String {
    format!("<script>\n{}\n{own}</script>", include_str!("board.js"))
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
    board(false, &format!("{content}<polyline points=\"{points}\"/>{}", pieces(&pattern.nodes)))
}
