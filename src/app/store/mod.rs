//! The app's SQLite database, and every query on it.

pub mod games;
pub mod models;
pub mod practice;
pub mod settings;
pub mod tables;

use std::path::Path;
use std::time::Duration;

use anyhow::ensure;
use rusqlite::{Connection, TransactionBehavior};

use crate::shogi::Color;

pub const FILE: &str = "library.sqlite";

/// Each takes the database from the version that is its index to the next.
const MIGRATIONS: [&str; 1] = [include_str!("schema-1.sql")];

pub fn open(path: &Path) -> anyhow::Result<Connection> {
    let mut database = Connection::open(path)?;
    // A second start imports through a connection of its own.
    database.busy_timeout(Duration::from_secs(20))?;
    database.set_transaction_behavior(TransactionBehavior::Immediate);
    let migration = database.transaction()?;
    let version: u32 = migration.pragma_query_value(None, "user_version", |row| row.get(0))?;
    ensure!(version as usize <= MIGRATIONS.len(), "a newer Musubi wrote it: use that one");
    for (script, next) in MIGRATIONS.iter().zip(1..).skip(version as usize) {
        migration.execute_batch(script)?;
        migration.pragma_update(None, "user_version", next)?;
    }
    migration.commit()?;
    database
        .execute_batch("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON")?;
    Ok(database)
}

fn side_of(number: u8) -> Color {
    Color::ALL[usize::from(number != 0)]
}

fn number_of(side: Color) -> u8 {
    side.index() as u8
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_newer_database_is_refused_and_left_alone() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(FILE);
        open(&path).unwrap().pragma_update(None, "user_version", 99).unwrap();
        let before = std::fs::read(&path).unwrap();
        assert!(open(&path).unwrap_err().to_string().contains("newer"));
        assert!(std::fs::read(&path).unwrap() == before);
    }
}
