//! Choosing what to learn from, the user's models, and the verdict on each.

use maud::{Markup, html};

use super::review::players;
use super::{Frame, Section, choice, progress};
use crate::app::http::{Reply, Request, address};
use crate::app::jobs::Kind;
use crate::app::learning::MOST_GAMES;
use crate::app::routes::Id;
use crate::app::store::games::{self, Search};
use crate::app::store::models::{self, StoredModel};
use crate::eval::ForeignBase;
use crate::report::learning::{LearningReport, NextSteps, curve_charts};
use crate::report::{board, layout};
use crate::system::language::{Language, say};

/// `search` finds the games that were chosen in the library.
fn form(frame: &Frame<'_>, search: &Search) -> anyhow::Result<Markup> {
    let (language, count) = (frame.language, search.ids(&frame.app.database())?.len());
    let is_chosen = *search != Search::default();
    let these = match is_chosen {
        true => {
            say!(language, "The games chosen in the library ({count})", "棋譜の一覧で選んだ対局（{count}局）")
        }
        false => {
            say!(language, "All games, by both players ({count})", "すべての棋譜の両者の手（{count}局）")
        }
    };
    let players = players(frame)?.into_iter();
    let players = players
        .map(|(name, label)| (if name.is_empty() { "me".into() } else { format!("player:{name}") }, label));
    let mut sources: Vec<_> = players.collect();
    sources.insert(if is_chosen { 0 } else { sources.len().min(1) }, ("games".into(), these));
    Ok(html! {
        p.faint { (language.pick(
            "From one player's games, Musubi makes an opponent who plays like them. From any games, it takes up as much of their style as it can without getting weaker, and shows what it learned.",
            "一人の棋譜からは、その人の棋風をまねた相手を作ります。どんな棋譜からでも、弱くならない範囲で指し方を取り入れ、学んだ形を示します。",
        )) }
        form.fields data-post=(address("learn", search)) {
            (choice(language.pick("Learn from", "学習する棋譜"), "source", "", sources))
            label.field { span { (language.pick("The model's name (optional)", "モデルの名前（省略可）")) } input name="name" maxlength="60"; }
            div.whole { button.primary { (language.pick("Start learning", "学習を始める")) } }
        }
        @if count > MOST_GAMES { p.faint { (say!(language, "It takes the latest {MOST_GAMES} games.", "直近の{MOST_GAMES}局を使います。")) } }
    })
}

fn deletion(model: &StoredModel, language: Language) -> Markup {
    let question = language
        .pick("Delete this model? That cannot be undone.", "このモデルを削除しますか？元には戻せません。");
    html! {
        form.inline data-post="delete-model" data-confirm=(question) {
            input type="hidden" name="id" value=(model.id);
            button { (language.pick("Delete", "削除")) }
        }
    }
}

fn play_address(model: &StoredModel) -> String {
    let has_persona = model.report.as_ref().is_some_and(|report| report.persona.is_some());
    address("play", [("opponent", format!("{}{}", if has_persona { "persona:" } else { "" }, model.id))])
}

fn analyst(frame: &Frame<'_>, models: &[StoredModel]) -> Markup {
    let (language, chosen) =
        (frame.language, frame.settings.analyst.map(|id| id.to_string()).unwrap_or_default());
    let built_in = (String::new(), language.pick("Musubi's own", "内蔵モデル"));
    let analysts =
        [built_in].into_iter().chain(models.iter().map(|model| (model.id.to_string(), &*model.name)));
    html! {
        form data-post="settings" data-on-change { (choice(language.pick("For reviews, hints and lines", "振り返り、ヒント、読み筋に使うモデル"), "analyst", &chosen, analysts)) }
        p.faint { (language.pick(
            "If you have another engine's nn.bin (K-P or HalfKP), such as Suisho 5 or Háo, Musubi can analyse with it. Its maker gives its FV_SCALE: 24 for Suisho 5, and otherwise usually 16.",
            "水匠5 や Háo などの nn.bin（K-P、HalfKP）があれば、解析に使えます。FV_SCALE は配布元の指定に従います（水匠5 は 24、通常は 16）。",
        )) }
        form.fields id="network" {
            label.field.whole { span { "nn.bin" } input type="file" required; }
            label.field { span { (language.pick("Name", "名前")) } input name="name" maxlength="60"; }
            label.field { span { "FV_SCALE" } input type="number" name="fv_scale" min="1" max=(ForeignBase::GREATEST_FV_SCALE) value=(ForeignBase::DEFAULT_FV_SCALE) required; }
            div.whole { button { (language.pick("Add as the analyst", "解析モデルとして追加")) } }
        }
    }
}

