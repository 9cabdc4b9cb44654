//! The headers that KIF and JKF share, and their names for handicaps.

use super::builder::GameBuilder;
use super::japanese::{SIDE_NAMES, split_side};
use super::{Game, player};
use crate::shogi::{Color, Handicap, Position};

pub const HANDICAP_KEY: &str = "手合割";
/// After a side's name. Sites put the rating in the player's name instead.
const RATING_KEY: &str = "レーティング";

/// In the order of [`Handicap`]'s variants: the name in KIF, and the preset in JKF.
const HANDICAP_NAMES: [(&str, &str); 16] = [
    ("平手", "HIRATE"),
    ("香落ち", "KY"),
    ("右香落ち", "KY_R"),
    ("角落ち", "KA"),
    ("飛車落ち", "HI"),
    ("飛香落ち", "HIKY"),
    ("二枚落ち", "2"),
    ("三枚落ち", "3"),
    ("四枚落ち", "4"),
    ("五枚落ち", "5"),
    ("左五枚落ち", "5_L"),
    ("六枚落ち", "6"),
    ("左七枚落ち", "7_L"),
    ("右七枚落ち", "7_R"),
    ("八枚落ち", "8"),
    ("十枚落ち", "10"),
];

/// lishogi takes away the other lance.
const LISHOGI_THREE_PIECES: &str = "1nsgkgsnl/9/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL w - 1";

pub fn handicap_name(handicap: Handicap) -> &'static str {
    HANDICAP_NAMES[handicap as usize].0
}

pub fn preset_name(handicap: Handicap) -> &'static str {
    HANDICAP_NAMES[handicap as usize].1
}

/// The start position that a `手合割` stands for in a record with these `headers`.
pub fn start_named(name: &str, headers: &[(String, String)]) -> Option<Position> {
    // The final `ち` is often left out.
    let handicap = Handicap::all()
        .find(|&handicap| handicap_name(handicap).trim_end_matches('ち') == name.trim_end_matches('ち'))?;
    let is_from_lishogi = headers.iter().any(|(key, site)| key == "場所" && site.contains("lishogi"));
    if handicap == Handicap::ThreePieces && is_from_lishogi {
        return LISHOGI_THREE_PIECES.parse().ok();
    }
    Some(handicap.position())
}

/// What the sides of `game` are called.
pub fn side_names(game: &Game) -> [&'static str; 2] {
    SIDE_NAMES[usize::from(Handicap::of(&game.start).is_some_and(|handicap| handicap != Handicap::Even))]
}

/// Whether readers take `key` for a player or the start position.
pub fn is_reserved(key: &str) -> bool {
    key == HANDICAP_KEY || split_side(key).is_some_and(|(_, rest)| matches!(rest, "" | RATING_KEY))
}

pub fn read(game: &mut GameBuilder, line: u32, key: &str, value: &str) {
    match split_side(key) {
        Some((color, "")) => game.name(color, value),
        Some((color, RATING_KEY)) => game.player(color).rating = player::rating(value),
        _ if key == HANDICAP_KEY => {}
        _ => game.header(line, key, value),
    }
}

/// The headers that [`read`] turns back into the players.
pub fn of_players(game: &Game) -> Vec<(String, String)> {
    let mut headers = Vec::new();
    for color in Color::ALL {
        let (side, player) = (side_names(game)[color], &game.players[color]);
        headers.extend(player.name.clone().map(|name| (side.to_owned(), name)));
        headers.extend(
            player.rating_beside_name().map(|rating| (format!("{side}{RATING_KEY}"), rating.to_string())),
        );
    }
    headers
}
