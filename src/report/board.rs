//! Boards drawn as SVG: whole positions, and patterns of a few pieces. `board.js` draws those that change.

use maud::{Markup, html};

use super::layout::prose;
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
pub fn shapes(language: Language) -> Markup {
    let lines: String = (0..=9).map(|line| format!("M0 {0}h360M{0} 0v360", line * CELL)).collect();
    html! {
        svg.definitions lang="ja" aria-hidden="true" { defs {
            @for piece in Piece::all() {
                g id={ "p" (piece.index()) } transform={ "rotate(" (180 * piece.color().index()) ")" } {
                    path d="M0-18L12-13L15 17H-15L-12-13Z" fill="#fbefd0" stroke="#7a5c2e" {}
                    text y="10" font-size="21" font-weight="600" text-anchor="middle"
                        fill=(if piece.kind().is_promoted() { "#b5231a" } else { "#201a10" }) {
                        (PIECE_LETTERS[piece.kind().index()])
                    }
                }
            }
            g id="board" {
                rect x="-8" y="-66" width="390" height="478" rx="8" fill="#e9c98b" {}
                path d="M0-61h360v40H0zM0 367h360v40H0z" fill="#dfba75" {}
                path d=(lines) stroke="#8a6a36" {}
            }
            @for flipped in [0, 1] {
                g id={ "labels" (flipped) } font-size="11" text-anchor="middle" fill="#5d451c" {
                    @for (line, (numeral, letter)) in (0..).zip(NUMERALS.into_iter().zip('a'..)) {
                        @let middle: i32 = [line, 8 - line][flipped] * CELL + CELL / 2;
                        text x=(middle) y="-5" { (9 - line) }
                        text x="370" y=(middle + 4) { (language.pick(letter, numeral)) }
                    }
                }
            }
        } }
    }
}

/// The same as a string of markup.
pub fn definitions(language: Language) -> String {
    shapes(language).into_string()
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

fn pieces(nodes: &[Node]) -> Markup {
    // The last piece of a kind in a hand stands for all of them.
    let is_shown =
        |&&node: &&Node| !nodes.iter().any(|&other| other > node && node_middle(other) == node_middle(node));
    html! {
        @for &node in nodes.iter().filter(is_shown) {
            @let (x, y) = node_middle(node);
            use href={ "#p" (node.piece().index()) } x=(x) y=(y) {}
            @if let Place::Hand(nth @ 1..) = node.place() { text x=(x + 16) y=(y + 16) { (nth + 1) } }
        }
    }
}

fn highlight((x, y): (i32, i32), class: &str) -> Markup {
    html! { path class=(class) d=(format!("M{} {}h{CELL}v{CELL}h-{CELL}z", x - CELL / 2, y - CELL / 2)) {} }
}

/// With White at the bottom if it is `flipped`, as `content` must then be.
fn board(flipped: bool, content: Markup) -> Markup {
    html! {
        svg.board viewBox="-8 -66 390 478" { use href="#board" {} use href={ "#labels" (u8::from(flipped)) } {} (content) }
    }
}

/// `mv` is about to be played by `mover`.
fn arrow(mv: Move, mover: Color, class: &str) -> Markup {
    let (x, y) = match mv.origin() {
        Origin::Board(square) => middle(square),
        Origin::Hand(kind) => hand_middle(Piece::new(mover, kind)),
    };
    let (across, down) = (f64::from(middle(mv.to()).0 - x), f64::from(middle(mv.to()).1 - y));
    let (shaft, angle) = (across.hypot(down) - 22.0, down.atan2(across).to_degrees());
    html! {
        path class={ "arrow " (class) } transform=(format!("translate({x} {y}) rotate({angle:.0})"))
            d=(format!("M8-4H{shaft:.0}v-7l16 11l-16 11v-7H8z")) {}
    }
}

/// With the side to move at the bottom, and arrows for two of its moves.
pub fn choice(position: &Position, played: Move, better: Move) -> Markup {
    let flipped = position.side_to_move() == Color::White;
    let seen = if flipped { position.flipped() } else { position.clone() };
    let arrows = [(played, "played"), (better, "better")]
        .map(|(mv, class)| arrow(if flipped { mv.rotated() } else { mv }, Color::Black, class));
    board(flipped, html! { (pieces(&Node::of(&seen))) @for arrow in arrows { (arrow) } })
}

/// Each piece with its worth, on a colour that tells how far that is from the usual for its kind.
pub fn heat_map(position: &Position, worths: &[Worth], last: Option<Move>) -> String {
    /// The difference in points that gets the full colour.
    const GLARING: f64 = 300.0;
    let content = html! {
        @for &Worth { node, points } in worths {
            @let excess = f64::from(points - conventional_value(node.piece().kind()));
            g opacity=(format!("{:.2}", (excess.abs() / GLARING).min(1.0))) {
                (highlight(node_middle(node), if excess > 0.0 { "hot" } else { "cold" }))
            }
        }
        @if let Some(mv) = last { (highlight(middle(mv.to()), "moved")) }
        (pieces(&Node::of(position)))
        @for &Worth { node, points } in worths {
            @let (x, y) = node_middle(node);
            text.worth x=(x) y=(y + 20) { (points) }
        }
    };
    board(false, content).into_string()
}

/// A button for each move, which a script plays on the board.
pub fn line_buttons(steps: &[Step]) -> Markup {
    html! { @for step in steps { button data-move=(step.mv) { (prose(&step.text)) } } }
}

/// With the rest of `context` faintly behind it.
pub fn pattern(pattern: &Pattern, context: Option<&Position>) -> String {
    let mut lit: Vec<Square> = pattern.square.iter().map(|&(square, _)| square).collect();
    let stops = pattern.nodes.iter().map(|&node| node_middle(node)).chain(lit.iter().copied().map(middle));
    let points: String = stops.map(|(x, y)| format!("{x},{y} ")).collect();
    if let (PatternKind::KingRing, Place::Board(king)) = (pattern.kind, pattern.nodes[0].place()) {
        lit.extend(Square::all().filter(|&square| king.distance(square) == 1));
    }
    let content = html! {
        @if let Some(position) = context { g.context { (pieces(&Node::of(position))) } }
        @for square in lit { (highlight(middle(square), "lit")) }
        polyline points=(points) {}
        (pieces(&pattern.nodes))
    };
    board(false, content).into_string()
}
