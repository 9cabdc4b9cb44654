//! Bringing games into the library, and the account of what became of each file.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Context;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::http::{Reply, Request};
use super::jobs::Kind;
use super::store::games::Prepared;
use super::store::settings;
use super::{App, random_name};
use crate::record::{self, Cause, Effect, Game, Parsed, Problem, Source};
use crate::shogi::Position;
use crate::workflow::{Stage, Watcher};

const ACCOUNT: &str = "import";
const MOST_NAMED: usize = 200;
/// Training data can hold millions, and is for `engine learn`.
pub const MOST_GAMES: u32 = 200_000;
/// So many are stored in one transaction, during which a move in a game must wait.
const GAMES_AT_ONCE: usize = 250;

/// Of the latest import, which may have come in several uploads.
#[derive(Default, Serialize, Deserialize)]
pub struct Account {
    token: String,
    pub added: u32,
    pub duplicates: u32,
    pub without_moves: u32,
    pub is_cut_off: bool,
    /// As the terminal words them.
    pub problems: Vec<String>,
    pub more_problems: u32,
}

impl Account {
    pub fn latest(app: &App) -> anyhow::Result<Option<Account>> {
        Ok(settings::get(&app.database(), ACCOUNT)?.and_then(|text| serde_json::from_str(&text).ok()))
    }

    fn of(app: &App, token: String) -> anyhow::Result<Account> {
        Ok(Account::latest(app)?
            .filter(|latest| latest.token == token)
            .unwrap_or(Account { token, ..Account::default() }))
    }

    fn save(&self, app: &App) -> anyhow::Result<()> {
        settings::set(&app.database(), ACCOUNT, &serde_json::to_string(self)?)
    }

    fn name(&mut self, mut problem: Problem, within: &Path) {
        problem.source.file = problem.source.file.strip_prefix(within).unwrap_or(&problem.source.file).into();
        match self.problems.len() < MOST_NAMED {
            true => self.problems.push(problem.to_string()),
            false => self.more_problems += 1,
        }
    }

    fn store(&mut self, app: &App, games: &mut Vec<Game>) -> anyhow::Result<()> {
        for some in std::mem::take(games).chunks(GAMES_AT_ONCE) {
            let prepared: Vec<Prepared> =
                some.par_iter().map(|game| Prepared::new(game, None)).collect::<Result<_, _>>()?;
            let mut database = app.database();
            let change = database.transaction()?;
            for game in prepared {
                *(if game.insert(&change)?.1 { &mut self.added } else { &mut self.duplicates }) += 1;
            }
            change.commit()?;
        }
        Ok(())
    }

    /// Files are named from `within`. `goes_on` hears of the games so far.
    fn read(
        &mut self,
        app: &App,
        (paths, within): (&[PathBuf], &Path),
        goes_on: impl Fn(u32) -> bool,
    ) -> anyhow::Result<()> {
        let mut waiting = Vec::new();
        let flow = record::read_paths(paths, |Parsed { file, games, problems, .. }| {
            if games.is_empty() && problems.is_empty() {
                let source = Source { file, line: None };
                self.name(Problem { source, cause: Cause::NotARecord, effect: Effect::Skipped }, within);
            }
            let serious = problems.into_iter().filter(|problem| !problem.effect.is_benign());
            serious.for_each(|problem| self.name(problem, within));
            for game in games {
                match game.moves.is_empty() && game.start == Position::start() {
                    true => self.without_moves += 1,
                    false => waiting.push(game),
                }
                if waiting.len() >= GAMES_AT_ONCE {
                    let stored = self.store(app, &mut waiting);
                    self.is_cut_off = self.added + self.duplicates >= MOST_GAMES;
                    if stored.is_err() || self.is_cut_off || !goes_on(self.added + self.duplicates) {
                        return ControlFlow::Break(stored);
                    }
                }
            }
            ControlFlow::Continue(())
        });
        flow.break_value().transpose()?;
        self.store(app, &mut waiting)?;
        self.save(app)
    }
}

/// The body is a tar of the user's files.
pub fn upload(app: &App, request: &Request) -> anyhow::Result<Reply> {
    #[derive(Deserialize)]
    struct Batch {
        #[serde(default)]
        token: String,
    }
    let (Batch { token }, archive) =
        (request.fields()?, &request.upload.as_ref().context("there is no file")?.0);
    let mut account = Account::of(app, if token.is_empty() { random_name()? } else { token })?;
    if !account.is_cut_off {
        account.read(app, (std::slice::from_ref(archive), archive), |_| true)?;
    }
    Ok(Reply::json(serde_json::json!({"games": account.added + account.duplicates})))
}

pub fn samples(app: &App) -> anyhow::Result<Reply> {
    let mut account = Account::default();
    account.store(
        app,
        &mut record::parse("samples.csa".as_ref(), include_bytes!("../../data/levels.csa")).games,
    )?;
    account.save(app).map(|()| Reply::go("library"))
}

pub fn dismiss(app: &App) -> anyhow::Result<Reply> {
    settings::set(&app.database(), ACCOUNT, "").map(|()| Reply::done())
}

impl App {
    /// Files that were dropped on the program. It gives the number of games read.
    pub fn import(&self, paths: &[PathBuf], watcher: &dyn Watcher) -> anyhow::Result<u32> {
        let (mut account, within) = (Account::default(), paths.first().and_then(|path| path.parent()));
        watcher.begin(Stage::Import, 0);
        account.read(self, (paths, within.unwrap_or("".as_ref())), |games| {
            watcher.advance(games.into(), "");
            watcher.check().is_ok()
        })?;
        Ok(account.added + account.duplicates)
    }

    /// The same while the app serves, with its progress in the library.
    pub fn import_meanwhile(self: &Arc<App>, paths: Vec<PathBuf>) -> anyhow::Result<()> {
        self.start_job(Kind::Import, move |app, job| app.import(&paths, job).map(|_| None))
    }
}
