//! The flag shared by the subcommands that speak to players.

use crate::system::language::Language;

#[derive(clap::Args, Clone, Copy)]
pub struct Lang {
    /// en or ja [default: by the locale]
    #[arg(long, value_name = "LANGUAGE")]
    lang: Option<Language>,
}

impl Lang {
    pub fn language(self) -> Language {
        self.lang.unwrap_or_else(Language::of_system)
    }
}
