//! A new table, from the form that describes it.

use serde::Deserialize;

use crate::app::App;
use crate::app::http::{Reply, Request, address, refusal};
use crate::app::store::settings;
use crate::app::store::tables::{self, State};
use crate::arena::TimeControl;
use crate::engine::Level;
use crate::record;
use crate::shogi::{Color, Handicap, History};
use crate::system::language::Language;

const LONGEST_CLOCK_SECONDS: u32 = 24 * 60 * 60;

#[derive(Default, Deserialize)]
#[serde(default)]
struct Form {
    level: u32,
    /// A model's id, after `persona:` for its persona; or empty.
    opponent: String,
    /// `black`, `white`, `random`, or `turn` for the side to move.
    side: String,
    /// Its index among all.
    handicap: usize,
    /// An SFEN or any record. It goes before the handicap.
    position: String,
    /// Seconds of main time, byoyomi and increment, joined by `+`; or empty.
    clock: String,
    /// The user's local time.
    now: String,
}

fn history(form: &Form, language: Language) -> anyhow::Result<History> {
    let text = form.position.trim();
    if text.is_empty() {
        return Ok(History::new(Handicap::all().nth(form.handicap).unwrap_or(Handicap::Even).position()));
    }
    let parsed = record::parse("position".as_ref(), form.position.as_bytes());
    let problem = parsed.problems.iter().find(|problem| !problem.effect.is_benign());
    let history = match (text.parse::<History>(), parsed.games.first(), problem) {
        (Ok(history), ..) => history,
        (_, Some(game), None) => game.history(),
        (.., problem) => {
            let cause =
                problem.map(|problem| language.message(&problem.cause.to_string())).unwrap_or_default();
            return Err(refusal(format!(
                "{}{cause}",
                language.pick("That position cannot be read: ", "局面を読めません：")
            )));
        }
    };
    match history.ending() {
        Some(_) => Err(refusal(
            language.pick("The game is over in that position.", "その局面ではすでに終局しています。"),
        )),
        None => Ok(history),
    }
}

fn control(text: &str) -> Option<Option<TimeControl>> {
    if text.is_empty() {
        return Some(None);
    }
    let seconds =
        text.split('+').map(|part| part.parse().ok().filter(|&seconds| seconds <= LONGEST_CLOCK_SECONDS));
    let [main_ms, byoyomi_ms, increment_ms] =
        <[u32; 3]>::try_from(seconds.collect::<Option<Vec<_>>>()?).ok()?.map(|time| 1000 * time);
    Some(
        Some(TimeControl { main_ms, byoyomi_ms, increment_ms })
            .filter(|&control| control != TimeControl::default()),
    )
}

pub fn begin(app: &App, request: &Request) -> anyhow::Result<Reply> {
    let (form, language): (Form, _) = (request.fields()?, request.language);
    let (history, level) =
        (history(&form, language)?, Level::try_from(form.level).map_err(|error| refusal(error.to_string()))?);
    let persona = form.opponent.strip_prefix("persona:");
    let model = persona
        .unwrap_or(&form.opponent)
        .parse()
        .ok()
        .map(|id| app.stored_model(id, language))
        .transpose()?;
    let opponent = match (&model, persona) {
        (Some(model), Some(_)) => format!("Musubi as {}", model.name),
        (Some(model), None) => format!("{} level {level}", model.name),
        (None, _) => format!("Musubi level {level}"),
    };
    let human = match &*form.side {
        "white" => Color::White,
        "random" => Color::ALL[usize::from(getrandom::u32().is_ok_and(|bits| bits & 1 == 1))],
        "turn" => history.current().side_to_move(),
        _ => Color::Black,
    };
    // A sample game's player may have been claimed, to try a review.
    let own_name = settings::own_names(&app.database())?.into_iter().find(|name| !name.starts_with("Musubi"));
    let state = State {
        start: history.start().clone(),
        moves: history.moves().to_vec(),
        spent: Vec::new(),
        human_is_white: human == Color::White,
        level: form.level,
        model: model.map(|model| model.id),
        imitates: persona.is_some(),
        control: control(&form.clock).ok_or_else(|| refusal("malformed request: the clock"))?,
        names: [own_name.unwrap_or_else(|| language.pick("You", "あなた").into()), opponent],
        began: form
            .now
            .chars()
            .filter(|letter| letter.is_ascii_digit() || "/: ".contains(*letter))
            .take(19)
            .collect(),
        ending: None,
    };
    Ok(Reply::go(&address("table", [("id", tables::insert(&app.database(), &state)?)])))
}
