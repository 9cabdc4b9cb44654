//! Learning the evaluator's patterns and the move policy from games.

use anyhow::{Context, ensure};

use super::run_files::RunFiles;
use super::{Goal, Learned, LearningJob, persona, reading, styling};
use crate::eval::AddedFamily;
use crate::learn::{
    Census, Dataset, Method, Recipe, ShardPlan, SiblingCount, Start, Trainer, learn_mate_predictor,
    learn_policy_beside, learn_policy_only,
};
use crate::mate::MatePredictor;
use crate::model::{Model, Style};
use crate::system::text::Shown;
use crate::workflow::{Stage, Watcher};

const DEPTH: u8 = 1;
const SIBLINGS: SiblingCount = SiblingCount::Sampled(16);

pub fn learn(
    job: &LearningJob,
    files: &mut RunFiles<'_>,
    watcher: &dyn Watcher,
) -> anyhow::Result<(Model, Learned)> {
    let start = start(job, watcher)?;
    let is_styled =
        start.is_adapting() && job.shard.is_none() && matches!(job.goal, Goal::Patterns | Goal::Policy);
    ensure!(
        is_styled || job.style.is_none_or(|style| style == Style::FULL),
        "a style scales what is learned on top of a trained model, and this run starts from none"
    );
    let (method, mut dataset) =
        reading::read(job, job.games.names_a_player() && start.is_adapting(), watcher)?;
    ensure!(dataset.positions() > 0, "the games have no move to learn from");
    let shard = job.shard.map(|shard| ShardPlan::new(shard, &mut dataset, &start.model, start.is_adapting()));
    ensure!(dataset.positions() > 0, "there are too few games for so many shards: this one has no move");
    let recipe = recipe(job, &start, (method, dataset.positions()), shard.as_ref())?;
    let mixing = shard.map(|shard| shard.mark(&recipe, &start.model));

    let mut learned = Learned::default();
    let [start, mut model] = if job.goal == Goal::Policy {
        let mut model = job.unchanged_start()?.model;
        watcher.begin(Stage::Policy, 0);
        learn_policy_only(&mut model, &dataset.corpus, &recipe);
        learned.verdict.positions = dataset.positions() as u64;
        [start.model, model]
    } else {
        learned.plan = plan(&dataset, &recipe);
        watcher.note(&learned.plan);
        let trainer = match files.checkpoint_to_resume(job.resume)? {
            Some(checkpoint) => Trainer::resume(&dataset, start.model, recipe.clone(), checkpoint)
                .with_context(|| format!("cannot resume from {}", checkpoint.shown()))?,
            None => Trainer::begin(&dataset, start.model, recipe.clone()),
        };
        let [start, mut model] = train(trainer, files, &mut learned, watcher)?;
        learned.verdict.positions = learned.positions_taught / u64::from(recipe.passes);
        if job.goal != Goal::SuccessorAfresh {
            watcher.begin(Stage::Policy, 0);
            learn_policy_beside(&mut model, &dataset.corpus, &recipe);
            // Mates are no matter of style, so a start that can foresee them keeps its way.
            if !is_styled || model.mate_predictor == MatePredictor::default() {
                learn_mate_predictor(&mut model, &dataset.corpus, job.seed);
            }
        }
        [start, model]
    };
    model.mixing = mixing;
    watcher.check()?;
    watcher.begin(Stage::Style, 0);
    styling::judge(job, (&start, &mut model, is_styled), &dataset, &mut learned)?;
    drop(start);
    learned.census = (job.goal != Goal::Policy).then(|| Census::take(&model.evaluator, &dataset.corpus));
    if job.wants_persona {
        watcher.check()?;
        model = persona::add(job, model, dataset.corpus.games(), watcher)?;
        let profile = model.persona.as_ref().map(|persona| &persona.profile);
        learned.persona = profile.and_then(|profile| Some((profile.games, profile.nearest_level?)));
    }
    Ok((model, learned))
}

fn start(job: &LearningJob, watcher: &dyn Watcher) -> anyhow::Result<Start> {
    let start = match job.goal {
        Goal::Policy => job.unchanged_start()?,
        _ => Start::new(job.origin().as_ref(), &job.changes, job.fv_scale)?,
    };
    if job.from.is_none() && !start.is_adapting() {
        watcher.note(&"The built-in model has other settings, so learning starts from material.");
    }
    Ok(if job.goal == Goal::SuccessorAfresh { start.afresh() } else { start })
}

fn recipe(
    job: &LearningJob,
    start: &Start,
    (method, positions): (Method, usize),
    plan: Option<&ShardPlan>,
) -> anyhow::Result<Recipe> {
    let (adapting, share) =
        (plan.map_or(start.is_adapting(), ShardPlan::is_adapting), plan.map(ShardPlan::share));
    let prior = job.learner.prior.unwrap_or(Recipe::default_prior(method, adapting));
    ensure!(prior == 0.0 || method != Method::Perceptron, "the perceptron has no loss to add --prior to");
    ensure!(
        method == Method::Value || !job.changes.added.contains(&AddedFamily::Network),
        "only --method value trains the network that --add gives"
    );
    Ok(Recipe {
        origin: job.from.as_ref().map_or("builtin".into(), |from| from.to_string_lossy().into()),
        adapting,
        method,
        passes: job.learner.passes.unwrap_or(share.map_or(Recipe::default_passes(method, positions), |_| 1)),
        depth: job.learner.depth.unwrap_or(DEPTH),
        siblings: job.learner.siblings.unwrap_or(SIBLINGS),
        prior,
        frozen: if job.learner.freeze { start.families_to_freeze()? } else { Vec::new() },
        // Each pass draws its own order and siblings.
        seed: job.seed.wrapping_add(share.map_or(0, |share| share.earlier_passes.into())),
        share,
        threads: rayon::current_num_threads() as u16,
    })
}

fn plan(dataset: &Dataset, recipe: &Recipe) -> String {
    let Recipe { method, passes, prior, threads, .. } = recipe;
    let method = format!("{method:?}").to_lowercase();
    let corpus = &dataset.corpus;
    match dataset.stream() {
        Some(stream) => format!(
            "Learning from {} positions, with {} held out: {method}, {passes} passes, prior {prior}, {threads} threads.",
            stream.training_positions(),
            stream.held_out_positions()
        ),
        None => format!(
            "Learning from {} positions of {} games, with {} games held out: {method}, {passes} passes, prior {prior}, {threads} threads.",
            corpus.training_positions(),
            corpus.training_games().len(),
            corpus.held_out_games().len()
        ),
    }
}

/// The start and the trained model.
fn train(
    mut trainer: Trainer<'_>,
    files: &mut RunFiles<'_>,
    learned: &mut Learned,
    watcher: &dyn Watcher,
) -> anyhow::Result<[Model; 2]> {
    let (_, total) = trainer.positions();
    watcher.begin(Stage::Learning, total);
    files.log(trainer.curve(), total);
    while !trainer.is_finished() {
        watcher.check()?;
        trainer.round(|done| watcher.advance(done, ""))?;
        files.after_round(trainer.is_finished(), |path| trainer.save_checkpoint(path))?;
        files.log(trainer.curve(), total);
    }
    (learned.curve, learned.setbacks) = (trainer.curve().to_vec(), trainer.setbacks());
    learned.positions_taught = trainer.taught();
    trainer.into_models()
}
