use std::path::PathBuf;
use std::time::Duration;

use anyhow::{bail, ensure};
use clap::value_parser;

use super::network::NetworkArgs;
use crate::cli::fv_scale::FvScale;
use crate::cli::games::GameArgs;
use crate::cli::threads::Threads;
use crate::eval::{AddedFamily, FeatureSet};
use crate::learn::{Method, Origin, SettingsChanges, SiblingCount};
use crate::model::Style;
use crate::system::shard::Shard;
use crate::workflow::learn::{CHECKPOINT_SECONDS, Check, Goal, LearnerChoices, LearningJob};

/// Learn a model from game records, or from other engines' networks
#[derive(clap::Args)]
#[command(mut_arg("kifu", |kifu| kifu.required(false).required_unless_present_any(["teacher", "style"])), after_help = "\
The learning curve is written to FILE.csv, and a run in progress to FILE.checkpoint.

Examples:
  engine learn --kifu my-games
  engine learn --kifu my-games --player Habu --out habu.model
  engine learn --from musubi.model --style 60
  engine learn --kifu corpus.zip --from material --method bonanza --resume
  engine learn --kifu positions.psv --method value
  engine learn --teacher nn.bin --fv-scale 24
  engine learn --kifu corpus --from material --shard 2/4")]
pub struct Args {
    #[command(flatten)]
    games: GameArgs,
    /// Where to write the model; a file already there is kept as FILE.bak [default: musubi.model, or musubi-I-of-N.model for a shard]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Learn from the I-th of N parts of the games; `engine merge` averages the models
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// The percentage of what is learned that the model plays with. Without --kifu, gives the model of --from that share [default: the most that is not measurably weaker]
    #[arg(long, value_name = "0..100", conflicts_with_all = ["shard", "teacher"])]
    style: Option<Style>,
    /// The games of the match against the start that ends the run; 0 skips it [default: as many as 30 seconds allow]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(..=1_000_000))]
    check_games: Option<u32>,
    /// Print the verdict as JSON
    #[arg(long)]
    pub json: bool,
    /// Also write the verdict, the patterns and the learning curve as an HTML page
    #[arg(long, value_name = "PAGE")]
    pub report: Option<PathBuf>,
    /// The start: builtin, material, flat (equal piece values), a model file or an nn.bin [default: builtin]
    #[arg(long, value_name = "START")]
    from: Option<PathBuf>,
    #[command(flatten)]
    fv_scale: FvScale,
    /// Go on from the checkpoint of an interrupted run with the same options
    #[arg(long)]
    resume: bool,
    /// The least time between checkpoints
    #[arg(long, value_name = "SECONDS", default_value_t = CHECKPOINT_SECONDS)]
    checkpoint_seconds: u64,
    /// The same seed and threads give the same model
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    #[command(flatten)]
    pub threads: Threads,
    /// Learn a persona, of the typical player unless --player is given; the evaluator is learned too only if --method or the like asks for it
    #[arg(long, conflicts_with = "shard")]
    imitate: bool,
    /// Leave the evaluator as it is, and learn only the move policy and any persona
    #[arg(long, conflicts_with_all = ["shard", "method", "passes", "add", "freeze", "report", "resume"])]
    policy_only: bool,

    #[command(flatten)]
    learner: Learner,

    /// The patterns that have weights [default: graph]
    #[arg(long, value_enum, value_name = "SET", help_heading = "Evaluator")]
    features: Option<FeatureSet>,
    /// More families of patterns, separated by commas
    #[arg(long, value_enum, value_name = "FAMILY", value_delimiter = ',', help_heading = "Evaluator")]
    add: Vec<AddedFamily>,
    /// d: the most nodes in a path [default: 4]
    #[arg(long, value_name = "D", help_heading = "Evaluator")]
    path_nodes: Option<u8>,
    /// The least importance of a path that is kept; below 0.4 is much slower [default: 0.4]
    #[arg(long, value_name = "T", help_heading = "Evaluator")]
    threshold: Option<f64>,
    /// Lambda: a path of n nodes counts lambda^(n-1) [default: 0.8]
    #[arg(long, value_name = "LAMBDA", help_heading = "Evaluator")]
    decay: Option<f64>,
    /// Long paths share 2^BITS weights [default: the starting model's, or 24]
    #[arg(long, value_name = "BITS", help_heading = "Evaluator")]
    hash_bits: Option<u8>,
    /// As in the paper: no patterns with pieces in hand or with attack counts
    #[arg(long, help_heading = "Evaluator")]
    board_only: bool,

    #[command(flatten)]
    network: NetworkArgs,
}

