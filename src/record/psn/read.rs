use super::chess_style::AlgebraicMove;
use super::moves::WesternMove;
use super::tags::{ENDINGS, RESULTS, Tags, split_tag};
use crate::record::builder::GameBuilder;
use crate::record::collector::Collector;
use crate::record::verdict::StatedResult;
use crate::record::{Cause, headers, text};

/// Chess has `[Black]` and `[White]` too, so those leave it to the moves.
pub fn recognises(line: &str) -> bool {
    if let Some((tag, _)) = split_tag(line) {
        return ["sente", "gote", "sfen"].iter().any(|name| tag.name.eq_ignore_ascii_case(name))
            || tag.name.eq_ignore_ascii_case("variant") && tag.value.eq_ignore_ascii_case("shogi");
    }
    let word = split_number(line).1.split_whitespace().next().unwrap_or_default();
    WesternMove::parse(word).is_some() && word.len() > "P76".len()
}

/// Splits `12.P-7f`.
fn split_number(text: &str) -> (Option<u32>, &str) {
    let (digits, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    match digits.parse() {
        Ok(number) if rest.is_empty() || rest.starts_with(['.', ' ']) => {
            (Some(number), rest.trim_start_matches('.'))
        }
        _ => (None, text),
    }
}

pub fn read(text: &str, found: &mut Collector) {
    let mut reader = Reader::new(text::lines(text).next().map_or(1, |(number, _)| number));
    for (number, line) in text::lines(text) {
        if reader.is_followed_by_new_game(line) {
            std::mem::replace(&mut reader, Reader::new(number)).finish(found);
            if found.must_stop_at(number) {
                return;
            }
        }
        reader.line(number, line);
    }
    reader.finish(found);
}

/// Reads one game.
struct Reader {
    game: GameBuilder,
    tags: Tags,
    has_tags: bool,
    has_moves: bool,
    /// After the moves.
    result: Option<StatedResult>,
    /// Files count plies or pairs of them, but never skip.
    last_number: Option<u32>,
    is_in_comment: bool,
    open_variations: usize,
    /// Of the outermost bracket that is open.
    bracket_line: u32,
}

impl Reader {
    fn new(line: u32) -> Reader {
        Reader {
            game: GameBuilder::new(line),
            tags: Tags::default(),
            has_tags: false,
            has_moves: false,
            result: None,
            last_number: None,
            is_in_comment: false,
            open_variations: 0,
            bracket_line: line,
        }
    }

    fn is_in_brackets(&self) -> bool {
        self.is_in_comment || self.open_variations > 0
    }

    fn is_followed_by_new_game(&mut self, line: &str) -> bool {
        match split_tag(line) {
            Some((tag, _)) => {
                self.has_moves
                    || headers::player_key(tag.name)
                        .is_some_and(|color| self.game.player(color).name.is_some())
            }
            None => {
                self.has_moves
                    && !self.is_in_brackets()
                    && split_number(line).0 == Some(1)
                    && !line.starts_with("1..")
                    && recognises(line)
            }
        }
    }

    fn line(&mut self, number: u32, line: &str) {
        let mut rest = line;
        while !self.is_in_brackets()
            && let Some((tag, after)) = split_tag(rest)
        {
            self.tags.add(number, tag, &mut self.game);
            (self.has_tags, rest) = (true, after);
        }
        let is_prose =
            || !rest.starts_with(|c: char| c.is_ascii_digit() || "{(;*".contains(c)) && !recognises(rest);
        let is_aside = (!self.has_moves || self.result.is_some()) && !self.is_in_brackets();
        if !rest.is_empty() && is_aside && is_prose() && !self.starts_with_move(rest) {
            return self.game.pass_over(number, rest);
        }
        while !rest.is_empty() {
            rest = self.token(number, rest).trim_start();
        }
    }

    fn starts_with_move(&self, text: &str) -> bool {
        self.result.is_none() && text.split_whitespace().next().and_then(WesternMove::parse).is_some()
    }

    /// Takes something off the front of `text`.
    fn token<'a>(&mut self, number: u32, text: &'a str) -> &'a str {
        if self.is_in_comment {
            let (comment, rest) = text.split_once('}').unwrap_or((text, ""));
            self.is_in_comment = comment.len() == text.len();
            if self.open_variations == 0 {
                self.game.comment(comment.trim());
            }
            return rest;
        }
        if !self.is_in_brackets() {
            self.bracket_line = number;
        }
        match text.as_bytes()[0] {
            b';' => return "",
            b'{' => self.is_in_comment = true,
            b'(' => self.open_variations += 1,
            b')' if self.open_variations > 0 => self.open_variations -= 1,
            _ => {
                let (word, rest) = text.split_at(word_length(text));
                if self.open_variations == 0 {
                    self.word(number, word);
                }
                return rest;
            }
        }
        &text[1..]
    }

    fn word(&mut self, number: u32, word: &str) {
        self.tags.settle_start(&mut self.game);
        self.has_moves = true;
        if let Some(result) = RESULTS.meaning(word) {
            if self.tags.result.is_some_and(|tagged| result != StatedResult::UNKNOWN && tagged != result) {
                self.game.unread().add_line(number, word, true);
            }
            return self.result = Some(result);
        }
        let (count, word) = split_number(word);
        if let Some(found) = count {
            let expected = self.last_number.replace(found).map_or(found, |last| last.saturating_add(1));
            if found != expected && found != expected - 1 {
                self.game.play(number, word, None, Err(Cause::MoveOutOfOrder { expected, found }));
            }
        }
        let is_annotation = word.starts_with('$') || word.chars().all(|letter| "!?.".contains(letter));
        if let Some(written) = WesternMove::parse(word) {
            match written.description(self.game.position()) {
                Some(description) => self.game.play_described(number, word, description),
                None => self.game.play(number, word, None, Err(Cause::IllegalMove(word.into()))),
            }
        } else if let Some(written) = AlgebraicMove::parse(word) {
            self.tags.is_chess_style = true;
            let mv = written.resolve(self.game.position(), word);
            self.game.play(number, word, None, mv);
        } else if let Some(verdict) = ENDINGS.meaning(&word.to_ascii_lowercase().replace(['-', '_', '.'], ""))
        {
            self.game.end(verdict);
        } else if !is_annotation {
            let mv = word.parse().map_err(|_| Cause::UnreadableMove(word.into()));
            self.game.play(number, word, None, mv);
        }
    }

    fn finish(mut self, found: &mut Collector) {
        if !self.has_tags && !self.has_moves {
            return self.game.abandon(found);
        }
        self.tags.settle_start(&mut self.game);
        self.tags.seat_players(&mut self.game);
        if self.is_in_brackets() {
            let cause = Cause::Malformed("a bracket is never closed".into());
            self.game.play(self.bracket_line, "", None, Err(cause));
        }
        if let Some(result) =
            self.tags.result.or(self.result).filter(|&result| result != StatedResult::UNKNOWN)
        {
            self.game.summarise(result);
        }
        self.game.finish(found);
    }
}

/// Up to a space or a bracket, other than those of an origin: `G(6i)-5h`.
fn word_length(text: &str) -> usize {
    let is_origin = |index: usize| matches!(text.as_bytes()[index..], [b'(', b'1'..=b'9', _, b')', ..]);
    let ends = |&(index, letter): &(usize, char)| match letter {
        '(' => !is_origin(index),
        ')' => !index.checked_sub(3).is_some_and(is_origin),
        _ => letter.is_whitespace() || matches!(letter, '{' | ';'),
    };
    text.char_indices().skip(1).find(ends).map_or(text.len(), |(index, _)| index)
}
