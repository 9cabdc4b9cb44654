mod args;
mod persona;
mod summary;
mod teaching;

use std::fs;
use std::io::{self, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Context, ensure};

pub use args::Args;

use super::progress::Progress;
use super::{interrupt, note};
use crate::learn::{Census, ShardPlan, Start, Teaching, Trainer, learn_guidance, learn_policy_only};
use crate::model::Model;
use crate::report;
use crate::system::files::{prepare_to_write, rename, with_suffix, write_atomically};
use crate::system::lock::Lock;
use crate::system::text::Shown;

pub fn run(args: Args) -> anyhow::Result<()> {
    args.threads.install(|| learn(&args))
}

fn learn(args: &Args) -> anyhow::Result<()> {
    let out = &args.out();
    let (checkpoint, log) = (with_suffix(out, ".checkpoint"), with_suffix(out, ".csv"));
    let start = Start::new(args.origin().as_ref(), &args.settings_changes())?;
    let start = if args.afresh { start.afresh() } else { start };
    if args.origin().is_none() && !start.is_adapting() {
        note("The built-in model has other settings, so learning starts from material.");
    }
    let _lock = prepare_to_write(out)
        .and_then(|()| Lock::beside(out))
        .with_context(|| format!("cannot write the model {}", out.shown()))?;
    [&log, &checkpoint, &with_suffix(out, ".bak")]
        .into_iter()
        .chain(&args.report)
        .try_for_each(|path| report::check_destination(path))?;
    interrupt::advise("Run the same command with --resume to go on from the last checkpoint.");

    let (method, mut teaching) = teaching::read(args, args.games.names_a_player() && start.is_adapting())?;
    ensure!(teaching.positions() > 0, "the games have no move to learn from");
    let shard =
        args.shard.map(|shard| ShardPlan::new(shard, &mut teaching, &start.model, start.is_adapting()));
    ensure!(teaching.positions() > 0, "there are too few games for so many shards: this one has no move");
    let recipe = args.recipe(&start, (method, teaching.positions()), shard.as_ref())?;
    if !args.learns_evaluator() {
        let mut model = start.model;
        note("Learning the move policy.");
        learn_policy_only(&mut model, &teaching.corpus, &recipe);
        let model = finish(args, Model { mixing: None, ..model }, &teaching)?;
        writeln!(io::stdout(), "Wrote {}", out.shown())?;
        return advise(args, &model);
    }
    let mixing = shard.map(|shard| shard.mark(&recipe, &start.model));
    let error_before = teaching.held_out_error(&start.model.evaluator)?;
    let plan = summary::plan(&teaching, &recipe);
    note(&plan);

    let mut trainer = match (checkpoint.exists(), args.resume) {
        (true, true) => Trainer::resume(&teaching, start.model, recipe.clone(), &checkpoint)
            .with_context(|| format!("cannot resume from {}", checkpoint.shown()))?,
        (found, resume) => {
            if found {
                let kept = with_suffix(&checkpoint, ".bak");
                rename(&checkpoint, &kept)
                    .with_context(|| format!("cannot move {} aside", checkpoint.shown()))?;
                note(format_args!(
                    "Starting afresh without --resume; the interrupted run is kept as {}.",
                    kept.shown()
                ));
            } else if resume {
                note("There is no checkpoint yet, so learning starts from the beginning.");
            }
            Trainer::begin(&teaching, start.model, recipe.clone())
        }
    };
    train(&mut trainer, args, &checkpoint, &log)?;

    let (curve, setbacks, mut model) = (trainer.curve().to_vec(), trainer.setbacks(), trainer.into_model());
    if !args.afresh {
        note("Learning the move policy and the mate predictor.");
        learn_guidance(&mut model, &teaching.corpus, &recipe);
    }
    model.mixing = mixing;
    let model = finish(args, model, &teaching)?;
    // A run that was over before its first checkpoint has none.
    let _ = fs::remove_file(&checkpoint);
    if let Some(path) = &args.report {
        report::save(path, summary::page(&curve, plan, out).as_bytes())?;
    }
    let errors = error_before.zip(teaching.held_out_error(&model.evaluator)?);
    summary::print(&curve, errors, setbacks, &Census::take(&model.evaluator, &teaching.corpus), out)?;
    advise(args, &model)
}

/// Adds any persona, and writes the model.
fn finish(args: &Args, mut model: Model, teaching: &Teaching) -> anyhow::Result<Model> {
    if args.wants_a_persona() {
        model = persona::add(args, model, teaching.corpus.games())?;
    }
    model.save(&args.out()).map(|()| model)
}

fn advise(args: &Args, model: &Model) -> anyhow::Result<()> {
    let profile = model.persona.as_ref().filter(|_| args.wants_a_persona()).map(|persona| &persona.profile);
    Ok(profile.map_or(Ok(()), |profile| persona::print_advice(profile, &args.out()))?)
}

fn train(trainer: &mut Trainer<'_>, args: &Args, checkpoint: &Path, log: &Path) -> anyhow::Result<()> {
    let (_, total) = trainer.positions();
    let (progress, mut saved, mut logged) = (Progress::new("positions", total), Instant::now(), 0);
    loop {
        if let Some(point) = trainer.curve().last().filter(|_| trainer.curve().len() > logged) {
            logged = trainer.curve().len();
            progress.note(summary::point(point, total));
            // A spreadsheet on Windows holds the file that it shows, which is no reason to stop learning.
            if let Err(error) = write_atomically(log, summary::csv(trainer.curve()).as_bytes()) {
                progress.note(format_args!("cannot write {}: {error}", log.shown()));
            }
        }
        if trainer.is_finished() {
            return Ok(());
        }
        trainer.round(|done| progress.show(done, format!("{:.0} positions/s", progress.pace())))?;
        // The policy and any persona are still to come, and Ctrl-C there should not undo rounds.
        let ends_long_run = trainer.is_finished() && checkpoint.exists();
        if ends_long_run || saved.elapsed() >= Duration::from_secs(args.checkpoint_seconds) {
            trainer
                .save_checkpoint(checkpoint)
                .with_context(|| format!("cannot write {}", checkpoint.shown()))?;
            saved = Instant::now();
        }
    }
}
