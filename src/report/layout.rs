//! The frame of every page, and the parts that pages share. Text is escaped unless it is [`Markup`].

use maud::{DOCTYPE, Markup, PreEscaped, Render, html};

use crate::analysis::Flaw;
use crate::system::language::Language;

const MARKS: [char; 2] = ['▲', '△'];

/// Text in which ▲ and △ keep their colours on a dark page.
pub fn prose(text: impl AsRef<str>) -> Markup {
    let visible = |letter: char| if letter.is_control() && letter != '\n' { ' ' } else { letter };
    let text: String = text.as_ref().chars().map(visible).collect();
    html! {
        @for part in text.split_inclusive(MARKS) {
            @let words = part.trim_end_matches(MARKS);
            (words)
            @if words != part { i.side { (part[words.len()..]) } }
        }
    }
}

/// The page can load nothing from anywhere.
pub fn page(language: Language, title: &str, body: Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang=(language.code()) {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy"
                    content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";
                title { (title.replace(char::is_control, " ")) }
                style { (PreEscaped(super::STYLE)) }
            }
            body {
                header { p { "Musubi " (env!("CARGO_PKG_VERSION")) } h1 { (prose(title)) } }
                main { (body) }
            }
        }
    };
    page.into_string() + "\n"
}

/// Whether `text` was made by [`page`].
pub fn is_page(text: &str) -> bool {
    text.contains("<body><header><p>Musubi ")
}

/// Some of [`super::scripts`], as one.
pub fn script(parts: &[&'static str]) -> Markup {
    html! { script { @for part in parts { (PreEscaped(part)) } } }
}

pub fn card(title: &str, content: Markup) -> Markup {
    html! { section.card { h2 { (prose(title)) } (content) } }
}

/// Labelled lines of text; nothing if there are none.
pub fn facts(facts: &[(&str, String)]) -> Markup {
    html! {
        @if !facts.is_empty() {
            dl.card { @for (label, text) in facts { dt { (prose(label)) } dd { (prose(text)) } } }
        }
    }
}

pub fn table(class: &str, columns: &[&str], rows: impl IntoIterator<Item = Vec<impl Render>>) -> Markup {
    html! {
        div class={ "table " (class) } {
            table {
                @if !columns.is_empty() { tr { @for name in columns { th { (prose(name)) } } } }
                @for cells in rows { tr { @for cell in cells { td { (cell) } } } }
            }
        }
    }
}

/// The class that gives a mark its colour.
pub fn flaw_class(flaw: Flaw) -> &'static str {
    ["c5", "c3", "c1", "c4"][flaw as usize]
}
