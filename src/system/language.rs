//! The languages that pages and the terminal game speak.

use std::str::FromStr;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    English,
    Japanese,
}

impl Language {
    /// Japanese in a Japanese locale, and English in any other. `LANGUAGE` overrules the locale on every system.
    pub fn of_system() -> Language {
        let chosen = std::env::var("LANGUAGE").ok().filter(|languages| !languages.is_empty());
        let locale = chosen.or_else(sys_locale::get_locale).unwrap_or_default();
        locale.split(':').next().and_then(|first| first.parse().ok()).unwrap_or(Language::English)
    }

    pub fn pick<T>(self, english: T, japanese: T) -> T {
        match self {
            Language::English => english,
            Language::Japanese => japanese,
        }
    }

    pub fn code(self) -> &'static str {
        self.pick("en", "ja")
    }
}

impl FromStr for Language {
    type Err = &'static str;

    /// Any region or encoding may follow, as in `ja_JP.UTF-8`.
    fn from_str(text: &str) -> Result<Language, &'static str> {
        match text.to_ascii_lowercase().split(['_', '-', '.']).next() {
            Some("en" | "english") => Ok(Language::English),
            Some("ja" | "japanese") => Ok(Language::Japanese),
            _ => Err("expected en or ja"),
        }
    }
}

/// Formats the English or the Japanese text, of which each names its arguments itself.
macro_rules! say {
    ($language:expr, $english:literal, $japanese:literal $(, $name:ident = $value:expr)* $(,)?) => {
        match $language {
            $crate::system::language::Language::English => format!($english $(, $name = $value)*),
            $crate::system::language::Language::Japanese => format!($japanese $(, $name = $value)*),
        }
    };
}

pub(crate) use say;
