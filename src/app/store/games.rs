//! The library of games.

use std::io::{Read, Write};

use anyhow::Context;
use flate2::Compression;
use flate2::read::DeflateDecoder;
use flate2::write::DeflateEncoder;
use rusqlite::{Connection, OptionalExtension, Row, named_params, params};
use serde::{Deserialize, Serialize};

use super::{number_of, side_of};
use crate::analysis::review::GameId;
use crate::analysis::{Name, opening_of};
use crate::record::{self, Format, Game, Outcome};
use crate::shogi::Color;
use crate::system::language::Language;

/// Two games with so many plies in common are one, whoever their records name.
const UNREPEATABLE_PLIES: u32 = 60;

/// The same for a name with any title, rating, case or width.
pub fn key_of(name: &str) -> String {
    record::folded(record::plain_name(name))
}

/// A game as a listing shows it.
pub struct Entry {
    pub id: i64,
    /// Empty if unknown, like the date.
    pub names: [String; 2],
    pub date: String,
    pub outcome: Outcome,
    pub plies: u32,
    pub openings: [Option<Name>; 2],
    pub own_side: Option<Color>,
    pub is_analysed: bool,
}

/// All that takes time in storing a game, done before the database is locked.
pub struct Prepared {
    entry: Entry,
    fingerprint: String,
    words: String,
    record: Vec<u8>,
}

const OUTCOMES: [(&str, Outcome); 4] = [
    ("black", Outcome::Win(Color::Black)),
    ("white", Outcome::Win(Color::White)),
    ("draw", Outcome::Draw),
    ("unknown", Outcome::Unknown),
];

impl Prepared {
    /// `played_side` is the user's in a game that was played in the app.
    pub fn new(game: &Game, played_side: Option<Color>) -> anyhow::Result<Prepared> {
        let (history, names) =
            (game.history(), game.players.each_ref().map(|player| player.name.clone().unwrap_or_default()));
        let openings = Color::ALL.map(|side| opening_of(history.positions(), side));
        let date = game.date().map(|parts| {
            let [year, month, day, hour, minute, second] =
                std::array::from_fn(|at| parts.get(at).unwrap_or(&0));
            format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
        });
        let opening_names = openings
            .iter()
            .flatten()
            .flat_map(|name| [Language::English, Language::Japanese].map(|each| name.text(each)));
        let file = game.source.iter().filter_map(|source| source.file.file_name()?.to_str());
        let texts = names.iter().chain(game.headers.iter().map(|(_, value)| value)).map(String::as_str);
        let words: Vec<String> = texts.chain(opening_names).chain(file).map(record::folded).collect();
        let mut encoder = DeflateEncoder::new(Vec::new(), Compression::fast());
        encoder.write_all(&record::write(game, Format::Jkf))?;
        Ok(Prepared {
            fingerprint: GameId::of(game, Color::Black).to_string(),
            words: words.join(" ").chars().take(1000).collect(),
            record: encoder.finish()?,
            entry: Entry {
                id: 0,
                names,
                date: date.unwrap_or_default(),
                outcome: game.outcome,
                plies: game.moves.len() as u32,
                openings,
                own_side: played_side,
                is_analysed: false,
            },
        })
    }

