//! Which function answers which request. The routes serve the app's own pages, and are no interface for programs.

use std::sync::Arc;
use std::time::Duration;

use hyper::StatusCode;
use serde::Deserialize;

use super::http::{Refusal, Reply, Request, missing};
use super::store::settings::{self, Settings};
use super::{App, export, import, jobs, learning, live, models, pages, reviews, table};

/// For a route whose body is a file.
pub fn upload_extension(route: &str) -> Option<&'static str> {
    match route {
        "import" => Some("tar"),
        "add-network" => Some("bin"),
        _ => None,
    }
}

/// `received` is how the reading of its body went.
pub fn respond(app: &Arc<App>, mut request: Request, received: anyhow::Result<()>) -> Reply {
    if let Some(asset) = pages::asset(&request).filter(|_| received.is_ok() && !request.is_post) {
        return asset;
    }
    let settings = Settings::read(&app.database()).unwrap_or_default();
    request.language = settings.language.unwrap_or(request.language);
    let frame = pages::Frame { app, settings, language: request.language };
    let outcome =
        received.and_then(|()| if request.is_post { post(app, &request) } else { get(&frame, &request) });
    outcome.unwrap_or_else(|error| {
        let status = error
            .downcast_ref()
            .map_or(StatusCode::INTERNAL_SERVER_ERROR, |refusal: &Refusal| refusal.status);
        let message = request.language.error(&error);
        if request.is_post {
            Reply::refused(status, &message)
        } else {
            Reply { status, ..frame.error(&message) }
        }
    })
}

fn get(frame: &pages::Frame<'_>, request: &Request) -> anyhow::Result<Reply> {
    let app = frame.app;
    match &*request.route {
        "" => pages::home::page(frame),
        "library" => pages::library::page(frame, &request.fields()?),
        "library-rows" => pages::library::rows(frame, &request.fields()?).map(Reply::html),
        "export" => export::games(app, request),
        "play" => pages::play::setup(frame, &request.fields()?),
        "table" => pages::play::table(frame, request.fields()?),
        "table-state" => table::state(app, request),
        "game" => pages::game::page(frame, request.fields()?),
        "review" => pages::review::page(frame, &request.fields()?),
        "review-findings" => pages::review::findings(frame, &request.fields()?).map(Reply::html),
        "practise" => pages::practise::page(frame, &request.fields()?),
        "practise-progress" => pages::practise::progress(frame, &request.fields()?).map(Reply::html),
        route if route.starts_with("puzzles/") => reviews::puzzle_file(app, request),
        "learn" => pages::learn::page(frame, request),
        "model" => pages::learn::model(frame, request.fields()?),
        "model-file" => models::file(app, request),
        "job" => jobs::status(app, request),
        _ => Err(missing(request.language)),
    }
}

fn post(app: &Arc<App>, request: &Request) -> anyhow::Result<Reply> {
    match &*request.route {
        "settings" => settings::change(&app.database(), &request.fields()?).map(|()| Reply::done()),
        "import" => import::upload(app, request),
        "import-samples" => import::samples(app),
        "dismiss-import" => import::dismiss(app),
        "own-name" => pages::library::change_name(app, request),
        "delete-games" => pages::library::delete(app, request, true),
        "restore-games" => pages::library::delete(app, request, false),
        "new-table" => table::begin(app, request),
        "table-action" => table::act(app, request),
        "abandon-table" => table::abandon(app, request),
        "position" => live::position(request),
        "lines" => live::lines(app, request),
        "analyse-game" => reviews::analyse_game(app, request),
        "analyse-games" => reviews::analyse_games(app, request),
        "attempt" => reviews::record_attempt(app, request),
        "learn" => learning::learn(app, request),
        "restyle" => learning::restyle(app, request),
        "add-network" => models::add_network(app, request),
        "delete-model" => models::delete(app, request),
        "cancel" => jobs::cancel(app, request),
        "quit" => Ok(quit(app)),
        _ => Err(missing(request.language)),
    }
}

/// Of a game, a table or a model.
#[derive(Clone, Copy, Deserialize)]
pub struct Id {
    pub id: i64,
}

fn quit(app: &Arc<App>) -> Reply {
    let app = app.clone();
    std::thread::spawn(move || {
        // Time for the reply to leave.
        std::thread::sleep(Duration::from_millis(200));
        let _no_write_is_under_way = app.database();
        std::process::exit(0)
    });
    Reply::done()
}
