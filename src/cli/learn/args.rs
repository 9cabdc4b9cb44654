use std::path::PathBuf;

use anyhow::ensure;
use clap::value_parser;

use super::network::NetworkArgs;
use crate::cli::fv_scale::FvScale;
use crate::cli::games::GameArgs;
use crate::cli::threads::Threads;
use crate::eval::{AddedFamily, FeatureSet};
use crate::learn::{Method, Origin, Recipe, SettingsChanges, ShardPlan, SiblingCount, Start};
use crate::system::shard::Shard;

const CHECKPOINT_SECONDS: u64 = 30;
const DEPTH: u8 = 1;
const SIBLINGS: SiblingCount = SiblingCount::Sampled(16);

/// Learn a model from game records, or from other engines' networks
#[derive(clap::Args)]
#[command(mut_arg("kifu", |kifu| kifu.required(false).required_unless_present("teacher")), after_help = "\
The learning curve is written to FILE.csv, and a run in progress to FILE.checkpoint.

Examples:
  engine learn --kifu my-games
  engine learn --kifu my-games --player Habu --out habu.model
  engine learn --kifu corpus.zip --from material --method bonanza --resume
  engine learn --kifu positions.psv --method value
  engine learn --teacher nn.bin --fv-scale 24
  engine learn --kifu corpus --from material --shard 2/4")]
pub struct Args {
    #[command(flatten)]
    pub games: GameArgs,
    /// Where to write the model; a file already there is kept as FILE.bak [default: musubi.model, or musubi-I-of-N.model for a shard]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Learn from the I-th of N parts of the games; `engine merge` averages the models
    #[arg(long, value_name = "I/N")]
    pub shard: Option<Shard>,
    /// Also draw the learning curve as an HTML page
    #[arg(long, value_name = "PAGE")]
    pub report: Option<PathBuf>,
    /// The start: builtin, material, flat (equal piece values), a model file or an nn.bin [default: builtin]
    #[arg(long, value_name = "START")]
    pub from: Option<PathBuf>,
    #[command(flatten)]
    pub fv_scale: FvScale,
    /// Go on from the checkpoint of an interrupted run with the same options
    #[arg(long)]
    pub resume: bool,
    /// The least time between checkpoints
    #[arg(long, value_name = "SECONDS", default_value_t = CHECKPOINT_SECONDS)]
    pub checkpoint_seconds: u64,
    /// The same seed and threads give the same model
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
    #[command(flatten)]
    pub threads: Threads,
    /// Learn a persona, of the typical player unless --player is given; the evaluator is learned too only if --method or the like asks for it
    #[arg(long, conflicts_with = "shard")]
    imitate: bool,
    /// Leave the evaluator as it is, and learn only the move policy and any persona
    #[arg(long, conflicts_with_all = ["shard", "method", "passes", "add", "freeze", "report", "resume"])]
    policy_only: bool,
    /// Learn the evaluator from material, and keep the rest of the starting model as it is
    #[arg(skip)]
    pub afresh: bool,
    #[arg(skip)]
    pub(super) is_for_improve: bool,

    #[command(flatten)]
    pub learner: Learner,

    /// The patterns that have weights [default: graph]
    #[arg(long, value_enum, value_name = "SET", help_heading = "Evaluator")]
    features: Option<FeatureSet>,
    /// More families of patterns, separated by commas
    #[arg(long, value_enum, value_name = "FAMILY", value_delimiter = ',', help_heading = "Evaluator")]
    pub add: Vec<AddedFamily>,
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
    pub network: NetworkArgs,
}

