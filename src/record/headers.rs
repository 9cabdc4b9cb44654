//! The headers that KIF and JKF share.

use super::builder::GameBuilder;
use super::japanese::{SIDE_NAMES, marked_side, split_side};
use super::{Game, handicaps, player};
use crate::shogi::{Color, Handicap, Position};

pub const HANDICAP_KEY: &str = "手合割";
/// After a side's name. Sites put the rating in the player's name instead.
const RATING_KEY: &str = "レーティング";

/// What may follow a side's name in the key of its player.
const NAME_KEYS: [&str; 5] = ["", "番", "名", "氏名", "対局者"];
const ENGLISH_SIDES: [[&str; 2]; 2] = [["sente", "black"], ["gote", "white"]];

/// The start position that a `手合割` stands for in a record with these `headers`.
pub fn start_named(name: &str, headers: &[(String, String)]) -> Option<Position> {
    handicaps::start_named(name, handicaps::is_from_lishogi(headers))
}

/// The side whose player a key names: `先手`, or as people type it, `▲先 手`, `先手番` and `Sente`.
pub fn player_key(key: &str) -> Option<Color> {
    let key = player::folded(key);
    let marked = key.chars().next().and_then(marked_side);
    let word = key.trim_start_matches(|letter| marked_side(letter).is_some());
    match split_side(word) {
        Some((color, rest)) => NAME_KEYS.contains(&rest).then_some(color),
        None if word.is_empty() => marked,
        None => Color::ALL.into_iter().find(|&color| ENGLISH_SIDES[color].contains(&word)),
    }
}

/// What the sides of `game` are called.
pub fn side_names(game: &Game) -> [&'static str; 2] {
    SIDE_NAMES[usize::from(Handicap::of(&game.start).is_some_and(|handicap| handicap != Handicap::Even))]
}

/// Whether readers take `key` for a player or the start position.
pub fn is_reserved(key: &str) -> bool {
    key == HANDICAP_KEY || player_key(key).is_some() || matches!(split_side(key), Some((_, RATING_KEY)))
}

pub fn read(game: &mut GameBuilder, line: u32, key: &str, value: &str) {
    match split_side(key) {
        Some((color, "")) => game.name(color, value),
        Some((color, RATING_KEY)) => game.player(color).rating = player::rating(value),
        _ if key == HANDICAP_KEY => {}
        _ => match player_key(key).filter(|&color| game.player(color).name.is_none()) {
            Some(color) => game.name(color, value),
            None => game.header(line, key, value),
        },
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
