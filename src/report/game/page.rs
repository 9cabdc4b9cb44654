//! The page of an analysis: a viewer, with remarks on each position.

use maud::{Markup, html};

use super::GameReport;
use super::viewer::Remarks;
use crate::analysis::Slip;
use crate::report::board::line_buttons;
use crate::report::layout::{self, prose};
use crate::report::scripts;
use crate::report::words::Step;

const MOST_KEY_MOMENTS: usize = 3;

impl GameReport<'_> {
    /// `index` is the address of the review that it belongs to.
    pub fn page(&self, index: Option<&str>) -> String {
        let body = html! {
            @if let Some(index) = index { a.up href=(index) { "← " (self.language.pick("All games", "対局の一覧")) } }
            (self.body(html! {}))
            (layout::script(&[scripts::BOARD, scripts::VIEWER]))
        };
        layout::page(self.language, &self.viewer().title(), body)
    }

    /// Without its scripts. `cards` go under the graphs.
    pub fn body(&self, cards: Markup) -> Markup {
        let remarks: Vec<Remarks> =
            (0..self.analysis.findings.len()).map(|ply| self.remarks_on(ply)).collect();
        self.viewer().body(&remarks, html! { (self.graphs()) (cards) }, self.facts())
    }

    /// After `ply` moves.
    fn remarks_on(&self, ply: usize) -> Remarks {
        let (analysis, language) = (self.analysis, self.language);
        let slip = ply.checked_sub(1).and_then(|last| analysis.slip(last));
        let text = html! {
            @if let Some(slip) = &slip { (self.verdict(slip)) }
            @if ply == 0 || ply == analysis.game.moves.len() { (self.summary()) }
            @if slip.is_none() && ply > 0 && !analysis.findings[ply].best.is_empty() {
                (line("expected", language.pick("Best play", "読み筋"), ply, &self.best_steps(ply)))
            }
            @if let Some(&Some(time)) = analysis.times[..ply].last() {
                p.faint { (language.pick("Time: ", "消費時間：")) (self.voice().time(time)) }
            }
        };
        Remarks { flaw: slip.map(|slip| slip.mark.flaw), score: self.score(ply), text }
    }

    fn verdict(&self, slip: &Slip) -> Markup {
        let (language, ply) = (self.language, slip.ply);
        html! {
            p.verdict { (prose(self.voice().verdict(slip))) }
            (line("better", language.pick("Better", "最善"), ply, &self.best_steps(ply)))
            (line("punished", language.pick("Played", "この手"), ply, &self.steps(ply, &slip.punished_line())))
        }
    }

    /// How the game ended and why, and the moves with the most to teach.
    fn summary(&self) -> Markup {
        let (language, voice) = (self.language, self.voice());
        let mut slips: Vec<Slip> = self.analysis.slips().collect();
        slips.retain(|slip| self.side.is_none_or(|side| side == slip.mover()));
        slips.sort_by(|a, b| b.weight().total_cmp(&a.weight()));
        html! {
            p {
                (self.viewer().result()) (language.pick(". ", "。"))
                @if let Some((text, number)) = self.defeat() { a href={ "#" (number) } { (prose(text)) } }
            }
            @if !slips.is_empty() {
                p.moments {
                    span.faint { (language.pick("Look first at:", "まず見たい手：")) }
                    @for slip in slips.iter().take(MOST_KEY_MOMENTS) {
                        " " a href={ "#" (slip.ply + 1) } {
                            (slip.ply + 1) ". " (prose(voice.mv(slip, slip.played))) (slip.mark.flaw.symbol())
                        }
                    }
                }
            }
        }
    }
}

/// It starts after `ply` moves of the game.
fn line(class: &str, label: &str, ply: usize, steps: &[Step]) -> Markup {
    html! { p class={ "line " (class) } data-ply=(ply) { span { (label) } (line_buttons(steps)) } }
}
