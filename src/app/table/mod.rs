//! A game against the engine. The database has all of it but the running clock, and the page asks for each reply.

mod rules;
mod setup;

use std::collections::HashMap;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use serde::Deserialize;
use serde_json::{Value, json};

pub use setup::begin;

use super::http::{Reply, Request, missing, refusal};
use super::reviews::game_address;
use super::routes::Id;
use super::store::games::Prepared;
use super::store::tables::{self, SpokenEnd, State, Table};
use super::{App, locked};
use crate::engine::{Engine, Go, Level, Options, Resources, TimeControl};
use crate::persona::Imitation;
use crate::search::Decision;
use crate::shogi::{Color, History, Move};
use crate::system::language::{Language, say};

const HASH_MEGABYTES: u32 = 32;
/// The most that the engine takes over a move, whatever its clock allows.
const LONGEST_THOUGHT: Duration = Duration::from_secs(3);
const HINT_TIME: Duration = Duration::from_millis(700);

/// When each table's present version was first shown. A restart gives the side to move its turn afresh.
#[derive(Default)]
pub struct Turns(Mutex<HashMap<i64, (i64, Instant)>>);

impl Turns {
    fn elapsed(&self, table: &Table) -> Duration {
        let mut turns = locked(&self.0);
        let turn = turns.entry(table.id).or_insert((table.version, Instant::now()));
        if turn.0 < table.version {
            *turn = (table.version, Instant::now());
        }
        turn.1.elapsed()
    }
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Action {
    Move,
    Reply,
    Undo,
    Hint,
    Resign,
    Declare,
}

#[derive(Deserialize)]
struct Act {
    id: i64,
    /// The one that the page shows.
    version: i64,
    action: Action,
    #[serde(rename = "move")]
    mv: Option<Move>,
}

impl App {
    /// With a loss on time, if one is due.
    fn table(&self, id: i64, language: Language) -> anyhow::Result<Table> {
        let mut table = tables::get(&self.database(), id)?.ok_or_else(|| missing(language))?;
        let game = table.state.game()?;
        let allowed = table.state.clocks().map(|clocks| clocks[game.human].allowed());
        if game.end().is_none()
            && !game.is_engines_turn()
            && allowed.is_some_and(|time| self.turns.elapsed(&table) > time)
        {
            table.state.ending = Some(SpokenEnd::RanOutOfTime);
            self.save_table(table, false)?;
            return self.table(id, language);
        }
        Ok(table)
    }

    /// A game that is over goes into the library. Nothing happens if the table has changed since it was read.
    fn save_table(&self, mut table: Table, is_abandoned: bool) -> anyhow::Result<()> {
        let is_over = is_abandoned || table.state.game()?.end().is_some();
        let is_worth_keeping = is_over && !table.state.spent.is_empty();
        let record = is_worth_keeping
            .then(|| Prepared::new(&table.state.record()?, Some(table.state.human())))
            .transpose()?;
        let mut database = self.database();
        let change = database.transaction()?;
        table.game = record.map(|record| record.insert(&change)).transpose()?.map(|(id, _)| id);
        if tables::update(&change, &table, is_over)? {
            change.commit()?;
        }
        Ok(())
    }

    fn engines_decision(&self, state: &State, game: &History) -> anyhow::Result<Decision> {
        let imitation = if state.imitates { Imitation::Sample } else { Imitation::Off };
        let options = Options {
            hash_megabytes: HASH_MEGABYTES,
            level: Level::try_from(state.level)?,
            imitation,
            ..Options::default()
        };
        let engine = Engine::new(options.clone(), Resources { model: self.model(state.model)?, book: None })?;
        let clock = state.clocks().map(|clocks| TimeControl::Clock(clocks[!state.human()].for_search()));
        let is_short = |clock: &TimeControl| clock.budget(game.current(), &options).limit() < LONGEST_THOUGHT;
        let time = clock.filter(is_short).unwrap_or(TimeControl::PerMove(LONGEST_THOUGHT));
        Ok(engine.without_appraisal().choose(game, &time.into()).decision)
    }

    fn hint(&self, game: &History, language: Language) -> anyhow::Result<Value> {
        let options = Options { hash_megabytes: HASH_MEGABYTES, ..Options::default() };
        let mut engine = Engine::new(options, Resources { model: self.analyst()?, book: None })?;
        let answer = engine.choose(game, &Go { analysis: true, ..TimeControl::PerMove(HINT_TIME).into() });
        let Some(best) = answer.report.variations.first() else { return Ok(Value::Null) };
        let mv = language.mv(game.current(), best.moves[0], game.moves().last().copied());
        let chance = 100.0 * best.score.winning_chance();
        let text = say!(
            language,
            "Try {mv}. Your chance of winning: {chance:.0}%.",
            "{mv}がおすすめです。あなたの勝率は{chance:.0}%です。"
        );
        Ok(json!({"move": best.moves[0], "text": text}))
    }

