//! The page of an analysis. Each ply is a template, of which the script shows one.

use maud::{Markup, html};

use super::{GameReport, headers};
use crate::analysis::Slip;
use crate::report::board::{self, line_buttons};
use crate::report::layout::{self, flaw_class, prose};
use crate::report::words::Step;
use crate::shogi::Color;
use crate::system::language::say;

const MOST_KEY_MOMENTS: usize = 3;

/// As in an SFEN.
fn letter(color: Color) -> &'static str {
    ["b", "w"][color]
}

impl GameReport<'_> {
    /// `index` is the address of the review that it belongs to.
    pub fn page(&self, index: Option<&str>) -> String {
        let (steps, language) = (self.steps(0, self.analysis.history.moves()), self.language);
        let [black, white] = Color::ALL.map(|color| self.player(color));
        let mut facts = self.facts();
        facts.extend(self.analysis.game.headers.iter().map(|header| headers::labelled(language, header)));
        let body = html! {
            @if let Some(index) = index { a.up href=(index) { "← " (language.pick("All games", "対局の一覧")) } }
            (board::shapes(language))
            div.game {
                section.card id="stage" {
                    div id="viewer" {
                        p.name { (prose(&white)) }
                        div id="diagram" data-bottom=(letter(self.side.unwrap_or(Color::Black))) {}
                        p.name { (prose(&black)) }
                    }
                    (self.controls())
                }
                div.stack {
                    section.card id="remarks" aria-live="polite" {}
                    (self.graphs())
                    (layout::card(language.pick("Moves", "棋譜"), self.move_list(&steps)))
                    (layout::facts(&facts))
                    p.faint { (language.pick(
                        "← → Home End step through the game or a line. n and p go to the next and previous mistake, \
                         b shows the better line and r the refutation, Esc returns to the game, and f flips the board.",
                        "← → Home End で棋譜や手順を進めます。n は次のミス、p は前のミス、b は最善の手順、r はこの手の後の手順、\
                         Esc は本譜に戻る、f は盤の反転です。",
                    )) }
                }
            }
            @for ply in 0..=steps.len() { (self.template(ply, steps[..ply].last())) }
            (layout::script(include_str!("viewer.js")))
        };
        layout::page(language, &say!(language, "{black} vs {white}", "{black} 対 {white}"), body)
    }

    fn controls(&self) -> Markup {
        let language = self.language;
        let buttons = [
            ("first", "|<", language.pick("First position", "最初へ")),
            ("back", "<", language.pick("Previous move", "一手戻る")),
            ("forward", ">", language.pick("Next move", "一手進む")),
            ("last", ">|", language.pick("Last position", "最後へ")),
            ("flip", "⇅", language.pick("Flip the board", "盤を反転")),
        ];
        html! {
            div.controls { @for (id, sign, label) in buttons { button id=(id) aria-label=(label) title=(label) { (sign) } } }
            div.controls {
                button id="earlier-flaw" { (language.pick("Previous mistake", "前のミス")) }
                button id="flaw" { (language.pick("Next mistake", "次のミス")) }
                select id="whose" aria-label=(language.pick("Whose mistakes", "どちらのミス")) {
                    option value="bw" { (language.pick("Both", "両者")) }
                    @for color in Color::ALL {
                        option value=(letter(color)) selected[self.side == Some(color)] { (self.voice().side(color)) }
                    }
                }
            }
        }
    }

    fn move_list(&self, steps: &[Step]) -> Markup {
        html! {
            div id="moves" {
                @for (ply, step) in steps.iter().enumerate() {
                    button data-side=(letter(self.analysis.game.mover(ply))) {
                        small { (ply + 1) }
                        (prose(&step.text))
                        @if let Some(flaw) = self.analysis.flaw(ply) { " " b class=(flaw_class(flaw)) { (flaw.symbol()) } }
                    }
                }
            }
        }
    }

    /// The position and the remarks after `ply` moves, of which `step` was the last.
    fn template(&self, ply: usize, step: Option<&Step>) -> Markup {
        let (analysis, language) = (self.analysis, self.language);
        let slip = ply.checked_sub(1).and_then(|last| analysis.slip(last));
        let comment =
            analysis.game.moves[..ply].last().map_or(&analysis.game.comment, |recorded| &recorded.comment);
        html! {
            template.ply data-sfen=(analysis.history.positions()[ply]) data-move=[step.map(|step| step.mv)] {
                h2 {
                    span {
                        @match step {
                            Some(step) => { (ply) ". " (prose(&step.text)) }
                            None => { (language.pick("Start", "開始局面")) }
                        }
                        @if let Some(slip) = &slip { " " b class=(flaw_class(slip.mark.flaw)) { (language.flaw(slip.mark.flaw)) } }
                    }
                    span.score { (self.score(ply)) }
                }
                @if let Some(slip) = &slip { (self.verdict(slip)) }
                @if ply == 0 || ply == analysis.game.moves.len() { (self.summary()) }
                @if slip.is_none() && ply > 0 && !analysis.findings[ply].best.is_empty() {
                    (line("expected", language.pick("Best play", "読み筋"), ply, &self.best_steps(ply)))
                }
                @if let Some(&Some(time)) = analysis.times[..ply].last() {
                    p.faint { (language.pick("Time: ", "消費時間：")) (self.voice().time(time)) }
                }
                @if let Some(comment) = comment { blockquote { (prose(&**comment)) } }
            }
        }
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
                (self.result()) (language.pick(". ", "。"))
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
