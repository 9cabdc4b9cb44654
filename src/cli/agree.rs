use std::io::{self, Write};
use std::iter::Sum;
use std::path::PathBuf;

use anyhow::{Context, ensure};
use serde_json::{Map, Value};

use super::fv_scale::FvScale;
use super::games::GameArgs;
use super::threads::Threads;
use crate::analysis::Phase;
use crate::learn::{Agreement, Likeness, agreement_by_phase};
use crate::model::Style;
use crate::search::Limits;
use crate::system::text::Shown;

/// Measure how often a model chooses the moves of some games
#[derive(clap::Args)]
#[command(after_help = "\
Without --nodes or --depth, moves are compared by one ply and quiescence, as in learning.

Examples:
  engine agree --kifu games
  engine agree --kifu games --player Habu --model habu.model --imitate
  engine agree --kifu games --nodes 10000 --json")]
pub struct Args {
    #[command(flatten)]
    games: GameArgs,
    /// A model file, an nn.bin, `builtin` or `material`
    #[arg(long, default_value = "builtin", value_name = "FILE")]
    model: PathBuf,
    #[command(flatten)]
    fv_scale: FvScale,
    /// The percentage of what --model learned from its games that it plays with [default: the model's own]
    #[arg(long, value_name = "0..100")]
    style: Option<Style>,
    /// Choose each move by a full search of this many nodes
    #[arg(long, value_name = "N", group = "chooser", value_parser = clap::value_parser!(u64).range(1..))]
    nodes: Option<u64>,
    /// Choose each move by a full search of this depth
    #[arg(long, value_name = "D", group = "chooser", value_parser = clap::value_parser!(u32).range(1..=64))]
    depth: Option<u32>,
    /// Measure the model's persona: top-1, top-3 and log-loss
    #[arg(long, group = "chooser")]
    imitate: bool,
    /// Measure the move policy alone, in the same way
    #[arg(long, group = "chooser")]
    policy: bool,
    /// Leave out the moves before this ply
    #[arg(long, value_name = "PLY", default_value_t = 1)]
    from_ply: u32,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    threads: Threads,
}

/// A measure: its heading, its keys in JSON, and whether it is a percentage.
type Column = (&'static str, &'static [&'static str], bool);

pub fn run(args: Args) -> anyhow::Result<()> {
    args.threads.install(|| agree(&args))
}

fn agree(args: &Args) -> anyhow::Result<()> {
    let model = args.fv_scale.load(&args.model)?.styled(args.style)?;
    let persona = args.imitate.then(|| model.persona(&args.model)).transpose()?;
    let policy = args.policy.then(|| {
        model.policy.as_ref().with_context(|| format!("the model {} has no move policy", args.model.shown()))
    });
    let (policy, games) = (policy.transpose()?, args.games.load()?);
    let likeness = match (persona, policy) {
        (Some(persona), _) => Likeness::of_persona(persona, model.knowledge(), &games, args.from_ply)?,
        (_, Some(policy)) => Likeness::of_policy(policy, &games, args.from_ply)?,
        (None, None) => {
            let limits = Some(Limits { depth: args.depth, nodes: args.nodes })
                .filter(|&limits| limits != Limits::default());
            let columns: [Column; 2] =
                [("agreement", &["agreement"], true), ("disagreement", &["disagreement"], false)];
            let measures =
                |row: Agreement| (row.positions, row.percent().zip(row.disagreement()).map(Into::into));
            return print(
                args,
                agreement_by_phase(&games, model.knowledge(), limits, args.from_ply)?,
                columns,
                measures,
            );
        }
    };
    let columns: [Column; 3] = [
        ("top-1", &["top1", "agreement"], true),
        ("top-3", &["top3"], true),
        ("log-loss", &["log_loss"], false),
    ];
    print(args, likeness, columns, |row| (row.positions, row.measures()))
}

fn print<T: Copy + Sum, const N: usize>(
    args: &Args,
    phases: [T; 3],
    columns: [Column; N],
    measures: impl Fn(T) -> (u64, Option<[f64; N]>),
) -> anyhow::Result<()> {
    let overall = measures(phases.into_iter().sum());
    ensure!(overall.0 > 0, "the games have no move from ply {} on", args.from_ply);
    let rows = [("overall", overall)]
        .into_iter()
        .chain(Phase::ALL.map(Phase::name).into_iter().zip(phases.map(measures)));

    let mut out = io::stdout().lock();
    if args.json {
        let object = |(positions, values): (u64, Option<[f64; N]>)| {
            let keys = columns
                .iter()
                .enumerate()
                .flat_map(|(column, (_, keys, _))| keys.iter().map(move |&key| (column, key)));
            let values = keys.map(|(column, key)| (key, values.map(|values| values[column]).into()));
            Value::from_iter(values.chain([("positions", Value::from(positions))]))
        };
        let report: Map<_, _> = rows.map(|(name, row)| (name.into(), object(row))).collect();
        return Ok(writeln!(out, "{}", Value::from(report))?);
    }
    let width = |heading: &str| heading.len().max("agreement".len()) + 2;
    writeln!(
        out,
        "phase       positions{}",
        columns.map(|(heading, ..)| format!("{heading:>0$}", width(heading))).concat()
    )?;
    for (name, positions, values) in
        rows.filter_map(|(name, (positions, values))| Some((name, positions, values?)))
    {
        let cells = columns.iter().zip(values).map(|(&(heading, _, is_percent), value)| {
            let cell = if is_percent { format!("{value:.2}%") } else { format!("{value:.3}") };
            format!("{cell:>0$}", width(heading))
        });
        writeln!(out, "{name:<11} {positions:>9}{}", cells.collect::<String>())?;
    }
    Ok(())
}