#[derive(clap::Args, Default, PartialEq)]
pub struct Learner {
    /// [default: blend, or value if there is packed data]
    #[arg(long, value_enum, help_heading = "Learner")]
    pub method: Option<Method>,
    /// Passes over the games [default: 3, or fewer for many games; 1 for a shard]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=10_000), help_heading = "Learner")]
    pub passes: Option<u32>,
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
    /// With `--resume`, and the defaults for all else.
    pub fn resuming(kifu: Vec<PathBuf>, from: PathBuf, out: PathBuf, method: Method) -> Args {
        let mut games = GameArgs::default();
        games.kifu = kifu;
        Args {
            games,
            out: Some(out),
            shard: None,
            report: None,
            from: Some(from),
            resume: true,
            checkpoint_seconds: CHECKPOINT_SECONDS,
            seed: 0,
            threads: Threads::default(),
            imitate: false,
            policy_only: false,
            afresh: false,
            is_for_improve: true,
            learner: Learner { method: Some(method), ..Learner::default() },
            network: NetworkArgs::default(),
            fv_scale: FvScale::default(),
            features: None,
            add: Vec::new(),
            path_nodes: None,
            threshold: None,
            decay: None,
            hash_bits: None,
            board_only: false,
        }
    }

    pub(super) fn out(&self) -> PathBuf {
        self.out.clone().unwrap_or_else(|| match self.shard {
            Some(shard) => format!("musubi-{}-of-{}.model", shard.number(), shard.count()).into(),
            None => "musubi.model".into(),
        })
    }

    pub(super) fn trains_a_network(&self) -> bool {
        !self.network.teacher.is_empty() || self.learner.method == Some(Method::Network)
    }

    /// A flag that was given, and that means nothing in the training of a network.
    pub(super) fn flag_for_patterns(&self) -> Option<&'static str> {
        let Learner { method, depth, siblings, prior, freeze, .. } = self.learner;
        let flags = [
            ("this --method", method.is_some_and(|method| method != Method::Network)),
            ("--depth", depth.is_some()),
            ("--siblings", siblings.is_some()),
            ("--prior", prior.is_some()),
            ("--freeze", freeze),
            ("--imitate", self.imitate),
            ("--policy-only", self.policy_only),
            ("a flag of the evaluator's patterns", self.settings_changes() != SettingsChanges::default()),
        ];
        flags.into_iter().find(|&(_, is_given)| is_given).map(|(flag, _)| flag)
    }

    /// A persona's weights are fitted with the starting evaluator, and hold best if that stays.
    pub(super) fn learns_evaluator(&self) -> bool {
        let is_asked_for = self.learner != Learner::default()
            || self.report.is_some()
            || self.settings_changes() != SettingsChanges::default()
            || matches!(self.origin(), Some(Origin::Material | Origin::Flat));
        !self.policy_only && (!self.imitate || is_asked_for)
    }

    pub(super) fn wants_a_persona(&self) -> bool {
        self.imitate || self.games.names_a_player() && self.shard.is_none()
    }

    pub(super) fn origin(&self) -> Option<Origin> {
        self.from.as_deref().map(Origin::from)
    }

    pub(super) fn settings_changes(&self) -> SettingsChanges {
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

    pub(super) fn recipe(
        &self,
        start: &Start,
        (method, positions): (Method, usize),
        plan: Option<&ShardPlan>,
    ) -> anyhow::Result<Recipe> {
        let (adapting, share) =
            (plan.map_or(start.is_adapting(), ShardPlan::is_adapting), plan.map(ShardPlan::share));
        let prior = self.learner.prior.unwrap_or(Recipe::default_prior(method, adapting));
        ensure!((0.0..=1e9).contains(&prior), "--prior must be from 0 to 1e9");
        ensure!(prior == 0.0 || method != Method::Perceptron, "the perceptron has no loss to add --prior to");
        ensure!(
            method == Method::Value || !self.add.contains(&AddedFamily::Network),
            "only --method value trains the network that --add gives"
        );
        Ok(Recipe {
            origin: self.from.as_ref().map_or("builtin".into(), |from| from.to_string_lossy().into()),
            adapting,
            method,
            passes: self
                .learner
                .passes
                .unwrap_or(share.map_or(Recipe::default_passes(method, positions), |_| 1)),
            depth: self.learner.depth.unwrap_or(DEPTH),
            siblings: self.learner.siblings.unwrap_or(SIBLINGS),
            prior,
            frozen: if self.learner.freeze { start.families_to_freeze()? } else { Vec::new() },
            // Each pass draws its own order and siblings.
            seed: self.seed.wrapping_add(share.map_or(0, |share| share.earlier_passes.into())),
            share,
            threads: rayon::current_num_threads() as u16,
        })
    }
}
