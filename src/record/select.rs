//! Chooses the games, and the sides in them, to learn from.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};

use super::collection::counted;
use super::player::{folded, is_named, plain_name};
use super::{Game, Outcome, Player};
use crate::shogi::Color;

#[derive(Clone, Debug, PartialEq)]
pub struct SelectedGame {
    /// Without headers and comments, which can be most of a record's size, unless the filter keeps them.
    pub game: Game,
    /// By [`Color`]: whose moves to learn from. At least one is true.
    pub sides: [bool; 2],
}

/// A side is selected if it passes every test.
#[derive(Clone, Debug, Default)]
pub struct Filter {
    /// Any of these names; anyone if there are none.
    pub players: Vec<String>,
    pub min_rating: Option<f32>,
    pub winner_only: bool,
    pub max_games: Option<usize>,
    /// Selects the sides that `players` does not name instead.
    pub others: bool,
    pub keeps_text: bool,
}

impl Filter {
    fn names(&self, player: &Player) -> bool {
        self.players.is_empty()
            || player
                .name
                .as_deref()
                .is_some_and(|name| self.players.iter().any(|wanted| is_named(name, wanted)))
    }

    fn passes(&self, game: &Game, color: Color) -> bool {
        let player = &game.players[color];
        self.names(player) != self.others
            && self.min_rating.is_none_or(|least| player.rating.is_some_and(|rating| rating >= least))
            && (!self.winner_only || game.outcome == Outcome::Win(color))
    }
}

/// The games kept so far, and counts of the others.
#[derive(Default)]
pub struct Selection {
    filter: Filter,
    games: Vec<SelectedGame>,
    index_by_fingerprint: HashMap<u64, usize>,
    games_by_name: HashMap<String, usize>,
    has_seen_player: bool,
    duplicates: usize,
    without_moves: usize,
    filtered_out: usize,
}

impl Selection {
    pub fn new(filter: Filter) -> Selection {
        Selection { filter, ..Selection::default() }
    }

    pub fn is_full(&self) -> bool {
        self.filter.max_games.is_some_and(|most| self.games.len() >= most)
    }

    pub fn offer(&mut self, mut game: Game) {
        self.note_names(&game);
        let sides = Color::ALL.map(|color| self.filter.passes(&game, color));
        if game.moves.is_empty() {
            self.without_moves += 1;
        } else if sides == [false; 2] || self.is_full() {
            self.filtered_out += 1;
        } else {
            if !self.filter.keeps_text {
                (game.headers, game.comment) = (Vec::new(), None);
                game.moves.iter_mut().for_each(|recorded| recorded.comment = None);
            }
            self.keep(SelectedGame { game, sides });
        }
    }

    /// Of two copies of a game, the one that says more is kept, in the place of the first.
    fn keep(&mut self, selected: SelectedGame) {
        match self.index_by_fingerprint.entry(fingerprint(&selected.game)) {
            Entry::Vacant(place) => {
                place.insert(self.games.len());
                self.games.push(selected);
            }
            Entry::Occupied(place) => {
                self.duplicates += 1;
                let kept = &mut self.games[*place.get()];
                if richness(&selected.game) > richness(&kept.game) {
                    *kept = selected;
                }
            }
        }
    }

    fn note_names(&mut self, game: &Game) {
        self.has_seen_player |= game.players.iter().any(|player| self.filter.names(player));
        if !self.has_seen_player {
            for name in game.players.iter().filter_map(|player| player.name.as_deref()) {
                *self.games_by_name.entry(plain_name(name).to_owned()).or_default() += 1;
            }
        }
    }

    /// If no game had a wanted player: the names that did occur, the most alike and most frequent first.
    pub fn other_names(&self) -> Option<Vec<String>> {
        if self.has_seen_player || self.filter.players.is_empty() {
            return None;
        }
        let wanted = folded(&self.filter.players.concat());
        let mut names: Vec<_> = self.games_by_name.iter().collect();
        names.sort_by_cached_key(|&(name, &games)| {
            (Reverse(shared_pairs(&wanted, &folded(name))), Reverse(games), name)
        });
        Some(names.into_iter().map(|(name, _)| super::Excerpt::from(name.as_str()).to_string()).collect())
    }

    pub fn into_games(self) -> Vec<SelectedGame> {
        self.games
    }
}

impl fmt::Display for Selection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} dropped", counted(self.duplicates, "duplicate"))?;
        for (count, label) in [(self.without_moves, "without moves"), (self.filtered_out, "filtered out")] {
            if count > 0 {
                write!(f, "; {count} {label}")?;
            }
        }
        write!(f, "; using {}", counted(self.games.len(), "game"))
    }
}

/// Of the start position and the moves. Among ten million games, two collide once in 400,000 collections.
fn fingerprint(game: &Game) -> u64 {
    let mut hasher = DefaultHasher::new();
    game.start.key().hash(&mut hasher);
    game.moves.iter().for_each(|recorded| recorded.mv.hash(&mut hasher));
    hasher.finish()
}

fn richness(game: &Game) -> (usize, bool) {
    (game.moves.iter().filter(|recorded| recorded.score.is_some()).count(), game.outcome != Outcome::Unknown)
}

/// How many pairs of neighbouring characters in `wanted` are also in `name`.
fn shared_pairs(wanted: &str, name: &str) -> usize {
    let pairs = wanted.chars().zip(wanted.chars().skip(1));
    pairs.filter(|&(first, second)| name.contains(&String::from_iter([first, second]))).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    const GAMES: &str = "N+Alice(1900)\nN-bob 三段\n+7776FU\n%TORYO\n/\n\
                         N+Alice(1900)\nN-bob 三段\n+7776FU\n'** 30\n%TORYO\n/\n\
                         N+bob\nN-Alice(1700)\n+2726FU\n/\nN+carol\nPI";

    fn select(filter: Filter) -> Selection {
        let mut selection = Selection::new(filter);
        super::super::parse("f".as_ref(), GAMES.as_bytes())
            .games
            .into_iter()
            .for_each(|game| selection.offer(game));
        selection
    }

    fn sides(filter: Filter) -> Vec<[bool; 2]> {
        select(filter).into_games().iter().map(|selected| selected.sides).collect()
    }

    #[test]
    fn the_richer_of_two_copies_is_kept() {
        let selection = select(Filter::default());
        assert_eq!(selection.to_string(), "1 duplicate dropped; 1 without moves; using 2 games");
        assert!(selection.into_games()[0].game.moves[0].score.is_some());
    }

    #[test]
    fn filters_choose_sides() {
        let all = Filter::default;
        assert_eq!(sides(Filter { players: vec!["BOB".into()], ..all() }), [[false, true], [true, false]]);
        assert_eq!(sides(Filter { min_rating: Some(1800.0), ..all() }), [[true, false]]);
        assert_eq!(sides(Filter { winner_only: true, ..all() }), [[true, false]]);
        assert_eq!(sides(Filter { max_games: Some(1), ..all() }), [[true, true]]);
        assert!(sides(Filter { players: vec!["bob".into()], winner_only: true, ..all() }).is_empty());
    }

    #[test]
    fn a_misspelt_player_brings_up_the_nearest_name() {
        let names = select(Filter { players: vec!["karol".into()], ..Filter::default() }).other_names();
        assert_eq!(names.unwrap(), ["\"carol\"", "\"Alice\"", "\"bob\""]);
    }
}
