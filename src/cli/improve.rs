use std::io::{self, Write};
use std::num::{NonZeroU32, NonZeroU64};
use std::path::PathBuf;

use super::fv_scale::FvScale;
use super::interrupt;
use super::progress::Console;
use super::threads::Threads;
use crate::eval::AddedFamily;
use crate::system::text::Shown;
use crate::workflow::improve::ImproveJob;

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
    let job = ImproveJob {
        out: args.out,
        from: args.from,
        fv_scale: args.fv_scale.get(),
        generations: args.generations.get(),
        games: args.games.map(NonZeroU32::get),
        match_games: args.match_games.get(),
        nodes: args.nodes.map(NonZeroU64::get),
        match_nodes: args.match_nodes.map(NonZeroU64::get),
        window: args.window.get(),
        kifu: args.kifu,
        add: args.add,
        afresh: args.afresh,
        seed: args.seed,
    };
    interrupt::advise(interrupt::RUN_AGAIN);
    args.threads.install(|| {
        let print = |number, outcome: &str| Ok(writeln!(io::stdout(), "Generation {number}: {outcome}")?);
        let best = job.run(&Console::default(), print)?;
        Ok(writeln!(io::stdout(), "The best model is {}", best.shown())?)
    })
}
