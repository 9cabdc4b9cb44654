use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;

use super::fv_scale::FvScale;
use crate::search::{Limits, Searcher, Signals};
use crate::shogi::History;

/// Middlegames from Musubi's own games.
const POSITIONS: &str = include_str!("../../data/bench.sfen");
const HASH_MEGABYTES: usize = 16;

/// Search fixed positions, and print the node count and the speed
#[derive(clap::Args)]
#[command(after_help = "\
With one thread the node count is the same on every run and every machine.

Example:
  engine bench")]
pub struct Args {
    /// The depth of each search
    #[arg(long, value_name = "D", default_value_t = 11, value_parser = clap::value_parser!(u32).range(1..=64))]
    depth: u32,
    /// A model file, an nn.bin, `builtin` or `material`
    #[arg(long, default_value = "builtin", value_name = "FILE")]
    model: PathBuf,
    #[command(flatten)]
    fv_scale: FvScale,
    /// Search threads
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=256))]
    threads: u16,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let (model, request) =
        (args.fv_scale.load(&args.model)?, Limits { depth: Some(args.depth), nodes: None }.into());
    let mut searcher = Searcher::new(HASH_MEGABYTES, args.threads.into())?;
    let (mut nodes, mut elapsed) = (0, Duration::ZERO);
    for line in POSITIONS.lines() {
        searcher.clear();
        let (_, report) = searcher.search(
            model.knowledge(),
            &line.parse::<History>()?,
            &request,
            &Signals::default(),
            |_| {},
        );
        nodes += report.nodes;
        elapsed += report.elapsed;
    }
    Ok(writeln!(io::stdout(), "{nodes} nodes {:.0} nps", nodes as f64 / elapsed.as_secs_f64())?)
}
