//! Tables and galleries of patterns, as text or as a page.

use std::fmt;

use maud::{Markup, PreEscaped, html};

use super::pattern::Described;
use crate::analysis::Worth;
use crate::eval::Place;
use crate::record::japanese;
use crate::report::board;
use crate::report::layout::{self, prose};
use crate::shogi::{Move, Position, Square};
use crate::system::language::Language;
use crate::system::text::{one_line, padded, width};

pub struct Document {
    pub(super) language: Language,
    pub(super) title: String,
    pub(super) facts: Vec<(&'static str, String)>,
    /// The position that the patterns are in, if they are in one.
    pub(super) scene: Option<Scene>,
    pub(super) tables: Vec<Table>,
    pub(super) galleries: Vec<Gallery>,
}

pub(super) struct Scene {
    pub position: Position,
    pub worths: Vec<Worth>,
    pub last: Option<Move>,
}

pub(super) struct Table {
    pub title: String,
    /// The first row names the columns. The first column is words, and the others are figures.
    pub rows: Vec<Vec<String>>,
    /// Sentences that go before the rows.
    pub notes: Vec<String>,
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
    fn caption(&self, language: Language) -> String {
        self.pattern.text(language)
            + &self.remark.as_ref().map(|remark| format!(" ({remark})")).unwrap_or_default()
    }
}

impl Document {
    pub fn page(&self) -> String {
        let body = html! {
            (board::shapes(self.language))
            (layout::facts(&self.facts))
            div.columns {
                @if let Some(scene) = &self.scene { (self.board(scene)) }
                @for table in self.tables() { (layout::card(&table.title, table.markup())) }
            }
            @for gallery in &self.galleries {
                (layout::card(&gallery.title, html! {
                    div.gallery { @for exhibit in &gallery.exhibits { (self.figure(exhibit)) } }
                }))
            }
        };
        layout::page(self.language, &self.title, body)
    }

    fn board(&self, Scene { position, worths, last }: &Scene) -> Markup {
        let board = PreEscaped(board::heat_map(position, worths, *last));
        if worths.is_empty() {
            return layout::card(self.language.pick("The position", "局面"), board);
        }
        let key = self.language.pick(
            "What the score would lose without each piece. Red is more than usual for its kind, and blue less.",
            "その駒がないと評価値がどれだけ下がるかを示します。赤は標準の駒の価値より高く、青は低い駒です。",
        );
        layout::card(self.worth_title(), html! { (board) p.faint { (key) } })
    }

    fn tables(&self) -> impl Iterator<Item = &Table> {
        self.tables.iter().filter(|table| table.rows.len() > 1 || !table.notes.is_empty())
    }

    fn worth_title(&self) -> &'static str {
        self.language.pick("Each piece's worth", "駒の働き")
    }

    fn figure(&self, exhibit: &Exhibit) -> Markup {
        html! {
            figure {
                (PreEscaped(board::pattern(&exhibit.pattern.0, self.scene.as_ref().map(|scene| &scene.position))))
                figcaption {
                    b class=(if exhibit.points < 0 { "c1" } else { "c0" }) { (format!("{:+}", exhibit.points)) }
                    " " (prose(exhibit.caption(self.language)))
                }
            }
        }
    }
}

impl Table {
    pub fn new(title: &str, columns: &[&str], rows: impl Iterator<Item = Vec<String>>) -> Table {
        let header = columns.iter().map(|&name| name.to_owned()).collect();
        Table { title: title.into(), rows: [header].into_iter().chain(rows).collect(), notes: Vec::new() }
    }

    fn markup(&self) -> Markup {
        let columns: Vec<&str> = self.rows[0].iter().map(String::as_str).collect();
        let rows = self.rows[1..].iter().map(|row| row.iter().map(prose).collect::<Vec<_>>());
        html! {
            @for note in &self.notes { p { (prose(note)) } }
            @if self.rows.len() > 1 { (layout::table("", &columns, rows)) }
        }
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "\n{}", self.title)?;
        self.notes.iter().try_for_each(|note| writeln!(f, "  {note}"))?;
        let widest = |column: usize| self.rows.iter().map(|row| width(&row[column])).max().unwrap_or(0);
        for row in self.rows.iter().filter(|_| self.rows.len() > 1) {
            write!(f, "  {}", padded(&row[0], widest(0)))?;
            for (column, cell) in row.iter().enumerate().skip(1) {
                write!(f, "  {}{cell}", " ".repeat(widest(column) - width(cell)))?;
            }
            writeln!(f)?;
        }
        Ok(())
    }
}

impl Scene {
    /// The worths of the pieces on the board, laid out like it.
    fn grid(&self, title: &str, language: Language) -> Table {
        let cell = |square: Square| {
            let worth = self.worths.iter().find(|worth| worth.node.place() == Place::Board(square));
            worth.map_or(".".into(), |worth| worth.points.to_string())
        };
        let row = |rank: u8| {
            let squares = || (0..9).rev().filter_map(move |file| Square::new(file, rank));
            let label = squares().take(1).map(|square| language.square(square).chars().skip(1).collect());
            label.chain(squares().map(cell)).collect()
        };
        Table::new(title, &["", "9", "8", "7", "6", "5", "4", "3", "2", "1"], (0..9).map(row))
    }
}

impl fmt::Display for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", one_line(&self.title))?;
        self.facts.iter().try_for_each(|(label, text)| writeln!(f, "{label}: {}", one_line(text)))?;
        if let Some(scene) = &self.scene {
            write!(f, "\n{}", japanese::diagram(&scene.position))?;
            if !scene.worths.is_empty() {
                scene.grid(self.worth_title(), self.language).fmt(f)?;
            }
        }
        self.tables().try_for_each(|table| table.fmt(f))?;
        for gallery in &self.galleries {
            writeln!(f, "\n{}", gallery.title)?;
            gallery.exhibits.iter().try_for_each(|exhibit| {
                writeln!(f, "{:>+7}  {}", exhibit.points, exhibit.caption(self.language))
            })?;
        }
        Ok(())
    }
}
