use serde_json::value::RawValue;

use super::schema::{Action, Cell, Clock, Entry, Header, Initial, Place, Record, State};
use super::{OTHER_PRESET, WINNER_KEY};
use crate::record::builder::GameBuilder;
use crate::record::collector::Collector;
use crate::record::japanese::{Description, Motion, Side, split_side};
use crate::record::verdict::{Ruling, StatedResult};
use crate::record::{Cause, Effect, Limit, csa, handicaps, headers, kif, limits, text};
use crate::shogi::{Color, Handicap, Piece, PieceKind, Position, Setup, Square};

pub fn recognises(text: &str) -> bool {
    text::trim(text).trim_start_matches(|c: char| c == '[' || c.is_whitespace()).starts_with('{')
        && (text.contains("\"moves\"") || text.contains("\"header\"") && text.contains("手"))
}

/// Takes one record, an array of them, or several in a row.
pub fn read(text: &str, found: &mut Collector) {
    let text = tidy(text);
    let mut lines = LineCounter { text: &text, offset: 0, line: 1 };
    for value in serde_json::Deserializer::from_str(&text).into_iter::<&RawValue>() {
        let value = match value {
            Ok(value) => value,
            Err(error) => {
                return found.report(error.line().try_into().ok(), malformed(&error), Effect::Skipped);
            }
        };
        for record in records_in(value) {
            let line = lines.line_of(record);
            if found.must_stop_at(line) {
                return;
            }
            // JSON takes many times its own size once it is parsed.
            if record.get().len() > limits::GAME_BYTES {
                found.report(Some(line), Limit::GameBytes.into(), Effect::Skipped);
                continue;
            }
            match serde_json::from_str(record.get()) {
                Ok(parsed) => {
                    let mut game = read_record(parsed, &mut lines);
                    name_strange_keys(record.get(), line, &mut game);
                    game.finish(found);
                }
                Err(error) => {
                    let line = (line - 1).saturating_add(error.line().max(1) as u32);
                    found.report(Some(line), malformed(&error), Effect::Skipped);
                }
            }
        }
    }
}

/// The elements of an array, one at a time, or else the value itself.
fn records_in(value: &RawValue) -> impl Iterator<Item = &RawValue> {
    let mut rest = value.get().strip_prefix('[');
    let alone = rest.is_none().then_some(value);
    alone.into_iter().chain(std::iter::from_fn(move || {
        let mut elements = serde_json::Deserializer::from_str(rest?).into_iter();
        let element = elements.next()?.ok()?;
        rest = rest?[elements.byte_offset()..].trim_start().strip_prefix(',');
        Some(element)
    }))
}

/// Programs add keys of their own. Those that sound like a part of the game are named.
fn name_strange_keys(object: &str, line: u32, game: &mut GameBuilder) {
    const KNOWN: [&str; 4] = ["header", "initial", "moves", "move"];
    const TELLING: [&str; 16] = [
        "head", "init", "move", "special", "sfen", "position", "board", "hand", "preset", "result", "win",
        "player", "black", "white", "sente", "gote",
    ];
    for (key, _) in serde_json::from_str::<Header>(object).unwrap_or_default().0 {
        let lower = key.to_ascii_lowercase();
        if !KNOWN.contains(&&*key) && TELLING.iter().any(|word| lower.contains(word)) {
            game.pass_over(line, &key);
        }
    }
}

/// Trims each line, since JSON knows only ASCII spaces. No JSON string spans lines.
fn tidy(text: &str) -> String {
    let (mut tidy, mut current) = (String::with_capacity(text.len()), 1);
    for (number, line) in text::lines(text) {
        tidy.extend((current..number).map(|_| '\n'));
        tidy.push_str(line);
        current = number;
    }
    tidy
}

fn malformed(error: &serde_json::Error) -> Cause {
    const CHARACTERS: usize = 120;
    let message = error.to_string();
    let message = message.rsplit_once(" at line ").map_or(&*message, |(message, _)| message);
    Cause::Malformed(text::one_line(message).chars().take(CHARACTERS).collect())
}

/// Finds the lines of pieces of `text`, which must be asked for in order.
struct LineCounter<'a> {
    text: &'a str,
    offset: usize,
    line: u32,
}

impl LineCounter<'_> {
    fn line_of(&mut self, piece: &RawValue) -> u32 {
        let offset = piece.get().as_ptr().addr() - self.text.as_ptr().addr();
        self.line += self.text[self.offset..offset].matches('\n').count() as u32;
        self.offset = offset;
        self.line
    }
}

