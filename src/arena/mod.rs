//! Matches between two engines: players, a referee, a folder of games, and statistics.
//! docs/selfplay.md describes them.

mod clock;
mod data;
pub mod openings;
mod players;
mod referee;
mod results;
mod runner;
mod schedule;
mod sparring;
mod storage;
mod threads;

pub use clock::{GameClock, TimeControl};
pub use data::DataRun;
pub use openings::Openings;
pub use players::contestant::{Contestant, Entry, Models};
pub use referee::{Reason, recorded_score};
pub use results::sprt::{Hypothesis, Sprt};
pub use results::statistics::elo;
pub use results::strength::{Comparison, Strength};
pub use results::summary::{GameResult, Summary};
pub use runner::Match;
pub use schedule::Schedule;
pub use sparring::nearest_level;
pub use storage::data_file::Tally;
pub use storage::folder::Folder;
pub use storage::merge::{Shards, WholeMatch};
pub use storage::setup::{Allowance, Conditions, DeadDraw, Setup, Side};
