//! Reading the games in the way that the method needs.

use std::path::PathBuf;

use anyhow::ensure;

use super::{Goal, LearningJob};
use crate::learn::{Dataset, Method, PackedFiles, Stream};
use crate::record::packed::{Chunk, PackedFormat};
use crate::record::walk::walk;
use crate::record::{SelectedGame, counted};
use crate::workflow::{Watcher, games};

/// The method given, or else the one that suits the files, with what it learns from.
pub fn read(job: &LearningJob, imitates: bool, watcher: &dyn Watcher) -> anyhow::Result<(Method, Dataset)> {
    games::ensure_present(&job.games.paths)?;
    let may_stream = job.learner.method.is_none_or(|method| method == Method::Value)
        && !job.games.filters()
        && job.goal != Goal::Policy;
    let packed = if may_stream { packed_files(&job.games.paths) } else { Vec::new() };
    if packed.is_empty() {
        let (games, method) = (job.games.load(watcher)?, job.learner.method.unwrap_or(Method::Blend));
        return Ok(match method.of_moves() {
            None => (method, Dataset::of_values(PackedFiles::default(), games, job.seed)?),
            Some(by_moves) => (method, Dataset::of_moves(by_moves, games, job.seed, imitates)),
        });
    }
    let (files, games) = scan(job, packed, watcher)?;
    Ok((Method::Value, Dataset::of_values(files, games, job.seed)?))
}

/// All the games and packed data, for a network.
pub fn stream(job: &LearningJob, watcher: &dyn Watcher) -> anyhow::Result<Stream> {
    games::ensure_present(&job.games.paths)?;
    let (files, games) = match packed_files(&job.games.paths) {
        packed if packed.is_empty() || job.games.filters() => {
            (PackedFiles::default(), job.games.load(watcher)?)
        }
        packed => scan(job, packed, watcher)?,
    };
    Stream::new(files, games, job.seed)
}

/// The packed files, and the games of all others.
fn scan(
    job: &LearningJob,
    packed: Vec<(PathBuf, PackedFormat)>,
    watcher: &dyn Watcher,
) -> anyhow::Result<(PackedFiles, Vec<SelectedGame>)> {
    let files =
        PackedFiles::scan(&packed, |problem| games::report_problem(problem, job.games.strict, watcher))?;
    watcher.note(&format_args!(
        "found {} in {}",
        counted(files.positions(), "position"),
        counted(files.count(), "packed file")
    ));
    let games = job.games.load_besides(&packed.into_iter().map(|(path, _)| path).collect(), watcher)?;
    ensure!(files.count() > 0 || !games.is_empty(), "the packed files hold no whole record");
    Ok((files, games))
}

fn packed_files(paths: &[PathBuf]) -> Vec<(PathBuf, PackedFormat)> {
    let files = paths.iter().flat_map(|path| walk(path));
    files.filter_map(|(path, _)| Chunk::format_of(&path).map(|format| (path, format))).collect()
}
