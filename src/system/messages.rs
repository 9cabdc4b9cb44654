//! Help and error messages in Japanese. The code words them in English, and `messages-ja.tsv` has each one's translation.
//!
//! In its first column `{#}` stands for a number, `{=}` for any text that stays as it is, such as a file's name, and
//! `{}` for text that is translated in its turn. The second column has them as `{0}`, `{1}` and so on.

use std::cmp::Reverse;
use std::sync::LazyLock;

use super::language::Language;

const CATALOGUE: &str = include_str!("messages-ja.tsv");
/// Longer text is none of ours, and matching it could take long.
const LONGEST_MESSAGE: usize = 1000;
const DEEPEST_NESTING: u32 = 10;

#[derive(Clone, Copy, PartialEq)]
enum Hole {
    Number,
    Verbatim,
    Message,
}

struct Entry {
    start: &'static str,
    /// Each with the words after it.
    holes: Vec<(Hole, &'static str)>,
    japanese: &'static str,
}

/// Those with the most words of their own come first.
static ENTRIES: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    let mut entries: Vec<Entry> =
        CATALOGUE.lines().filter_map(|line| line.split_once('\t')).map(Entry::new).collect();
    entries.sort_by_key(|entry| {
        Reverse(entry.start.len() + entry.holes.iter().map(|hole| hole.1.len()).sum::<usize>())
    });
    entries
});

impl Entry {
    fn new((english, japanese): (&'static str, &'static str)) -> Entry {
        let mut parts = english.split('{');
        let start = parts.next().unwrap_or_default();
        let hole = |part: &'static str| match part.split_once('}') {
            Some(("#", words)) => (Hole::Number, words),
            Some(("=", words)) => (Hole::Verbatim, words),
            other => (Hole::Message, other.map_or(part, |(_, words)| words)),
        };
        Entry { start, holes: parts.map(hole).collect(), japanese }
    }

    fn translate(&self, text: &str, depth: u32) -> Option<String> {
        let fillings = fill(&self.holes, text.strip_prefix(self.start)?)?;
        let mut parts = self.japanese.split('{');
        let mut japanese = parts.next()?.to_owned();
        for part in parts {
            let (number, words) = part.split_once('}')?;
            let number: usize = number.parse().ok()?;
            let (filling, is_message) = (*fillings.get(number)?, self.holes[number].0 == Hole::Message);
            japanese += &if is_message { translate(filling, depth + 1) } else { filling.into() };
            japanese += words;
        }
        Some(japanese)
    }
}

/// What stands in each of `holes`, if they and their words make up all of `text`. Each takes as little as it can.
fn fill<'a>(holes: &[(Hole, &str)], text: &'a str) -> Option<Vec<&'a str>> {
    let Some((&(hole, words), later)) = holes.split_first() else { return text.is_empty().then(Vec::new) };
    let may_hold = |letter: char| hole != Hole::Number || letter.is_ascii_digit() || "+-.".contains(letter);
    let longest = text.find(|letter| !may_hold(letter)).unwrap_or(text.len());
    let ends = (usize::from(hole == Hole::Number)..=longest).filter(|&end| text.is_char_boundary(end));
    ends.into_iter().find_map(|end| {
        let mut fillings = fill(later, text[end..].strip_prefix(words)?)?;
        fillings.insert(0, &text[..end]);
        Some(fillings)
    })
}

fn translate(line: &str, depth: u32) -> String {
    let is_worth_trying = depth < DEEPEST_NESTING && line.len() <= LONGEST_MESSAGE;
    let entries = if is_worth_trying { &ENTRIES[..] } else { &[] };
    entries.iter().find_map(|entry| entry.translate(line, depth)).unwrap_or_else(|| line.into())
}

impl Language {
    /// Line by line. What the catalogue lacks stays English.
    pub fn message(self, english: &str) -> String {
        let line = |line: &str| {
            let words = line.trim_start();
            line[..line.len() - words.len()].to_owned() + &translate(words, 0)
        };
        match self {
            Language::English => english.into(),
            Language::Japanese => english.split('\n').map(line).collect::<Vec<_>>().join("\n"),
        }
    }

    /// With all its causes.
    pub fn error(self, error: &anyhow::Error) -> String {
        error.chain().map(|cause| self.message(&cause.to_string())).collect::<Vec<_>>().join(": ")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_translation_has_all_that_its_message_is_filled_with() {
        assert_eq!(
            ENTRIES.len(),
            CATALOGUE.lines().filter(|line| !line.is_empty() && !line.starts_with('#')).count()
        );
        for entry in ENTRIES.iter() {
            let holes =
                (0..entry.holes.len()).filter(|number| entry.japanese.contains(&format!("{{{number}}}")));
            assert_eq!(holes.count(), entry.holes.len(), "{}", entry.japanese);
            assert_eq!(entry.japanese.matches('{').count(), entry.holes.len(), "{}", entry.japanese);
        }
    }

    #[test]
    fn a_name_stays_as_it_is_even_if_it_reads_like_a_message() {
        let message = Language::Japanese.message("cannot read not a game record");
        assert!(message.contains("not a game record") && !message.contains("cannot"), "{message}");
        assert_eq!(Language::Japanese.message("  no such words {0}"), "  no such words {0}");
    }
}
