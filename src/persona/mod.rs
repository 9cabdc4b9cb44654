//! A persona: the probability that one player makes each move. docs/imitation.md describes it.

mod choice;
mod clues;
mod manner;
mod repertoire;
mod sight;

use serde::{Deserialize, Serialize};

pub use choice::Imitation;
pub use clues::{CLUES, Clues, Observation, PRESUMED};
pub use manner::Manner;
pub use repertoire::{Opening, Repertoire};

use crate::policy::MovePolicy;
use crate::search::{Knowledge, Searcher, Signals};
use crate::shogi::History;

pub const FOCUS: std::ops::RangeInclusive<f32> = 1.0..=3.0;

pub struct Persona {
    /// The move policy, adapted to the player.
    pub policy: MovePolicy,
    pub profile: Profile,
    repertoire: Repertoire,
}

/// All that is stored of a persona but its policy.
#[derive(Clone, Serialize, Deserialize)]
pub struct Profile {
    /// Empty for the typical player of some games.
    pub players: Vec<String>,
    pub games: u32,
    /// One for each of the [`CLUES`].
    pub weights: Vec<f32>,
    /// Moves are drawn by their probabilities to this power.
    pub focus: f32,
    pub openings: Vec<Opening>,
    pub habits: Vec<Habit>,
    /// Whether the habits are beside other people's, or else beside the policy that it started from.
    pub is_beside_others: bool,
    pub nearest_level: Option<u32>,
}

/// A manner of move that a player chooses clearly more or less often than usual.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Habit {
    pub manner: Manner,
    pub times: u32,
    pub ratio: f32,
}

/// What a persona makes of a position.
pub struct Forecast {
    pub seen: Observation,
    /// Of each of the moves seen.
    pub probabilities: Vec<f64>,
    focus: f64,
}

impl Persona {
    /// `None` if `profile` cannot have come from a learner.
    pub fn new(policy: MovePolicy, profile: Profile) -> Option<Persona> {
        const GREATEST_WEIGHT: f32 = 1e4;
        let is_valid = profile.weights.len() == CLUES
            && profile.weights.iter().all(|weight| weight.abs() < GREATEST_WEIGHT)
            && FOCUS.contains(&profile.focus)
            && profile.openings.len() <= Repertoire::MOST_GAMES;
        is_valid.then(|| Persona { policy, repertoire: Repertoire::new(&profile.openings), profile })
    }

    pub fn forecast(
        &self,
        knowledge: Knowledge<'_>,
        searcher: &mut Searcher,
        game: &History,
        signals: &Signals,
    ) -> Forecast {
        let seen = Observation::new((&self.policy, &self.repertoire), knowledge, searcher, game, signals);
        let mut probabilities = softmax(&seen.clues, &self.profile.weights);
        self.repertoire.insist(game.current(), &seen.moves, &mut probabilities);
        Forecast { seen, probabilities, focus: self.profile.focus.into() }
    }
}

pub fn softmax(moves: &[Clues], weights: &[f32]) -> Vec<f64> {
    let logit =
        |clues: &Clues| f64::from(clues.iter().zip(weights).map(|(clue, weight)| clue * weight).sum::<f32>());
    let logits: Vec<f64> = moves.iter().map(logit).collect();
    let top = logits.iter().copied().fold(f64::MIN, f64::max);
    let odds: Vec<f64> = logits.iter().map(|logit| (logit - top).exp()).collect();
    let total: f64 = odds.iter().sum();
    odds.iter().map(|odds| odds / total).collect()
}
