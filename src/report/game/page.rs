//! The page of an analysis. Each ply is a template, of which the script shows one.

use super::GameReport;
use crate::analysis::Flaw;
use crate::report::board::{self, line_buttons};
use crate::report::chart::{Axis, Plot};
use crate::report::html::{self, escape, flaw_class};
use crate::report::words::{Step, mark, spelled};
use crate::shogi::Color;
use crate::system::language::say;

/// As in an SFEN.
fn letter(color: Color) -> &'static str {
    ["b", "w"][color]
}

impl GameReport<'_> {
    /// `top` is markup to put above it.
    pub fn page(&self, top: &str) -> String {
        let (steps, language) = (self.steps(0, self.analysis.history.moves()), self.language);
        let [black, white] = Color::ALL.map(|color| self.player(color));
        let viewer = format!(
            "<section class=\"card\"><div id=\"viewer\"><p class=\"name\">{}</p><div id=\"diagram\" data-bottom=\"{}\"></div>\
             <p class=\"name\">{}</p></div>{}<div id=\"remarks\" aria-live=\"polite\"></div></section>",
            escape(&white),
            letter(self.side.unwrap_or(Color::Black)),
            escape(&black),
            self.controls(),
        );
        let mut facts = self.facts();
        facts.extend(self.analysis.game.headers.iter().map(|(key, value)| (key.as_str(), value.clone())));
        let templates: String =
            (0..=steps.len()).map(|ply| self.template(ply, steps[..ply].last())).collect();
        let side = language.side(self.side.unwrap_or(Color::Black));
        let body = format!(
            "{top}{}<div class=\"game\">{viewer}<div class=\"columns\">{}{}{}</div></div>\n{templates}{}",
            board::definitions(language),
            html::card(&say!(language, "{side}'s chance of winning (%)", "{side}の勝率（%）"), &self.graph()),
            html::card(language.pick("Moves", "棋譜"), &self.move_list(&steps)),
            html::facts(&facts),
            board::script(include_str!("viewer.js"))
        );
        html::page(language, &say!(language, "{black} vs {white}", "{black} 対 {white}"), &body)
    }

    fn controls(&self) -> String {
        let language = self.language;
        let steps = [
            ("first", "|&lt;", language.pick("First position", "最初へ")),
            ("back", "&lt;", language.pick("Previous move", "一手戻る")),
            ("forward", "&gt;", language.pick("Next move", "一手進む")),
            ("last", "&gt;|", language.pick("Last position", "最後へ")),
        ]
        .map(|(id, sign, label)| format!("<button id=\"{id}\" aria-label=\"{label}\">{sign}</button>"));
        let sides = Color::ALL.map(|color| {
            let selected = if self.side == Some(color) { " selected" } else { "" };
            format!(
                "<option value=\"{}\"{selected}>{}{}</option>",
                letter(color),
                mark(color),
                language.side(color)
            )
        });
        format!(
            "<div class=\"controls\">{}<button id=\"flip\">{}</button></div><div class=\"controls\"><button id=\"flaw\">{}</button>\
             <select id=\"whose\" aria-label=\"{}\"><option value=\"bw\">{}</option>{}</select></div>",
            steps.concat(),
            language.pick("Flip", "反転"),
            language.pick("Next mistake", "次の悪手"),
            language.pick("Whose mistakes", "どちらの悪手"),
            language.pick("Both sides", "両者"),
            sides.concat()
        )
    }

    fn graph(&self) -> String {
        let side = self.side.unwrap_or(Color::Black);
        let point = |ply: usize| (ply as f64, 100.0 * self.analysis.findings[ply].chance_for(side));
        let plies = self.analysis.game.moves.len();
        let plot = Plot { x: Axis::spanning([0.0, plies.max(1) as f64].into_iter()), y: Axis::PERCENT };
        let curve = || (0..=plies).map(point);
        let mut marks =
            plot.line([(0.0, 50.0)].into_iter().chain(curve()).chain([(plies as f64, 50.0)]), "area c0");
        marks += &plot.line(curve(), "line c0");
        marks += "<path id=\"cursor\" class=\"c5\" d=\"M0,0v1000\"/>";
        marks.extend(self.analysis.flaws().map(|(ply, flaw)| plot.dot(point(ply + 1), flaw_class(flaw))));
        let legend = Flaw::ALL.map(|flaw| {
            format!("<li class=\"{}\">{} {}</li>", flaw_class(flaw), self.language.flaw(flaw), flaw.symbol())
        });
        format!(
            "<ul class=\"legend dots\">{}</ul>{}",
            legend.concat(),
            plot.figure(&marks, self.language.pick("Plies", "手数"))
        )
    }

    fn move_list(&self, steps: &[Step]) -> String {
        let button = |(ply, step): (usize, &Step)| {
            let flaw = self.analysis.findings[ply].flaw;
            let symbol = flaw.map(|flaw| format!(" <b class=\"{}\">{}</b>", flaw_class(flaw), flaw.symbol()));
            let side = letter(self.analysis.game.mover(ply));
            format!(
                "<button data-side=\"{side}\"><small>{}</small>{}{}</button>",
                ply + 1,
                step.text,
                symbol.unwrap_or_default()
            )
        };
        format!("<div id=\"moves\">{}</div>", steps.iter().enumerate().map(button).collect::<String>())
    }

    /// The position and the remarks after `ply` moves, of which `step` was the last.
    fn template(&self, ply: usize, step: Option<&Step>) -> String {
        let (analysis, language) = (self.analysis, self.language);
        let heading = step
            .map_or(language.pick("Start", "開始局面").into(), |step| format!("{ply}. {}", step.text));
        let mut remarks =
            format!("<h2>{heading}<span>{}</span></h2>", language.score(analysis.findings[ply].score));
        let mut data = format!("data-sfen=\"{}\"", analysis.history.positions()[ply]);
        data.extend(step.map(|step| format!(" data-move=\"{}\"", step.mv)));
        if let Some(flaw) = step.and_then(|_| analysis.findings[ply - 1].flaw) {
            data += &format!(" data-better=\"{}\"", analysis.findings[ply - 1].best[0]);
            remarks += &self.verdict(ply - 1, flaw);
        } else if !analysis.findings[ply].best.is_empty() {
            let label = language.pick("Expected next", "読み筋");
            remarks += &format!("<p class=\"faint\">{label}: {}</p>", spelled(&self.best_steps(ply)));
        }
        let comment =
            analysis.game.moves[..ply].last().map_or(&analysis.game.comment, |recorded| &recorded.comment);
        remarks.extend(comment.iter().map(|comment| format!("<blockquote>{}</blockquote>", escape(comment))));
        format!("<template class=\"ply\" {data}>{remarks}</template>\n")
    }

    fn verdict(&self, ply: usize, flaw: Flaw) -> String {
        let (finding, language) = (&self.analysis.findings[ply], self.language);
        let mut verdict = format!(
            "<p><b class=\"{}\">{}</b> {}</p><p class=\"better\">{} ({}): {}</p>",
            flaw_class(flaw),
            language.flaw(flaw),
            self.explanation(ply),
            language.pick("Better", "最善"),
            language.score(finding.score),
            line_buttons(&self.best_steps(ply))
        );
        if !finding.refutation.is_empty() {
            let (label, line) =
                (language.pick("What it allows", "この手の後"), self.steps(ply + 1, &finding.refutation));
            verdict += &format!("<p class=\"punished\">{label}: {}</p>", line_buttons(&line));
        }
        verdict
    }
}
