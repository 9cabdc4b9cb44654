//! Lists of USI `position` commands and SFENs, one game a line.

use super::builder::GameBuilder;
use super::collector::Collector;
use super::problem::{Cause, Excerpt};
use super::verdict::{Ruling, StatedResult};
use super::vocabulary::Vocabulary;
use super::{Game, Termination, text};
use crate::shogi::{Move, Position};

const ENDINGS: Vocabulary = Vocabulary(&[
    ("resign", StatedResult::new(Termination::Resignation, Ruling::MoverLoses)),
    ("win", StatedResult::new(Termination::Declaration, Ruling::MoverWins)),
    ("timeout", StatedResult::new(Termination::TimeUp, Ruling::MoverLoses)),
    ("rep_draw", StatedResult::new(Termination::Repetition, Ruling::Draw)),
    ("draw", StatedResult::bare(Ruling::Draw)),
    ("break", StatedResult::new(Termination::Interruption, Ruling::Undecided)),
]);

fn is_board(word: &str) -> bool {
    word.bytes().filter(|&byte| byte == b'/').count() == 8
        && word.bytes().all(|byte| b"/+123456789plnsgbrk".contains(&byte.to_ascii_lowercase()))
}

pub fn recognises(line: &str) -> bool {
    let is_move = |word: &str| word.parse::<Move>().is_ok();
    let mut words = line.split_whitespace().skip_while(|&word| word == "position");
    match words.next() {
        Some("startpos") => true,
        Some("sfen") => words.next().is_some_and(|board| board.contains('/')),
        Some("moves") => words.next().is_some_and(is_move),
        word => word.is_some_and(|word| is_board(word) || is_move(word)),
    }
}

pub fn read(text: &str, found: &mut Collector) {
    for (number, line) in
        text::lines(text).filter(|(_, line)| !line.starts_with('#') && !line.starts_with("//"))
    {
        if found.must_stop_at(number) {
            return;
        }
        let mut game = GameBuilder::new(number);
        read_line(number, line, &mut game);
        game.finish(found);
    }
}

fn read_line(number: u32, line: &str, game: &mut GameBuilder) {
    if !recognises(line) {
        return game.reject(number, Cause::Malformed(format!("{} is not a position", Excerpt::from(line))));
    }
    let mut words = line.split_whitespace().take_while(|word| !word.starts_with('#')).peekable();
    words.next_if_eq(&"position");
    words.next_if_eq(&"sfen");
    if words.next_if_eq(&"startpos").is_none() && words.peek().is_some_and(|word| word.contains('/')) {
        let mut fields: Vec<&str> = words.by_ref().take(3).collect();
        fields.extend(words.next_if(|word| word.bytes().all(|byte| byte.is_ascii_digit())));
        let start = fields.join(" ").parse::<Position>();
        game.start_from(number, start.map_err(|error| Cause::BadPosition(error.to_string())));
    }
    words.next_if_eq(&"moves");
    for word in words {
        match word.parse() {
            Ok(mv) => game.play(number, word, None, Ok(mv)),
            Err(_) => match ENDINGS.meaning(word) {
                Some(verdict) => game.end(verdict),
                None => game.play(number, word, None, Err(Cause::UnreadableMove(word.into()))),
            },
        }
    }
}

/// A command that any USI engine accepts, so it has no ending.
pub fn write(game: &Game) -> String {
    format!("position {}\n", game.history())
}
