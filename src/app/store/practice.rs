//! Which games are analysed, their puzzles, and when each puzzle is due again.

use std::collections::HashMap;
use std::time::{SystemTime, UNIX_EPOCH};

use rusqlite::{Connection, OptionalExtension, Row, params};

use super::{number_of, side_of};
use crate::analysis::Theme;
use crate::analysis::review::{Digest, Exercise};
use crate::report::review::files;
use crate::shogi::Color;

pub const DAY: i64 = 24 * 60 * 60;
/// By step. A failure goes back to the first.
const INTERVALS: [i64; 7] = [10 * 60, DAY, 3 * DAY, 7 * DAY, 16 * DAY, 35 * DAY, 90 * DAY];
/// A puzzle that is solved at first sight needs no early repetition.
const FIRST_SIGHT_STEP: usize = 2;
/// From this step on a puzzle counts as learned.
pub const LEARNED_STEP: u8 = 3;

pub fn now() -> i64 {
    SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |since| since.as_secs() as i64)
}

pub struct Card {
    pub name: String,
    pub game: (i64, Color),
    pub theme: Option<Theme>,
    pub step: u8,
    /// 0 for one that has never been tried.
    pub due: i64,
}

/// The fingerprint of the model that analysed each game, for each side.
pub fn analysts(database: &Connection) -> anyhow::Result<HashMap<(i64, Color), u32>> {
    let mut query = database.prepare_cached("SELECT game, side, model FROM analyses")?;
    Ok(query
        .query_map([], |row| Ok(((row.get(0)?, side_of(row.get(1)?)), row.get(2)?)))?
        .collect::<Result<_, _>>()?)
}

/// A puzzle that an earlier analysis also had keeps its schedule.
pub fn record_analysis(
    database: &mut Connection,
    game: i64,
    digest: &Digest,
    model: u32,
) -> anyhow::Result<()> {
    let (change, side) = (database.transaction()?, number_of(digest.side));
    change.execute("INSERT OR REPLACE INTO analyses VALUES (?, ?, ?)", params![game, side, model])?;
    change.execute("UPDATE puzzles SET is_retired = 1 WHERE game = ? AND side = ?", params![game, side])?;
    for Exercise { slip, .. } in &digest.exercises {
        let theme = serde_json::to_string(&slip.reason().map(|reason| reason.theme()))?;
        change.execute(
            "INSERT INTO puzzles (name, game, side, ply, theme) VALUES (?1, ?2, ?3, ?4, ?5)
             ON CONFLICT DO UPDATE SET game = ?2, theme = ?5, is_retired = 0",
            params![files::puzzle(digest.id, slip.ply), game, side, slip.ply as u32, theme],
        )?;
    }
    Ok(change.commit()?)
}

const CARD: &str = "SELECT name, game, side, theme, step, due FROM puzzles WHERE NOT is_retired";

fn card_of(row: &Row<'_>) -> rusqlite::Result<Card> {
    Ok(Card {
        name: row.get(0)?,
        game: (row.get(1)?, side_of(row.get(2)?)),
        theme: serde_json::from_str(&row.get::<_, String>(3)?).unwrap_or(None),
        step: row.get(4)?,
        due: row.get(5)?,
    })
}

/// Repetitions first, the longest due first, and then the new ones.
pub fn cards(database: &Connection) -> anyhow::Result<Vec<Card>> {
    let mut query = database.prepare_cached(&format!("{CARD} ORDER BY due = 0, due, game DESC, ply"))?;
    Ok(query.query_map([], card_of)?.collect::<Result<_, _>>()?)
}

pub fn card(database: &Connection, name: &str) -> anyhow::Result<Option<Card>> {
    Ok(database.query_row(&format!("{CARD} AND name = ?"), [name], card_of).optional()?)
}

/// Each attempt's puzzle, time and success.
pub fn attempts(database: &Connection) -> anyhow::Result<Vec<(String, i64, bool)>> {
    let mut query = database.prepare_cached("SELECT puzzle, time, is_solved FROM attempts")?;
    Ok(query.query_map([], |row| row.try_into())?.collect::<Result<_, _>>()?)
}

/// One that is not due counts nothing: its answer has just been seen.
pub fn record_attempt(
    database: &mut Connection,
    name: &str,
    is_solved: bool,
    time: i64,
) -> anyhow::Result<()> {
    let change = database.transaction()?;
    let Some(card) = card(&change, name)?.filter(|card| card.due <= time) else { return Ok(()) };
    let step = match (is_solved, card.due) {
        (false, _) => 0,
        (true, 0) => FIRST_SIGHT_STEP,
        (true, _) => (usize::from(card.step) + 1).min(INTERVALS.len() - 1),
    };
    change.execute("INSERT INTO attempts VALUES (?, ?, ?)", params![name, time, is_solved])?;
    let schedule = params![step as u32, time + INTERVALS[step], name];
    change.execute("UPDATE puzzles SET step = ?, due = ? WHERE name = ?", schedule)?;
    Ok(change.commit()?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn intervals_grow_with_each_success_and_a_failure_starts_them_again() {
        let mut database = super::super::open(":memory:".as_ref()).unwrap();
        let puzzle = "INSERT INTO puzzles (name, game, side, ply, theme) VALUES ('a', 1, 0, 0, 'null')";
        database.execute_batch(&format!("PRAGMA foreign_keys = OFF; {puzzle}")).unwrap();
        let mut time = 1000;
        let waits = [true, true, false, true, true].map(|is_solved| {
            record_attempt(&mut database, "a", is_solved, time).unwrap();
            record_attempt(&mut database, "a", !is_solved, time + 1).unwrap();
            let due = card(&database, "a").unwrap().unwrap().due;
            due - std::mem::replace(&mut time, due)
        });
        assert_eq!(waits, [3 * DAY, 7 * DAY, 600, DAY, 3 * DAY]);
        assert_eq!(attempts(&database).unwrap().len(), 5);
    }
}
