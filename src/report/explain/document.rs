//! Tables and galleries of patterns, as text or as a page.

use std::fmt;

use super::pattern::Described;
use crate::record::japanese;
use crate::report::board;
use crate::report::html::{self, escape};
use crate::shogi::Position;

pub struct Document {
    pub(super) title: String,
    pub(super) facts: Vec<(&'static str, String)>,
    /// The position that the patterns are in, if they are in one.
    pub(super) position: Option<Position>,
    pub(super) tables: Vec<Table>,
    pub(super) galleries: Vec<Gallery>,
}

pub(super) struct Table {
    pub title: &'static str,
    /// The first row names the columns. The first column is words, and the others are figures.
    pub rows: Vec<Vec<String>>,
}

pub(super) struct Gallery {
    pub title: String,
    pub exhibits: Vec<Exhibit>,
}

pub(super) struct Exhibit {
    pub pattern: Described,
    pub points: i32,
    pub remark: Option<String>,
}

impl Exhibit {
    fn caption(&self) -> String {
        self.pattern.text() + &self.remark.as_ref().map(|remark| format!(" ({remark})")).unwrap_or_default()
    }
}

impl Document {
    pub fn page(&self) -> String {
        let mut columns = String::new();
        columns.extend(
            self.position.as_ref().map(|position| html::card("Position", &board::position(position, None))),
        );
        columns.extend(self.tables.iter().map(|table| html::card(table.title, &table.markup())));
        let mut galleries = String::new();
        for gallery in &self.galleries {
            let figures: String = gallery.exhibits.iter().map(|exhibit| self.figure(exhibit)).collect();
            galleries += &html::card(&gallery.title, &format!("<div class=\"gallery\">{figures}</div>"));
        }
        let (definitions, facts) = (board::definitions(), html::facts(&self.facts));
        html::page(
            &self.title,
            &format!("{definitions}{facts}<div class=\"columns\">{columns}</div>{galleries}"),
        )
    }

    fn figure(&self, exhibit: &Exhibit) -> String {
        format!(
            "<figure>{}<figcaption><b class=\"{}\">{:+}</b> {}</figcaption></figure>\n",
            board::pattern(&exhibit.pattern.0, self.position.as_ref()),
            if exhibit.points < 0 { "c1" } else { "c0" },
            exhibit.points,
            escape(&exhibit.caption())
        )
    }
}

impl Table {
    fn markup(&self) -> String {
        let row = |(number, cells): (usize, &Vec<String>)| {
            let tag = if number == 0 { "th" } else { "td" };
            let cells: String = cells.iter().map(|cell| format!("<{tag}>{}</{tag}>", escape(cell))).collect();
            format!("<tr>{cells}</tr>")
        };
        format!(
            "<div class=\"table\"><table>{}</table></div>",
            self.rows.iter().enumerate().map(row).collect::<String>()
        )
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "\n{}", self.title)?;
        let width =
            |column: usize| self.rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
        for row in &self.rows {
            write!(f, "  {:<1$}", row[0], width(0))?;
            (1..row.len()).try_for_each(|column| write!(f, "  {:>1$}", row[column], width(column)))?;
            writeln!(f)?;
        }
        Ok(())
    }
}

impl fmt::Display for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.title)?;
        self.facts.iter().try_for_each(|(label, text)| writeln!(f, "{label}: {text}"))?;
        self.position.iter().try_for_each(|position| write!(f, "\n{}", japanese::diagram(position)))?;
        self.tables.iter().try_for_each(|table| table.fmt(f))?;
        for gallery in &self.galleries {
            writeln!(f, "\n{}", gallery.title)?;
            gallery
                .exhibits
                .iter()
                .try_for_each(|exhibit| writeln!(f, "{:>+7}  {}", exhibit.points, exhibit.caption()))?;
        }
        Ok(())
    }
}