    /// See `TableView` in play.js.
    fn view(&self, table: &Table, language: Language) -> anyhow::Result<Value> {
        let (state, game) = (&table.state, table.state.game()?);
        let (history, is_over) = (game.history(), game.end().is_some());
        let is_humans_turn = !is_over && !game.is_engines_turn();
        let status = game.verdict(language).unwrap_or_else(|| {
            match () {
                _ if !is_humans_turn => language.pick("Musubi is thinking…", "Musubi が考えています…"),
                _ if game.may_declare() => language
                    .pick("Your move. You can win by declaring.", "あなたの番です。入玉宣言で勝てます。"),
                _ if history.current().in_check() => {
                    language.pick("Your move. You are in check.", "あなたの番です。王手がかかっています。")
                }
                _ => language.pick("Your move.", "あなたの番です。"),
            }
            .into()
        });
        let clocks = state.clocks().map(|clocks| {
            Color::ALL.map(|side| {
                let clock = clocks[side];
                let increment = if side == history.current().side_to_move() && !is_over { clock.increment } else { Duration::ZERO };
                json!({"main": (clock.remaining + increment).as_millis() as u64, "byoyomi": clock.byoyomi.as_millis() as u64})
            })
        });
        let steps = language.steps(history.start(), None, history.moves());
        Ok(json!({
            "version": table.version,
            "sfen": history.current(),
            "last": history.moves().last(),
            "turn": if is_over { "nobody" } else if is_humans_turn { "human" } else { "engine" },
            "legal": if is_humans_turn { history.current().legal_moves().to_vec() } else { Vec::new() },
            "moves": Value::from_iter(steps.into_iter().map(|step| step.text)),
            "status": status,
            "clocks": clocks,
            "elapsed": self.turns.elapsed(table).as_millis() as u64,
            "mayUndo": state.clone().undo()?,
            "mayDeclare": is_humans_turn && game.may_declare(),
            "review": table.game.map(|id| game_address((id, game.human))),
        }))
    }
}

pub fn state(app: &App, request: &Request) -> anyhow::Result<Reply> {
    let table = app.table(request.fields::<Id>()?.id, request.language)?;
    app.view(&table, request.language).map(Reply::json)
}

/// An action on a stale version does nothing. Either way the answer is the table as it now is.
pub fn act(app: &App, request: &Request) -> anyhow::Result<Reply> {
    let (Act { id, version, action, mv }, language) = (request.fields()?, request.language);
    let (mut table, mut hint) = (app.table(id, language)?, Value::Null);
    if table.version == version {
        let game = table.state.game()?;
        let is_humans_turn = game.end().is_none() && !game.is_engines_turn();
        let refused = || refusal(language.pick("That cannot be done now.", "今はその操作はできません。"));
        let decision = match action {
            Action::Reply if game.is_engines_turn() => {
                Some(app.engines_decision(&table.state, game.history())?)
            }
            Action::Move if is_humans_turn => Some(Decision::Play(mv.ok_or_else(refused)?)),
            Action::Resign if is_humans_turn => Some(Decision::Resign),
            Action::Declare if is_humans_turn && game.may_declare() => Some(Decision::DeclareWin),
            Action::Undo if table.state.undo()? => None,
            Action::Hint if is_humans_turn => {
                hint = app.hint(game.history(), language)?;
                None
            }
            _ => return Err(refused()),
        };
        if let Some(decision) = decision {
            let spent = app.turns.elapsed(&table);
            table.state.decide(game.history(), decision, spent).map_err(|_| refused())?;
        }
        if action != Action::Hint {
            app.save_table(table, false)?;
        }
    }
    let table = app.table(id, language)?;
    let mut view = app.view(&table, language)?;
    view["hint"] = if table.version == version { hint } else { Value::Null };
    Ok(Reply::json(view))
}

/// Takes it off the first screen. Its moves go into the library.
pub fn abandon(app: &App, request: &Request) -> anyhow::Result<Reply> {
    let table = app.table(request.fields::<Id>()?.id, request.language)?;
    app.save_table(table, true).map(|()| Reply::done())
}
