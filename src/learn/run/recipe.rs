//! How to learn: the method and its settings.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::eval::{Evaluator, Family, Settings, WEIGHT_STEPS};
use crate::learn::optimise::{Adagrad, Blend, Bonanza, MetaDescent, Optimiser, Perceptron, Problem};
use crate::shogi::PieceKind;
use crate::system::shard::Shard;

/// Checkpoints number the variants, so new ones go last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Method {
    Blend,
    Perceptron,
    Bonanza,
    Smd,
    Value,
    Network,
}

/// The methods that compare a recorded move with its siblings.
#[derive(Clone, Copy)]
pub enum MoveMethod {
    Blend,
    Perceptron,
    Bonanza,
    Smd,
}

impl Method {
    pub fn of_moves(self) -> Option<MoveMethod> {
        match self {
            Method::Blend => Some(MoveMethod::Blend),
            Method::Perceptron => Some(MoveMethod::Perceptron),
            Method::Bonanza => Some(MoveMethod::Bonanza),
            Method::Smd => Some(MoveMethod::Smd),
            Method::Value | Method::Network => None,
        }
    }
}

/// How many of the other moves the played one is compared with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum SiblingCount {
    Sampled(u16),
    All,
}

impl SiblingCount {
    pub fn at_most(self, available: usize) -> usize {
        match self {
            SiblingCount::Sampled(count) => available.min(count.into()),
            SiblingCount::All => available,
        }
    }
}

impl FromStr for SiblingCount {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<SiblingCount, &'static str> {
        match (text, text.parse()) {
            ("all", _) => Ok(SiblingCount::All),
            (_, Ok(count @ 1..)) => Ok(SiblingCount::Sampled(count)),
            _ => Err("expected a positive number or `all`"),
        }
    }
}

impl fmt::Display for SiblingCount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            SiblingCount::Sampled(count) => count.fmt(f),
            SiblingCount::All => f.write_str("all"),
        }
    }
}

/// With the games and the starting model, this decides the result.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Recipe {
    /// The name of the starting model.
    pub origin: String,
    /// Whether that model has been trained, and only needs adjusting.
    pub adapting: bool,
    pub method: Method,
    pub passes: u32,
    /// Plies searched in full before quiescence, the move itself included.
    pub depth: u8,
    pub siblings: SiblingCount,
    /// C in C/2 × |w - w0|², with weights in points.
    pub prior: f32,
    /// The names of the families that keep their starting weights.
    pub frozen: Vec<String>,
    pub seed: u64,
    pub threads: u16,
    /// Follows from the command and the starting model, so checkpoints need not store it.
    #[serde(skip)]
    pub share: Option<Share>,
}

/// For a run that is one shard of a pass.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Share {
    pub shard: Shard,
    /// The passes that were merged before this one.
    pub earlier_passes: u32,
}

/// From nothing, and when adapting, where the scores must hold the model steady against few games.
const SCORE_WEIGHTS: [f32; 2] = [8.0, 15.0];
/// A batch of the Bonanza method has about this many leaves in memory.
const BONANZA_LEAVES: usize = 1 << 15;
const TYPICAL_MOVES: usize = 100;
/// Each thread that sums gradients needs a table the size of the weights.
const MOST_SUMMING_THREADS: usize = 16;

impl Recipe {
    /// As many as take minutes on a laptop, short of learning a few games by heart.
    pub fn default_passes(method: Method, positions: usize) -> u32 {
        match positions {
            ..20_000_000 if method == Method::Value => 2,
            0..500_000 => 3,
            500_000..1_500_000 => 2,
            _ => 1,
        }
    }

    /// The prior of a run that was not given one. It is set against the sum of the losses, so
    /// the more games there are, the further they can move the model.
    pub fn default_prior(method: Method, adapting: bool) -> f32 {
        match (method, adapting) {
            (Method::Perceptron | Method::Value | Method::Network, _)
            | (Method::Blend | Method::Smd, false) => 0.0,
            (Method::Bonanza, false) => 0.001,
            (_, true) => 0.1,
        }
    }

