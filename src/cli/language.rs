//! The language of this run. It is known before the command line is parsed, since help and errors need it.

use std::ffi::OsString;
use std::sync::OnceLock;

use crate::system::language::Language;

static CHOSEN: OnceLock<Language> = OnceLock::new();

/// By any `--lang` among the words of the command line.
pub fn choose(words: &[OsString]) {
    let words: Vec<&str> = words.iter().map(|word| word.to_str().unwrap_or_default()).collect();
    let value = |(index, word): (usize, &&str)| match *word {
        "--lang" => words.get(index + 1)?.parse().ok(),
        word => word.strip_prefix("--lang=")?.parse().ok(),
    };
    if let Some(language) =
        words.iter().take_while(|&&word| word != "--").enumerate().filter_map(value).last()
    {
        let _ = CHOSEN.set(language);
    }
}

pub fn current() -> Language {
    *CHOSEN.get_or_init(Language::of_system)
}
