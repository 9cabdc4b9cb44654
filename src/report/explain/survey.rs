//! The part of a position's explanation that is in a player's terms.

use serde_json::{Value, json};

use super::document::Table;
use super::pattern::{node_json, node_text};
use crate::analysis::{Change, KingSafety, Survey, Worth};
use crate::report::words::{mark, spelled};
use crate::shogi::{Color, Position};
use crate::system::language::{Language, say};

pub fn json(survey: &Survey) -> serde_json::Map<String, Value> {
    let worth = |worth: &Worth| json!({"node": node_json(worth.node), "worth": worth.points});
    let king = |king: &KingSafety| {
        let KingSafety { castle, guards, attacked, flights, in_check, mate } = king;
        json!({"castle": castle, "guards": guards, "attacked": attacked, "flights": flights, "in_check": in_check, "mate": mate})
    };
    let change = |change: &Change| {
        let shift = |(now, was): &(Worth, i32)| json!({"node": node_json(now.node), "worth": now.points, "before": was});
        json!({
            "move": change.mv,
            "score_before": change.score_before,
            "pieces": change.shifts.iter().map(shift).collect::<Vec<_>>(),
            "endangered": change.endangered.iter().copied().map(node_json).collect::<Vec<_>>(),
        })
    };
    let parts = [
        ("pieces", survey.worths.iter().map(worth).collect()),
        ("kings", json!(survey.kings.each_ref().map(|own| own.as_ref().map(king)))),
        ("last_move", json!(survey.change.as_ref().map(change))),
    ];
    parts.into_iter().map(|(key, value)| (key.into(), value)).collect()
}

pub fn kings(survey: &Survey, position: &Position, language: Language) -> Table {
    let row = |english, japanese, cell: &dyn Fn(&KingSafety) -> String| {
        let cells = survey.kings.iter().map(|king| king.as_ref().map_or("-".into(), cell));
        [language.pick::<&str>(english, japanese).into()].into_iter().chain(cells).collect()
    };
    let danger = |king: &KingSafety| match (&king.mate, king.in_check) {
        (Some(line), _) => say!(language, "Mate in {n}", "{n}手詰", n = line.len()),
        (None, true) => language.pick("In check", "王手").into(),
        (None, false) => language.pick("None found", "なし").into(),
    };
    let sides = Color::ALL.map(|color| format!("{}{}", mark(color), language.side(color)));
    let rows = vec![
        [String::new()].into_iter().chain(sides).collect(),
        row("Castle", "囲い", &|king| language.castle(king.castle).into()),
        row("Golds and silvers nearby", "守りの金銀", &|king| king.guards.to_string()),
        row("Neighbouring squares attacked", "玉の周りへの敵の利き", &|king| {
            king.attacked.to_string()
        }),
        row("Squares to flee to", "逃げ道", &|king| king.flights.to_string()),
        row("Threat", "詰み・詰めろ", &danger),
    ];
    let notes = Color::ALL.into_iter().filter_map(|color| {
        let (line, side) = (survey.kings[color].as_ref()?.mate.as_ref()?, language.side(color));
        Some(match position.side_to_move() == color {
            true => {
                let line = spelled(&language.steps(&position.after_null_move()?, None, line));
                say!(
                    language,
                    "{side} is threatened with mate (詰めろ): {line}",
                    "{side}玉は詰めろです: {line}"
                )
            }
            false => {
                let line = spelled(&language.steps(position, None, line));
                say!(language, "{side} can be mated: {line}", "{side}玉には詰みがあります: {line}")
            }
        })
    });
    Table {
        title: language.pick("The kings' safety", "玉の安全度").into(), rows, notes: notes.collect()
    }
}

/// `score` is the present one, for Black.
pub fn change(change: &Change, score: i32, language: Language) -> Table {
    let (mv, before) = (language.mv(&change.before, change.mv, None), change.score_before.0);
    let header = language
        .pick(["Piece", "Worth before", "Now"], ["駒", "前の価値", "今の価値"])
        .map(String::from)
        .to_vec();
    let shifts = change
        .shifts
        .iter()
        .map(|(now, was)| vec![node_text(now.node, language), was.to_string(), now.points.to_string()]);
    let mut notes = vec![say!(
        language,
        "The score went from {before:+} to {score:+}.",
        "評価値は{before:+}から{score:+}になりました。"
    )];
    notes.extend(change.before.piece_at(change.mv.to()).map(|taken| {
        say!(language, "It took a {p}.", "{p}を取りました。", p = language.piece(taken.kind()))
    }));
    notes.extend(change.endangered.iter().map(|&node| {
        say!(language, "The {p} can now be won.", "{p}が取られそうです。", p = node_text(node, language))
    }));
    Table {
        title: say!(language, "What {mv} changed", "{mv}で変わったこと"),
        rows: [header].into_iter().chain(shifts).collect(),
        notes,
    }
}
