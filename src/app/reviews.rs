//! Analysing games of the library, and reading back what was found.

use std::path::PathBuf;
use std::sync::Arc;

use rayon::prelude::*;
use serde::Deserialize;

use super::App;
use super::http::{Reply, Request, address, missing};
use super::jobs::Kind;
use super::store::games::{self, Packed};
use super::store::practice::{self, Card};
use crate::analysis::review::{Digest, GameId, Review, Store};
use crate::analysis::{Analysis, Puzzle};
use crate::record::Game;
use crate::report::review::{ReviewReport, files};
use crate::shogi::Color;
use crate::system::language::Language;
use crate::workflow::review::{DEFAULT_NODES, analyse_each};

/// A review is of a player's latest so many games.
pub const MOST_GAMES: usize = 200;

/// A game of the library, from one side.
pub type Seat = (i64, Color);

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Whose {
    /// Empty for the user.
    pub player: String,
}

#[derive(Clone, Copy, Deserialize)]
pub struct Viewpoint {
    pub id: i64,
    pub white: Option<bool>,
}

pub fn game_address((id, side): Seat) -> String {
    address("game", [("id", id.to_string()), ("white", (side == Color::White).to_string())])
}

/// A review of some games of the library.
pub struct LibraryReview {
    pub review: Review,
    seats: Vec<(GameId, Seat)>,
}

impl LibraryReview {
    pub fn show<T>(&self, language: Language, draw: impl FnOnce(&ReviewReport<'_>) -> T) -> T {
        let find = |id| {
            self.seats.iter().find(|seat| seat.0 == id).map(|seat| game_address(seat.1)).unwrap_or_default()
        };
        draw(&ReviewReport { review: &self.review, language, game_address: &find })
    }
}

impl App {
    pub(super) fn game(&self, id: i64, language: Language) -> anyhow::Result<Game> {
        let packed = Packed::get(&self.database(), id)?;
        packed.ok_or_else(|| missing(language))?.unpack()
    }

    fn analyses(&self) -> PathBuf {
        self.home.join(files::ANALYSES)
    }

    /// By whichever model made it.
    pub(super) fn analysis(&self, game: Game, side: Color) -> Option<(Analysis, Vec<Puzzle>)> {
        Store::recall(&self.analyses(), game, side)
    }

    /// The latest games of a player, and those of them that the analyst has yet to see.
    pub(super) fn seats_of(&self, player: &str) -> anyhow::Result<[Vec<Seat>; 2]> {
        let (analyst, database) = (self.analyst()?.fingerprint(), self.database());
        let (mut seats, analysts) = (games::of_player(&database, player)?, practice::analysts(&database)?);
        seats.truncate(MOST_GAMES);
        let waiting = seats.iter().copied().filter(|seat| analysts.get(seat) != Some(&analyst)).collect();
        Ok([seats, waiting])
    }

    /// Of those of `seats` that have been analysed.
    pub(super) fn review(
        &self,
        seats: &[Seat],
        player: String,
        against: Vec<String>,
    ) -> anyhow::Result<LibraryReview> {
        let analysts = practice::analysts(&self.database())?;
        let digest = |&(id, side): &Seat| {
            let found = self.analysis(self.game(id, Language::English)?, side);
            anyhow::Ok(found.map(|(analysis, puzzles)| (Digest::new(&analysis, side, puzzles), (id, side))))
        };
        let analysed = seats.par_iter().rev().filter(|seat| analysts.contains_key(seat));
        let digests: Vec<(Digest, Seat)> =
            analysed.map(digest).filter_map(Result::transpose).collect::<Result<_, _>>()?;
        let seats = digests.iter().map(|(digest, seat)| (digest.id, *seat)).collect();
        let digests = digests.into_iter().map(|(digest, _)| digest).collect();
        Ok(LibraryReview { review: Review::new(player, against, DEFAULT_NODES, digests), seats })
    }

    /// With no puzzles but those of `cards`.
    pub(super) fn review_for(&self, cards: &[&Card], player: String) -> anyhow::Result<LibraryReview> {
        let mut seats: Vec<Seat> = cards.iter().map(|card| card.game).collect();
        seats.sort_by_key(|&(id, side)| (id, side.index()));
        seats.dedup();
        let mut found = self.review(&seats, player, Vec::new())?;
        for Digest { id, exercises, .. } in &mut found.review.games {
            exercises.retain(|exercise| {
                cards.iter().any(|card| card.name == files::puzzle(*id, exercise.slip.ply))
            });
        }
        Ok(found)
    }

    fn analyse(self: &Arc<App>, kind: Kind, seats: Vec<Seat>, language: Language) -> anyhow::Result<Reply> {
        self.start_job(kind, move |app, job| {
            job.update(|status| status.games = (0, seats.len()));
            let model = app.analyst()?;
            let (store, analyst) = (Store::new(&app.analyses(), &model, DEFAULT_NODES), model.fingerprint());
            let games = seats.iter().map(|&(id, side)| Ok((app.game(id, language)?, side)));
            analyse_each(
                &store,
                games.collect::<anyhow::Result<_>>()?,
                job,
                |index, analysis, side, puzzles| {
                    let digest = Digest::new(&analysis, side, puzzles);
                    practice::record_analysis(&mut app.database(), seats[index].0, &digest, analyst)?;
                    job.update(|status| status.games.0 += 1);
                    Ok(())
                },
            )?;
            Ok(None)
        })?;
        Ok(Reply::done())
    }
}

pub fn analyse_game(app: &Arc<App>, request: &Request) -> anyhow::Result<Reply> {
    let Viewpoint { id, white } = request.fields()?;
    app.analyse(Kind::Game, vec![(id, Color::ALL[usize::from(white == Some(true))])], request.language)
}

pub fn analyse_games(app: &Arc<App>, request: &Request) -> anyhow::Result<Reply> {
    let [_, waiting] = app.seats_of(&request.fields::<Whose>()?.player)?;
    app.analyse(Kind::Review, waiting, request.language)
}

pub fn record_attempt(app: &App, request: &Request) -> anyhow::Result<Reply> {
    #[derive(Deserialize)]
    struct Attempt {
        name: String,
        solved: bool,
    }
    let Attempt { name, solved } = request.fields()?;
    practice::record_attempt(&mut app.database(), &name, solved, practice::now()).map(|()| Reply::done())
}

/// The route is the puzzle's name, which is only ever looked up in the database.
pub fn puzzle_file(app: &App, request: &Request) -> anyhow::Result<Reply> {
    let language = request.language;
    let card = practice::card(&app.database(), &request.route)?.ok_or_else(|| missing(language))?;
    let player = app.game(card.game.0, language)?.players[card.game.1].name.clone();
    let mut files =
        app.review_for(&[&card], player.unwrap_or_default())?.show(language, |report| report.puzzle_files());
    files.pop_first().map(|(name, bytes)| Reply::file(name, bytes)).ok_or_else(|| missing(language))
}