    /// The game's id, and whether the library lacked it. Of two copies, the one that says more is kept.
    pub fn insert(&self, database: &Connection) -> anyhow::Result<(i64, bool)> {
        let Entry { names: [black, white], date, outcome, plies, openings, own_side, .. } = &self.entry;
        let (black_key, white_key) = (key_of(black), key_of(white));
        let mut twin = database.prepare_cached(
            "SELECT id, is_deleted, length(record) FROM games JOIN records ON game = id WHERE fingerprint = ?1 AND (?2
             OR ('' IN (black_key, ?3) OR black_key = ?3) AND ('' IN (white_key, ?4) OR white_key = ?4)
             AND ('' IN (date, ?5) OR date = ?5))",
        )?;
        let likeness = params![self.fingerprint, *plies >= UNREPEATABLE_PLIES, black_key, white_key, date];
        let twin: Option<(i64, bool, u32)> = twin.query_row(likeness, |row| row.try_into()).optional()?;
        if let Some((id, was_deleted, bytes)) = twin
            && bytes as usize >= self.record.len()
        {
            set_deleted(database, &[id], false)?;
            return Ok((id, was_deleted));
        }
        let [black_opening, white_opening] =
            openings.map(|name| name.map_or("", |name| name.text(Language::English)));
        let outcome = OUTCOMES.iter().find(|(_, each)| each == outcome).map(|(name, _)| name);
        let mut write = database.prepare_cached(
            "INSERT INTO games VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, 0) ON CONFLICT (id) DO UPDATE
             SET black = ?3, white = ?4, black_key = ?5, white_key = ?6, date = ?7, outcome = ?8, words = ?12, is_deleted = 0
             RETURNING id",
        )?;
        let values = params![
            twin.map(|twin| twin.0),
            self.fingerprint,
            black,
            white,
            black_key,
            white_key,
            date,
            outcome,
            plies,
            black_opening,
            white_opening,
            self.words,
            own_side.map(number_of)
        ];
        let id: i64 = write.query_row(values, |row| row.get(0))?;
        database
            .prepare_cached("INSERT OR REPLACE INTO records VALUES (?, ?)")?
            .execute(params![id, self.record])?;
        Ok((id, twin.is_none_or(|(_, was_deleted, _)| was_deleted)))
    }
}

/// A game as it is stored. Unpacking it needs no lock.
pub struct Packed(Vec<u8>);

impl Packed {
    pub fn get(database: &Connection, id: i64) -> anyhow::Result<Option<Packed>> {
        let mut query = database.prepare_cached("SELECT record FROM records WHERE game = ?")?;
        Ok(query.query_row([id], |row| row.get(0).map(Packed)).optional()?)
    }

    pub fn unpack(&self) -> anyhow::Result<Game> {
        let mut bytes = Vec::new();
        DeflateDecoder::new(&self.0[..]).read_to_end(&mut bytes)?;
        let game = record::parse("library.jkf".as_ref(), &bytes).games.pop();
        Ok(Game { source: None, ..game.context("a record in the library is damaged")? })
    }
}

/// Which games are wanted. An empty field wants any.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Search {
    #[serde(skip_serializing_if = "String::is_empty")]
    pub text: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub opponent: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub opening: String,
    /// An outcome as it is stored; or the user's `won` or `lost`; or `deleted`.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub result: String,
    /// The first and the last day.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub from: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub to: String,
    /// Separated by commas.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub ids: String,
    #[serde(skip_serializing)]
    pub page: u32,
}

impl Search {
    /// The latest first.
    pub fn ids(&self, database: &Connection) -> anyhow::Result<Vec<i64>> {
        let mut query = database.prepare_cached(
            "SELECT id FROM library
             WHERE iif(:ids = '[]', is_deleted = (:result = 'deleted'), id IN (SELECT value FROM json_each(:ids)))
             AND (:words = '[]' OR NOT EXISTS (SELECT 1 FROM json_each(:words) WHERE NOT instr(words, value)))
             AND (:opponent = '' OR own_side IS NOT 0 AND instr(black_key, :opponent) OR own_side IS NOT 1 AND instr(white_key, :opponent))
             AND :opening IN ('', black_opening, white_opening)
             AND CASE :result WHEN 'won' THEN outcome = iif(own_side, 'white', 'black') AND own_side IS NOT NULL
                 WHEN 'lost' THEN outcome = iif(own_side, 'black', 'white') AND own_side IS NOT NULL
                 ELSE :result IN ('', 'deleted', outcome) END
             AND date >= :from AND (:to = '' OR date <> '' AND substr(date, 1, 10) <= :to)
             ORDER BY date DESC, id DESC",
        )?;
        // An id that is no number is that of no game.
        let ids: Vec<i64> = self.ids.split_terminator(',').map(|id| id.parse().unwrap_or(0)).collect();
        let words: Vec<String> = self.text.split_whitespace().map(record::folded).collect();
        let values = named_params! {
            ":ids": serde_json::to_string(&ids)?,
            ":words": serde_json::to_string(&words)?,
            ":opponent": key_of(&self.opponent),
            ":opening": self.opening,
            ":result": self.result,
            ":from": self.from,
            ":to": self.to,
        };
        Ok(query.query_map(values, |row| row.get(0))?.collect::<Result<_, _>>()?)
    }
}

