//! The board and the moves of a game, which `viewer.js` steps through. It needs no analysis.

use maud::{Markup, html};

use super::headers;
use crate::analysis::Flaw;
use crate::record::{Game, Outcome};
use crate::report::board;
use crate::report::layout::{self, flaw_class, prose};
use crate::report::verdicts::Voice;
use crate::report::words::{Step, mark};
use crate::shogi::Color;
use crate::system::language::{Language, say};
use crate::system::text::one_line;

pub struct Viewer<'a> {
    pub game: &'a Game,
    pub language: Language,
    /// Whose game it is: that side is at the bottom, and "next mistake" finds its own.
    pub side: Option<Color>,
}

/// What an analysis adds to a position.
#[derive(Default)]
pub(super) struct Remarks {
    /// Of the move that led to it.
    pub flaw: Option<Flaw>,
    pub score: String,
    pub text: Markup,
}

/// As in an SFEN.
fn letter(color: Color) -> &'static str {
    ["b", "w"][color]
}

impl Viewer<'_> {
    fn voice(&self) -> Voice {
        Voice::new(self.language, &self.game.start)
    }

    pub(super) fn player(&self, color: Color) -> String {
        let name = self.game.players[color].name.as_deref().unwrap_or(self.voice().side(color));
        format!("{}{}", mark(color), one_line(name))
    }

    pub(super) fn result(&self) -> String {
        let (language, plies) = (self.language, self.game.moves.len());
        match self.game.outcome {
            Outcome::Win(winner) => {
                say!(
                    language,
                    "{w} won at move {plies}",
                    "{plies}手で{w}の勝ち",
                    w = self.voice().side(winner)
                )
            }
            Outcome::Draw => say!(language, "Drawn at move {plies}", "{plies}手で引き分け"),
            Outcome::Unknown => say!(language, "No result at move {plies}", "{plies}手まで、勝敗不明"),
        }
    }

    pub fn title(&self) -> String {
        let [black, white] = Color::ALL.map(|color| self.player(color));
        say!(self.language, "{black} vs {white}", "{black} 対 {white}")
    }

    /// Of a game that has not been analysed. `cards` go under the remarks.
    pub fn plain(&self, cards: Markup) -> Markup {
        let remarks: Vec<Remarks> = (0..=self.game.moves.len()).map(|_| Remarks::default()).collect();
        self.body(&remarks, cards, vec![(self.language.pick("Result", "結果"), self.result())])
    }

    /// Each position is a template with its `remarks`, of which the script shows one.
    pub(super) fn body(
        &self,
        remarks: &[Remarks],
        cards: Markup,
        facts: Vec<(&'static str, String)>,
    ) -> Markup {
        let (history, language) = (self.game.history(), self.language);
        let steps = language.steps(history.start(), None, history.moves());
        let headers = self.game.headers.iter().map(|header| headers::labelled(language, header));
        html! {
            (board::shapes(language))
            div.game {
                section.card id="stage" {
                    div id="viewer" data-bottom=(letter(self.side.unwrap_or(Color::Black))) {
                        p.name { (prose(self.player(Color::White))) }
                        (board::diagram(language))
                        p.name { (prose(self.player(Color::Black))) }
                    }
                    (self.controls())
                }
                div.stack {
                    section.card id="remarks" aria-live="polite" {}
                    (cards)
                    (layout::card(language.pick("Moves", "棋譜"), self.move_list(&steps, remarks)))
                    (layout::facts(&facts.into_iter().chain(headers).collect::<Vec<_>>()))
                    p.faint.keys { (language.pick(
                        "← → Home End step through the game or a line. n and p go to the next and previous mistake, \
                         b shows the better line and r the refutation, Esc returns to the game, and f flips the board.",
                        "← → Home End で棋譜や手順を進めます。n は次のミス、p は前のミス、b は最善の手順、r はこの手の後の手順、\
                         Esc は本譜に戻る、f は盤の反転です。",
                    )) }
                }
            }
            @for (ply, (position, remarks)) in history.positions().iter().zip(remarks).enumerate() {
                @let step = steps[..ply].last();
                template.ply data-sfen=(position) data-move=[step.map(|step| step.mv)] { (self.remarks(ply, step, remarks)) }
            }
        }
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

    fn move_list(&self, steps: &[Step], remarks: &[Remarks]) -> Markup {
        html! {
            div id="moves" {
                @for (ply, step) in steps.iter().enumerate() {
                    button data-side=(letter(self.game.mover(ply))) {
                        small { (ply + 1) }
                        (prose(&step.text))
                        @if let Some(flaw) = remarks[ply + 1].flaw { " " b class=(flaw_class(flaw)) { (flaw.symbol()) } }
                    }
                }
            }
        }
    }

    /// After `ply` moves, of which `step` was the last.
    fn remarks(&self, ply: usize, step: Option<&Step>, Remarks { flaw, score, text }: &Remarks) -> Markup {
        let comment = self.game.moves[..ply].last().map_or(&self.game.comment, |recorded| &recorded.comment);
        html! {
            h2 {
                span {
                    @match step {
                        Some(step) => { (ply) ". " (prose(&step.text)) }
                        None => { (self.language.pick("Start", "開始局面")) }
                    }
                    @if let Some(flaw) = *flaw { " " b class=(flaw_class(flaw)) { (self.language.flaw(flaw)) } }
                }
                span.score { (score) }
            }
            (text)
            @if let Some(comment) = comment { blockquote { (prose(&**comment)) } }
        }
    }
}