    pub(in crate::learn) fn summing_threads(&self) -> usize {
        usize::from(self.threads).min(MOST_SUMMING_THREADS)
    }

    pub(in crate::learn) fn trained_families(&self, settings: &Settings) -> impl Iterator<Item = Family> {
        Family::all().filter(|&family| {
            settings.uses(family)
                && !self.frozen.iter().any(|name| name == family.name())
                && (family != Family::NETWORK || self.method == Method::Value)
        })
    }

    /// The multiple of a family's steps that a shard takes.
    pub(in crate::learn) fn rate_scale(&self, family: Family) -> f32 {
        self.share.map_or(1.0, |share| share.rate_scale(family))
    }

    pub(in crate::learn) fn optimiser(&self, method: MoveMethod, start: &Evaluator) -> Box<dyn Optimiser> {
        let settings = start.graph().settings();
        let problem = || Problem {
            start: start.weights().iter().map(|&steps| f32::from(steps) / WEIGHT_STEPS as f32).collect(),
            rates: self
                .trained_families(settings)
                .map(|family| (family.range(settings), self.rate(family)))
                .collect(),
            prior: self.prior,
            threads: self.summing_threads(),
        };
        match method {
            MoveMethod::Blend => Box::new(Adagrad::new(
                problem(),
                Blend { score_weight: SCORE_WEIGHTS[usize::from(self.adapting)] },
            )),
            MoveMethod::Perceptron => Box::new(Perceptron::new(problem())),
            MoveMethod::Smd => Box::new(MetaDescent::new(problem())),
            MoveMethod::Bonanza => {
                let kinds = PieceKind::ALL.into_iter().filter(|&kind| kind != PieceKind::King);
                let piece_values = kinds.map(|kind| Family::Material.start() + kind.index()).collect();
                Box::new(Bonanza::new(
                    problem(),
                    piece_values,
                    BONANZA_LEAVES / self.siblings.at_most(TYPICAL_MOVES).max(16),
                ))
            }
        }
    }

    /// How quickly a family learns. Those whose weights occur in most positions must go more
    /// slowly: far more so under meta-descent, whose steps grow with the gradient, and in a trained
    /// model, whose strength rests on them.
    fn rate(&self, family: Family) -> f32 {
        let (blend, fixed_steps, meta_descent, adapting) = match family {
            Family::Material => (1.3, 2.0, 0.4, 0.05),
            Family::PairAbsolute => (0.78, 0.8, 2.5, 0.4),
            Family::PairRelative => (0.52, 0.8, 0.15, 0.05),
            Family::SquareOffset | Family::PieceAttacks => (0.65, 1.0, 0.2, 0.05),
            Family::KING_PATHS => (0.455, 0.15, 0.03, 0.1),
            Family::SquareAbsolute | Family::Added(_) => (0.65, 1.0, 0.8, 0.2),
            Family::PieceOffset | Family::Hashed => (0.975, 1.5, 1.2, 0.2),
            Family::KingRing => (1.3, 2.0, 0.8, 0.1),
        };
        let rate = match (self.method, self.adapting) {
            (Method::Smd, true) => meta_descent * adapting,
            (Method::Smd, false) => meta_descent,
            (_, true) => fixed_steps * adapting,
            (Method::Blend, false) => blend,
            (_, false) => fixed_steps,
        };
        rate * self.rate_scale(family)
    }
}

impl Share {
    /// Averaging the shards divides the noise in their steps, and also the steps of the rare
    /// weights that only one of them meets. So each takes larger steps; smaller in later passes.
    fn rate_scale(self, family: Family) -> f32 {
        let is_rare = matches!(
            family,
            Family::PairAbsolute | Family::Hashed | Family::PieceOffset | Family::SquareAbsolute
        );
        (self.shard.count() as f32).powf(if is_rare { 0.5 } else { 0.25 })
            / (1.0 + self.earlier_passes as f32).sqrt()
    }
}
