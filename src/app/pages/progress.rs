//! How a job is going.

use maud::{Markup, html};

use crate::app::jobs::Status;
use crate::report::learning::curve_charts;
use crate::system::language::{Language, say};
use crate::workflow::Stage;

/// `watchJob` in common.js fills it in, and shows it for as long as the job of that `kind` runs.
pub fn panel(kind: &str, is_running: bool, language: Language) -> Markup {
    html! {
        section.card.job id="job" data-kind=(kind) hidden[!is_running] {
            div.row { p role="status" { "…" } button { (language.pick("Cancel", "中止")) } }
            progress aria-label=(language.pick("Progress", "進み具合")) {}
            div.chart {}
        }
    }
}

pub fn label(status: &Status, is_cancelled: bool, language: Language) -> String {
    let Status { stage, done, games: (finished, games), .. } = *status;
    match stage {
        _ if is_cancelled => say!(language, "Stopping…", "中止しています…"),
        None => say!(language, "Getting ready…", "準備しています…"),
        Some(Stage::Import) => say!(language, "Reading games: {done}", "棋譜を読み込んでいます：{done}局"),
        Some(Stage::Analysis) if games > 1 => {
            say!(
                language,
                "Analysing: {finished} of {games} games are done.",
                "解析しています：{games}局中{finished}局が完了"
            )
        }
        Some(Stage::Analysis) => say!(language, "Analysing the game…", "解析しています…"),
        Some(Stage::Learning | Stage::Paths) => {
            say!(language, "Learning from the moves…", "指し手を学習しています…")
        }
        Some(Stage::Policy) => {
            say!(language, "Learning which moves to look at first…", "手の選び方を学習しています…")
        }
        Some(Stage::Style) => say!(language, "Measuring what was learned…", "学習の効果を測っています…"),
        Some(Stage::Persona) => say!(language, "Learning to play like this player…", "棋風を学習しています…"),
        Some(Stage::Check | Stage::Games) => {
            say!(
                language,
                "Checking its strength: {done} games played.",
                "対局で強さを確かめています：{done}局"
            )
        }
    }
}

/// Of held-out agreement, once it has two points.
pub fn chart(status: &Status, language: Language) -> Markup {
    let has_line = status.curve.iter().filter(|point| point.agreement.is_some()).count() > 1;
    html! { @if let Some(chart) = curve_charts(&status.curve, language).first().filter(|_| has_line) { (chart.card()) } }
}
