use std::io::{self, Write};
use std::num::NonZeroU64;
use std::path::PathBuf;

use clap::builder::ArgPredicate;

use super::fv_scale::FvScale;
use super::progress::Console;
use super::threads::Threads;
use super::{interrupt, language};
use crate::report::review::ReviewReport;
use crate::workflow::review::{DEFAULT_NODES, ReviewJob};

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
    #[arg(long, value_name = "N", default_value_t = NonZeroU64::new(DEFAULT_NODES).expect("it is positive"))]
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
    threads: Threads,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let (model, language) = (args.fv_scale.load(&args.model)?, language::current());
    let Args { kifu, player, against, nodes, out, json, threads, .. } = args;
    let job = ReviewJob { kifu, players: player, against, nodes: nodes.get(), out, language };
    interrupt::advise(interrupt::RUN_AGAIN);
    threads.install(|| {
        let review = job.write_folder(&model, &Console::default())?;
        let report = ReviewReport::in_folder(&review, language);
        let text = if json { format!("{:#}\n", report.json()) } else { report.to_string() };
        Ok(io::stdout().write_all(text.as_bytes())?)
    })
}
