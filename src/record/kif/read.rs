use super::ending::{self, SUMMARY_MARK};
use super::line::{Line, is_mark, is_move};
use crate::record::builder::GameBuilder;
use crate::record::collector::Collector;
use crate::record::headers::{self, HANDICAP_KEY};
use crate::record::japanese::{Diagram, parse_description, piece_kind, split_side};
use crate::record::verdict::Verdict;
use crate::record::{Cause, Limit, limits, text};
use crate::shogi::{Color, Position};

pub fn read(text: &str, found: &mut Collector) {
    let mut reader = Reader::new(text::lines(text).next().map_or(1, |(number, _)| number));
    for (number, text) in text::lines(text) {
        let line = Line::of(text);
        if reader.is_followed_by_new_game(line, text) {
            let headers = std::mem::take(&mut reader.late_headers);
            let first_line = headers.first().map_or(number, |&(number, ..)| number);
            std::mem::replace(&mut reader, Reader::new(first_line)).finish(found);
            if found.must_stop_at(number) {
                return;
            }
            headers.into_iter().for_each(|(number, key, value)| reader.header(number, key, value));
        }
        reader.line(number, line, text);
    }
    reader.finish(found);
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Section {
    /// Nothing so far makes a game.
    Nothing,
    Headers,
    /// After the heading of the moves.
    Heading,
    MainLine,
    /// Straight after a `変化` line.
    VariationStart,
    Variation,
}

/// Reads one game.
struct Reader<'a> {
    game: GameBuilder,
    section: Section,
    handicap: Option<&'a str>,
    diagram: Diagram,
    /// Of the handicap or the diagram.
    position_line: u32,
    /// `None` where the first move may have any number.
    next_number: Option<u32>,
    /// Headers below the moves: this game's, unless another game follows.
    late_headers: Vec<(u32, &'a str, &'a str)>,
}

