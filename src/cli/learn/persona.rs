//! The persona that `learn` adds to a model.

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use anyhow::Context;

use super::Args;
use crate::cli::note;
use crate::engine::nearest_level;
use crate::learn::{Lessons, Start, learn_persona};
use crate::model::Model;
use crate::persona::Profile;
use crate::record::{SelectedGame, counted};
use crate::system::text::Shown;

/// A persona of fewer games is mostly its prior.
const FEW_GAMES: u32 = 8;

/// `model`, with the persona of the selected moves of `own`.
pub fn add(args: &Args, mut model: Model, own: &[SelectedGame]) -> anyhow::Result<Model> {
    note("Learning the persona.");
    let start =
        Some(Start::new(args.origin().as_ref(), None, args.fv_scale.get())?).filter(Start::is_adapting);
    let judge = start.as_ref().map_or(&model, |start| &start.model);
    let prior =
        start.as_ref().and_then(|start| start.model.policy.clone()).or_else(|| Model::builtin().policy);
    let lessons = Lessons { players: args.games.players(), own, others: &args.games.load_others() };
    model.persona = Some(learn_persona(
        &lessons,
        &prior.context("there is no policy to start from")?,
        judge.knowledge(),
        args.seed,
    )?);

    note("Playing the persona against the levels.");
    let model = Arc::new(model);
    let level = nearest_level(&model, args.seed)?;
    let mut model = Arc::into_inner(model).context("the games are over")?;
    model.persona.iter_mut().for_each(|persona| persona.profile.nearest_level = Some(level));
    Ok(model)
}

pub fn print_advice(profile: &Profile, path: &Path) -> io::Result<()> {
    let mut out = io::stdout().lock();
    if profile.games < FEW_GAMES {
        writeln!(
            out,
            "With only {}, the persona is a loose likeness.",
            counted(profile.games as usize, "game")
        )?;
    }
    profile.nearest_level.iter().try_for_each(|level| {
        writeln!(out, "The persona is nearest to level {level}. To play against it:")
    })?;
    writeln!(out, "  engine play --model {} --imitate", quoted(&path.shown()))?;
    writeln!(out, "or in a GUI, set EvalFile to that file and Imitate to Sample.")
}

/// As one word for the system's shell.
fn quoted(word: &str) -> String {
    let word = if word.starts_with('-') { format!("./{word}") } else { word.into() };
    let is_plain = |letter: char| {
        letter.is_alphanumeric() || "._-/:".contains(letter) || cfg!(windows) && letter == '\\'
    };
    match word.chars().all(is_plain) {
        true => word,
        false if cfg!(windows) => format!("\"{word}\""),
        false => format!("'{}'", word.replace('\'', "'\\''")),
    }
}
