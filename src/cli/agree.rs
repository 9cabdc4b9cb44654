use std::io::{self, Write};
use std::path::PathBuf;

use serde_json::json;

use super::games::GameArgs;
use crate::learn::{Agreement, Phase, agreement_by_phase};
use crate::model::Model;
use crate::search::Limits;

/// Measure how often a model chooses the moves of some games
#[derive(clap::Args)]
#[command(after_help = "\
Without --nodes or --depth, moves are compared by one ply and quiescence, as in learning.

Examples:
  engine agree --kifu games
  engine agree --kifu games --player Habu --model habu.model --nodes 10000 --json")]
pub struct Args {
    #[command(flatten)]
    games: GameArgs,
    /// The model: builtin, material or a file
    #[arg(long, default_value = "builtin", value_name = "FILE")]
    model: PathBuf,
    /// Choose each move by a full search of this many nodes
    #[arg(long, value_name = "N", conflicts_with = "depth", value_parser = clap::value_parser!(u64).range(1..))]
    nodes: Option<u64>,
    /// Choose each move by a full search of this depth
    #[arg(long, value_name = "D", value_parser = clap::value_parser!(u32).range(1..=64))]
    depth: Option<u32>,
    /// Leave out the moves before this ply
    #[arg(long, value_name = "PLY", default_value_t = 1)]
    from_ply: u32,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let (model, games) = (Model::named(&args.model)?, args.games.load()?);
    let limits =
        Some(Limits { depth: args.depth, nodes: args.nodes }).filter(|&limits| limits != Limits::default());
    let phases = agreement_by_phase(&games, model.knowledge(), limits, args.from_ply)?;
    let overall: Agreement = phases.into_iter().sum();
    anyhow::ensure!(overall.positions > 0, "the games have no move from ply {} on", args.from_ply);
    let rows = [("overall", overall)].into_iter().chain(Phase::ALL.map(Phase::name).into_iter().zip(phases));

    let mut out = io::stdout().lock();
    if args.json {
        let object = |row: Agreement| json!({"positions": row.positions, "agreement": row.percent(), "disagreement": row.disagreement()});
        let report: serde_json::Map<_, _> = rows.map(|(name, row)| (name.into(), object(row))).collect();
        return Ok(writeln!(out, "{}", serde_json::Value::from(report))?);
    }
    writeln!(out, "phase       positions  agreement  disagreement")?;
    for (name, row) in rows {
        if let Some((percent, disagreement)) = row.percent().zip(row.disagreement()) {
            writeln!(out, "{name:<11} {:>9} {percent:>9.2}% {disagreement:>13.3}", row.positions)?;
        }
    }
    Ok(())
}
