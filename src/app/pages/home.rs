//! The first screen.

use maud::{Markup, html};

use super::{Frame, Section, action, library, play, practise};
use crate::app::http::Reply;
use crate::app::store::{games, tables};
use crate::report::{board, layout};
use crate::shogi::Position;
use crate::system::language::say;

pub fn page(frame: &Frame<'_>) -> anyhow::Result<Reply> {
    let language = frame.language;
    let (games, latest) = {
        let database = frame.app.database();
        (games::count(&database)?, tables::latest(&database)?)
    };
    let body = html! {
        (board::shapes(language))
        div.hero {
            div.picture aria-hidden="true" { (board::position(&Position::start())) }
            div.stack {
                div {
                    p.motto { (language.pick("Play shogi, and find out why you lose.", "指して、負けた理由を知る。")) }
                    p.faint { (language.pick(
                        "Musubi plays you at ten levels, goes over your games, and makes puzzles from your mistakes. All of it stays on this computer.",
                        "10段階の強さで対局し、棋譜を振り返り、あなたのミスから問題を作ります。データはこのコンピュータの外に出ません。",
                    )) }
                }
                (play::unfinished(frame)?)
                (layout::card(language.pick("Play a game", "対局する"), html! {
                    form.row data-post="new-table" {
                        (play::levels(latest.map(|table| table.state.level), language))
                        button.primary { (language.pick("Play", "対局開始")) }
                    }
                    p { a href="play" { (language.pick("Handicaps, clocks and other opponents", "駒落ち、持ち時間、ほかの相手")) } }
                }))
                (study(frame, games)?)
            }
        }
    };
    Ok(frame.page(Section::Home, "Musubi", &[], body))
}

fn study(frame: &Frame<'_>, games: u32) -> anyhow::Result<Markup> {
    let (language, due) = (frame.language, practise::own_due(frame)?);
    let content = html! {
        @if games > 0 {
            div.actions {
                a.button href="library" { (say!(language, "Library ({games})", "棋譜（{games}局）")) }
                a.button href="review" { (language.pick("Review", "振り返り")) }
                @if due > 0 { a.button.primary href="practise" { (say!(language, "Puzzles due ({due})", "今日の問題（{due}問）")) } }
            }
        }
        (library::drop_zone(language))
        @if games == 0 {
            div.actions {
                (action("import-samples", &[], language.pick("Open the sample games", "サンプル棋譜を開く")))
                span.faint { (language.pick("They are engine-played.", "エンジン同士の対局です。")) }
            }
        }
    };
    Ok(layout::card(language.pick("Go over your games", "自分の棋譜を振り返る"), content))
}
