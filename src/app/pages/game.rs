//! One game of the library: its review once there is one, and a board to try moves on.

use maud::html;

use super::{Frame, Section, progress};
use crate::app::http::{Reply, address, missing};
use crate::app::reviews::Viewpoint;
use crate::app::store::{games, practice};
use crate::report::{GameReport, Viewer};
use crate::shogi::Color;

pub fn page(frame: &Frame<'_>, Viewpoint { id, white }: Viewpoint) -> anyhow::Result<Reply> {
    let (app, language) = (frame.app, frame.language);
    let entry = games::entry(&app.database(), id)?.ok_or_else(|| missing(language))?;
    let (game, analysts) = (app.game(id, language)?, practice::analysts(&app.database())?);
    let side = white.map(|white| Color::ALL[usize::from(white)]).or(entry.own_side);
    // Where nobody's side is asked for, an analysis for either will do.
    let analysed_side = Color::ALL.into_iter().find(|&each| analysts.contains_key(&(id, each)));
    let seat = side.or(analysed_side).unwrap_or(Color::Black);
    let analysis = app.analysis(game.clone(), seat).map(|(analysis, _)| analysis);
    let is_current = analysis.is_some() && analysts.get(&(id, seat)) == Some(&app.analyst()?.fingerprint());
    let cards = html! {
        (progress::panel("game", false, language))
        section.card id="explore" data-id=(id) data-white=(seat == Color::White) data-is-new=(analysis.is_none() && entry.plies > 0)
            data-own=(language.pick("Your line", "検討中の手順")) {
            div.row {
                label.switch { input type="checkbox" id="live"; (language.pick("Engine's lines", "エンジンの読み筋")) }
                button id="play-on" { (language.pick("Play on from here", "ここから対局")) }
            }
            div id="lines" {}
            p.faint { (language.pick("Move a piece to try a line of your own.", "駒を動かすと、別の手順を検討できます。")) }
            div.actions {
                button id="analyse" hidden[is_current || entry.plies == 0] {
                    @if analysis.is_some() { (language.pick("Analyse again with the present analyst", "現在の解析モデルで解析し直す")) }
                    @else { (language.pick("Analyse", "解析する")) }
                }
                a href=(address("export", [("ids", id)])) { (language.pick("Export as KIF", "KIF で保存")) }
            }
        }
    };
    let viewer = Viewer { game: &game, language, side };
    let body = match &analysis {
        Some(analysis) => GameReport { analysis, language, side }.body(cards),
        None => viewer.plain(cards),
    };
    Ok(frame.page(Section::Library, &viewer.title(), &["input.js", "viewer.js", "explore.js"], body))
}