fn read_record(record: Record<&RawValue>, lines: &mut LineCounter) -> GameBuilder {
    let mut game = GameBuilder::new(lines.line);
    if let Some(initial) = &record.initial {
        game.start_from(lines.line, start_position(initial));
    }
    let mut winner = None;
    for (key, value) in &record.header.0 {
        match split_side(value) {
            Some((side, "")) if key == WINNER_KEY => winner = Some(side),
            _ => headers::read(&mut game, lines.line, text::trim(key), text::trim(value)),
        }
    }
    let handicap = record.header.0.iter().find(|(key, _)| key == headers::HANDICAP_KEY);
    if let Some(name) =
        handicap.map(|(_, name)| text::trim(name)).filter(|name| !name.is_empty() && record.initial.is_none())
    {
        let start = headers::start_named(name, game.headers());
        game.start_from(lines.line, start.ok_or_else(|| Cause::UnknownHandicap(name.into())));
    }
    for entry in record.moves {
        read_entry(entry.get(), lines.line_of(entry), &mut game);
    }
    if let Some(winner) = winner {
        game.summarise(StatedResult::bare(Ruling::Winner(winner)));
    }
    game
}

fn read_entry(json: &str, line: u32, game: &mut GameBuilder) {
    let entry: Entry = match serde_json::from_str(json) {
        Ok(entry) => entry,
        Err(error) => return game.play(line, json, None, Err(malformed(&error))),
    };
    if let Some(action) = &entry.action {
        let text = short_text(action);
        match describe(action) {
            Some(description) => game.play_described(line, &text, description),
            None => game.play(line, &text, None, Err(Cause::UnreadableMove(text.as_str().into()))),
        }
        if let Some(time) = &entry.time {
            game.time(seconds(&time.now));
        }
    }
    if let Some(special) = &entry.special {
        match csa::ending(special.trim_start_matches('%')).or_else(|| kif::statement(special)) {
            Some(verdict) => game.end(verdict),
            None => game.end_unclearly(line, special),
        }
    } else if entry.action.is_none() {
        name_strange_keys(json, line, game);
    }
    for comment in entry.comments.iter().flatten() {
        comment.split('\n').for_each(|line| game.comment(line));
    }
}

/// For messages, in the manner of CSA.
fn short_text(action: &Action) -> String {
    let digits = |place: Option<Place>| place.map_or("00".into(), |Place { x, y }| format!("{x}{y}"));
    format!("{}{}{}", digits(action.from), digits(action.to), action.piece)
}

fn seconds(clock: &Clock) -> u64 {
    let value =
        |part: &Option<serde_json::Number>| part.as_ref().and_then(|part| part.as_f64()).unwrap_or(0.0);
    (value(&clock.h) * 3600.0 + value(&clock.m) * 60.0 + value(&clock.s)) as u64
}

fn color(index: u8) -> Option<Color> {
    Color::ALL.get(usize::from(index)).copied()
}

/// Converters from KI2 leave out the origin, so a move without one is not always a drop.
fn describe(action: &Action) -> Option<Description> {
    let to = match action.to {
        Some(Place { x, y }) => Some(Square::from_digits(x, y)?),
        None => (action.same == Some(true)).then_some(None)?,
    };
    let mut description = Description::new(to, csa::piece_kind(action.piece.as_bytes())?);
    description.promotes = action.promote.filter(|&promotes| promotes);
    if let Some(index) = action.color {
        description.mover = Some(color(index)?);
    }
    match action.from {
        Some(Place { x: 0, y: 0 }) => description.says_drop = true,
        Some(Place { x, y }) => description.from = Some(Square::from_digits(x, y)?),
        None => {}
    }
    for letter in action.relative.iter().flat_map(|letters| letters.chars()) {
        match letter {
            'L' => description.side = Some(Side::Left),
            'C' => description.side = Some(Side::Straight),
            'R' => description.side = Some(Side::Right),
            'U' => description.motion = Some(Motion::Forward),
            'M' => description.motion = Some(Motion::Sideways),
            'D' => description.motion = Some(Motion::Backward),
            'H' => description.says_drop = true,
            _ => return None,
        }
    }
    Some(description)
}

fn start_position(initial: &Initial) -> Result<Position, Cause> {
    let preset = Handicap::all().find(|&handicap| handicaps::preset_name(handicap) == initial.preset);
    match (&initial.data, preset) {
        (Some(state), _) => {
            csa::complete(setup(state).ok_or(Cause::BadPosition("an unknown piece or colour".into()))?, None)
        }
        (None, Some(handicap)) => Ok(handicap.position()),
        (None, None) if initial.preset == OTHER_PRESET => {
            Err(Cause::BadPosition("its data is missing".into()))
        }
        (None, None) => Err(Cause::UnknownHandicap(initial.preset.as_str().into())),
    }
}

fn setup(state: &State) -> Option<Setup> {
    let kind = |code: &str| csa::piece_kind(code.as_bytes());
    let mut setup = Setup { side_to_move: color(state.color)?, ..Setup::default() };
    for (square, cell) in setup.board.iter_mut().zip(state.board.as_flattened()) {
        if let Cell { color: owner, kind: Some(code) } = cell {
            *square = Some(Piece::new(color((*owner)?)?, kind(code)?));
        }
    }
    for (hand, counts) in setup.hands.iter_mut().zip(&state.hands) {
        for (code, &count) in counts.iter().filter(|&(_, &count)| count > 0) {
            *hand.get_mut(kind(code).map(PieceKind::index)?)? = count;
        }
    }
    Some(setup)
}
