//! The `[Name "value"]` lines above the moves, and the words for a result.

use super::chess_style;
use crate::record::Termination::*;
use crate::record::builder::GameBuilder;
use crate::record::verdict::Ruling::*;
use crate::record::verdict::StatedResult;
use crate::record::vocabulary::Vocabulary;
use crate::record::{Cause, Excerpt, headers, player};
use crate::shogi::{Color, Handicap, Position};

/// The first figure is Black's, who is sente.
pub const RESULTS: Vocabulary = Vocabulary(&[
    ("1-0", StatedResult::bare(Winner(Color::Black))),
    ("0-1", StatedResult::bare(Winner(Color::White))),
    ("1/2-1/2", StatedResult::bare(Draw)),
    ("1/2", StatedResult::bare(Draw)),
    ("½-½", StatedResult::bare(Draw)),
    ("*", StatedResult::UNKNOWN),
]);

/// In lower case, with only letters.
pub const ENDINGS: Vocabulary = Vocabulary(&[
    ("resigns", StatedResult::new(Resignation, MoverLoses)),
    ("resign", StatedResult::new(Resignation, MoverLoses)),
    ("mate", StatedResult::new(Mate, MoverLoses)),
    ("checkmate", StatedResult::new(Mate, MoverLoses)),
    ("timeup", StatedResult::new(TimeUp, MoverLoses)),
    ("timeout", StatedResult::new(TimeUp, MoverLoses)),
    ("sennichite", StatedResult::new(Repetition, Draw)),
    ("repetition", StatedResult::new(Repetition, Draw)),
    ("repetitiondraw", StatedResult::new(Repetition, Draw)),
    ("repetitionwin", StatedResult::new(PerpetualCheck, MoverWins)),
    ("declarationwin", StatedResult::new(Declaration, MoverWins)),
    ("tryrulewin", StatedResult::new(Declaration, MoverLoses)),
    ("maxmovesdraw", StatedResult::new(MoveLimit, Draw)),
    ("interrupt", StatedResult::new(Interruption, Undecided)),
    ("jishogi", StatedResult::new(Impasse, Draw)),
    ("impasse", StatedResult::new(Impasse, Draw)),
    ("draw", StatedResult::bare(Draw)),
]);

const HEADER_KEYS: [(&str, &str); 4] =
    [("event", "棋戦"), ("site", "場所"), ("date", "開始日時"), ("opening", "戦型")];

/// In lower case, with only letters and digits, and no final `s`.
const HANDICAPS: [(&[&str], Handicap); 12] = [
    (&["", "even", "none", "hirate"], Handicap::Even),
    (&["lance", "leftlance"], Handicap::Lance),
    (&["rightlance"], Handicap::RightLance),
    (&["bishop"], Handicap::Bishop),
    (&["rook"], Handicap::Rook),
    (&["rooklance", "rookandlance"], Handicap::RookAndLance),
    (&["2piece", "twopiece", "rookbishop", "rookandbishop"], Handicap::TwoPieces),
    (&["4piece", "fourpiece"], Handicap::FourPieces),
    (&["5piece", "fivepiece"], Handicap::FivePieces),
    (&["6piece", "sixpiece"], Handicap::SixPieces),
    (&["8piece", "eightpiece"], Handicap::EightPieces),
    (&["10piece", "tenpiece"], Handicap::TenPieces),
];

pub struct Tag<'a> {
    pub name: &'a str,
    pub value: String,
}

/// The tag that `text` starts with, and what follows it.
pub fn split_tag(text: &str) -> Option<(Tag<'_>, &str)> {
    let (name, rest) = text.strip_prefix('[')?.split_once('"')?;
    let (value, rest) = rest.split_once("\"]").or_else(|| rest.split_once("\" ]"))?;
    let name = name.trim();
    let is_name = !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    let value = value.trim().replace("\\\"", "\"").replace("\\\\", "\\");
    is_name.then(|| (Tag { name, value }, rest.trim_start()))
}

#[derive(Default)]
pub struct Tags {
    /// A position overrides the name of a handicap.
    has_position: bool,
    handicap: Option<(u32, String)>,
    pub result: Option<StatedResult>,
    /// Whether the players are `[White]` and `[Black]`, rather than `[Sente]` and `[Gote]`.
    names_colours: bool,
    /// In the notation of chess, White moves first and so is sente.
    pub is_chess_style: bool,
}

impl Tags {
    pub fn add(&mut self, line: u32, Tag { name, value }: Tag, game: &mut GameBuilder) {
        let key = name.to_ascii_lowercase();
        let rated = ["elo", "rating"].iter().find_map(|word| headers::player_key(key.strip_suffix(word)?));
        self.names_colours |= key.starts_with("black") || key.starts_with("white");
        match key.as_str() {
            _ if value == "?" => {}
            "sfen" | "fen" => {
                self.has_position = true;
                let sfen = chess_style::sfen_of(&value);
                self.is_chess_style |= sfen.is_some();
                let start = sfen.as_deref().unwrap_or(&value).trim_start_matches("sfen ").parse::<Position>();
                game.start_from(line, start.map_err(|error| Cause::BadPosition(error.to_string())));
            }
            "handicap" => self.handicap = Some((line, value)),
            "variant" if !["shogi", "standard"].contains(&&*value.to_ascii_lowercase()) => {
                game.reject(line, Cause::BadPosition(format!("{} is not shogi", Excerpt::from(&*value))));
            }
            "result" => match RESULTS.meaning(&value.replace(' ', "")) {
                Some(verdict) => {
                    self.result = Some(verdict).filter(|&verdict| verdict != StatedResult::UNKNOWN)
                }
                None => game.unread().add_hint_of_result(line, &value),
            },
            _ => match (headers::player_key(&key), rated) {
                (Some(color), _) => game.name(color, &value),
                (_, Some(color)) => game.player(color).rating = player::rating(value.trim_end_matches('?')),
                _ => {
                    let known = HEADER_KEYS.iter().find(|(psn, _)| *psn == key);
                    game.header(line, known.map_or(name, |(_, kif)| kif), &value);
                }
            },
        }
    }

    /// Comes after the last move.
    pub fn seat_players(&self, game: &mut GameBuilder) {
        if self.is_chess_style && self.names_colours {
            let sente = std::mem::take(game.player(Color::White));
            *game.player(Color::White) = std::mem::replace(game.player(Color::Black), sente);
        }
    }

    /// Comes before the first move.
    pub fn settle_start(&mut self, game: &mut GameBuilder) {
        let Some((line, name)) = self.handicap.take().filter(|_| !self.has_position) else { return };
        let plain: String = name.to_lowercase().chars().filter(|letter| letter.is_alphanumeric()).collect();
        let english = HANDICAPS.iter().find(|(names, _)| names.contains(&plain.trim_end_matches('s')));
        let start = english
            .map(|(_, handicap)| handicap.position())
            .or_else(|| headers::start_named(&name, game.headers()));
        game.start_from(line, start.ok_or_else(|| Cause::UnknownHandicap(name.as_str().into())));
    }
}
