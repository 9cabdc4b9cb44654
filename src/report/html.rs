//! The frame of every page, and the parts that pages share.

use crate::analysis::Flaw;
use crate::system::language::Language;

/// `text` as it may stand in an element or a quoted attribute.
pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' | '<' | '>' | '"' | '\'' => escaped += &format!("&#{};", u32::from(character)),
            _ if character.is_control() && character != '\n' => escaped.push(' '),
            _ => escaped.push(character),
        }
    }
    escaped
}

/// `title` is text and `body` is markup. The page can load nothing from anywhere.
pub fn page(language: Language, title: &str, body: &str) -> String {
    format!(
        "<!DOCTYPE html>\n<html lang=\"{language}\"><head><meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" \
         content=\"default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n\
         <title>{title}</title>\n<style>\n{style}</style></head>\n\
         <body><header><p>Musubi {version}</p><h1>{title}</h1></header>\n<main>\n{body}</main></body></html>\n",
        language = language.code(),
        title = escape(title),
        style = include_str!("style.css"),
        version = env!("CARGO_PKG_VERSION"),
    )
}

/// Whether `text` was made by [`page`].
pub fn is_page(text: &str) -> bool {
    text.contains("<body><header><p>Musubi ")
}

/// A titled box round `content`, which is markup.
pub fn card(title: &str, content: &str) -> String {
    format!("<section class=\"card\"><h2>{}</h2>{content}</section>\n", escape(title))
}

/// Labelled lines of text; nothing if there are none.
pub fn facts(facts: &[(&str, String)]) -> String {
    let row = |(label, text): &(&str, String)| format!("<dt>{}</dt><dd>{}</dd>", escape(label), escape(text));
    let rows: String = facts.iter().map(row).collect();
    if rows.is_empty() { rows } else { format!("<dl class=\"card\">{rows}</dl>\n") }
}

/// `columns` are text, and the cells of `rows` are markup.
pub fn table(class: &str, columns: &[&str], rows: &[Vec<String>]) -> String {
    let header: String = columns.iter().map(|name| format!("<th>{}</th>", escape(name))).collect();
    let rows: String =
        rows.iter().map(|cells| format!("<tr><td>{}</td></tr>", cells.join("</td><td>"))).collect();
    format!("<div class=\"table {class}\"><table><tr>{header}</tr>{rows}</table></div>")
}

/// The class that gives a mark its colour.
pub fn flaw_class(flaw: Flaw) -> &'static str {
    ["c5", "c3", "c1", "c4"][flaw as usize]
}
