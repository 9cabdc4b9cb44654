//! A client of the CSA server protocol, by which floodgate and tournaments are played. docs/connect.md describes it.
//!
//! Lines from the server, the engine's answers and Ctrl-C all reach one thread through one channel.

mod clock;
mod link;
mod message;
mod offer;
mod recorder;
mod scoresheet;
mod session;
mod table;

pub use message::{Decoder, Message};
pub use scoresheet::Scoresheet;
pub use session::{Client, Interrupter, News, Password, Settings};
