mod args;
mod network;
mod persona;
mod run_files;
mod summary;
mod teaching;

use std::io::{self, Write};

use anyhow::{Context, ensure};

pub use args::Args;
use run_files::RunFiles;

use super::note;
use super::progress::Progress;
use crate::learn::{Census, ShardPlan, Start, Teaching, Trainer, learn_guidance, learn_policy_only};
use crate::model::Model;
use crate::report;
use crate::system::text::Shown;

pub fn run(args: Args) -> anyhow::Result<()> {
    args.threads.install(|| if args.trains_a_network() { network::learn(&args) } else { learn(&args) })
}

fn learn(args: &Args) -> anyhow::Result<()> {
    ensure!(args.network == Default::default(), "--width and --rate are for --teacher or --method network");
    let out = &args.out();
    let changes = args.learns_evaluator().then(|| args.settings_changes());
    let start = Start::new(args.origin().as_ref(), changes.as_ref(), args.fv_scale.get())?;
    let start = if args.afresh { start.afresh() } else { start };
    if args.origin().is_none() && !start.is_adapting() {
        note("The built-in model has other settings, so learning starts from material.");
    }
    let mut files = RunFiles::claim(args)?;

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

    let mut trainer = match files.checkpoint_to_resume(args.resume)? {
        Some(checkpoint) => Trainer::resume(&teaching, start.model, recipe.clone(), checkpoint)
            .with_context(|| format!("cannot resume from {}", checkpoint.shown()))?,
        None => Trainer::begin(&teaching, start.model, recipe.clone()),
    };
    train(&mut trainer, &mut files)?;

    let (curve, setbacks, mut model) = (trainer.curve().to_vec(), trainer.setbacks(), trainer.into_model());
    if !args.afresh {
        note("Learning the move policy and the mate predictor.");
        learn_guidance(&mut model, &teaching.corpus, &recipe);
    }
    model.mixing = mixing;
    let model = finish(args, model, &teaching)?;
    files.finish();
    if let Some(path) = &args.report {
        report::save(path, summary::page(&curve, plan, out).as_bytes())?;
    }
    let errors = error_before.zip(teaching.held_out_error(&model.evaluator)?);
    summary::print(&curve, errors, setbacks, &Census::take(&model.evaluator, &teaching.corpus), out)?;
    // A shard's model is yet to be merged, and `improve` plays its own match.
    if args.shard.is_none() && !args.is_for_improve {
        writeln!(io::stdout(), "{}", summary::advice(out, args.from.as_deref()))?;
    }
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

fn train(trainer: &mut Trainer<'_>, files: &mut RunFiles) -> anyhow::Result<()> {
    let (_, total) = trainer.positions();
    let progress = Progress::new("positions", total);
    loop {
        files.log(trainer.curve(), total, &progress);
        if trainer.is_finished() {
            return Ok(());
        }
        trainer.round(|done| progress.show(done, format!("{:.0} positions/s", progress.pace())))?;
        files.after_round(trainer.is_finished(), |path| trainer.save_checkpoint(path))?;
    }
}
