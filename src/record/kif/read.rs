use super::ending::{self, SUMMARY_MARK};
use super::header::{self, Subject};
use super::line::{Line, is_mark, is_move, is_plain_word, may_be_damaged_move, time};
use crate::record::builder::GameBuilder;
use crate::record::collector::Collector;
use crate::record::headers::{self, HANDICAP_KEY};
use crate::record::japanese::{Diagram, NUMERALS, marked_side, parse_description, split_side};
use crate::record::verdict::{Ruling, StatedResult};
use crate::record::{Cause, Limit, Termination, limits, text, unread};
use crate::shogi::{Color, Position};

/// How far above its board a diagram may begin.
const LINES_ABOVE_BOARD: usize = 3;

pub fn read(text: &str, found: &mut Collector) {
    let mut lines = text::lines(text);
    let mut reader = Reader::new(lines.clone().next().map_or(1, |(number, _)| number));
    while let Some((number, text)) = lines.next() {
        let line = Line::of(text);
        let following = lines.clone().take(LINES_ABOVE_BOARD).map(|(_, text)| text);
        if reader.is_followed_by_new_game(line, text, following) {
            let headers = std::mem::take(&mut reader.late_headers);
            let mut next = Reader::new(headers.first().map_or(number, |&(number, ..)| number));
            if reader.ends_in_doubt {
                next.game.mark_as_partly_read();
            }
            std::mem::replace(&mut reader, next).finish(found);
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
    /// Known once the main line begins.
    has_board: bool,
    /// Of the handicap or the diagram.
    position_line: u32,
    /// `None` where the first move may have any number.
    next_number: Option<u32>,
    /// Headers below the moves: this game's, unless another game follows.
    late_headers: Vec<(u32, &'a str, &'a str)>,
    /// By [`Color`]: whether a header is that player's, even an empty one.
    has_player_line: [bool; 2],
    /// Whether a doubtful line lies below all that is surely this game's, and so may be the next one's.
    ends_in_doubt: bool,
    possible_hand: Option<(u32, String)>,
}

impl<'a> Reader<'a> {
    fn new(line: u32) -> Reader<'a> {
        Reader {
            game: GameBuilder::new(line),
            section: Section::Nothing,
            handicap: None,
            diagram: Diagram::default(),
            has_board: false,
            position_line: line,
            next_number: Some(1),
            late_headers: Vec::new(),
            has_player_line: [false; 2],
            ends_in_doubt: false,
            possible_hand: None,
        }
    }

    /// KIF defines one game a file, but people join files.
    fn is_followed_by_new_game(
        &mut self,
        line: Line,
        text: &str,
        mut following: impl Iterator<Item = &'a str>,
    ) -> bool {
        let has_moves = self.section >= Section::MainLine;
        match line {
            Line::Declaration => self.section >= Section::Heading,
            Line::Header(HANDICAP_KEY, _) => {
                has_moves || self.section == Section::Heading && self.handicap.is_some()
            }
            Line::Header(key, _) if self.section >= Section::Heading => {
                matches!(split_side(key), Some((color, "")) if self.game.player(color).name.is_some())
            }
            Line::Diagram if has_moves => Diagram::is_board(text) || following.any(Diagram::is_board),
            Line::Diagram => self.diagram.is_repeated_by(text, following),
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
            Line::Diagram if self.section >= Section::MainLine => self.pass_over(number, text),
            Line::Stray => self.stray(number, text),
            _ if self.section > Section::MainLine => {}
            Line::Comment(comment) => self.game.comment(comment),
            Line::Diagram => self.diagram_line(number, text),
            Line::MovesHeading => self.section = Section::Heading,
            Line::Numbered(move_number, text) => self.numbered(number, move_number, text),
            Line::Moves => self.marked_moves(number, text),
            Line::Summary(summary) => self.summary(number, summary),
        }
    }

    fn stray(&mut self, number: u32, text: &str) {
        match ending::statement(text) {
            Some(_) if self.section > Section::MainLine => {}
            Some(verdict) if self.section == Section::MainLine => match verdict.ruling {
                Ruling::Winner(_) => self.game.summarise(verdict),
                _ => self.end(number, text, verdict),
            },
            _ if self.section <= Section::MainLine && self.is_among_moves() && may_be_damaged_move(text) => {
                self.play(number, text)
            }
            _ => self.pass_over(number, text),
        }
    }

    fn pass_over(&mut self, number: u32, text: &str) {
        self.game.pass_over(number, text);
        self.ends_in_doubt |= unread::may_matter(text);
    }

    fn end(&mut self, number: u32, text: &str, verdict: StatedResult) {
        if verdict == StatedResult::new(Termination::Foul, Ruling::Undecided) {
            self.game.unread().add_hint_of_result(number, text);
        }
        self.game.end(verdict);
    }

    fn is_among_moves(&self) -> bool {
        self.section >= Section::Heading && !self.game.has_ended()
    }

    fn header(&mut self, number: u32, key: &str, value: &'a str) {
        self.section = self.section.max(Section::Headers);
        if key == HANDICAP_KEY {
            (self.handicap, self.position_line) = (Some(value), number);
        }
        if let Some(color) = headers::player_key(key) {
            self.has_player_line[color] = true;
        }
        match header::subject(key, value).filter(|_| !headers::is_reserved(key)) {
            Some(Subject::Result) => {
                self.game.unread().add_hint_of_result(number, &format!("{key}：{value}"))
            }
            Some(Subject::Pieces) => self.possible_hand = Some((number, format!("{key}：{value}"))),
            Some(subject) => {
                self.game.unread().add_line(number, &format!("{key}：{value}"), true);
                self.ends_in_doubt |= subject == Subject::Position;
            }
            None => {}
        }
        headers::read(&mut self.game, number, key, value);
    }

    fn diagram_line(&mut self, number: u32, text: &str) {
        self.ends_in_doubt = false;
        if let Some(margin) = Diagram::margin(text) {
            self.pass_over(number, margin);
        }
        (self.section, self.position_line) = (self.section.max(Section::Headers), number);
        if let Err(cause) = self.diagram.add(text) {
            self.game.reject(number, cause);
        }
    }

    /// Settles the start position, if that is still open.
    fn enter_main_line(&mut self, first_mover: Option<Color>) {
        for (number, key, value) in std::mem::take(&mut self.late_headers) {
            self.header(number, key, value);
        }
        self.ends_in_doubt = false;
        if self.section >= Section::MainLine {
            return;
        }
        self.section = Section::MainLine;
        self.has_board = self.diagram.has_board();
        let named = match self.handicap {
            None | Some("") => Ok(Position::start()),
            Some(name) => headers::start_named(name, self.game.headers())
                .ok_or_else(|| Cause::UnknownHandicap(name.into())),
        };
        if self.has_board {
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
        let description = parse_description(text).map(|(description, _)| description);
        if description.is_none() && !self.is_among_moves() && (move_number != 1 || self.game.has_ended()) {
            // A title that starts with a year, say.
            return self.pass_over(number, &format!("{move_number} {text}"));
        }
        self.enter_main_line(description.and_then(|description| description.mover));
        // A lost line can leave the moves after it legal, and the result the wrong way round.
        if let Some(expected) = self.next_number.filter(|&expected| expected != move_number) {
            self.game.play(number, text, None, Err(Cause::MoveOutOfOrder { expected, found: move_number }));
        }
        self.next_number = Some(move_number.saturating_add(1));
        if description.is_some() {
            self.play(number, text);
        } else if let Some(verdict) = ending::statement(word) {
            self.end(number, word, verdict);
        } else if is_plain_word(word) {
            self.game.end_unclearly(number, word);
        } else {
            self.play(number, text);
        }
    }

    fn marked_moves(&mut self, number: u32, text: &str) {
        if !self.is_among_moves()
            && !is_move(text)
            && !text.split(is_mark).any(is_move)
            && text.split(is_mark).all(|word| ending::meaning(word.trim()).is_none())
        {
            // The players' names after their marks, say.
            return self.pass_over(number, text);
        }
        let (mut moves, summary) =
            text.split_once(SUMMARY_MARK).map_or((text, None), |(moves, rest)| (moves, Some(rest)));
        while !moves.is_empty() {
            let next_mark = moves.char_indices().skip(1).find(|&(_, letter)| is_mark(letter));
            let written;
            (written, moves) = moves.split_at(next_mark.map_or(moves.len(), |(index, _)| index));
            self.enter_main_line(parse_description(written).and_then(|(description, _)| description.mover));
            match ending::meaning(written.trim_start_matches(is_mark).trim()) {
                Some(verdict) => {
                    // One may resign out of turn.
                    let resigner = written
                        .chars()
                        .next()
                        .and_then(marked_side)
                        .filter(|_| verdict.termination == Some(Termination::Resignation));
                    self.end(number, written, resigner.map_or(verdict, |side| verdict.said_of(side)));
                }
                None => self.play(number, written.trim_end()),
            }
        }
        if let Some(summary) = summary {
            self.summary(number, summary);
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
        self.game.play_described(number, written, description);
        if let Some(seconds) = seconds {
            self.game.time(seconds);
        }
    }

    fn summary(&mut self, number: u32, summary: &str) {
        self.enter_main_line(None);
        let text = format!("{SUMMARY_MARK}{summary}");
        let Some((ending, named)) = ending::read_summary(summary) else {
            return self.game.end_unclearly(number, &text);
        };
        // Under a problem without its solution, `まで7手詰` does not speak of the position shown.
        let counts_absent_moves = self.game.last_move().is_none()
            && summary.contains(|c| matches!(c, '1'..='9' | '１'..='９') || NUMERALS.contains(&c));
        self.end(number, &text, if counts_absent_moves { StatedResult::UNKNOWN } else { ending });
        if let Some(named) = named {
            self.game.summarise(named);
        }
    }

    fn finish(mut self, found: &mut Collector) {
        if self.section == Section::Nothing {
            return self.game.abandon(found);
        }
        self.enter_main_line(None);
        if let Some((number, header)) = self.possible_hand.take().filter(|_| self.has_board) {
            self.game.pass_over(number, &header);
        }
        for color in Color::ALL.into_iter().filter(|&color| !self.has_player_line[!color]) {
            let both = self.game.player(color).name.clone().unwrap_or_default();
            if let Some((own, other)) = header::split_players(&both, !color) {
                *self.game.player(color) = Default::default();
                self.game.name(color, own);
                self.game.name(!color, other);
                break;
            }
        }
        self.game.finish(found);
    }
}
