//! The page of an analysis. Every board is drawn here; the script only chooses which one shows.

use super::text::{Step, score_text};
use super::{Analysis, Flaw, winning_chance};
use crate::report::board;
use crate::report::chart::{Axis, Plot};
use crate::report::html::{self, escape};
use crate::shogi::Color;

const CONTROLS: &str = "<div class=\"controls\">\
    <button id=\"first\" aria-label=\"First position\">|&lt;</button>\
    <button id=\"back\" aria-label=\"Previous move\">&lt;</button>\
    <button id=\"forward\" aria-label=\"Next move\">&gt;</button>\
    <button id=\"last\" aria-label=\"Last position\">&gt;|</button>\
    <button id=\"flaw\">Next mistake</button></div>";

impl Analysis {
    pub fn page(&self) -> String {
        let steps = self.steps(0, self.history.moves());
        let [black, white] = Color::ALL.map(|color| self.player(color));
        let viewer = format!(
            "<section class=\"card\"><p class=\"name\">{}</p><div id=\"diagram\">{}</div><p class=\"name\">{}</p>\
             {CONTROLS}<div id=\"remarks\" aria-live=\"polite\"></div></section>",
            escape(&white),
            board::position(self.history.start(), None),
            escape(&black)
        );
        let mut facts = self.facts();
        facts.extend(self.game.headers.iter().map(|(key, value)| (key.as_str(), value.clone())));
        let templates: String =
            (0..self.findings.len()).map(|ply| self.template(ply, steps[..ply].last())).collect();
        let body = format!(
            "{}<div class=\"game\">{viewer}<div class=\"columns\">{}{}{}</div></div>\n{templates}<script>\n{}</script>",
            board::definitions(),
            html::card("Black's chance of winning (%)", &self.graph()),
            html::card("Moves", &self.move_list(&steps)),
            html::facts(&facts),
            include_str!("viewer.js")
        );
        html::page(&format!("{black} vs {white}"), &body)
    }

    fn graph(&self) -> String {
        let point = |ply: usize| (ply as f64, 100.0 * winning_chance(self.findings[ply].score));
        let plies = self.game.moves.len();
        let plot = Plot { x: Axis::spanning([0.0, plies.max(1) as f64].into_iter()), y: Axis::PERCENT };
        let curve = || (0..=plies).map(point);
        let mut marks =
            plot.line([(0.0, 50.0)].into_iter().chain(curve()).chain([(plies as f64, 50.0)]), "area c0");
        marks += &plot.line(curve(), "line c0");
        marks += "<path id=\"cursor\" class=\"c5\" d=\"M0,0v1000\"/>";
        marks.extend(self.flaws().map(|(ply, flaw)| plot.dot(point(ply + 1), color_class(flaw))));
        let legend = Flaw::ALL.map(|flaw| {
            format!("<li class=\"{}\">{} {}</li>", color_class(flaw), flaw.name(), flaw.symbol())
        });
        format!("<ul class=\"legend dots\">{}</ul>{}", legend.concat(), plot.figure(&marks, "Plies"))
    }

    fn move_list(&self, steps: &[Step]) -> String {
        let button = |(ply, step): (usize, &Step)| {
            let flaw = self.findings[ply].flaw;
            let symbol =
                flaw.map(|flaw| format!(" <b class=\"{}\">{}</b>", color_class(flaw), flaw.symbol()));
            format!("<button><small>{}</small>{}{}</button>", ply + 1, step.text, symbol.unwrap_or_default())
        };
        format!(
            "<div id=\"moves\" lang=\"ja\">{}</div>",
            steps.iter().enumerate().map(button).collect::<String>()
        )
    }

    /// The board and the remarks after `ply` moves, of which `step` was the last.
    fn template(&self, ply: usize, step: Option<&Step>) -> String {
        let heading = step.map_or("Start".into(), |step| format!("{ply}. {}", step.text));
        let mut remarks = format!("<h2>{heading}<span>{}</span></h2>", score_text(self.findings[ply].score));
        if let Some(flaw) = step.and_then(|_| self.findings[ply - 1].flaw) {
            let button = |step: Step| {
                format!(
                    "<button>{}<template>{}</template></button>",
                    step.text,
                    board::position(&step.after, Some(step.mv))
                )
            };
            remarks += &format!(
                "<p class=\"better\"><b class=\"{}\">{}.</b> Better ({}): {}</p>",
                color_class(flaw),
                flaw.name(),
                score_text(self.findings[ply - 1].score),
                self.best_steps(ply - 1).into_iter().map(button).collect::<String>()
            );
        }
        if !self.findings[ply].best.is_empty() {
            remarks += &format!("<p class=\"faint\">Expected next: {}</p>", self.best_text(ply));
        }
        let comment = self.game.moves[..ply].last().map_or(&self.game.comment, |recorded| &recorded.comment);
        remarks.extend(comment.iter().map(|comment| format!("<blockquote>{}</blockquote>", escape(comment))));
        let diagram = board::position(&self.history.positions()[ply], step.map(|step| step.mv));
        format!("<template class=\"ply\">{diagram}<div>{remarks}</div></template>\n")
    }
}

fn color_class(flaw: Flaw) -> &'static str {
    ["c5", "c3", "c1", "c4"][flaw as usize]
}
