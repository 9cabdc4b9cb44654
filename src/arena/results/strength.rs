//! What a match says of one side's strength, and a short match that keeps no games.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::arena::{Conditions, Contestant, Match, Models, Openings, Side, Summary, elo};
use crate::model::Model;

const CHECK_NODES: u64 = 5000;
const CHECK_CONDITIONS: Conditions =
    Conditions { max_moves: 256, resign: Some(2000), draw: None, grace_ms: 0 };

/// The player's, in Elo over the opponent.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Strength {
    /// After a clean sweep it is as if one more game had been drawn.
    pub elo: f64,
    /// The 95% interval. `None` is no bound.
    pub low: Option<f64>,
    pub high: Option<f64>,
    pub games: usize,
    pub wins: u32,
    pub losses: u32,
    pub draws: u32,
    /// The player's nodes a second over the opponent's.
    pub speed: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Stronger,
    Weaker,
    /// The interval holds zero.
    Undecided,
}

impl Strength {
    /// A move's nodes in [`Match::check`].
    pub const CHECK_NODES: u64 = CHECK_NODES;

    pub fn of(summary: &Summary) -> Strength {
        let &Summary { games, wins, losses, draws, elo_interval: [low, high], .. } = summary;
        let with_a_draw = (f64::from(wins) + f64::from(draws + 1) / 2.0) / (games + 1) as f64;
        let [player, opponent] = Side::ALL
            .map(|side| summary.sides[side].effort)
            .map(|effort| effort.nodes as f64 / effort.seconds);
        let estimate = summary.elo.or(elo(with_a_draw)).unwrap_or(0.0);
        Strength {
            elo: estimate.max(low.unwrap_or(f64::MIN)).min(high.unwrap_or(f64::MAX)),
            low,
            high,
            games,
            wins,
            losses,
            draws,
            speed: Some(player / opponent).filter(|speed| speed.is_finite()).unwrap_or(1.0),
        }
    }

    /// Whether the whole interval is more than `margin` from level.
    pub fn comparison(&self, margin: f64) -> Comparison {
        match (self.low, self.high) {
            (Some(low), _) if low > margin => Comparison::Stronger,
            (_, Some(high)) if high < -margin => Comparison::Weaker,
            _ => Comparison::Undecided,
        }
    }
}

impl Match {
    /// Of the first model against the second, from the built-in openings.
    pub fn check(models: [Arc<Model>; 2], seed: u64) -> anyhow::Result<Match> {
        let contestants = Side::ALL.map(|side| {
            Contestant::of_model(side.name(), models[side].clone(), CHECK_NODES, CHECK_CONDITIONS)
        });
        let openings = Openings::new(Openings::builtin(), CHECK_CONDITIONS.max_moves)?;
        Match::new(contestants, &mut Models::default(), openings, CHECK_CONDITIONS, seed)
    }
}
