//! Recognising the openings and castles of `names`.

use std::sync::LazyLock;

use serde::Serialize;

use super::names::{CASTLES, Entry, OPENINGS, RANGING};
use crate::shogi::{Color, Handicap, Piece, PieceKind, Position, Square};
use crate::system::language::Language;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Name {
    en: &'static str,
    ja: &'static str,
}

impl Name {
    pub fn of_opening(english: &str) -> Option<Name> {
        OPENING_GROUPS.iter().flatten().map(|opening| opening.name).find(|name| name.en == english)
    }

    pub fn text(self, language: Language) -> &'static str {
        language.pick(self.en, self.ja)
    }
}

enum Fact {
    On(Piece, Vec<Square>),
    Held(Piece),
    OpponentRanges(bool),
}

/// Each clause is some alternatives, and whether one of them must hold or none may.
struct Pattern(Vec<(Vec<Fact>, bool)>);

struct Formation {
    name: Name,
    last_ply: u32,
    pattern: Pattern,
}

static OPENING_GROUPS: LazyLock<Vec<Vec<Formation>>> =
    LazyLock::new(|| OPENINGS.iter().map(|group| group.iter().map(Formation::new).collect()).collect());
static CASTLE_LIST: LazyLock<Vec<Formation>> = LazyLock::new(|| CASTLES.iter().map(Formation::new).collect());
static RANGING_ROOK: LazyLock<Formation> = LazyLock::new(|| Formation::new(&("", "", RANGING.0, RANGING.1)));

impl Fact {
    fn parse(word: &str) -> Option<Fact> {
        if let "ranging" | "static" = word {
            return Some(Fact::OpponentRanges(word == "ranging"));
        }
        let letter = word.chars().next()?;
        let color = if letter.is_ascii_uppercase() { Color::Black } else { Color::White };
        let piece = Piece::new(color, PieceKind::from_letter(letter.to_ascii_uppercase())?);
        Some(match word.as_bytes()[1..] {
            [b'*'] => Fact::Held(piece),
            [file, b'-'] => {
                let on_file = Square::all().filter(|square| square.file() + b'1' == file);
                Fact::On(piece, on_file.filter(|square| square.rank_for(color) >= 4).collect())
            }
            [file, rank] => Fact::On(piece, vec![Square::new(file - b'1', rank - b'a')?]),
            _ => return None,
        })
    }

    fn holds(&self, position: &Position, side: Color, opponent_ranges: bool) -> bool {
        let seated = |piece: Piece| if side == Color::Black { piece } else { piece.flipped() };
        match *self {
            Fact::On(piece, ref squares) => {
                squares.iter().any(|square| position.piece_at(square.seen_by(side)) == Some(seated(piece)))
            }
            Fact::Held(piece) => position.hand(seated(piece).color()).has(piece.kind()),
            Fact::OpponentRanges(ranges) => ranges == opponent_ranges,
        }
    }
}

impl Formation {
    fn new(&(en, ja, last_ply, pattern): &Entry) -> Formation {
        let clause = |word: &str| {
            let facts = word
                .trim_start_matches('!')
                .split('|')
                .map(|fact| Fact::parse(fact).expect("the table is valid"));
            (facts.collect(), !word.starts_with('!'))
        };
        Formation {
            name: Name { en, ja },
            last_ply,
            pattern: Pattern(pattern.split(' ').map(clause).collect()),
        }
    }

    fn stands_in(&self, position: &Position, side: Color, opponent_ranges: bool) -> bool {
        let any = |facts: &[Fact]| facts.iter().any(|fact| fact.holds(position, side, opponent_ranges));
        self.pattern.0.iter().all(|(facts, wanted)| any(facts) == *wanted)
    }

    /// The index of the first of `positions` in which it stands in time.
    fn first_in(&self, positions: &[Position], side: Color, opponent_ranges: bool) -> Option<usize> {
        let mut in_time = positions.iter().take(self.last_ply as usize + 1);
        in_time.position(|position| self.stands_in(position, side, opponent_ranges))
    }
}

/// The opening that `side` played in an even game from the start.
pub fn opening_of(positions: &[Position], side: Color) -> Option<Name> {
    Handicap::of(positions.first()?).filter(|&handicap| handicap == Handicap::Even)?;
    let opponent_ranges = RANGING_ROOK.first_in(positions, !side, false).is_some();
    OPENING_GROUPS.iter().find_map(|group| {
        let found = group
            .iter()
            .filter_map(|opening| Some((opening.first_in(positions, side, opponent_ranges)?, opening.name)));
        found.min_by_key(|&(ply, _)| ply).map(|(_, name)| name)
    })
}

/// The most developed castle that `side` had in a game.
pub fn castle_of(positions: &[Position], side: Color) -> Option<Name> {
    CASTLE_LIST
        .iter()
        .find(|castle| castle.first_in(positions, side, false).is_some())
        .map(|castle| castle.name)
}

pub fn castle_in(position: &Position, side: Color) -> Option<Name> {
    castle_of(std::slice::from_ref(position), side)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shogi::History;

    #[test]
    fn textbook_lines_get_their_textbook_names() {
        for (moves, expected) in [
            (
                "7g7f 8c8d 6g6f 3c3d 2h6h 5a4b 5i4h 4b3b 4h3h 2b3c 3h2h 3b2b 3i3h 1a1b 6i5h 2b1a 7i7h 3a2b",
                ["四間飛車 美濃囲い", "居飛車穴熊 居飛車穴熊"],
            ),
            (
                "2g2f 8c8d 2f2e 8d8e 6i7h 4a3b 2e2d 2c2d 2h2d P*2c 2d2f 5a5b 3i3h 7a7b",
                ["相掛かり -", "相掛かり 中住まい"],
            ),
            (
                "7g7f 3c3d 2g2f 8c8d 2f2e 8d8e 6i7h 4a3b 2e2d 2c2d 2h2d 8e8f 8g8f 8b8f 2d3d 2b3c",
                ["横歩取り -", "横歩取り -"],
            ),
            (
                "7g7f 8c8d 2g2f 4a3b 6i7h 8d8e 8h7g 3c3d 7i8h 2b7g+ 8h7g 3a2b 3i3h 7a7b 3h2g 2b3c 2f2e 6c6d 2g2f",
                ["角換わり棒銀 -", "角換わり -"],
            ),
            (
                "7g7f 3c3d 2g2f 5c5d 2f2e 8b5b 5i6h 5a6b 6h7h 6b7b 4i5h 7b8b 3i4h 7a7b",
                ["居飛車（対振り飛車） 舟囲い", "ゴキゲン中飛車 片美濃"],
            ),
            ("7g7f 3c3d", ["- -", "- -"]),
        ] {
            let game: History = format!("startpos moves {moves}").parse().unwrap();
            let names = Color::ALL.map(|side| {
                let found = [opening_of(game.positions(), side), castle_of(game.positions(), side)];
                found.map(|name| name.map_or("-", |name| name.ja)).join(" ")
            });
            assert_eq!(names, expected, "{moves}");
        }
    }
}
