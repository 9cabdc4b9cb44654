//! Learning a model from games of the library.

use std::sync::Arc;

use rayon::prelude::*;
use serde::Deserialize;

use super::App;
use super::http::{Reply, Request, address, refusal};
use super::jobs::{Job, Kind};
use super::models::name_or;
use super::store::games::{self, Search};
use super::store::models::{Report, StoredModel};
use crate::model::Style;
use crate::record::Filter;
use crate::shogi::Color;
use crate::system::language::{Language, say};
use crate::workflow::games::GameSource;
use crate::workflow::learn::{Goal, Learned, LearningJob};

/// The latest so many are learned from.
pub const MOST_GAMES: usize = 10_000;

#[derive(Deserialize)]
struct Choice {
    /// `me`, `player:NAME`, or else the games that the request's search finds.
    #[serde(default)]
    source: String,
    #[serde(default)]
    name: String,
}

fn refuse_if_busy(app: &App, language: Language) -> anyhow::Result<()> {
    match app.jobs.is_running(Kind::Learn) {
        true => Err(refusal(language.pick("Musubi is learning already.", "すでに学習中です。"))),
        false => Ok(()),
    }
}

pub fn learn(app: &Arc<App>, request: &Request) -> anyhow::Result<Reply> {
    let (Choice { source, name }, language) = (request.fields()?, request.language);
    refuse_if_busy(app, language)?;
    let player = if source == "me" { Some("") } else { source.strip_prefix("player:") };
    let mut chosen: Vec<(i64, Option<Color>)> = match player {
        Some(name) => {
            games::of_player(&app.database(), name)?.into_iter().map(|(id, side)| (id, Some(side))).collect()
        }
        None => request.fields::<Search>()?.ids(&app.database())?.into_iter().map(|id| (id, None)).collect(),
    };
    chosen.truncate(MOST_GAMES);
    if chosen.is_empty() {
        return Err(refusal(language.pick("There is no game to learn from.", "学習する棋譜がありません。")));
    }
    let player = player.map(|name| name_or(name, language.pick("Me", "自分")));
    let usual =
        player.clone().unwrap_or_else(|| say!(language, "{n} games", "{n}局の棋譜", n = chosen.len()));
    let name = name_or(&name, &usual);
    app.start_job(Kind::Learn, move |app, job| {
        let load = |&(id, side): &(i64, Option<Color>)| {
            let mut game = app.game(id, language)?;
            // The user may have several names, and is learned under one.
            side.into_iter().for_each(|side| game.players[side].name.clone_from(&player));
            anyhow::Ok(game)
        };
        let games = chosen.par_iter().map(load).collect::<anyhow::Result<_>>()?;
        let filter = Filter { players: player.into_iter().collect(), ..Filter::default() };
        let source = GameSource { games, filter, ..GameSource::default() };
        run(
            app,
            job,
            name,
            |out| LearningJob { wants_persona: source.names_a_player(), ..LearningJob::new(source, out) },
            None,
        )
    })?;
    Ok(Reply::go("learn?started"))
}

/// Makes a copy of a model with another style.
pub fn restyle(app: &Arc<App>, request: &Request) -> anyhow::Result<Reply> {
    #[derive(Deserialize)]
    struct Restyling {
        id: i64,
        style: Style,
    }
    let Restyling { id, style } = request.fields()?;
    refuse_if_busy(app, request.language)?;
    let stored = app.stored_model(id, request.language)?;
    let (from, name) = (Some(app.model_path(&stored)), format!("{} ({}%)", stored.name, style.percent()));
    let persona = stored.report.and_then(|report| report.persona);
    let learning = move |out| LearningJob {
        goal: Goal::Restyle,
        from,
        style: Some(style),
        ..LearningJob::new(GameSource::default(), out)
    };
    app.start_job(Kind::Learn, move |app, job| run(app, job, name, learning, persona))?;
    Ok(Reply::go("learn?started"))
}

/// Gives the page of the new model. `inherited` is the persona that it has if it learns none.
fn run(
    app: &App,
    job: &Job,
    name: String,
    learning: impl FnOnce(std::path::PathBuf) -> LearningJob,
    inherited: Option<(u32, u32)>,
) -> anyhow::Result<Option<String>> {
    let draft = app.draft("model")?;
    let Learned { verdict, persona, curve, .. } = learning(draft.0.clone()).run(job)?;
    let report = Some(Report { verdict, persona: persona.or(inherited), curve });
    let id =
        app.keep_model(&draft.0, StoredModel { id: 0, name, file: String::new(), fv_scale: None, report })?;
    Ok(Some(address("model", [("id", id)])))
}
