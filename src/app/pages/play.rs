//! Setting up a game against the engine, and playing it.

use maud::{Markup, html};
use serde::Deserialize;

use super::{Frame, Section, action, choice};
use crate::app::http::{Reply, address, missing};
use crate::app::routes::Id;
use crate::app::store::{models, tables};
use crate::report::board;
use crate::report::layout::{self, prose};
use crate::report::words::mark;
use crate::shogi::{Color, Handicap};
use crate::system::language::{Language, say};

const FIRST_LEVEL: u32 = 2;
const MOST_UNFINISHED: usize = 5;

/// What each level does. docs/play.md has the searches behind these words.
const LEVELS: [[&str; 2]; 10] = [
    ["Often gives pieces away", "駒をよくただで渡す"],
    ["Natural moves, many oversights", "自然な手を指すが見落としが多い"],
    ["Sees captures, but few threats", "取れる駒は取るが狙いに気づかない"],
    ["Looks at your reply", "相手の応手まで読む"],
    ["Reads three moves ahead", "三手先まで読む"],
    ["Finds short tactics", "簡単な手筋を見つける"],
    ["Seldom overlooks anything simple", "単純な見落としはほとんどない"],
    ["Punishes most mistakes", "ミスをほぼ見逃さない"],
    ["Reads deeply", "深く読む"],
    ["Full strength", "全力"],
];

/// Main time, byoyomi and increment in seconds, with its names.
const CLOCKS: [(&str, &str, &str); 7] = [
    ("", "No clock", "時間無制限"),
    ("180+0+0", "3 minutes in all", "3分切れ負け"),
    ("600+0+0", "10 minutes in all", "10分切れ負け"),
    ("0+10+0", "10 seconds a move", "一手10秒"),
    ("600+30+0", "10 minutes, then 30 seconds a move", "10分、秒読み30秒"),
    ("900+60+0", "15 minutes, then 60 seconds a move", "15分、秒読み60秒"),
    ("300+0+5", "5 minutes, and 5 seconds more for each move", "5分、一手ごとに5秒加算"),
];

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Wishes {
    position: String,
    opponent: String,
}

pub fn levels(chosen: Option<u32>, language: Language) -> Markup {
    let named = (1..).zip(LEVELS).map(|(level, [english, japanese]): (u32, _)| {
        (level.to_string(), format!("{level} · {}", language.pick(english, japanese)))
    });
    choice(language.pick("Level", "レベル"), "level", &chosen.unwrap_or(FIRST_LEVEL).to_string(), named)
}

pub fn unfinished(frame: &Frame<'_>) -> anyhow::Result<Markup> {
    let (language, tables) = (frame.language, tables::unfinished(&frame.app.database())?);
    let rows = html! {
        @for table in tables.iter().take(MOST_UNFINISHED) {
            div.row {
                p { (table.state.names[1]) span.faint { " · " (say!(language, "move {n}", "{n}手目", n = table.state.moves.len() + 1)) } }
                a.button.primary href=(address("table", [("id", table.id)])) { (language.pick("Go on", "再開")) }
                (action("abandon-table", &[("id", &table.id.to_string())], language.pick("Give up", "やめる")))
            }
        }
    };
    Ok(
        html! { @if !tables.is_empty() { (layout::card(language.pick("Unfinished games", "中断している対局"), rows)) } },
    )
}

fn opponents(frame: &Frame<'_>) -> anyhow::Result<Vec<(String, String)>> {
    let (language, mut opponents) = (frame.language, vec![(String::new(), "Musubi".into())]);
    for models::StoredModel { id, name, report, .. } in models::all(&frame.app.database())? {
        let persona = report.and_then(|report| report.persona).map(|(_, level)| {
            say!(language, "Plays like {name} (about level {level})", "{name}の棋風（レベル{level}くらい）")
        });
        opponents.extend(persona.map(|text| (format!("persona:{id}"), text)));
        opponents.push((id.to_string(), say!(language, "The model {name}", "モデル {name}")));
    }
    Ok(opponents)
}

