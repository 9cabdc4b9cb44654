//! Generations of self-play and relearning.

mod champion;
mod generation;
mod verdict;

use std::fs;
use std::io::{self, Write};
use std::num::{NonZeroU32, NonZeroU64};
use std::path::PathBuf;

use anyhow::Context;

use self::generation::Generation;
use self::verdict::Verdict;
use super::fv_scale::FvScale;
use super::threads::Threads;
use super::{games, interrupt};
use crate::eval::AddedFamily;
use crate::report;
use crate::system::files::write_with_backup;
use crate::system::lock::Lock;
use crate::system::text::Shown;

/// Play, learn from those games and keep the new model if it wins, again and again
#[derive(clap::Args)]
#[command(after_help = "\
The best model so far is DIR/best.model, and DIR/progress.html draws the run. Run the same command
again to resume, or with more --generations to go on.

Examples:
  engine improve --generations 3
  engine improve --from material --generations 5
  engine improve --from musubi.model --kifu my-data --games 50000 --match-nodes 30000 --out long-run")]
pub struct Args {
    /// The folder for every generation's games and models
    #[arg(long, value_name = "DIR", default_value = "improve")]
    out: PathBuf,
    /// The first champion: a model file, builtin or material [default: builtin]
    #[arg(long, value_name = "MODEL")]
    from: Option<PathBuf>,
    #[command(flatten)]
    fv_scale: FvScale,
    /// How many generations the run has
    #[arg(long, value_name = "N", default_value = "1")]
    generations: NonZeroU32,
    /// The games that the champion plays against itself in each generation [default: 10000]
    #[arg(long, value_name = "N")]
    games: Option<NonZeroU32>,
    /// The most games in which the new model is tested against the champion
    #[arg(long, value_name = "N", default_value = "500")]
    match_games: NonZeroU32,
    /// Nodes a move [default: 1000]
    #[arg(long, value_name = "N")]
    nodes: Option<NonZeroU64>,
    /// Nodes a move in the test [default: --nodes if that is given, or else 10000]
    #[arg(long, value_name = "N")]
    match_nodes: Option<NonZeroU64>,
    /// A new model learns from the games of this many generations
    #[arg(long, value_name = "N", default_value = "8")]
    window: NonZeroU32,
    /// More games or packed positions to learn from in every generation
    #[arg(long, value_name = "PATH", num_args = 1..)]
    kifu: Vec<PathBuf>,
    /// Families to give a new model if the champion lacks them, separated by commas
    #[arg(long, value_enum, value_name = "FAMILY", value_delimiter = ',')]
    add: Vec<AddedFamily>,
    /// Learn each new evaluator from material, not from the champion's, and keep the move policy; for ten million positions or more
    #[arg(long)]
    afresh: bool,
    /// Decides all that is left to chance
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    threads: Threads,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    games::ensure_present(&args.kifu)?;
    let cannot_write = || format!("cannot write in {}", args.out.shown());
    let first = args.from.as_deref().map(|name| args.fv_scale.load(name)).transpose()?;
    let _lock =
        fs::create_dir_all(&args.out).and_then(|()| Lock::within(&args.out)).with_context(cannot_write)?;
    interrupt::advise(interrupt::RUN_AGAIN);
    let (mut champion, mut verdicts) = (champion::restore(&args, first)?, Vec::new());
    for number in 1..=args.generations.get() {
        let generation = Generation::new(&args, number);
        let verdict = match Verdict::read(&generation.folder)? {
            Some(verdict) => verdict,
            None => {
                let verdict = generation.run(&champion, &verdicts)?;
                let record = || {
                    if verdict.is_kept {
                        write_with_backup(
                            &args.out.join(champion::BEST),
                            &fs::read(generation.candidate())?,
                        )?;
                    }
                    verdict.write(&generation.folder)
                };
                record().with_context(cannot_write)?;
                verdict
            }
        };
        if verdict.is_kept {
            champion = generation.candidate();
        }
        let line = format!("Generation {number}: {}", verdict.text);
        verdicts.push(verdict);
        report::save(&args.out.join("progress.html"), verdict::page(&verdicts).as_bytes())?;
        writeln!(io::stdout(), "{line}")?;
    }
    Ok(writeln!(io::stdout(), "The best model is {}", args.out.join(champion::BEST).shown())?)
}
