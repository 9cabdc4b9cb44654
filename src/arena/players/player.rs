//! What the referee asks of a player, and what it hears back.

use std::time::Duration;

use crate::arena::clock::GameClock;
use crate::score::Score;
use crate::search::Decision;
use crate::shogi::History;

pub struct Turn<'a> {
    pub game: &'a History,
    /// By colour; `None` for a side without a time control.
    pub clocks: [Option<GameClock>; 2],
    /// When the referee stops waiting, if the mover has a clock.
    pub patience: Option<Duration>,
}

#[derive(Clone, Copy, Debug)]
pub struct Reply {
    pub decision: Decision,
    /// From the mover's side.
    pub score: Option<Score>,
    pub nodes: u64,
    pub mate_time: Duration,
}

/// A way of failing to reply.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    #[error("it exited or closed its output")]
    Crashed,
    #[error("it did not answer in time")]
    Silent,
    #[error("its answer is not a move")]
    Nonsense,
}

pub trait Player {
    /// `seed` decides whatever the player leaves to chance in this game.
    fn begin_game(&mut self, seed: u64) -> Result<(), Fault>;

    fn reply(&mut self, turn: &Turn<'_>) -> Result<Reply, Fault>;

    /// `won` is `None` after a draw.
    fn end_game(&mut self, _won: Option<bool>) {}
}
