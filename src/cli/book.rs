use std::io::{self, Write};
use std::num::NonZeroU64;
use std::path::PathBuf;

use anyhow::{Context, ensure};
use clap::value_parser;

use super::fv_scale::FvScale;
use super::games::GameArgs;
use super::note;
use super::progress::Progress;
use super::threads::Threads;
use crate::engine::BookDraft;
use crate::record::counted;
use crate::system::files::{prepare_to_write, write_with_backup};
use crate::system::text::Shown;

/// Make an opening book from game records, in YaneuraOu's text format
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  engine book --kifu games
  engine book --kifu games --nodes 100000
  engine book --kifu games --player 山田太郎 --min-games 1 --out yamada.db

To play from the book, set the USI option BookFile or give `engine play --book FILE`.")]
pub struct Args {
    #[command(flatten)]
    games: GameArgs,
    /// The book to write; one that is replaced is kept as .bak
    #[arg(long, value_name = "FILE", default_value = "book.db")]
    out: PathBuf,
    /// How many plies of each game to use
    #[arg(long, value_name = "N", default_value_t = 32, value_parser = value_parser!(u32).range(1..))]
    plies: u32,
    /// Keep only moves played in at least this many games
    #[arg(long, value_name = "N", default_value_t = 2, value_parser = value_parser!(u32).range(1..))]
    min_games: u32,
    /// Search the end of each line with this many nodes, and score every move by minimax
    #[arg(long, value_name = "N")]
    nodes: Option<NonZeroU64>,
    /// The model that searches: a file, `builtin` or `material`
    #[arg(long, value_name = "MODEL", default_value = "builtin", requires = "nodes")]
    model: PathBuf,
    #[command(flatten)]
    fv_scale: FvScale,
    #[command(flatten)]
    threads: Threads,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let failure = || format!("cannot write the book {}", args.out.shown());
    prepare_to_write(&args.out).with_context(failure)?;
    let search =
        args.nodes.map(|nodes| args.fv_scale.load(&args.model).map(|model| (model, nodes))).transpose()?;
    let mut book = BookDraft::new(&args.games.load()?, args.plies as usize, args.min_games);
    ensure!(
        book.moves() > 0,
        "no move of the first {} plies occurs in {}; give more games, or a lower --min-games",
        args.plies,
        counted(args.min_games as usize, "game")
    );
    if let Some((model, nodes)) = search {
        let progress = Progress::new("positions", book.leaves().len() as u64);
        args.threads.install(|| book.score(model.knowledge(), nodes.get(), || progress.add()))?;
    }
    if let refused @ 1.. = book.refused_by_yaneuraou() {
        note(format_args!(
            "In {} the best move scores so little that YaneuraOu plays it only with a lower BookEvalBlackLimit or BookEvalWhiteLimit.",
            counted(refused, "position")
        ));
    }
    write_with_backup(&args.out, book.to_string().as_bytes()).with_context(failure)?;
    let (moves, positions) = (counted(book.moves(), "move"), counted(book.positions(), "position"));
    Ok(writeln!(io::stdout(), "wrote {}: {moves} in {positions}", args.out.shown())?)
}
