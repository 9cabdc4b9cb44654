//! A run of learning: from games or teachers to a model's file, and a verdict on it.

mod check;
mod network;
mod patterns;
mod persona;
mod reading;
mod run_files;
mod styling;

use std::path::PathBuf;
use std::time::Duration;

pub use check::Check;
pub use network::{NetworkChoices, Teachers};

use self::run_files::RunFiles;
use super::Watcher;
use super::games::GameSource;
use crate::eval::ForeignBase;
use crate::learn::{Census, CurvePoint, Method, Origin, SettingsChanges, SiblingCount, Start, Verdict};
use crate::model::{Model, Style};
use crate::system::shard::Shard;

pub const CHECKPOINT_SECONDS: u64 = 30;

/// What is learned.
#[derive(Clone, PartialEq)]
pub enum Goal {
    /// The evaluator's patterns, and the tables that steer the search.
    Patterns,
    /// The same for `improve`, which plays its own match: all that is learned is kept.
    Successor,
    /// The evaluator from material, with the rest of the starting model as it is.
    SuccessorAfresh,
    /// Only the move policy, and any persona.
    Policy,
    Network(NetworkChoices),
    /// Nothing: the start only gets another style.
    Restyle,
}

/// `None` leaves a choice to the learner.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct LearnerChoices {
    pub method: Option<Method>,
    pub passes: Option<u32>,
    pub depth: Option<u8>,
    pub siblings: Option<SiblingCount>,
    pub prior: Option<f32>,
    pub freeze: bool,
}

pub struct LearningJob {
    pub goal: Goal,
    pub games: GameSource,
    /// `None` is the built-in model.
    pub from: Option<PathBuf>,
    pub fv_scale: u8,
    pub changes: SettingsChanges,
    pub learner: LearnerChoices,
    pub wants_persona: bool,
    pub style: Option<Style>,
    pub check: Check,
    pub shard: Option<Shard>,
    pub seed: u64,
    pub out: PathBuf,
    pub resume: bool,
    pub checkpoint_interval: Duration,
}

/// A run's verdict, and the figures of its training.
#[derive(Default)]
pub struct Learned {
    pub verdict: Verdict,
    /// The run, in a line.
    pub plan: String,
    pub curve: Vec<CurvePoint>,
    /// In all passes, without those that were passed over.
    pub positions_taught: u64,
    /// On held-out data, before and after.
    pub errors: Option<[f64; 2]>,
    pub disagreements: Option<[f64; 2]>,
    pub setbacks: u32,
    pub census: Option<Census>,
    /// The games that a persona rests on, and its nearest level.
    pub persona: Option<(u32, u32)>,
}

impl LearningJob {
    /// With the defaults for all else.
    pub fn new(games: GameSource, out: PathBuf) -> LearningJob {
        LearningJob {
            goal: Goal::Patterns,
            games,
            from: None,
            fv_scale: ForeignBase::DEFAULT_FV_SCALE,
            changes: SettingsChanges::default(),
            learner: LearnerChoices::default(),
            wants_persona: false,
            style: None,
            check: Check::Brief,
            shard: None,
            seed: 1,
            out,
            resume: false,
            checkpoint_interval: Duration::from_secs(CHECKPOINT_SECONDS),
        }
    }

    /// Works on the threads of the current pool. The model is written before its check is played.
    pub fn run(&self, watcher: &dyn Watcher) -> anyhow::Result<Learned> {
        // Loaded first, since the new model may take its place.
        let opponent = (self.check != Check::Games(0)).then(|| self.unchanged_start()).transpose()?;
        let mut files = RunFiles::claim(self, watcher)?;
        let (model, mut learned) = match &self.goal {
            Goal::Network(choices) => network::learn(self, choices, &mut files, watcher)?,
            Goal::Restyle => self.restyle()?,
            _ => patterns::learn(self, &mut files, watcher)?,
        };
        watcher.check()?;
        model.save(&self.out)?;
        files.finish();
        if let Some(opponent) = opponent {
            learned.verdict.strength = Some(self.check.play(model, opponent.model, self.seed, watcher)?);
        }
        watcher.end();
        Ok(learned)
    }

    fn origin(&self) -> Option<Origin> {
        self.from.as_deref().map(Origin::from)
    }

    /// For a change of style, that is the model before it learned.
    fn unchanged_start(&self) -> anyhow::Result<Start> {
        match self.goal {
            Goal::Restyle => {
                Ok(Start { model: self.start_model()?.styled(Some(Style::NONE))?, inherited: Vec::new() })
            }
            _ => Start::unchanged(self.origin().as_ref(), self.fv_scale),
        }
    }

    fn start_model(&self) -> anyhow::Result<Model> {
        Model::scaled(self.from.as_deref().unwrap_or("builtin".as_ref()), self.fv_scale)
    }

    fn restyle(&self) -> anyhow::Result<(Model, Learned)> {
        let model = self.start_model()?.styled(self.style)?;
        let verdict = Verdict { style: self.style.map(styling::given), ..Verdict::default() };
        Ok((model, Learned { verdict, ..Learned::default() }))
    }
}
