//! The user's models: those learned in the app, and networks that were added.

use rusqlite::{Connection, OptionalExtension, Row, params};
use serde::{Deserialize, Serialize};

use crate::learn::{CurvePoint, Verdict};

pub struct StoredModel {
    pub id: i64,
    pub name: String,
    pub file: String,
    /// For an `nn.bin`.
    pub fv_scale: Option<u8>,
    /// For a learned one.
    pub report: Option<Report>,
}

#[derive(Serialize, Deserialize)]
pub struct Report {
    pub verdict: Verdict,
    /// The games that its persona rests on, and the nearest level.
    pub persona: Option<(u32, u32)>,
    pub curve: Vec<CurvePoint>,
}

const MODEL: &str = "SELECT id, name, file, fv_scale, report FROM models";

fn model_of(row: &Row<'_>) -> rusqlite::Result<StoredModel> {
    let report = row.get::<_, Option<String>>(4)?.and_then(|text| serde_json::from_str(&text).ok());
    Ok(StoredModel { id: row.get(0)?, name: row.get(1)?, file: row.get(2)?, fv_scale: row.get(3)?, report })
}

/// The latest first.
pub fn all(database: &Connection) -> anyhow::Result<Vec<StoredModel>> {
    let mut query = database.prepare_cached(&format!("{MODEL} ORDER BY id DESC"))?;
    Ok(query.query_map([], model_of)?.collect::<Result<_, _>>()?)
}

pub fn get(database: &Connection, id: i64) -> anyhow::Result<Option<StoredModel>> {
    Ok(database.query_row(&format!("{MODEL} WHERE id = ?"), [id], model_of).optional()?)
}

/// Gives it its id.
pub fn insert(
    database: &Connection,
    StoredModel { name, file, fv_scale, report, .. }: &StoredModel,
) -> anyhow::Result<i64> {
    let report = report.as_ref().map(serde_json::to_string).transpose()?;
    database
        .execute("INSERT INTO models VALUES (NULL, ?, ?, ?, ?)", params![name, file, fv_scale, report])?;
    Ok(database.last_insert_rowid())
}

pub fn delete(database: &Connection, id: i64) -> anyhow::Result<()> {
    Ok(database.execute("DELETE FROM models WHERE id = ?", [id]).map(drop)?)
}
