//! A persona in a player's words.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde::Serialize;

use super::document::Table;
use crate::analysis::{Name, castle_of, opening_of};
use crate::persona::{Habit, Persona};
use crate::shogi::{Color, History, Move, Position};
use crate::system::language::{Language, say};

const MOST_LISTED: usize = 5;

#[derive(Serialize)]
pub struct PersonaExplanation {
    /// Empty for the typical player of a folder.
    players: Vec<String>,
    games: u32,
    nearest_level: Option<u32>,
    /// Counted over the games whose openings the persona keeps.
    first_moves: Vec<Counted<FirstMove>>,
    openings: Vec<Counted<Name>>,
    castles: Vec<Counted<Name>>,
    /// Whether `habits` are beside the other people in the games, or else beside the model's own policy.
    beside_others: bool,
    habits: Vec<Habit>,
}

#[derive(Serialize)]
struct Counted<T> {
    #[serde(flatten)]
    what: T,
    games: usize,
    of: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
struct FirstMove {
    /// The opponent's move that it answers.
    after: Option<Move>,
    played: Move,
}

/// The commonest of `found`, each out of the `chances` that it had.
fn counted<T: Ord>(found: impl Iterator<Item = T>, chances: impl Fn(&T) -> usize) -> Vec<Counted<T>> {
    let mut counts = BTreeMap::<T, usize>::new();
    found.for_each(|what| *counts.entry(what).or_default() += 1);
    let mut counted: Vec<_> =
        counts.into_iter().map(|(what, games)| Counted { of: chances(&what), what, games }).collect();
    counted.sort_by_key(|counted| Reverse(counted.games));
    counted.truncate(MOST_LISTED);
    counted
}

impl PersonaExplanation {
    pub fn new(persona: &Persona) -> PersonaExplanation {
        let sides: Vec<(History, Color)> =
            persona.profile.openings.iter().flat_map(|opening| opening.sides()).collect();
        let named = |find: fn(&[Position], Color) -> Option<Name>| {
            counted(sides.iter().filter_map(|(game, side)| find(game.positions(), *side)), |_| sides.len())
        };
        let first_move = |(game, side): &(History, Color)| {
            let (&played, before) = game.moves().get(..=side.index())?.split_last()?;
            (game.start().key() == Position::start().key())
                .then(|| FirstMove { after: before.first().copied(), played })
        };
        let first_moves = || sides.iter().filter_map(first_move);
        PersonaExplanation {
            players: persona.profile.players.clone(),
            games: persona.profile.games,
            nearest_level: persona.profile.nearest_level,
            first_moves: counted(first_moves(), |own| {
                first_moves().filter(|other| other.after == own.after).count()
            }),
            openings: named(opening_of),
            castles: named(castle_of),
            beside_others: persona.profile.is_beside_others,
            habits: persona.profile.habits.clone(),
        }
    }

    pub fn fact(&self, language: Language) -> (&'static str, String) {
        let who = match self.players.is_empty() {
            true => language.pick("the typical player", "平均的な対局者").into(),
            false => self.players.join(", "),
        };
        let level = self
            .nearest_level
            .map(|level| say!(language, "; nearest to level {level}", "、強さはレベル{level}相当"))
            .unwrap_or_default();
        (
            language.pick("Imitates", "まねる相手"),
            say!(language, "{who}, from {n} games{level}", "{who}（{n}局から学習{level}）", n = self.games),
        )
    }

    pub fn tables(&self, language: Language) -> Vec<Table> {
        let share = |games, of| say!(language, "{games} of {of}", "{of}局中{games}局");
        let named = |counted: &Counted<Name>| {
            vec![counted.what.text(language).into(), share(counted.games, counted.of)]
        };
        let first_move = |Counted { what, games, of }: &Counted<FirstMove>| {
            let moves: Vec<Move> = what.after.into_iter().chain([what.played]).collect();
            let text = match &language.steps(&Position::start(), None, &moves)[..] {
                [first, reply] => say!(language, "{r} after {f}", "{f}に{r}", f = first.text, r = reply.text),
                steps => steps[0].text.clone(),
            };
            vec![text, share(*games, *of)]
        };
        let habit = |habit: &Habit| {
            vec![habit.manner.name(language).into(), habit.times.to_string(), format!("{:.2} ×", habit.ratio)]
        };
        let columns = ["", language.pick("Games", "対局数")];
        let usual = match self.beside_others {
            true => language.pick("Beside the others", "他の対局者との比"),
            false => language.pick("Beside the engine", "エンジンとの比"),
        };
        let habits = |title, more: bool| {
            Table::new(
                title,
                &["", language.pick("Times", "回数"), usual],
                self.habits.iter().filter(|habit| (habit.ratio > 1.0) == more).map(habit),
            )
        };
        vec![
            Table::new(
                language.pick("First moves", "最初の一手"),
                &columns,
                self.first_moves.iter().map(first_move),
            ),
            Table::new(
                language.pick("Usual openings", "よく指す戦法"),
                &columns,
                self.openings.iter().map(named),
            ),
            Table::new(
                language.pick("Usual castles", "よく使う囲い"),
                &columns,
                self.castles.iter().map(named),
            ),
            habits(language.pick("Does more than others", "人より多い手"), true),
            habits(language.pick("Does less than others", "人より少ない手"), false),
        ]
    }
}
