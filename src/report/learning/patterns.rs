//! A pattern that learning changed: in words, as a diagram, and in JSON.

use maud::{Markup, PreEscaped, html};
use serde_json::{Value, json};

use crate::eval::Place;
use crate::learn::ChangedPattern;
use crate::record::japanese::{NUMERALS, PIECE_LETTERS};
use crate::report::board;
use crate::report::explain::pattern::{Described, node_text};
use crate::report::layout::prose;
use crate::report::words::mark;
use crate::shogi::{Color, Square};
use crate::system::language::{Language, say};

/// The pattern, and how its worth has changed.
fn heading(change: &ChangedPattern, language: Language) -> String {
    let (pattern, side) = (&change.pattern, mark(change.position.side_to_move()));
    let pieces: Vec<String> = pattern.nodes.iter().map(|&node| node_text(node, language)).collect();
    let cover = pattern.square.zip(pattern.nodes.last()).map(|((_, attacks), node)| {
        let (owner, piece) = (node.piece().color(), language.piece(node.piece().kind()));
        match (attacks[owner] > 0, attacks[!owner] > 0) {
            (true, true) => {
                say!(language, " (the {piece} attacked and defended)", "（{piece}は当たっていて、ひも付き）")
            }
            (true, false) => say!(language, " (the {piece} defended)", "（{piece}はひも付き）"),
            (false, true) => say!(language, " (the {piece} hanging)", "（{piece}はただで取られる形）"),
            (false, false) => say!(language, " (the {piece} undefended)", "（{piece}は浮き駒）"),
        }
    });
    let what = pieces.join(language.pick(" with ", "と")) + &cover.unwrap_or_default();
    let points = match change.points.abs() {
        small if small < 9.95 => format!("{small:.1}"),
        large => format!("{large:.0}"),
    };
    match change.points > 0.0 {
        true => say!(
            language,
            "{what}: {points} points better for {side}.",
            "{what}：{side}にとって{points}点良い形に。"
        ),
        false => say!(
            language,
            "{what}: {points} points worse for {side}.",
            "{what}：{side}にとって{points}点悪い形に。"
        ),
    }
}

/// The move that it changes.
fn effect(change: &ChangedPattern, language: Language) -> String {
    let [old, new] = [change.old_move, change.new_move].map(|mv| language.mv(&change.position, mv, None));
    let number = change.position.move_number();
    let effect = match change.decides {
        true => say!(
            language,
            "At move {number} of one of the games, that turns its first choice from {old} to {new}.",
            "ある対局の{number}手目で、これにより第一感が{old}から{new}に変わります。"
        ),
        false => say!(
            language,
            "At move {number} of one of the games, that helps to turn its first choice from {old} to {new}.",
            "ある対局の{number}手目で、これも一因となって、第一感が{old}から{new}に変わります。"
        ),
    };
    let played =
        change.was_played.then(|| language.pick("That was the move played.", "実戦もその手でした。").into());
    language.paragraph([effect].into_iter().chain(played))
}

/// The part of the board round the pattern, with nothing else on it.
fn diagram(change: &ChangedPattern, language: Language) -> Vec<String> {
    let pieces = || {
        change.pattern.nodes.iter().filter_map(|node| match node.place() {
            Place::Board(square) => Some((square, node.piece())),
            Place::Hand(_) => None,
        })
    };
    let squares: Vec<Square> = pieces().map(|(square, _)| square).collect();
    let span = |line: fn(Square) -> u8| {
        let lines = || squares.iter().map(|&square| line(square));
        let (least, most) = (lines().min()?, lines().max()?);
        let margin = u8::from(most - least < 2);
        Some(least.saturating_sub(margin)..=(most + margin).min(8))
    };
    let (Some(files), Some(ranks)) = (span(Square::file), span(Square::rank)) else { return Vec::new() };
    let cell = |square: Square| match pieces().find(|&(at, _)| at == square) {
        Some((_, piece)) if language == Language::English => format!("{:>3}", piece.to_string()),
        Some((_, piece)) => {
            format!(
                "{}{}",
                if piece.color() == Color::Black { ' ' } else { 'v' },
                PIECE_LETTERS[piece.kind().index()]
            )
        }
        None => "  .".into(),
    };
    let row = |rank: u8| {
        let cells: String =
            files.clone().rev().filter_map(|file| Square::new(file, rank)).map(cell).collect();
        format!("{cells}  {}", language.pick(char::from(b'a' + rank), NUMERALS[usize::from(rank)]))
    };
    let header: String = files.clone().rev().map(|file| format!("{:>3}", file + 1)).collect();
    [header].into_iter().chain(ranks.map(row)).collect()
}

pub fn text(number: usize, change: &ChangedPattern, language: Language) -> String {
    let diagram: String = diagram(change, language).iter().map(|row| format!("   {row}\n")).collect();
    let (heading, effect) = (heading(change, language), effect(change, language));
    format!("{number}. {heading}\n{diagram}   {effect}\n   sfen {}\n", change.position)
}

pub fn figure(change: &ChangedPattern, language: Language) -> Markup {
    let leaf = change.position.after(if change.follows_new_move { change.new_move } else { change.old_move });
    html! {
        figure.change {
            (PreEscaped(board::pattern(&change.pattern, Some(&leaf))))
            (board::choice_for_black(&change.position, change.old_move, change.new_move))
            figcaption { strong { (prose(heading(change, language))) } " " (prose(effect(change, language))) }
        }
    }
}

pub fn json(change: &ChangedPattern) -> Value {
    json!({
        "pattern": Described(change.pattern.clone()),
        "change": change.points,
        "sfen": change.position,
        "move_before": change.old_move,
        "move_after": change.new_move,
    })
}
