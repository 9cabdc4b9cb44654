//! Everything that decides which games a match consists of. A match folder stores it.

use std::collections::BTreeMap;
use std::ops::{Index, IndexMut, Not};

use serde::{Deserialize, Serialize};

use crate::arena::TimeControl;
use crate::shogi::{Color, split_mix};

/// One of the two contestants. Results are told from the player's side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Side {
    Player,
    Opponent,
}

impl Side {
    pub const ALL: [Side; 2] = [Side::Player, Side::Opponent];

    /// Who has `color` in the game of this index: the player is Black in the first of each pair.
    pub fn playing(color: Color, game: usize) -> Side {
        Side::ALL[(color.index() + game) % 2]
    }

    pub fn name(self) -> &'static str {
        ["player", "opponent"][self]
    }
}

impl Not for Side {
    type Output = Side;

    fn not(self) -> Side {
        [Side::Opponent, Side::Player][self]
    }
}

impl<T> Index<Side> for [T; 2] {
    type Output = T;

    fn index(&self, side: Side) -> &T {
        &self[side as usize]
    }
}

impl<T> IndexMut<Side> for [T; 2] {
    fn index_mut(&mut self, side: Side) -> &mut T {
        &mut self[side as usize]
    }
}

/// What a side may spend on a move. The first limit reached ends its search.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Allowance {
    pub nodes: Option<u64>,
    pub depth: Option<u32>,
    pub time: Option<TimeControl>,
}

/// The rules that the referee applies beyond those of shogi.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Conditions {
    /// The game is drawn once the ply of this number has been played.
    pub max_moves: u32,
    /// A game is adjudicated once both sides agree that one is this far ahead.
    pub resign: Option<u16>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub draw: Option<DeadDraw>,
    /// How far a move may overstep its clock.
    pub grace_ms: u32,
}

/// A game is drawn once this ply has been played and both sides have long scored it within `margin` of level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct DeadDraw {
    pub margin: u16,
    pub after_ply: u32,
}

pub const MODEL_PREFIX: &str = "model ";
pub const DATA_PREFIX: &str = "data ";

/// What tells one contestant from another.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Identity {
    /// An external engine's command line, or a fingerprint of a model and this build's search.
    pub engine: String,
    pub options: BTreeMap<String, String>,
    pub allowance: Allowance,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Setup {
    pub player: Identity,
    pub opponent: Identity,
    /// A fingerprint of the openings, after [`DATA_PREFIX`] if the games are for data.
    pub openings: String,
    pub seed: u64,
    pub conditions: Conditions,
}

impl Setup {
    pub(in crate::arena) fn new(
        [player, opponent]: [Identity; 2],
        openings: String,
        seed: u64,
        conditions: Conditions,
    ) -> Setup {
        Setup { player, opponent, openings, seed, conditions }
    }

    pub fn is_for_data(&self) -> bool {
        self.openings.starts_with(DATA_PREFIX)
    }

    /// For comparing across releases, whose searches give the same model another fingerprint.
    pub fn without_models(mut self) -> Setup {
        for side in [&mut self.player, &mut self.opponent]
            .into_iter()
            .filter(|side| side.engine.starts_with(MODEL_PREFIX))
        {
            side.engine.truncate(MODEL_PREFIX.len());
        }
        self
    }

    /// What the two differ in, for a message.
    pub fn differences(&self, other: &Setup) -> Vec<String> {
        let mut parts = vec![
            (
                if self.is_for_data() == other.is_for_data() { "the openings" } else { "--data" }.to_owned(),
                self.openings != other.openings,
            ),
            ("the seed".to_owned(), self.seed != other.seed),
            ("--max-moves, --resign, --draw or --grace".to_owned(), self.conditions != other.conditions),
        ];
        let sides = [(&self.player, &other.player), (&self.opponent, &other.opponent)];
        for (side, (ours, theirs)) in Side::ALL.map(Side::name).into_iter().zip(sides) {
            parts.push((format!("the {side}'s model or engine"), ours.engine != theirs.engine));
            parts.push((format!("the {side}'s options"), ours.options != theirs.options));
            parts.push((format!("the {side}'s nodes, depth or time"), ours.allowance != theirs.allowance));
        }
        parts.into_iter().filter_map(|(part, differs)| differs.then_some(part)).collect()
    }
}

/// A hash that is the same on every machine and in every build.
pub fn fingerprint(words: impl IntoIterator<Item = u64>) -> u64 {
    words.into_iter().fold(0, |hash, word| split_mix(hash ^ word))
}

pub fn text_fingerprint(text: &str) -> u64 {
    fingerprint(text.bytes().map(u64::from))
}
