use std::fs;
use std::io::{self, Write};
use std::num::NonZeroU64;
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use clap::builder::ArgPredicate;
use rayon::prelude::*;

use super::fv_scale::FvScale;
use super::games::{self, GameArgs};
use super::language::Lang;
use super::progress::Progress;
use super::threads::Threads;
use super::{interrupt, note};
use crate::analysis::review::{Digest, Review, Store, shelve};
use crate::record::{Game, SelectedGame, counted};
use crate::report::review::{ReviewReport, files};
use crate::report::{self, GameReport};
use crate::shogi::Color;
use crate::system::files::{write_atomically, write_with_backup};
use crate::system::lock::Lock;
use crate::system::text::{Shown, one_line};

/// Go over all of a player's games: why they are lost, and puzzles from the mistakes
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  engine review --kifu my-games                  writes review/index.html
  engine review --kifu my-games --player 山田太郎 --out yamada --lang ja
  engine review --kifu club --player RIVAL --against ME    writes rival/index.html

Run the same command again after adding games: only the new ones are analysed.")]
pub struct Args {
    /// Game records: files, folders or archives, in any format
    #[arg(long, value_name = "PATH", required = true, num_args = 1..)]
    kifu: Vec<PathBuf>,
    /// Whose games to review; repeat it for several names [default: the name that is in most games]
    #[arg(long, value_name = "NAME")]
    player: Vec<String>,
    /// Your name, to prepare against --player: their openings, their mistakes, and your games together
    #[arg(long, value_name = "NAME", requires = "player")]
    against: Vec<String>,
    /// Nodes for a position: far fewer for a clear move, more for one in doubt
    #[arg(long, value_name = "N", default_value = "50000")]
    nodes: NonZeroU64,
    /// The folder of the pages, the puzzles and the kept analyses [default with --against: rival]
    #[arg(
        long,
        value_name = "DIR",
        default_value = "review",
        default_value_if("against", ArgPredicate::IsPresent, "rival")
    )]
    out: PathBuf,
    /// A model file, an nn.bin, `builtin` or `material`
    #[arg(long, value_name = "MODEL", default_value = "builtin")]
    model: PathBuf,
    #[command(flatten)]
    fv_scale: FvScale,
    /// Print the games and the puzzles as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    lang: Lang,
    #[command(flatten)]
    threads: Threads,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    args.threads.install(|| review(&args))
}

fn review(args: &Args) -> anyhow::Result<()> {
    let (model, language, index) =
        (args.fv_scale.load(&args.model)?, args.lang.language(), args.out.join(files::INDEX));
    let (player, games) = read(args)?;
    report::check_destination(&index)?;
    let _lock = Lock::within(&args.out).with_context(|| format!("cannot write in {}", args.out.shown()))?;
    let store = Store::new(&args.out.join(files::ANALYSES), &model, args.nodes.get());
    let new: Vec<usize> = games
        .par_iter()
        .filter(|(game, side)| !store.has(game, *side))
        .map(|(game, _)| game.moves.len() + 1)
        .collect();
    note(format_args!(
        "Reviewing {} of {}, with {} to analyse.",
        counted(games.len(), "game"),
        one_line(&player),
        new.len()
    ));
    interrupt::advise(interrupt::RUN_AGAIN);

    let progress = Progress::new("positions", new.iter().sum::<usize>() as u64);
    let digest = |(game, side): (Game, Color)| {
        let (analysis, puzzles) = store.analyse(game, side, || progress.add())?;
        let digest = Digest::new(&analysis, side, puzzles);
        let page =
            GameReport { analysis: &analysis, language, side: Some(side) }.page(Some(files::INDEX_FROM_GAME));
        update(&args.out.join(files::game(digest.id)), page.as_bytes(), write_atomically)?;
        anyhow::Ok(digest)
    };
    // A few games at a time, so that little is lost to Ctrl-C and little is in memory.
    let (mut digests, mut games) = (Vec::new(), games.into_iter());
    while games.len() > 0 {
        let few: Vec<_> = games.by_ref().take(args.threads.count()).collect();
        digests.extend(few.into_par_iter().map(digest).collect::<anyhow::Result<Vec<_>>>()?);
    }
    drop(progress);

    let review = Review::new(player, args.against.clone(), args.nodes.get(), digests);
    let report = ReviewReport { review: &review, language };
    if !args.against.is_empty() && !review.games.iter().any(|game| review.is_together(game)) {
        note(format_args!("None of these games is against {}.", one_line(&args.against.join(" or "))));
    }
    let puzzles = args.out.join(files::PUZZLES);
    let moved = shelve(&puzzles, &report.puzzle_files())
        .with_context(|| format!("cannot write in {}", puzzles.shown()))?;
    if let Some(folder) = moved.first().and_then(|path| path.parent()) {
        note(format_args!(
            "Moved {} that may hold your notes to {}.",
            counted(moved.len(), "outdated puzzle"),
            folder.shown()
        ));
    }
    // The folder may have held some other page of that name.
    let is_own = fs::read_to_string(&index).is_ok_and(|page| report::is_page(&page));
    update(&index, report.page().as_bytes(), if is_own { write_atomically } else { write_with_backup })?;
    note(format_args!("wrote {}", index.shown()));
    let text = if args.json { format!("{:#}\n", report.json()) } else { report.to_string() };
    Ok(io::stdout().write_all(text.as_bytes())?)
}

/// The player's name, and each of their games with their side in it.
fn read(args: &Args) -> anyhow::Result<(String, Vec<(Game, Color)>)> {
    let names = match &args.player[..] {
        [] => vec![games::commonest_name(&args.kifu)?],
        names => names.to_vec(),
    };
    let player = names.join(", ");
    let own_sides = |SelectedGame { game, sides }| {
        Color::ALL.into_iter().filter(move |&side| sides[side]).map(move |side| (game.clone(), side))
    };
    let games: Vec<_> =
        GameArgs::whole_games_of(args.kifu.clone(), names).load()?.into_iter().flat_map(own_sides).collect();
    ensure!(!games.is_empty(), "there is no game of {}", one_line(&player));
    Ok((player, games))
}

/// Writes a file only if it would change, which keeps a rerun quick.
fn update(path: &Path, bytes: &[u8], write: fn(&Path, &[u8]) -> io::Result<()>) -> anyhow::Result<()> {
    if fs::read(path).is_ok_and(|old| old == bytes) {
        return Ok(());
    }
    report::check_destination(path)?;
    write(path, bytes).with_context(|| format!("cannot write {}", path.shown()))
}
