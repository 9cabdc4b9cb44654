//! Boards drawn as SVG: whole positions, and patterns of a few pieces. `board.js` draws those that change.

use maud::{Markup, html};

use super::layout::prose;
use super::words::Step;
use crate::analysis::Worth;
use crate::eval::{Node, Pattern, PatternKind, Place};
use crate::record::japanese::{NUMERALS, PIECE_LETTERS};
use crate::shogi::conventional_value;
use crate::shogi::{Color, Move, Origin, Piece, Position, Square};
use crate::system::language::Language;

const CELL: i32 = 40;
/// The middles of the hands, by colour. The board runs from 0 to 9 cells both ways.
const HAND_ROWS: [i32; 2] = [9 * CELL + 27, -41];

/// The outline of each of [`PIECE_LETTERS`], 250 units to the em and round the origin, so that no font is needed.
/// LICENSE-GLYPHS has their source.
const GLYPHS: &str = include_str!("glyphs.tsv");
const PIECE_OUTLINE: &str = "M0-18.5L12.2-13.6L15.6 17H-15.6L-12.2-13.6Z";

/// As on a real board, the more valuable pieces are larger.
fn piece_shape(piece: Piece, language: Language) -> Markup {
    let (kind, is_white) = (piece.kind(), piece.color() == Color::White);
    let size = [0.88, 0.9, 0.92, 0.96, 1.0, 1.0, 0.96, 1.03][kind.index() % 8];
    let turned = format!("scale({})", if is_white { -size } else { size });
    html! {
        g id={ "p" (piece.index()) } data-name={ (language.side(piece.color())) " " (language.piece(kind)) } {
            desc { (PIECE_LETTERS[kind.index()]) }
            use href="#outline" transform={ "translate(.7 1.5) " (turned) } fill="#4d3310" opacity=".45" {}
            g transform=(turned) {
                use href="#outline" fill="url(#boxwood)" stroke="#86632c" stroke-width=".7" stroke-linejoin="round" {}
                use href={ "#letter" (kind.index()) } fill=(if kind.is_promoted() { "#b3190f" } else { "#1c150b" }) {}
            }
        }
    }
}

fn gradient(id: &str, colors: [&str; 3]) -> Markup {
    html! {
        linearGradient id=(id) x2=".6" y2="1" {
            @for (offset, color) in ["0", ".55", "1"].into_iter().zip(colors) { stop offset=(offset) stop-color=(color) {} }
        }
    }
}

/// The shapes that boards refer to. A page with boards holds this once.
pub fn shapes(language: Language) -> Markup {
    let lines: String = (1..9).map(|line| format!("M0 {0}h360M{0} 0v360", line * CELL)).collect();
    let grain: String =
        (0..34).map(|line| format!("M{} -58c3 120-4 300 1 462", line * 11 + line * line % 7 - 2)).collect();
    let glyphs = GLYPHS.lines().filter_map(|line| line.split_once('\t'));
    html! {
        svg.definitions lang="ja" aria-hidden="true" { defs {
            (gradient("boxwood", ["#fff6dc", "#f8e4b4", "#ebcd8e"]))
            (gradient("kaya", ["#efd08f", "#e6bf76", "#dcb064"]))
            path id="outline" d=(PIECE_OUTLINE) {}
            @for (kind, (_, outline)) in glyphs.enumerate() {
                path id={ "letter" (kind) } transform="translate(0 2.4) scale(.092)" d=(outline) {}
            }
            @for piece in Piece::all() { (piece_shape(piece, language)) }
            g id="board" {
                rect x="-8" y="-66" width="390" height="478" rx="8" fill="url(#kaya)" {}
                path d=(grain) fill="none" stroke="#a9772c" stroke-width="1.2" opacity=".09" {}
                @for y in [-61, 367] { rect y=(y) width="360" height="40" rx="5" fill="#8a5a17" opacity=".17" {} }
                path d=(lines) stroke="#5c4015" stroke-width=".8" {}
                path d="M0 0h360v360H0z" fill="none" stroke="#5c4015" stroke-width="1.6" {}
                path d="M120 120h0M240 120h0M120 240h0M240 240h0" stroke="#5c4015" stroke-width="5" stroke-linecap="round" {}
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

/// Where `board.js` draws, with what `input.js` needs for moving there.
pub fn diagram(language: Language) -> Markup {
    let choices = [
        ("promote", language.pick("Promote", "成る")),
        ("decline", language.pick("Do not promote", "成らない")),
    ];
    html! {
        div.frame {
            div id="diagram" tabindex="0" role="application" aria-label=(language.pick("Board", "盤面")) {}
            div id="promotion" hidden {
                @for (id, label) in choices { button id=(id) { svg viewBox="-20 -20 40 40" aria-hidden="true" { use {} } (label) } }
            }
            p.unseen id="spoken" aria-live="polite" data-ranks=(language.pick("abcdefghi".into(), String::from_iter(NUMERALS)))
                data-empty=(language.pick("empty", "空き")) data-hand=(language.pick("in hand", "持駒"))
                data-held=(language.pick("picked up", "選択中")) data-reachable=(language.pick("can move here", "移動できます")) {}
        }
    }
}

/// With Black at the bottom.
pub fn position(position: &Position) -> Markup {
    board(false, pieces(&Node::of(position)))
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

/// The same with Black at the bottom, to stand beside a [`pattern`].
pub fn choice_for_black(position: &Position, played: Move, better: Move) -> Markup {
    let arrows =
        [(played, "played"), (better, "better")].map(|(mv, class)| arrow(mv, position.side_to_move(), class));
    board(false, html! { (pieces(&Node::of(position))) @for arrow in arrows { (arrow) } })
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