pub fn page(frame: &Frame<'_>, request: &Request) -> anyhow::Result<Reply> {
    let (app, language) = (frame.app, frame.language);
    let (models, has_games) = {
        let database = app.database();
        (models::all(&database)?, games::count(&database)? > 0)
    };
    let is_running = app.jobs.is_running(Kind::Learn);
    let list = html! {
        @for model in &models {
            div.row {
                p { @if model.report.is_some() { a href=(address("model", [("id", model.id)])) { (model.name) } } @else { (model.name) } }
                a.button href=(play_address(model)) { (language.pick("Play", "対局")) }
                (deletion(model, language))
            }
        }
    };
    let body = html! {
        div.narrow.stack {
            (progress::panel("learn", is_running, language))
            @if !has_games {
                (frame.invitation(language.pick(
                    "Musubi can learn to play like you or your rival. It needs some games.",
                    "あなたやライバルの棋風を学習できます。まず棋譜が必要です。",
                )))
            } @else if !is_running {
                (layout::card(language.pick("Learn from games", "棋譜から学習する"), form(frame, &request.fields()?)?))
            }
            @if !models.is_empty() { (layout::card(language.pick("Your models", "モデルの一覧"), list)) }
            (layout::card(language.pick("The analyst", "解析モデル"), analyst(frame, &models)))
        }
    };
    Ok(frame.page(Section::Learn, language.pick("Learn", "学習"), &["learn.js"], body))
}

pub fn model(frame: &Frame<'_>, Id { id }: Id) -> anyhow::Result<Reply> {
    let (language, model) = (frame.language, frame.app.stored_model(id, frame.language)?);
    let uses = html! {
        div.actions {
            a.button.primary href=(play_address(&model)) { (language.pick("Play against it", "このモデルと対局")) }
            a.button href=(address("model-file", [("id", id)])) { (language.pick("Save it for a GUI", "GUI 用に保存")) }
            (deletion(&model, language))
        }
    };
    let further_uses = html! {
        p.faint { (language.pick(
            "In ShogiHome or Shogidokoro, add this program as an engine, and set its option EvalFile to the saved file. For the likeness of a player, also set Imitate to Sample.",
            "ShogiHome や将棋所では、このプログラムをエンジンとして追加し、設定の EvalFile に保存したファイルを指定します。棋風をまねるには Imitate も Sample にします。",
        )) }
        @if let Some(choice) = model.report.as_ref().and_then(|report| report.verdict.style) {
            form.row data-post="restyle" {
                input type="hidden" name="id" value=(id);
                label.field {
                    span { (language.pick("Another share of what it learned (%)", "学習した内容を反映する割合（%）")) }
                    input type="number" name="style" min="0" max="100" required value=(choice.style.percent());
                }
                button { (language.pick("Make a copy", "コピーを作る")) }
            }
        }
    };
    let body = html! {
        (board::shapes(language))
        (uses)
        @if let Some(report) = &model.report {
            (LearningReport { verdict: &report.verdict, persona: report.persona, language }.cards(&NextSteps::default()))
            div.columns { @for chart in curve_charts(&report.curve, language).iter().take(2) { (chart.card()) } }
        }
        section.card { (further_uses) }
    };
    Ok(frame.page(Section::Learn, &model.name, &[], body))
}
