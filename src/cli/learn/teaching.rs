//! Reading the games in the way that the method needs.

use std::path::PathBuf;

use anyhow::ensure;

use super::Args;
use crate::cli::{games, note};
use crate::learn::{Method, PackedFiles, Stream, Teaching};
use crate::record::packed::{Chunk, PackedFormat};
use crate::record::walk::walk;
use crate::record::{SelectedGame, counted};

/// The method given, or else the one that suits the files, with what it learns from.
pub fn read(args: &Args, imitates: bool) -> anyhow::Result<(Method, Teaching)> {
    games::ensure_present(&args.games.kifu)?;
    let may_stream = args.learner.method.is_none_or(|method| method == Method::Value)
        && !args.games.filters()
        && args.learns_evaluator();
    let packed = if may_stream { packed_files(&args.games.kifu) } else { Vec::new() };
    if packed.is_empty() {
        let (games, method) = (args.games.load()?, args.learner.method.unwrap_or(Method::Blend));
        return Ok(match method {
            Method::Value => (method, Teaching::of_values(PackedFiles::default(), games, args.seed)?),
            _ => (method, Teaching::of_moves(games, args.seed, imitates)),
        });
    }
    let (files, games) = scan(args, packed)?;
    Ok((Method::Value, Teaching::of_values(files, games, args.seed)?))
}

/// All the games and packed data, for a network.
pub fn stream(args: &Args) -> anyhow::Result<Stream> {
    games::ensure_present(&args.games.kifu)?;
    let (files, games) = match packed_files(&args.games.kifu) {
        packed if packed.is_empty() || args.games.filters() => (PackedFiles::default(), args.games.load()?),
        packed => scan(args, packed)?,
    };
    Stream::new(files, games, args.seed)
}

/// The packed files, and the games of all others.
fn scan(
    args: &Args,
    packed: Vec<(PathBuf, PackedFormat)>,
) -> anyhow::Result<(PackedFiles, Vec<SelectedGame>)> {
    let files = PackedFiles::scan(&packed, |problem| games::report_problem(problem, args.games.strict))?;
    note(format_args!(
        "found {} in {}",
        counted(files.positions(), "position"),
        counted(files.count(), "packed file")
    ));
    let games = args.games.load_besides(&packed.into_iter().map(|(path, _)| path).collect())?;
    ensure!(files.count() > 0 || !games.is_empty(), "the packed files hold no whole record");
    Ok((files, games))
}

fn packed_files(paths: &[PathBuf]) -> Vec<(PathBuf, PackedFormat)> {
    let files = paths.iter().flat_map(|path| walk(path));
    files.filter_map(|(path, _)| Chunk::format_of(&path).map(|format| (path, format))).collect()
}