#[derive(clap::Args, Default, PartialEq)]
struct Learner {
    /// [default: blend, or value if there is packed data]
    #[arg(long, value_enum, help_heading = "Learner")]
    method: Option<Method>,
    /// Passes over the games [default: 3, or fewer for many games; 1 for a shard]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=10_000), help_heading = "Learner")]
    passes: Option<u32>,
    /// Plies searched for each move, itself included, before quiescence [default: 1]
    #[arg(long, value_name = "D", value_parser = value_parser!(u8).range(1..=6), help_heading = "Learner")]
    depth: Option<u8>,
    /// How many other moves the played one is compared with [default: 16]
    #[arg(long, value_name = "N|all", help_heading = "Learner")]
    siblings: Option<SiblingCount>,
    /// Add C/2 * |w - w0|^2 around the starting model; more keeps closer to it [default: on when starting from a model]
    #[arg(long, value_name = "C", help_heading = "Learner")]
    prior: Option<f32>,
    /// Train only the features that the starting model lacks
    #[arg(long, help_heading = "Learner")]
    freeze: bool,
}

impl Args {
    pub(super) fn job(&self) -> anyhow::Result<LearningJob> {
        let Learner { method, passes, depth, siblings, prior, freeze } = self.learner;
        ensure!(prior.is_none_or(|prior| (0.0..=1e9).contains(&prior)), "--prior must be from 0 to 1e9");
        let goal = self.goal()?;
        // A shard's model is yet to be merged, and a persona is measured against the levels.
        let is_checked = self.shard.is_none() && !(self.imitate && goal == Goal::Policy);
        let usual_check = if is_checked { Check::Brief } else { Check::Games(0) };
        Ok(LearningJob {
            goal,
            games: self.games.source(),
            from: self.from.clone(),
            fv_scale: self.fv_scale.get(),
            changes: self.settings_changes(),
            learner: LearnerChoices { method, passes, depth, siblings, prior, freeze },
            wants_persona: self.imitate || self.games.source().names_a_player() && self.shard.is_none(),
            style: self.style,
            check: self.check_games.map_or(usual_check, |games| Check::Games(games as usize)),
            shard: self.shard,
            seed: self.seed,
            out: self.out(),
            resume: self.resume,
            checkpoint_interval: Duration::from_secs(self.checkpoint_seconds),
        })
    }

    fn goal(&self) -> anyhow::Result<Goal> {
        if !self.trains_a_network() {
            ensure!(
                self.network == Default::default(),
                "--width and --rate are for --teacher or --method network"
            );
            if !self.games.kifu.is_empty() {
                return Ok(if self.learns_evaluator() { Goal::Patterns } else { Goal::Policy });
            }
            let learns =
                self.imitate || self.policy_only || self.has_learner_flags() || self.games.source().filters();
            ensure!(
                self.from.is_some() && !learns,
                "give --kifu to learn, or only --from and --style to change a style"
            );
            return Ok(Goal::Restyle);
        }
        if let Some(flag) = self.flag_for_patterns() {
            bail!("{flag} is not for training a network");
        }
        if !self.network.teacher.is_empty() {
            ensure!(
                self.learner.passes.is_none(),
                "teachers make new positions all the time: give --positions, not --passes"
            );
            ensure!(
                !self.games.source().filters(),
                "with --teacher the games are only starts, and cannot be filtered"
            );
        }
        self.network.choices().map(Goal::Network)
    }

    fn out(&self) -> PathBuf {
        self.out.clone().unwrap_or_else(|| match self.shard {
            Some(shard) => format!("musubi-{}-of-{}.model", shard.number(), shard.count()).into(),
            None => "musubi.model".into(),
        })
    }

    fn trains_a_network(&self) -> bool {
        !self.network.teacher.is_empty() || self.learner.method == Some(Method::Network)
    }

    /// A flag that was given, and that means nothing in the training of a network.
    fn flag_for_patterns(&self) -> Option<&'static str> {
        let Learner { method, depth, siblings, prior, freeze, .. } = self.learner;
        let flags = [
            ("this --method", method.is_some_and(|method| method != Method::Network)),
            ("--depth", depth.is_some()),
            ("--siblings", siblings.is_some()),
            ("--prior", prior.is_some()),
            ("--freeze", freeze),
            ("--style", self.style.is_some()),
            ("--imitate", self.imitate),
            ("--policy-only", self.policy_only),
            ("a flag of the evaluator's patterns", self.settings_changes() != SettingsChanges::default()),
        ];
        flags.into_iter().find(|&(_, is_given)| is_given).map(|(flag, _)| flag)
    }

    fn has_learner_flags(&self) -> bool {
        self.learner != Learner::default() || self.settings_changes() != SettingsChanges::default()
    }

    /// A persona's weights are fitted with the starting evaluator, and hold best if that stays.
    fn learns_evaluator(&self) -> bool {
        let is_asked_for = self.has_learner_flags()
            || self.report.is_some()
            || matches!(self.from.as_deref().map(Origin::from), Some(Origin::Material | Origin::Flat));
        !self.policy_only && (!self.imitate || is_asked_for)
    }

    fn settings_changes(&self) -> SettingsChanges {
        let Args { features, path_nodes, threshold, decay, hash_bits, board_only, .. } = *self;
        SettingsChanges {
            features,
            added: self.add.clone(),
            path_nodes,
            threshold,
            decay,
            hash_bits,
            board_only,
        }
    }
}
