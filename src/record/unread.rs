//! The lines of a game that its reader did not understand. None goes without a word.

use super::collector::Collector;
use super::japanese::{PIECE_LETTERS, SIDE_NAMES};
use super::{Cause, Effect, Excerpt};

/// For one game. Later ones are named only until one that may matter has been.
const LINES_NAMED: usize = 10;

#[derive(Default)]
pub struct Unread {
    lines: Vec<(u32, Cause, Effect)>,
    /// The last thing that seemed to give the result, and whether it stood in the place of an ending.
    ending: Option<(u32, Excerpt, bool)>,
}

/// Only words known to be beside the point are harmless: a title, say, with no piece or side in it.
pub fn may_matter(text: &str) -> bool {
    let is_telling = |letter: char| {
        letter.is_ascii_alphabetic()
            || matches!(letter, 'Ａ'..='ｚ' | char::REPLACEMENT_CHARACTER)
            || PIECE_LETTERS.contains(&letter)
            || "王竜駒持残番落勝負敗投切引攻受対▲△▼▽☗☖|｜".contains(letter)
    };
    let pieces_in_kana = ["きん", "ぎん", "かく", "ひしゃ", "けい", "きょう", "ふ", "ごま", "ゴマ"];
    text.contains(is_telling)
        || SIDE_NAMES.as_flattened().iter().chain(&pieces_in_kana).any(|word| text.contains(word))
}

impl Unread {
    pub fn add_line(&mut self, line: u32, text: &str, matters: bool) {
        if self.lines.len() < LINES_NAMED || matters && !self.has_doubt() {
            let effect = if matters { Effect::Doubtful } else { Effect::Harmless };
            self.lines.push((line, Cause::UnreadLine(text.into()), effect));
        }
    }

    pub fn add_ending(&mut self, line: u32, text: &str) {
        self.ending = Some((line, text.into(), true));
    }

    /// A header or comment that is kept as it is, and named only if nothing else gives the result.
    pub fn add_hint_of_result(&mut self, line: u32, text: &str) {
        self.ending.get_or_insert_with(|| (line, text.into(), false));
    }

    pub fn has_ending(&self) -> bool {
        matches!(self.ending, Some((.., true)))
    }

    pub fn has_doubt(&self) -> bool {
        self.lines.iter().any(|&(.., effect)| effect == Effect::Doubtful)
    }

    pub fn report(self, lacks_result: bool, found: &mut Collector) {
        let ending =
            self.ending.filter(|&(.., is_ending)| is_ending || lacks_result).map(|(line, text, _)| {
                (
                    line,
                    Cause::UnreadEnding(text),
                    if lacks_result { Effect::Doubtful } else { Effect::Harmless },
                )
            });
        for (line, cause, effect) in self.lines.into_iter().chain(ending) {
            found.report(Some(line), cause, effect);
        }
    }
}
