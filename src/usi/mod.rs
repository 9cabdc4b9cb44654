//! The USI protocol, as the engine's side speaks it. docs/usi.md describes it.

mod command;
mod output;
mod reply;
mod session;

pub use session::serve;
