//! Training a network: from teachers, or with `--method network` from scored games and packed data.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Context, bail, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::value_parser;

use super::run_files::RunFiles;
use super::{Args, summary, teaching};
use crate::arena::Openings;
use crate::cli::progress::Progress;
use crate::cli::{games, note};
use crate::eval::Base;
use crate::learn::nnue::{NetworkRecipe, NetworkRun, Source, Starts, TeacherPlan};
use crate::model::{Mixing, Model};
use crate::report;
use crate::system::text::Shown;

const POSITIONS: u64 = 300_000_000;
const WIDTH: usize = 256;
/// For a new network, and for one that goes on.
const RATES: [f32; 2] = [0.0015, 0.0005];

#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = "Network")]
pub struct NetworkArgs {
    /// Train a network on positions that this nn.bin or model labels; repeat it to mix several. Any --kifu only gives the starts
    #[arg(long, value_name = "MODEL")]
    pub teacher: Vec<PathBuf>,
    /// What each teacher's score counts in a label [default: equal shares of 1]
    #[arg(long, value_name = "W,W", value_delimiter = ',', requires = "teacher")]
    teacher_weights: Vec<f32>,
    /// How many positions the teachers label [default: 300000000]
    #[arg(long, value_name = "N", requires = "teacher", value_parser = value_parser!(u64).range(1000..1 << 48))]
    positions: Option<u64>,
    /// The share of the games in which a small search labels the positions, rather than the static score; slower [default: 0]
    #[arg(long, value_name = "PERCENT", requires = "teacher", value_parser = value_parser!(u8).range(..=100))]
    lookahead: Option<u8>,
    /// The lanes for each side [default: those of the network of --from, or 256]
    #[arg(long, value_name = "N", value_parser = PossibleValuesParser::new(["128", "256", "384", "512"]).try_map(|width| width.parse::<usize>()))]
    width: Option<usize>,
    /// The learning rate at the start [default: 0.0015, or 0.0005 to go on with the network of --from]
    #[arg(long, value_name = "R")]
    rate: Option<f32>,
}

impl NetworkArgs {
    fn teachers(&self, args: &Args) -> anyhow::Result<Vec<(Model, f32)>> {
        let count = self.teacher.len();
        let weights = match &self.teacher_weights[..] {
            [] => &vec![1.0 / count as f32; count],
            given => given,
        };
        ensure!(weights.len() == count, "--teacher-weights needs a number for each of the {count} teachers");
        ensure!(
            weights.iter().all(|&weight| weight > 0.0 && weight <= 8.0),
            "--teacher-weights must be above 0 and at most 8"
        );
        self.teacher
            .iter()
            .zip(weights)
            .map(|(name, &weight)| Ok((args.fv_scale.load(name)?, weight)))
            .collect()
    }
}

fn source(args: &Args, start: &Model) -> anyhow::Result<Source> {
    if args.network.teacher.is_empty() {
        return Ok(Source::Records(teaching::stream(args)?, args.learner.passes.unwrap_or(1)));
    }
    ensure!(
        args.learner.passes.is_none(),
        "teachers make new positions all the time: give --positions, not --passes"
    );
    ensure!(!args.games.filters(), "with --teacher the games are only starts, and cannot be filtered");
    let teachers = args.network.teachers(args)?;
    let starts = match &args.games.kifu[..] {
        [] => Openings::builtin().iter().map(|game| (game.start().clone(), game.moves().to_vec())).collect(),
        paths => games::read_all(paths, args.games.strict)?
            .into_iter()
            .map(|game| (game.start, game.moves.iter().map(|recorded| recorded.mv).collect()))
            .collect(),
    };
    let policy =
        start.policy.clone().or_else(|| Model::builtin().policy).context("there is no move policy")?;
    let positions = args.network.positions.unwrap_or(POSITIONS);
    let lookahead = f64::from(args.network.lookahead.unwrap_or(0)) / 100.0;
    Ok(Source::Teachers(TeacherPlan::new(teachers, policy, Starts::new(starts), positions, lookahead)))
}

fn recipe(args: &Args, start: &Model) -> anyhow::Result<NetworkRecipe> {
    let kept = match start.evaluator.base() {
        Some(Base::Own(network)) if args.from.is_some() => Some(network.width()),
        _ => None,
    };
    let width = match (kept, args.network.width) {
        (Some(kept), Some(asked)) if kept != asked => {
            bail!("the network of --from is {kept} wide; leave out --from to train a new one of {asked}")
        }
        (Some(_), _) => None,
        (None, asked) => Some(asked.unwrap_or(WIDTH)),
    };
    let rate = args.network.rate.unwrap_or(RATES[usize::from(width.is_none())]);
    ensure!(rate > 0.0 && rate <= 0.1, "--rate must be above 0 and at most 0.1");
    Ok(NetworkRecipe { width, rate, seed: args.seed, stream: 0 })
}

pub fn learn(args: &Args) -> anyhow::Result<()> {
    if let Some(flag) = args.flag_for_patterns() {
        bail!("{flag} is not for training a network");
    }
    let (out, start) = (args.out(), args.fv_scale.load(args.from.as_deref().unwrap_or("builtin".as_ref()))?);
    let (mut recipe, mut files) = (recipe(args, &start)?, RunFiles::claim(args)?);
    let mut source = source(args, &start)?;
    let mixing = args.shard.map(|shard| {
        let pass = Mixing::next_pass(&start, source.fingerprint(), recipe.width.is_none());
        let mixing = pass.part(shard, &recipe, &start);
        source.keep(shard);
        recipe.stream = u64::from(pass.passes) << 32 | shard.number() as u64;
        mixing
    });
    ensure!(source.positions() > 0, "there is no position to learn from");
    let error_before = source.held_out_error(&start.evaluator)?;
    let plan = format!(
        "Training {} on {} positions: rate {}, {} threads.",
        recipe
            .width
            .map_or("the starting model's network".into(), |width| format!("a new network of width {width}")),
        source.positions(),
        recipe.rate,
        rayon::current_num_threads()
    );
    note(&plan);

    let mut run = NetworkRun::begin(&source, start, recipe)?;
    if let Some(checkpoint) = files.checkpoint_to_resume(args.resume)? {
        run.resume(checkpoint).with_context(|| format!("cannot resume from {}", checkpoint.shown()))?;
    }
    let progress = Progress::new("positions", source.positions());
    while !run.is_finished() {
        run.round()?;
        progress.show(run.positions_read(), format!("{:.0} positions/s", progress.pace()));
        files.log(run.curve(), run.positions_expected(), &progress);
        files.after_round(run.is_finished(), |path| run.save_checkpoint(path))?;
    }
    drop(progress);
    let curve = run.curve().to_vec();
    let last = curve.last().filter(|last| last.positions > 0);
    let last =
        last.context("too few positions teach: a network learns from quiet ones with a score or a result")?;

    note("Fitting the paths.");
    let model = Model { mixing, ..run.into_model()? };
    model.save(&out)?;
    files.finish();
    if let Some(path) = &args.report {
        report::save(path, summary::page(&curve, plan, &out).as_bytes())?;
    }
    let mut stdout = io::stdout().lock();
    if let Some((before, after)) = error_before.zip(source.held_out_error(&model.evaluator)?) {
        writeln!(stdout, "Held-out squared error: {before:.5} before, {after:.5} after")?;
    }
    writeln!(stdout, "{}", summary::speed(last))?;
    writeln!(stdout, "Wrote {}", out.shown())?;
    if args.shard.is_none() {
        writeln!(stdout, "{}", summary::advice(&out, args.from.as_deref()))?;
    }
    Ok(())
}
