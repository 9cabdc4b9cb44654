//! The files of the user's models, and the few that are kept loaded.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use anyhow::Context;
use serde::Deserialize;

use super::http::{Reply, Request, missing, refusal};
use super::routes::Id;
use super::store::models::{self, StoredModel};
use super::store::settings::{self, Settings};
use super::{App, locked, random_name};
use crate::eval::ForeignBase;
use crate::model::{Model, read_foreign};
use crate::system::files::rename;
use crate::system::language::Language;
use crate::system::text::{Shown, one_line};

const FOLDER: &str = "models";
/// The analyst, an opponent, and one to spare.
const MOST_LOADED: usize = 3;
const NAME_LETTERS: usize = 60;

/// By id, the latest used last. `None` is the built-in model.
#[derive(Default)]
pub struct Loaded(Mutex<Vec<(Option<i64>, Arc<Model>)>>);

/// `given` as a model may be called, or else `usual`.
pub fn name_or(given: &str, usual: &str) -> String {
    let name = if given.trim().is_empty() { usual } else { given.trim() };
    one_line(name).chars().take(NAME_LETTERS).collect()
}

impl App {
    pub(super) fn stored_model(&self, id: i64, language: Language) -> anyhow::Result<StoredModel> {
        models::get(&self.database(), id)?.ok_or_else(|| missing(language))
    }

    pub(super) fn model_path(&self, stored: &StoredModel) -> PathBuf {
        self.home.join(FOLDER).join(&stored.file)
    }

    /// One that has been deleted gives way to the built-in model.
    pub(super) fn model(&self, id: Option<i64>) -> anyhow::Result<Arc<Model>> {
        let stored = id.map(|id| models::get(&self.database(), id)).transpose()?.flatten();
        let (id, mut loaded) = (stored.as_ref().map(|stored| stored.id), locked(&self.models.0));
        let model = match (loaded.iter().position(|entry| entry.0 == id), stored) {
            (Some(index), _) => loaded.remove(index).1,
            (None, None) => Arc::new(Model::builtin()),
            (None, Some(stored)) => {
                let scale = stored.fv_scale.unwrap_or(ForeignBase::DEFAULT_FV_SCALE);
                Arc::new(Model::scaled(&self.model_path(&stored), scale)?)
            }
        };
        let excess = loaded.len().saturating_sub(MOST_LOADED - 1);
        loaded.drain(..excess);
        loaded.push((id, model.clone()));
        Ok(model)
    }

    pub(super) fn analyst(&self) -> anyhow::Result<Arc<Model>> {
        let analyst = Settings::read(&self.database())?.analyst;
        self.model(analyst)
    }

    /// Moves the file `draft` among the models, and gives its id. A kill in between leaves only a stray file.
    pub(super) fn keep_model(&self, draft: &Path, mut stored: StoredModel) -> anyhow::Result<i64> {
        stored.file =
            format!("{}.{}", random_name()?, if stored.fv_scale.is_some() { "bin" } else { "model" });
        let path = self.model_path(&stored);
        fs::create_dir_all(self.home.join(FOLDER))
            .and_then(|()| File::options().write(true).open(draft)?.sync_all())
            .and_then(|()| rename(draft, &path))
            .with_context(|| format!("cannot write {}", path.shown()))?;
        models::insert(&self.database(), &stored)
    }
}

/// The body is an `nn.bin`, which becomes the analyst.
pub fn add_network(app: &App, request: &Request) -> anyhow::Result<Reply> {
    #[derive(Deserialize)]
    struct Network {
        #[serde(default)]
        name: String,
        fv_scale: u8,
    }
    let (Network { name, fv_scale }, language) = (request.fields()?, request.language);
    if !(1..=ForeignBase::GREATEST_FV_SCALE).contains(&fv_scale) {
        return Err(refusal(format!("FV_SCALE: 1–{}", ForeignBase::GREATEST_FV_SCALE)));
    }
    let draft = &request.upload.as_ref().context("there is no file")?.0;
    let cause = match read_foreign(draft, fv_scale) {
        Ok(Some(_)) => None,
        Ok(None) => Some(language.pick("it is some other kind of file", "別の種類のファイルです").into()),
        Err(error) => Some(language.error(&error)),
    };
    if let Some(cause) = cause {
        return Err(refusal(format!(
            "{}{cause}",
            language.pick("That file is no nn.bin that Musubi can use: ", "この nn.bin は使えません：")
        )));
    }
    let stored = StoredModel {
        id: 0,
        name: name_or(&name, "nn.bin"),
        file: String::new(),
        fv_scale: Some(fv_scale),
        report: None,
    };
    let id = app.keep_model(draft, stored)?;
    settings::set(&app.database(), "analyst", &id.to_string()).map(|()| Reply::done())
}

pub fn file(app: &App, request: &Request) -> anyhow::Result<Reply> {
    let stored = app.stored_model(request.fields::<Id>()?.id, request.language)?;
    let name =
        if stored.fv_scale.is_some() { "nn.bin".into() } else { format!("musubi-{}.model", stored.id) };
    let path = app.model_path(&stored);
    Ok(Reply::file(name, fs::read(&path).with_context(|| format!("cannot read {}", path.shown()))?))
}

pub fn delete(app: &App, request: &Request) -> anyhow::Result<Reply> {
    let stored = app.stored_model(request.fields::<Id>()?.id, request.language)?;
    models::delete(&app.database(), stored.id)?;
    let _ = fs::remove_file(app.model_path(&stored));
    Ok(Reply::go("learn"))
}