pub fn entry(database: &Connection, id: i64) -> anyhow::Result<Option<Entry>> {
    let mut query = database.prepare_cached(
        "SELECT black, white, date, outcome, plies, black_opening, white_opening, own_side,
         EXISTS (SELECT 1 FROM analyses WHERE game = id) FROM library WHERE id = ?",
    )?;
    let read = |row: &Row<'_>| {
        let (outcome, openings): (String, [String; 2]) = (row.get(3)?, [row.get(5)?, row.get(6)?]);
        Ok(Entry {
            id,
            names: [row.get(0)?, row.get(1)?],
            date: row.get(2)?,
            outcome: OUTCOMES
                .iter()
                .find(|(name, _)| *name == outcome)
                .map_or(Outcome::Unknown, |each| each.1),
            plies: row.get(4)?,
            openings: openings.map(|english| Name::of_opening(&english)),
            own_side: row.get::<_, Option<u8>>(7)?.map(side_of),
            is_analysed: row.get(8)?,
        })
    };
    Ok(query.query_row([id], read).optional()?)
}

pub fn set_deleted(database: &Connection, ids: &[i64], is_deleted: bool) -> anyhow::Result<()> {
    let mut change = database.prepare_cached(
        "UPDATE games SET is_deleted = ?1 WHERE id IN (SELECT value FROM json_each(?2)) AND is_deleted <> ?1",
    )?;
    Ok(change.execute(params![is_deleted, serde_json::to_string(ids)?]).map(drop)?)
}

pub fn count(database: &Connection) -> anyhow::Result<u32> {
    Ok(database.query_row("SELECT count(*) FROM games WHERE NOT is_deleted", [], |row| row.get(0))?)
}

/// Each game of a player with their side in it, the latest first. The empty name is the user's own.
pub fn of_player(database: &Connection, name: &str) -> anyhow::Result<Vec<(i64, Color)>> {
    let mut query = database.prepare_cached(
        "SELECT id, CASE ?1 WHEN '' THEN own_side WHEN black_key THEN 0 WHEN white_key THEN 1 END AS side
         FROM library WHERE side IS NOT NULL AND plies > 0 AND NOT is_deleted ORDER BY date DESC, id DESC",
    )?;
    Ok(query
        .query_map([key_of(name)], |row| Ok((row.get(0)?, side_of(row.get(1)?))))?
        .collect::<Result<_, _>>()?)
}

/// Those of others than the user, each with its number of games, the commonest first.
pub fn commonest_names(database: &Connection, most: u32) -> anyhow::Result<Vec<(String, u32)>> {
    let mut query = database.prepare_cached(
        "SELECT min(name), count(DISTINCT id) AS games FROM (
             SELECT id, black AS name, black_key AS key FROM games WHERE NOT is_deleted AND played_side IS NULL
             UNION ALL SELECT id, white, white_key FROM games WHERE NOT is_deleted AND played_side IS NULL
         ) WHERE key <> '' AND key NOT IN (SELECT key FROM own_names) GROUP BY key ORDER BY games DESC, key LIMIT ?",
    )?;
    let read = |row: &Row<'_>| Ok((record::plain_name(&row.get::<_, String>(0)?).to_owned(), row.get(1)?));
    Ok(query.query_map([most], read)?.collect::<Result<_, _>>()?)
}

/// Those that occur, the commonest first.
pub fn openings(database: &Connection) -> anyhow::Result<Vec<Name>> {
    let mut query = database.prepare_cached(
        "SELECT name FROM (SELECT black_opening AS name FROM games WHERE NOT is_deleted
         UNION ALL SELECT white_opening FROM games WHERE NOT is_deleted) GROUP BY name ORDER BY count(*) DESC",
    )?;
    let names: Vec<String> = query.query_map([], |row| row.get(0))?.collect::<Result<_, _>>()?;
    Ok(names.iter().filter_map(|english| Name::of_opening(english)).collect())
}
