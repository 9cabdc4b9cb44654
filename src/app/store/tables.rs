//! Games against the engine.

use rusqlite::{Connection, OptionalExtension, params};
use serde::{Deserialize, Serialize};

use crate::arena::TimeControl;
use crate::shogi::{Move, Position};

/// Stored as JSON, so a field that is added needs a default.
#[derive(Clone, Serialize, Deserialize)]
pub struct State {
    pub start: Position,
    pub moves: Vec<Move>,
    /// The milliseconds of each move that was played here. Any moves before those were given.
    pub spent: Vec<u64>,
    pub human_is_white: bool,
    pub level: u32,
    /// `None` is the built-in one.
    pub model: Option<i64>,
    pub imitates: bool,
    pub control: Option<TimeControl>,
    /// The user's, and the engine's.
    pub names: [String; 2],
    /// By the user's clock, as records write it.
    pub began: String,
    pub ending: Option<SpokenEnd>,
}

/// What the side to move did, which the board does not show.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SpokenEnd {
    Resigned,
    Declared,
    RanOutOfTime,
}

pub struct Table {
    pub id: i64,
    pub version: i64,
    pub state: State,
    /// Its copy in the library.
    pub game: Option<i64>,
}

pub fn insert(database: &Connection, state: &State) -> anyhow::Result<i64> {
    database.execute("INSERT INTO tables (version, state) VALUES (0, ?)", [serde_json::to_string(state)?])?;
    Ok(database.last_insert_rowid())
}

pub fn get(database: &Connection, id: i64) -> anyhow::Result<Option<Table>> {
    let mut query = database.prepare_cached("SELECT version, state, game FROM tables WHERE id = ?")?;
    let row: Option<(i64, String, Option<i64>)> = query.query_row([id], |row| row.try_into()).optional()?;
    row.map(|(version, state, game)| Ok(Table { id, version, state: serde_json::from_str(&state)?, game }))
        .transpose()
}

/// Makes `table` the next version. False if the stored one has changed since it was read.
pub fn update(database: &Connection, table: &Table, is_over: bool) -> anyhow::Result<bool> {
    let changed = database.execute(
        "UPDATE tables SET version = version + 1, state = ?, is_over = ?, game = ? WHERE id = ? AND version = ?",
        params![serde_json::to_string(&table.state)?, is_over, table.game, table.id, table.version],
    )?;
    Ok(changed > 0)
}

/// The latest first.
pub fn unfinished(database: &Connection) -> anyhow::Result<Vec<Table>> {
    let mut query = database.prepare_cached("SELECT id FROM tables WHERE NOT is_over ORDER BY id DESC")?;
    let ids: Vec<i64> = query.query_map([], |row| row.get(0))?.collect::<Result<_, _>>()?;
    ids.into_iter().filter_map(|id| get(database, id).transpose()).collect()
}

pub fn latest(database: &Connection) -> anyhow::Result<Option<Table>> {
    let id: Option<i64> = database.query_row("SELECT max(id) FROM tables", [], |row| row.get(0))?;
    id.map_or(Ok(None), |id| get(database, id))
}
