//! The user's preferences and own names.

use rusqlite::{Connection, OptionalExtension};
use serde::Deserialize;

use super::games::key_of;
use crate::system::language::Language;

#[derive(Clone, Default)]
pub struct Settings {
    /// `None` follows the browser.
    pub language: Option<Language>,
    /// Likewise.
    pub is_dark: Option<bool>,
    pub is_mute: bool,
    /// The model that reviews. `None` is the built-in one.
    pub analyst: Option<i64>,
}

#[derive(Deserialize)]
pub struct Changes {
    language: Option<String>,
    theme: Option<String>,
    sound: Option<String>,
    analyst: Option<String>,
}

impl Settings {
    pub fn read(database: &Connection) -> anyhow::Result<Settings> {
        Ok(Settings {
            language: get(database, "language")?.and_then(|code| code.parse().ok()),
            is_dark: get(database, "theme")?.filter(|theme| !theme.is_empty()).map(|theme| theme == "dark"),
            is_mute: get(database, "sound")?.is_some_and(|sound| sound == "off"),
            analyst: get(database, "analyst")?.and_then(|id| id.parse().ok()),
        })
    }
}

pub fn change(
    database: &Connection,
    Changes { language, theme, sound, analyst }: &Changes,
) -> anyhow::Result<()> {
    let named = [("language", language), ("theme", theme), ("sound", sound), ("analyst", analyst)];
    named
        .into_iter()
        .try_for_each(|(name, value)| value.iter().try_for_each(|value| set(database, name, value)))
}

pub fn get(database: &Connection, name: &str) -> anyhow::Result<Option<String>> {
    let mut query = database.prepare_cached("SELECT value FROM settings WHERE name = ?")?;
    Ok(query.query_row([name], |row| row.get(0)).optional()?)
}

pub fn set(database: &Connection, name: &str, value: &str) -> anyhow::Result<()> {
    Ok(database.execute("INSERT OR REPLACE INTO settings VALUES (?, ?)", [name, value]).map(drop)?)
}

pub fn own_names(database: &Connection) -> anyhow::Result<Vec<String>> {
    let mut query = database.prepare_cached("SELECT name FROM own_names ORDER BY rowid")?;
    Ok(query.query_map([], |row| row.get(0))?.collect::<Result<_, _>>()?)
}

pub fn set_own_name(database: &Connection, name: &str, is_own: bool) -> anyhow::Result<()> {
    match is_own {
        true => {
            database.execute("INSERT OR IGNORE INTO own_names VALUES (?, ?)", [&key_of(name), name.trim()])
        }
        false => database.execute("DELETE FROM own_names WHERE key = ?", [key_of(name)]),
    }?;
    Ok(())
}