pub fn setup(frame: &Frame<'_>, Wishes { position, opponent }: &Wishes) -> anyhow::Result<Reply> {
    let (language, latest) = (frame.language, tables::latest(&frame.app.database())?);
    let sides = [
        ("black", language.pick("▲ Black (takes any handicap)", "▲ 先手（駒落ちでは下手）")),
        ("white", language.pick("△ White (gives it)", "△ 後手（駒落ちでは上手）")),
        ("random", language.pick("At random", "振り駒")),
        ("turn", language.pick("The side to move", "手番の側")),
    ];
    let handicaps =
        Handicap::all().enumerate().map(|(index, each)| (index.to_string(), language.handicap(each)));
    let clocks = CLOCKS.map(|(value, english, japanese)| (value, language.pick(english, japanese)));
    let form = html! {
        form.fields data-post="new-table" {
            (choice(language.pick("Opponent", "相手"), "opponent", opponent, opponents(frame)?))
            (levels(latest.map(|table| table.state.level), language))
            (choice(language.pick("Your side", "あなたの手番"), "side", if position.is_empty() { "black" } else { "turn" }, sides))
            (choice(language.pick("Handicap", "手合割"), "handicap", "0", handicaps))
            (choice(language.pick("Clock", "持ち時間"), "clock", "", clocks))
            details.whole open[!position.is_empty()] {
                summary { (language.pick("From a position", "指定した局面から")) }
                label.field {
                    span { (language.pick("An SFEN, a diagram, or a record to play on from its end", "SFEN、局面図、または続きを指す棋譜")) }
                    textarea name="position" rows="3" spellcheck="false" { (position) }
                }
            }
            div.whole { button.primary { (language.pick("Start the game", "対局開始")) } }
        }
        p.faint { (language.pick(
            "The levels have not been measured against people, so they have no kyu or dan. Each beats the one below in most games. An opponent who plays like someone has no level to choose.",
            "人との対局で測っていないため、級や段は付けていません。各レベルは一つ下のレベルに大きく勝ち越します。棋風をまねた相手ではレベルは使われません。",
        )) }
    };
    let body = html! { div.narrow.stack { (unfinished(frame)?) (layout::card(language.pick("New game", "新しい対局"), form)) } };
    Ok(frame.page(Section::Play, language.pick("Play", "対局"), &[], body))
}

pub fn table(frame: &Frame<'_>, Id { id }: Id) -> anyhow::Result<Reply> {
    let language = frame.language;
    let state = tables::get(&frame.app.database(), id)?.ok_or_else(|| missing(language))?.state;
    let seat = |side: Color| {
        let name = format!("{}{}", mark(side), state.names[usize::from(side != state.human())]);
        html! { div.seat data-side=(side.index()) { p.name { (prose(name)) } span.clock role="timer" hidden {} } }
    };
    let button = |id: &str, english, japanese| html! { button id=(id) disabled { (language.pick(english, japanese)) } };
    let body = html! {
        (board::shapes(language))
        div.game id="table" data-id=(id) data-white=(state.human_is_white) data-mute=(frame.settings.is_mute) {
            section.card id="stage" { div id="viewer" { (seat(Color::White)) (board::diagram(language)) (seat(Color::Black)) } }
            div.stack {
                section.card {
                    p id="status" role="status" {}
                    div.actions id="afterwards" hidden {
                        a.button.primary id="review" { (language.pick("Review this game", "この対局を振り返る")) }
                        a.button href="play" { (language.pick("New game", "新しい対局")) }
                    }
                    div.controls {
                        (button("undo", "Take back", "待った"))
                        (button("hint", "Hint", "ヒント"))
                        button id="declare" hidden { (language.pick("Declare", "入玉宣言")) }
                        button id="resign" disabled data-confirm=(language.pick("Resign this game?", "投了しますか？")) { (language.pick("Resign", "投了")) }
                        button id="flip" { (language.pick("Flip", "反転")) }
                    }
                }
                (layout::card(language.pick("Moves", "棋譜"), html! { div id="moves" tabindex="0" role="log" {} }))
                p.faint.keys { (language.pick(
                    "Drag a piece, or click it and then its square. On the board, the arrow keys and Enter do the same.",
                    "駒をドラッグするか、駒と移動先を順に選びます。盤上では矢印キーと Enter も使えます。",
                )) }
            }
        }
    };
    Ok(frame.page(Section::Play, language.pick("Play", "対局"), &["input.js", "play.js"], body))
}
