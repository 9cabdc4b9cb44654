use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Context, ensure};
use serde_json::json;

use super::selfplay;
use crate::arena::{Shards, Sprt, Summary, WholeMatch};
use crate::model::Model;
use crate::report::{self, MatchCurves};
use crate::system::files::prepare_to_write;
use crate::system::text::Shown;
use crate::workflow::games;

/// Add up the shards of a match, or average the models of a pass's shards
#[derive(clap::Args)]
#[command(after_help = "\
Every shard must be there once, finished, and from the same command.

Examples:
  engine merge part-1 part-2 part-3 part-4 --out match
  engine merge musubi-*-of-4.model --out pass-1.model
  engine merge selfplay/001 --json")]
pub struct Args {
    /// The folders of `selfplay --shard`, or the models of `learn --shard`
    #[arg(value_name = "SHARD", required = true)]
    shards: Vec<PathBuf>,
    /// A folder for all the match's games, or the file for the model [default: none, or musubi.model]
    #[arg(long, value_name = "PATH")]
    out: Option<PathBuf>,
    /// For a match: count games only until the player is shown to be ELO0 or ELO1 stronger
    #[arg(long, value_name = "ELO0,ELO1", allow_hyphen_values = true)]
    sprt: Option<Sprt>,
    /// For a match: also draw it as an HTML page
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    games::ensure_present(&args.shards)?;
    let folders = args.shards.iter().filter(|path| path.is_dir()).count();
    ensure!(folders == 0 || folders == args.shards.len(), "give either match folders or models, not both");
    if folders > 0 { merge_match(&args) } else { merge_models(args) }
}

fn merge_match(args: &Args) -> anyhow::Result<()> {
    args.report.as_deref().map(report::check_destination).transpose()?;
    let shards = Shards::read(&args.shards)?;
    if shards.are_data() {
        ensure!(
            args.sprt.is_none() && args.report.is_none(),
            "--sprt and --report are for matches, not data"
        );
        return selfplay::data::print(
            shards.merge_data(args.out.as_deref())?,
            args.out.as_deref(),
            args.json,
        );
    }
    let whole = WholeMatch::read(shards)?;
    args.out.as_deref().map(|path| whole.copy_to(path)).transpose()?;
    let (mut summary, mut curves) = (Summary::new(whole.names()?, args.sprt), MatchCurves::default());
    for result in &whole.results {
        if summary.is_decided() {
            break;
        }
        summary.add(result);
        curves.add(&summary, result);
    }
    selfplay::conclude(
        &summary,
        args.out.as_deref(),
        args.json,
        args.report.as_deref().map(|path| (path, &curves)),
    )
}

fn merge_models(args: Args) -> anyhow::Result<()> {
    ensure!(args.sprt.is_none() && args.report.is_none(), "--sprt and --report are for matches, not models");
    let out = args.out.unwrap_or("musubi.model".into());
    prepare_to_write(&out).with_context(|| format!("cannot write the model {}", out.shown()))?;
    let model = Model::merge(&args.shards)?;
    model.save(&out)?;
    let (shards, passes) = (args.shards.len(), model.mixing.map_or(0, |mixing| mixing.passes));
    let text = match args.json {
        true => json!({"model": out.to_string_lossy(), "shards": shards, "passes": passes}).to_string(),
        false => format!("Wrote {}: the average of {shards} shards, after pass {passes}", out.shown()),
    };
    Ok(writeln!(io::stdout(), "{text}")?)
}
