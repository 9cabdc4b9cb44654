//! Tests across the formats, through `parse` and `write`.

mod broken;
mod results;
mod round_trip;
mod samples;
mod teachers;
mod unread;
mod western;
mod written;

use std::path::Path;

use super::{Game, Parsed};

fn parse(bytes: impl AsRef<[u8]>) -> Parsed {
    super::parse(Path::new("f"), bytes.as_ref())
}

/// The one game of a sound file.
#[track_caller]
fn game(bytes: impl AsRef<[u8]>) -> Game {
    let mut parsed = parse(&bytes);
    let text = super::text::decode(bytes.as_ref());
    assert_eq!((parsed.games.len(), parsed.problems.first()), (1, None), "{text}");
    parsed.games.remove(0)
}

fn moves(game: &Game) -> String {
    game.moves.iter().map(|recorded| recorded.mv.to_string()).collect::<Vec<_>>().join(" ")
}

macro_rules! fixture {
    ($name:literal) => {
        include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/records/", $name))
    };
}
use fixture;
