//! The languages that pages and the terminal game speak.

use std::str::FromStr;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    English,
    Japanese,
}

impl Language {
    /// Japanese in a Japanese locale, and English in any other.
    pub fn of_system() -> Language {
        sys_locale::get_locale().and_then(|locale| locale.parse().ok()).unwrap_or(Language::English)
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
