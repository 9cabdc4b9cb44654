//! Training a network: from teachers, or with `--method network` from scored games and packed data.

use std::path::PathBuf;

use anyhow::{Context, bail, ensure};

use super::run_files::RunFiles;
use super::{Learned, LearningJob, reading};
use crate::arena::Openings;
use crate::eval::Base;
use crate::learn::Verdict;
use crate::learn::nnue::{NetworkRecipe, NetworkRun, Source, Starts, TeacherPlan};
use crate::model::{Mixing, Model};
use crate::system::text::Shown;
use crate::workflow::{Stage, Watcher, games};

const WIDTH: usize = 256;
/// For a new network, and for one that goes on.
const RATES: [f32; 2] = [0.0015, 0.0005];

#[derive(Clone, PartialEq)]
pub struct NetworkChoices {
    /// Without them, it learns from the scores of the games.
    pub teachers: Option<Teachers>,
    pub width: Option<usize>,
    pub rate: Option<f32>,
}

#[derive(Clone, PartialEq)]
pub struct Teachers {
    /// Each with what its score counts in a label.
    pub models: Vec<(PathBuf, f32)>,
    pub positions: u64,
    /// The share of the games in which a small search labels the positions.
    pub lookahead: f64,
}

fn source(
    job: &LearningJob,
    choices: &NetworkChoices,
    start: &Model,
    watcher: &dyn Watcher,
) -> anyhow::Result<Source> {
    let Some(Teachers { models, positions, lookahead }) = &choices.teachers else {
        return Ok(Source::Records(reading::stream(job, watcher)?, job.learner.passes.unwrap_or(1)));
    };
    let load = |(name, weight): &(PathBuf, f32)| Ok((Model::scaled(name, job.fv_scale)?, *weight));
    let teachers = models.iter().map(load).collect::<anyhow::Result<_>>()?;
    let starts = match &job.games.paths[..] {
        [] => Openings::builtin().iter().map(|game| (game.start().clone(), game.moves().to_vec())).collect(),
        paths => games::read_all(paths, job.games.strict, watcher)?
            .into_iter()
            .map(|game| (game.start, game.moves.iter().map(|recorded| recorded.mv).collect()))
            .collect(),
    };
    let policy =
        start.policy.clone().or_else(|| Model::builtin().policy).context("there is no move policy")?;
    Ok(Source::Teachers(TeacherPlan::new(teachers, policy, Starts::new(starts), *positions, *lookahead)))
}

fn recipe(job: &LearningJob, choices: &NetworkChoices, start: &Model) -> anyhow::Result<NetworkRecipe> {
    let kept = match start.evaluator.base() {
        Some(Base::Own(network)) if job.from.is_some() => Some(network.width()),
        _ => None,
    };
    let width = match (kept, choices.width) {
        (Some(kept), Some(asked)) if kept != asked => {
            bail!("the network of --from is {kept} wide; leave out --from to train a new one of {asked}")
        }
        (Some(_), _) => None,
        (None, asked) => Some(asked.unwrap_or(WIDTH)),
    };
    let rate = choices.rate.unwrap_or(RATES[usize::from(width.is_none())]);
    Ok(NetworkRecipe { width, rate, seed: job.seed, stream: 0 })
}

pub fn learn(
    job: &LearningJob,
    choices: &NetworkChoices,
    files: &mut RunFiles<'_>,
    watcher: &dyn Watcher,
) -> anyhow::Result<(Model, Learned)> {
    let start = job.start_model()?;
    let mut recipe = recipe(job, choices, &start)?;
    let mut source = source(job, choices, &start, watcher)?;
    let mixing = job.shard.map(|shard| {
        let pass = Mixing::next_pass(&start, source.fingerprint(), recipe.width.is_none());
        let mixing = pass.part(shard, &recipe, &start);
        source.keep(shard);
        recipe.stream = u64::from(pass.passes) << 32 | shard.number() as u64;
        mixing
    });
    ensure!(source.positions() > 0, "there is no position to learn from");
    let error_before = source.held_out_error(&start.evaluator)?;
    let (positions, rate, threads) = (source.positions(), recipe.rate, rayon::current_num_threads());
    let plan = match recipe.width {
        Some(width) => format!(
            "Training a new network of width {width} on {positions} positions: rate {rate}, {threads} threads."
        ),
        None => format!(
            "Training the starting model's network on {positions} positions: rate {rate}, {threads} threads."
        ),
    };
    watcher.note(&plan);

    let mut run = NetworkRun::begin(&source, start, recipe)?;
    if let Some(checkpoint) = files.checkpoint_to_resume(job.resume)? {
        run.resume(checkpoint).with_context(|| format!("cannot resume from {}", checkpoint.shown()))?;
    }
    watcher.begin(Stage::Learning, source.positions());
    while !run.is_finished() {
        watcher.check()?;
        run.round()?;
        watcher.advance(run.positions_read(), "");
        files.log(run.curve(), run.positions_expected());
        files.after_round(run.is_finished(), |path| run.save_checkpoint(path))?;
    }
    files.log(run.curve(), run.positions_expected());
    let (curve, passes) = (run.curve().to_vec(), job.learner.passes.unwrap_or(1));
    let taught = curve.last().map(|last| last.positions).filter(|&positions| positions > 0);
    let taught = taught
        .context("too few positions teach: a network learns from quiet ones with a score or a result")?;

    watcher.begin(Stage::Paths, 0);
    let model = Model { mixing, ..run.into_model()? };
    let errors = error_before.zip(source.held_out_error(&model.evaluator)?).map(Into::into);
    let verdict = Verdict { positions: taught / u64::from(passes), ..Verdict::default() };
    Ok((model, Learned { verdict, plan, curve, positions_taught: taught, errors, ..Learned::default() }))
}
