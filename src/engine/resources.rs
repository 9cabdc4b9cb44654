//! The model and the book: large, read-only, and shared by any number of engines.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;
use std::{env, fs};

use super::{Book, Options};
use crate::model::{Model, Style};
use crate::persona::Imitation;

/// The options that are worked into a model as it is loaded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Scaling {
    pub fv_scale: u8,
    pub style: Option<Style>,
}

impl Scaling {
    /// Each leaves a model alone that it is not for, since a GUI keeps options from one model to the next.
    pub fn load(self, name: &Path) -> anyhow::Result<Model> {
        let mut model = Model::scaled(name, self.fv_scale)?;
        self.style.into_iter().for_each(|style| model.restyle(style));
        Ok(model)
    }
}

/// Cheap to clone.
#[derive(Clone)]
pub struct Resources {
    pub model: Arc<Model>,
    pub book: Option<Arc<Book>>,
}

impl Resources {
    /// Loads what `options` name.
    pub fn load(options: &Options) -> anyhow::Result<Resources> {
        let book = book_path(options).map(|path| Book::load(&path)).transpose()?;
        let resources = Resources {
            model: Arc::new(options.scaling().load(&model_path(options))?),
            book: book.map(Arc::new),
        };
        resources.suit(options).map(|()| resources)
    }

    /// Fails if `options` ask for a persona that the model lacks.
    pub fn suit(&self, options: &Options) -> anyhow::Result<()> {
        match options.imitation {
            Imitation::Off => Ok(()),
            _ => self.model.persona(&model_path(options)).map(drop),
        }
    }
}

const BUILTIN: &str = "builtin";

fn model_path(options: &Options) -> PathBuf {
    options.model().as_deref().map_or(BUILTIN.into(), locate)
}

fn book_path(options: &Options) -> Option<PathBuf> {
    // `no_book` is how users of other engines say it.
    options.book_file.as_deref().filter(|&name| options.own_book && name != "no_book").map(locate)
}

/// GUIs start engines in various folders, so a relative path is also tried beside the executable.
pub(super) fn locate(name: &Path) -> PathBuf {
    let beside_executable =
        || Some(env::current_exe().ok()?.parent()?.join(name)).filter(|path| path.exists());
    if name.exists() { name.into() } else { beside_executable().unwrap_or_else(|| name.into()) }
}

/// Tells whether a file is still the one that was loaded.
#[derive(PartialEq, Eq)]
struct Stamp(PathBuf, Option<(u64, SystemTime)>);

impl Stamp {
    fn of(path: PathBuf) -> Stamp {
        let state = fs::metadata(&path).and_then(|file| Ok((file.len(), file.modified()?))).ok();
        Stamp(path, state)
    }
}

/// Follows changing options for an engine that must stay up: it loads only what has changed, and
/// does without a file that is unusable.
#[derive(Default)]
pub(super) struct Loader {
    model: Option<(Stamp, Arc<Model>)>,
    scaling: Scaling,
    book: Option<(Stamp, Arc<Book>)>,
}

impl Loader {
    pub fn load(&mut self, options: &Options, warn: impl Fn(String)) -> Resources {
        let scaling = options.scaling();
        if std::mem::replace(&mut self.scaling, scaling) != scaling {
            self.model = None;
        }
        let model =
            refresh(&mut self.model, model_path(options), |name| scaling.load(name)).or_else(|error| {
                warn(format!("{error:#}; using the built-in model"));
                refresh(&mut self.model, BUILTIN.into(), Model::named)
            });
        let book = book_path(options).and_then(|path| {
            let load = |path: &Path| {
                Book::load(path).inspect(|book| book.warnings().iter().cloned().for_each(&warn))
            };
            refresh(&mut self.book, path, load)
                .inspect_err(|error| warn(format!("{error:#}; playing without a book")))
                .ok()
        });
        if book.is_none() {
            self.book = None;
        }
        Resources { model: model.expect("the built-in model always loads"), book }
    }
}

fn refresh<T>(
    kept: &mut Option<(Stamp, Arc<T>)>,
    path: PathBuf,
    load: impl FnOnce(&Path) -> anyhow::Result<T>,
) -> anyhow::Result<Arc<T>> {
    let stamp = Stamp::of(path);
    if let Some((_, loaded)) = kept.as_ref().filter(|(old, _)| *old == stamp) {
        return Ok(loaded.clone());
    }
    let loaded = Arc::new(load(&stamp.0)?);
    *kept = Some((stamp, loaded.clone()));
    Ok(loaded)
}
