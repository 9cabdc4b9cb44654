//! Game records: one [`Game`] type, and a reader and a writer for each format.
//!
//! Bytes go from `walk` (folders) and `unpack` (archives) through `text` (encodings) and `format`
//! (detection) to a format's reader. Every reader feeds a `builder`, which checks the moves and settles
//! the result, and hands the game to a `collector`. Training data goes from `unpack` to `packed`.

mod apery;
mod builder;
mod closing;
mod collection;
mod collector;
mod comment;
mod compression;
pub mod csa;
mod encoding;
mod fault;
mod format;
mod game;
mod handicaps;
mod headers;
pub mod japanese;
mod jkf;
mod kif;
mod limits;
pub mod packed;
mod player;
mod problem;
mod psn;
mod select;
#[cfg(test)]
mod tests;
pub mod text;
mod unpack;
mod unread;
mod usi;
mod verdict;
mod vocabulary;
pub mod walk;
mod writer;

pub use collection::{Summary, counted, read_paths, read_paths_besides};
pub use format::{Format, parse};
pub use game::{Comment, Game, Outcome, Player, RecordedMove, RecordedScore, Source, Termination, TimeSpent};
pub use handicaps::handicap_name;
pub use limits::Limit;
pub use player::{folded, is_named, plain_name};
pub use problem::{Cause, Effect, Excerpt, Parsed, Problem};
pub use select::{Filter, SelectedGame, Selection};
pub use unpack::packed_format;
pub use writer::{Writer, write, write_all};