impl<'a> Reader<'a> {
    fn new(line: u32) -> Reader<'a> {
        Reader {
            game: GameBuilder::new(line),
            section: Section::Nothing,
            handicap: None,
            diagram: Diagram::default(),
            position_line: line,
            next_number: Some(1),
            late_headers: Vec::new(),
        }
    }

    /// KIF defines one game a file, but people join files.
    fn is_followed_by_new_game(&mut self, line: Line, text: &str) -> bool {
        let has_moves = self.section >= Section::MainLine;
        match line {
            Line::Declaration => self.section >= Section::Heading,
            Line::Header(HANDICAP_KEY, _) => {
                has_moves || self.section == Section::Heading && self.handicap.is_some()
            }
            Line::Header(key, _) if self.section >= Section::Heading => {
                matches!(split_side(key), Some((color, "")) if self.game.player(color).name.is_some())
            }
            Line::Diagram => has_moves || self.diagram.is_repeated_by(text),
            Line::MovesHeading => has_moves && self.section != Section::VariationStart,
            Line::Numbered(1, _) => has_moves && self.section != Section::VariationStart,
            Line::Moves => has_moves && !self.late_headers.is_empty(),
            _ => false,
        }
    }

    fn line(&mut self, number: u32, line: Line<'a>, text: &str) {
        match line {
            Line::Declaration | Line::Ignored => {}
            Line::Header(..) if self.late_headers.len() == limits::HEADERS => {
                self.game.reject(number, Limit::Headers.into())
            }
            Line::Header(key, value) if self.section >= Section::Heading && key != HANDICAP_KEY => {
                self.late_headers.push((number, key, value));
            }
            Line::Header(key, value) => self.header(number, key, value),
            Line::Variation if self.section >= Section::MainLine => self.section = Section::VariationStart,
            Line::Variation => {}
            Line::Numbered(..) | Line::Moves if self.section > Section::MainLine => {
                self.section = Section::Variation
            }
            _ if self.section > Section::MainLine => {}
            Line::Comment(comment) => self.game.comment(comment),
            Line::Diagram => self.diagram_line(number, text),
            Line::MovesHeading => self.section = Section::Heading,
            Line::Numbered(move_number, text) => self.numbered(number, move_number, text),
            Line::Moves => self.marked_moves(number, text),
            Line::Summary(summary) => self.summary(summary),
            Line::Stray if self.is_among_moves() && may_be_damaged_move(text) => self.play(number, text),
            Line::Stray => {}
        }
    }

    fn is_among_moves(&self) -> bool {
        self.section >= Section::Heading && !self.game.has_ended()
    }

    fn header(&mut self, number: u32, key: &str, value: &'a str) {
        self.section = self.section.max(Section::Headers);
        if key == HANDICAP_KEY {
            (self.handicap, self.position_line) = (Some(value), number);
        }
        headers::read(&mut self.game, number, key, value);
    }

    fn diagram_line(&mut self, number: u32, text: &str) {
        (self.section, self.position_line) = (self.section.max(Section::Headers), number);
        if let Err(cause) = self.diagram.add(text) {
            self.game.reject(number, cause);
        }
    }

    /// Settles the start position, if that is still open.
    fn enter_main_line(&mut self, first_mover: Option<Color>) {
        for (number, key, value) in self.late_headers.drain(..) {
            headers::read(&mut self.game, number, key, value);
        }
        if self.section >= Section::MainLine {
            return;
        }
        self.section = Section::MainLine;
        let named = match self.handicap {
            None | Some("") => Ok(Position::start()),
            Some(name) => headers::start_named(name, self.game.headers())
                .ok_or_else(|| Cause::UnknownHandicap(name.into())),
        };
        if self.diagram.has_board() {
            self.next_number = None;
        }
        self.game
            .start_from(self.position_line, std::mem::take(&mut self.diagram).finish(named, first_mover));
    }

    fn numbered(&mut self, number: u32, move_number: u32, text: &str) {
        let word = text
            .split(['(', '+'])
            .next()
            .unwrap_or_default()
            .trim_matches(|c: char| c.is_whitespace() || is_mark(c));
        let ending = ending::meaning(word).or_else(|| is_plain_word(word).then_some(Verdict::UNKNOWN));
        let description = parse_description(text).map(|(description, _)| description);
        if description.is_none() && !self.is_among_moves() && (move_number != 1 || self.game.has_ended()) {
            // A title that starts with a year, say.
            return;
        }
        self.enter_main_line(description.and_then(|description| description.mover));
        // A lost line can leave the moves after it legal, and the result the wrong way round.
        if let Some(expected) = self.next_number.filter(|&expected| expected != move_number) {
            self.game.play(number, text, None, Err(Cause::MoveOutOfOrder { expected, found: move_number }));
        }
        self.next_number = Some(move_number.saturating_add(1));
        match ending.filter(|_| description.is_none()) {
            Some(verdict) => self.game.end(verdict),
            None => self.play(number, text),
        }
    }

    fn marked_moves(&mut self, number: u32, text: &str) {
        if !self.is_among_moves()
            && !is_move(text)
            && !text.split(is_mark).any(is_move)
            && text.split(is_mark).all(|word| ending::meaning(word.trim()).is_none())
        {
            // The players' names after their marks, say.
            return;
        }
        let (mut moves, summary) =
            text.split_once(SUMMARY_MARK).map_or((text, None), |(moves, rest)| (moves, Some(rest)));
        while !moves.is_empty() {
            let next_mark = moves.char_indices().skip(1).find(|&(_, letter)| is_mark(letter));
            let written;
            (written, moves) = moves.split_at(next_mark.map_or(moves.len(), |(index, _)| index));
            self.enter_main_line(parse_description(written).and_then(|(description, _)| description.mover));
            match ending::meaning(written.trim_start_matches(is_mark).trim()) {
                Some(verdict) => self.game.end(verdict),
                None => self.play(number, written.trim_end()),
            }
        }
        if let Some(summary) = summary {
            self.summary(summary);
        }
    }

    fn play(&mut self, number: u32, text: &str) {
        self.enter_main_line(None);
        let read =
            parse_description(text).and_then(|(description, rest)| Some((description, rest, time(rest)?)));
        let Some((description, rest, seconds)) = read else {
            return self.game.play(number, text, None, Err(Cause::UnreadableMove(text.into())));
        };
        let written = text[..text.len() - rest.len()].trim_end();
        let mv = description.resolve(self.game.position(), self.game.last_move(), written);
        self.game.play(number, written, description.mover, mv);
        if let Some(seconds) = seconds {
            self.game.time(seconds);
        }
    }

    fn summary(&mut self, summary: &str) {
        self.enter_main_line(None);
        let (ending, named) = ending::read_summary(summary);
        // Under a problem without its solution, `まで7手詰` does not speak of the position shown.
        let counts_absent_moves =
            self.game.last_move().is_none() && summary.contains(|c| matches!(c, '1'..='9'));
        self.game.end(if counts_absent_moves { Verdict::UNKNOWN } else { ending });
        if let Some(named) = named {
            self.game.summarise(named);
        }
    }

    fn finish(mut self, found: &mut Collector) {
        if self.section != Section::Nothing {
            self.enter_main_line(None);
            self.game.finish(found);
        }
    }
}

/// The seconds in what follows a move, such as `( 0:16/00:01:10)+`. The outer `None` is for anything else there.
fn time(rest: &str) -> Option<Option<u64>> {
    let clock = rest.trim_matches(|c: char| c == '+' || c.is_whitespace());
    if clock.is_empty() {
        return Some(None);
    }
    let is_clock = clock.contains(':')
        && clock.chars().all(|c| c.is_whitespace() || c.is_ascii_digit() || "(:./-)".contains(c));
    let spent = clock.strip_prefix('(').filter(|_| is_clock)?.split(['/', ')', '.']).next()?;
    Some(
        spent
            .split(':')
            .try_fold(0u64, |total, part| total.checked_mul(60)?.checked_add(part.trim().parse().ok()?)),
    )
}

/// An ending that is not known, as opposed to the remains of a move.
fn is_plain_word(word: &str) -> bool {
    !word.is_empty()
        && !word.starts_with(|c| {
            matches!(c, '同' | '仝') || "一二三四五六七八九".contains(c) || piece_kind(c).is_some()
        })
        && word.chars().all(char::is_alphabetic)
}

fn may_be_damaged_move(text: &str) -> bool {
    text.contains(char::REPLACEMENT_CHARACTER)
        || text.contains(|c| piece_kind(c).is_some()) && text.contains(|c: char| c.is_numeric() || c == '同')
}
