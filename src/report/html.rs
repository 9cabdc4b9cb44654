//! [`layout`] for `explain`, which puts its pages together as strings. A `body`, `content` or cell is markup.

use maud::PreEscaped;

use super::layout;
use crate::system::language::Language;

pub fn escape(text: &str) -> String {
    layout::prose(text).into_string()
}

pub fn page(language: Language, title: &str, body: &str) -> String {
    layout::page(language, title, PreEscaped(body.into()))
}

pub fn card(title: &str, content: &str) -> String {
    layout::card(title, PreEscaped(content.into())).into_string()
}

pub fn facts(facts: &[(&str, String)]) -> String {
    layout::facts(facts).into_string()
}

pub fn table(class: &str, columns: &[&str], rows: &[Vec<String>]) -> String {
    layout::table(class, columns, rows.iter().map(|cells| cells.iter().map(PreEscaped).collect()))
        .into_string()
}
