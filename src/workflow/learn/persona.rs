//! The persona that learning adds to a model.

use std::sync::Arc;

use anyhow::Context;

use super::LearningJob;
use crate::arena::nearest_level;
use crate::learn::{PersonaGames, Start, learn_persona};
use crate::model::Model;
use crate::record::SelectedGame;
use crate::workflow::{Stage, Watcher};

/// `model`, with the persona of the selected moves of `own`.
pub fn add(
    job: &LearningJob,
    mut model: Model,
    own: &[SelectedGame],
    watcher: &dyn Watcher,
) -> anyhow::Result<Model> {
    watcher.begin(Stage::Persona, 0);
    let start = Some(job.unchanged_start()?).filter(Start::is_adapting);
    let judge = start.as_ref().map_or(&model, |start| &start.model);
    let prior =
        start.as_ref().and_then(|start| start.model.policy.clone()).or_else(|| Model::builtin().policy);
    let games = PersonaGames { players: &job.games.filter.players, own, others: &job.games.load_others() };
    let prior = prior.context("there is no policy to start from")?;
    model.persona = Some(learn_persona(&games, &prior, judge.knowledge(), job.seed)?);

    watcher.check()?;
    watcher.note(&"Playing the persona against the levels.");
    let model = Arc::new(model);
    let level = nearest_level(&model, job.seed)?;
    let mut model = Arc::into_inner(model).context("the games are over")?;
    model.persona.iter_mut().for_each(|persona| persona.profile.nearest_level = Some(level));
    Ok(model)
}
