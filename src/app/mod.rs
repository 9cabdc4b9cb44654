//! `engine app`: the workflows in a browser. docs/app.md describes it.
//!
//! `server` guards and `routes` dispatches; `pages` draws on the server with the parts of `report`, and the
//! scripts of `web` only move things. Whatever is confirmed to the browser is in `store` first.

mod export;
mod http;
mod import;
mod instance;
mod jobs;
mod learning;
mod live;
mod models;
mod pages;
mod reviews;
mod routes;
mod server;
mod store;
mod table;

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::Context;
use rusqlite::Connection;

pub use instance::{Instance, default_home};
pub use server::Server;

use crate::system::text::Shown;

/// Uploads and models that are not yet whole.
const DRAFTS: &str = "drafts";

pub struct App {
    home: PathBuf,
    database: Mutex<Connection>,
    models: models::Loaded,
    jobs: jobs::Jobs,
    live: live::Searches,
    turns: table::Turns,
}

impl App {
    pub fn open(home: &Path) -> anyhow::Result<Arc<App>> {
        let file = home.join(store::FILE);
        let database =
            store::open(&file).with_context(|| format!("cannot open the library {}", file.shown()))?;
        Ok(Arc::new(App {
            home: home.into(),
            database: Mutex::new(database),
            models: Default::default(),
            jobs: Default::default(),
            live: Default::default(),
            turns: Default::default(),
        }))
    }

    fn database(&self) -> MutexGuard<'_, Connection> {
        locked(&self.database)
    }

    /// A new path among the drafts.
    fn draft(&self, extension: &str) -> anyhow::Result<Draft> {
        let folder = self.home.join(DRAFTS).join(random_name()?);
        fs::create_dir_all(&folder).with_context(|| format!("cannot write in {}", self.home.shown()))?;
        Ok(Draft(folder.join("draft").with_extension(extension)))
    }

    /// Those of a run that was killed.
    fn discard_drafts(&self) {
        let _ = fs::remove_dir_all(self.home.join(DRAFTS));
    }
}

/// A file that goes, with all beside it, unless it is moved away.
struct Draft(PathBuf);

impl Drop for Draft {
    fn drop(&mut self) {
        let _ = self.0.parent().map(fs::remove_dir_all);
    }
}

/// One request's panic must not end all later ones.
fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// 128 bits from the system.
fn random_name() -> anyhow::Result<String> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes)
        .map_err(|error| anyhow::anyhow!("the system has no random numbers: {error}"))?;
    Ok(format!("{:032x}", u128::from_le_bytes(bytes)))
}
