//! The verdict on a run of learning: as text, as a page and as JSON.

mod curve;
mod patterns;

use maud::{Markup, html};
use serde_json::{Value, json};

pub use curve::{curve_charts, curve_csv, curve_point};

use super::layout::{self, prose};
use super::{board, strength};
use crate::arena::{Comparison, Strength};
use crate::learn::{CurvePoint, HeldOut, StyleChoice, Verdict};
use crate::model::Style;
use crate::system::language::{Language, say};

/// A persona of fewer games is mostly its prior.
const FEW_GAMES: u32 = 8;
/// Timing is too rough to speak of a smaller loss.
const NOTABLY_SLOWER: f64 = 0.92;

pub struct LearningReport<'a> {
    pub verdict: &'a Verdict,
    /// The games that it rests on, and its nearest level.
    pub persona: Option<(u32, u32)>,
    pub language: Language,
}

/// How each thing that may follow is done, in the words of the front end.
#[derive(Default)]
pub struct NextSteps {
    pub play: String,
    pub restyle: String,
    pub measure: String,
}

impl LearningReport<'_> {
    fn agreement(&self, HeldOut { before, after, moves }: HeldOut) -> String {
        let language = self.language;
        let figures = say!(
            language,
            "In games that it did not learn from, its first choice is the move played {after:.1}% of the time; before, it was {before:.1}% ({moves} moves).",
            "学習に使わなかった棋譜（{moves}手）で、第一感が実戦の手と一致する割合は {before:.1}% から {after:.1}% になりました。"
        );
        // About a tenth of the choices change, and each is right or wrong by luck too.
        let noise = 2.0 * 100.0 * (0.1 / moves as f64).sqrt();
        let doubt = ((after - before).abs() < noise).then(|| {
            language.pick("So small a change may be chance.", "この程度の差は偶然かもしれません。").into()
        });
        language.paragraph([figures].into_iter().chain(doubt))
    }

    fn strength(&self, measured: &Strength) -> String {
        let (language, nodes) = (self.language, Strength::CHECK_NODES);
        let sides = language.pick(("The new model", "its start"), ("新しいモデル", "学習前"));
        let method = say!(language, "Each move had {nodes} nodes.", "どちらも一手{nodes}局面を読みました。");
        let slowness = (measured.speed < NOTABLY_SLOWER).then(|| {
            say!(
                language,
                "It also thinks about {slower:.0}% more slowly, which costs a little more on a clock.",
                "また、読みが約{slower:.0}%遅いので、時間制の対局ではもう少し不利になります。",
                slower = 100.0 * (1.0 - measured.speed)
            )
        });
        language
            .paragraph([strength::conclusion(measured, sides, language), method].into_iter().chain(slowness))
    }

    fn style(&self, StyleChoice { style, is_automatic, full_agreement, prices }: StyleChoice) -> String {
        let (language, share) = (self.language, style.percent());
        let mut sentences = vec![match (is_automatic, style) {
            (true, Style::NONE) => language
                .pick(
                    "It plays with none of what it learned: no share was both safe and a gain.",
                    "強さを保ったまま役立つ割合がなかったため、学習した内容は反映していません。",
                )
                .into(),
            (_, Style::FULL) => language
                .pick("It plays with all that it learned.", "学習した内容をすべて反映しています。")
                .into(),
            (true, _) => say!(
                language,
                "It plays with {share}% of what it learned, the most that should cost no measurable strength.",
                "強さがほとんど落ちない範囲として、学習した内容の{share}%を反映しています。"
            ),
            (false, _) => say!(
                language,
                "It plays with {share}% of what it learned.",
                "学習した内容の{share}%を反映しています。"
            ),
        }];
        let [price, full_price] =
            prices.map_or([None; 2], |prices| prices.map(|elo| Some(5.0 * (elo / 5.0).round())));
        sentences.extend(price.filter(|&elo| !is_automatic && elo > 0.0).map(|elo| {
            say!(
                language,
                "By how far its judgement has moved, that should cost about {elo:.0} Elo.",
                "形勢判断の変化から見積もると、レーティングは約{elo:.0}下がります。"
            )
        }));
        sentences.extend(full_agreement.zip(full_price).filter(|_| style != Style::FULL).map(
            |(agreement, elo)| {
                say!(
                    language,
                    "With all of it, agreement is {agreement:.1}%, at an estimated cost of {elo:.0} Elo.",
                    "すべて反映すると一致率は {agreement:.1}% で、レーティングは約{elo:.0}下がる見込みです。"
                )
            },
        ));
        language.paragraph(sentences)
    }

    fn persona(&self, (games, level): (u32, u32)) -> String {
        let language = self.language;
        let level = say!(
            language,
            "The persona is nearest to level {level}.",
            "棋風をまねた相手の強さは、レベル{level}くらいです。"
        );
        let caution = (games < FEW_GAMES).then(|| {
            say!(
                language,
                "With only {games} of its games, it is a loose likeness.",
                "{games}局だけなので、あまり似ていません。"
            )
        });
        language.paragraph([level].into_iter().chain(caution))
    }

    fn next(&self, steps: &NextSteps) -> String {
        let (language, Verdict { style, strength, .. }) = (self.language, self.verdict);
        let comparison = strength.map(|strength| strength.comparison(0.0));
        let warning = (comparison == Some(Comparison::Weaker)).then(|| match style {
            Some(_) => language.pick(
                "For strength, take a smaller share, or keep to the start.",
                "強さを優先するなら、割合を下げるか、学習前のモデルを使ってください。",
            ),
            None => language.pick(
                "For strength, keep to the start.",
                "強さを優先するなら、学習前のモデルを使ってください。",
            ),
        });
        let measure =
            comparison.is_none_or(|found| found == Comparison::Undecided).then_some(&*steps.measure);
        let lines = [warning, Some(&*steps.play), style.map(|_| &*steps.restyle), measure];
        lines.into_iter().flatten().filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n")
    }

    /// Labelled paragraphs.
    fn findings(&self, steps: &NextSteps) -> Vec<(&'static str, String)> {
        let (language, Verdict { agreement, style, strength, .. }) = (self.language, self.verdict);
        let unmeasured = language.pick(
            "Not measured: no match was played, and a model can fit its games better and still play worse.",
            "対局による確認はしていません。棋譜に似ても、弱くなっていることがあります。",
        );
        let findings = [
            (
                language.pick("Strength", "強さ"),
                Some(strength.map_or(unmeasured.into(), |found| self.strength(&found))),
            ),
            (language.pick("Likeness", "一致率"), agreement.map(|agreement| self.agreement(agreement))),
            (language.pick("Style", "反映の割合"), style.map(|style| self.style(style))),
            (language.pick("Persona", "棋風"), self.persona.map(|persona| self.persona(persona))),
            (language.pick("Next", "次に"), Some(self.next(steps)).filter(|text| !text.is_empty())),
        ];
        findings.into_iter().filter_map(|(label, text)| Some((label, text?))).collect()
    }

    fn patterns_title(&self) -> &'static str {
        self.language.pick("The patterns that changed most", "評価が大きく変わった形")
    }

    /// The verdict comes last, where a terminal leaves it in view.
    pub fn text(&self, steps: &NextSteps) -> String {
        let mut text = String::new();
        if !self.verdict.patterns.is_empty() {
            text += &format!(
                "\n{} ({})\n",
                self.patterns_title(),
                self.language.pick("a pawn is about 90 points", "歩一枚が約90点")
            );
        }
        for (number, change) in (1..).zip(&self.verdict.patterns) {
            text += &format!("\n{}", patterns::text(number, change, self.language));
        }
        text += "\n";
        for (label, finding) in self.findings(steps) {
            text += &format!("{label}: {}\n", finding.replace('\n', "\n  "));
        }
        text
    }

    /// For a page that has [`board::shapes`].
    pub fn cards(&self, steps: &NextSteps) -> Markup {
        let language = self.language;
        let key = language.pick(
            "Each pattern is beside a position of the games. The red arrow is the first choice before learning, and the green one after. A pawn is about 90 points.",
            "左が形、右が棋譜の局面です。赤い矢印は学習前の第一感、緑の矢印は学習後の第一感です。歩一枚が約90点です。",
        );
        html! {
            (layout::card(language.pick("Verdict", "結論"), html! {
                dl.findings { @for (label, text) in self.findings(steps) { dt { (label) } dd { (prose(text)) } } }
            }))
            @if !self.verdict.patterns.is_empty() {
                (layout::card(self.patterns_title(), html! {
                    p.faint { (key) }
                    div.changes { @for change in &self.verdict.patterns { (patterns::figure(change, language)) } }
                }))
            }
        }
    }

    pub fn page(&self, steps: &NextSteps, facts: &[(&str, String)], curve: &[CurvePoint]) -> String {
        let body = html! {
            (board::shapes(self.language))
            (self.cards(steps))
            div.columns { @for chart in curve_charts(curve, self.language) { (chart.card()) } }
            (layout::facts(facts))
        };
        layout::page(self.language, self.language.pick("Learning", "学習の結果"), body)
    }

    pub fn json(&self) -> Value {
        let Verdict { positions, agreement, style, strength, patterns } = self.verdict;
        json!({
            "positions": positions,
            "agreement": {
                "before": agreement.map(|held_out| held_out.before),
                "after": agreement.map(|held_out| held_out.after),
                "moves": agreement.map_or(0, |held_out| held_out.moves),
            },
            "strength": strength,
            "style": style.map(|choice| choice.style),
            "patterns": Value::from_iter(patterns.iter().map(patterns::json)),
        })
    }
}
