//! Matches between two engines: players, a referee, a folder of games, and statistics.
//! docs/selfplay.md describes them.

mod clock;
mod contestant;
mod data;
mod data_file;
mod external;
mod folder;
mod formations;
mod merge;
mod openings;
mod player;
mod process;
mod program;
mod referee;
mod runner;
pub mod sample;
mod schedule;
mod setup;
mod sparring;
mod sprt;
mod starts;
mod statistics;
mod strength;
mod summary;
mod threads;
mod variety;

pub use clock::{GameClock, TimeControl};
pub use contestant::{Contestant, Entry, Models};
pub use data::DataRun;
pub use data_file::Tally;
pub use folder::Folder;
pub use merge::{Shards, WholeMatch};
pub use openings::Openings;
pub use referee::{Reason, recorded_score};
pub use runner::Match;
pub use schedule::Schedule;
pub use setup::{Allowance, Conditions, DeadDraw, Setup, Side};
pub use sparring::nearest_level;
pub use sprt::{Hypothesis, Sprt};
pub use statistics::elo;
pub use strength::{Comparison, Strength};
pub use summary::{GameResult, Summary};
