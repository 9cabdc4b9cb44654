//! The moves that a user tries on a board, and the engine's lines while they look.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use serde::Deserialize;
use serde_json::json;

use super::http::{Reply, Request, refusal};
use super::{App, locked};
use crate::report::live_lines;
use crate::search::{self, Report, Searcher, Signals, TimeBudget};
use crate::shogi::History;

const LINES: usize = 3;
const HASH_MEGABYTES: usize = 32;
const LONGEST_SEARCH: Duration = Duration::from_secs(20);
/// A search whose page has not asked for so long is stopped.
const ABANDONED: Duration = Duration::from_secs(2);
/// Enough for a first answer that is worth showing.
const HEAD_START: Duration = Duration::from_millis(80);
const MOST_PAGES: usize = 4;

/// By the name that each page gives itself.
#[derive(Default)]
pub struct Searches(Mutex<HashMap<String, Arc<Search>>>);

struct Search {
    game: History,
    signals: Signals,
    asked: Mutex<Instant>,
    /// With whether it is the last.
    report: Mutex<(Report, bool)>,
}

#[derive(Deserialize)]
struct Asked {
    /// As in USI's `position`.
    game: String,
    #[serde(default)]
    page: String,
}

impl Asked {
    fn history(&self) -> anyhow::Result<History> {
        self.game.parse::<History>().map_err(|error| refusal(error.to_string()))
    }
}

/// The legal moves, and the name of the last one played.
pub fn position(request: &Request) -> anyhow::Result<Reply> {
    let game = request.fields::<Asked>()?.history()?;
    let last = request.language.steps(game.start(), None, game.moves()).pop().map(|step| step.text);
    Ok(Reply::json(json!({"legal": game.current().legal_moves()[..], "last": last})))
}

/// The latest lines for the page's position, whose search begins when it is first asked for.
pub fn lines(app: &App, request: &Request) -> anyhow::Result<Reply> {
    let asked: Asked = request.fields()?;
    let game = asked.history()?;
    let running = locked(&app.live.0).get(&asked.page).filter(|search| search.game == game).cloned();
    let search = running.map_or_else(|| begin(app, asked.page, game), Ok)?;
    *locked(&search.asked) = Instant::now();
    let (report, is_over) = locked(&search.report).clone();
    let markup = live_lines(&search.game, &report, request.language).into_string();
    Ok(Reply::json(json!({"html": markup, "over": is_over})))
}

fn begin(app: &App, page: String, game: History) -> anyhow::Result<Arc<Search>> {
    let (model, mut searcher) = (app.analyst()?, Searcher::new(HASH_MEGABYTES, 1)?);
    let search = Arc::new(Search {
        game,
        signals: Signals::default(),
        asked: Mutex::new(Instant::now()),
        report: Mutex::default(),
    });
    {
        let mut searches = locked(&app.live.0);
        let is_crowded = searches.len() >= MOST_PAGES;
        let ended = searches.extract_if(|name, other| {
            is_crowded || *name == page || locked(&other.asked).elapsed() > ABANDONED
        });
        ended.for_each(|(_, other)| other.signals.stop());
        searches.insert(page, search.clone());
    }
    let own = search.clone();
    thread::Builder::new().stack_size(Searcher::STACK_BYTES).spawn(move || {
        own.signals.start_clock(Instant::now(), TimeBudget::exactly(LONGEST_SEARCH));
        let request = search::Request { multi_pv: LINES, ..search::Request::default() };
        searcher.search(model.knowledge(), &own.game, &request, &own.signals, |report| {
            locked(&own.report).0.clone_from(report);
            if locked(&own.asked).elapsed() > ABANDONED {
                own.signals.stop();
            }
        });
        locked(&own.report).1 = true;
    })?;
    thread::sleep(HEAD_START);
    Ok(search)
}
