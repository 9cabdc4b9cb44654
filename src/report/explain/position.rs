//! One position in a player's terms, and its score split into parts that add up to it exactly.

use std::collections::BTreeMap;

use serde::{Serialize, Serializer};

use super::document::{Document, Exhibit, Gallery, Scene, Table};
use super::pattern::{Described, plural_name};
use super::survey;
use crate::analysis::Survey;
use crate::eval::{Evaluator, PatternKind};
use crate::shogi::{Color, Ending, History, Position};
use crate::system::language::{Language, say};

/// In whole points for Black: `score` = `material` + `patterns` + `others` + `rounding`.
#[derive(Serialize)]
pub struct PositionExplanation {
    sfen: String,
    score: i32,
    material: i32,
    patterns: Vec<Weighty>,
    others: Vec<Others>,
    rounding: i32,
    /// If the rules have ended the game, which no evaluation knows.
    ending: Option<Finished>,
    #[serde(skip)]
    position: Position,
    #[serde(skip)]
    survey: Survey,
    #[serde(flatten)]
    surveyed: serde_json::Map<String, serde_json::Value>,
}

#[derive(Serialize)]
struct Finished {
    reason: &'static str,
    #[serde(skip)]
    japanese: &'static str,
    #[serde(serialize_with = "side_name")]
    winner: Option<Color>,
}

fn side_name<S: Serializer>(side: &Option<Color>, serializer: S) -> Result<S::Ok, S::Error> {
    side.map(|side| ["black", "white"][side]).serialize(serializer)
}

impl Finished {
    fn of(game: &History) -> Option<Finished> {
        let ending = game.ending()?;
        let (reason, japanese) = match ending {
            Ending::NoLegalMove if game.current().in_check() => ("checkmate", "詰み"),
            Ending::NoLegalMove => ("no legal move", "指せる手なし"),
            Ending::Repetition => ("repetition", "千日手"),
            Ending::PerpetualCheck { .. } => ("perpetual check", "連続王手の千日手"),
        };
        Some(Finished { reason, japanese, winner: ending.winner(game.current().side_to_move()) })
    }

    fn title(&self, language: Language) -> String {
        let why = language.pick(self.reason, self.japanese);
        match self.winner.map(|winner| language.side(winner)) {
            Some(side) => {
                say!(language, "The game is over: {side} has won ({why})", "終局: {side}の勝ち（{why}）")
            }
            None => say!(language, "The game is over: a draw ({why})", "終局: 引き分け（{why}）"),
        }
    }
}

#[derive(Serialize)]
struct Weighty {
    #[serde(flatten)]
    pattern: Described,
    value: i32,
}

/// The patterns of one kind that are not listed.
#[derive(Serialize)]
struct Others {
    kind: PatternKind,
    count: usize,
    value: i32,
}

impl PositionExplanation {
    /// Lists the `top` weightiest patterns.
    pub fn new(evaluator: &Evaluator, game: &History, top: usize) -> PositionExplanation {
        let (position, survey) = (game.current(), Survey::of(evaluator, game));
        let (mover, mut terms) = (position.side_to_move(), evaluator.terms(position));
        terms.sort_by(|a, b| b.value(mover).abs().total_cmp(&a.value(mover).abs()));
        let mut sums = BTreeMap::<PatternKind, (usize, f64)>::new();
        for term in terms.drain(top.min(terms.len())..) {
            let (count, sum) = sums.entry(term.pattern.kind).or_default();
            (*count, *sum) = (*count + 1, *sum + term.value(mover));
        }
        let others: Vec<Others> = sums
            .into_iter()
            .map(|(kind, (count, sum))| Others { kind, count, value: sum.round() as i32 })
            .collect();
        let patterns: Vec<Weighty> = terms
            .into_iter()
            .map(|term| Weighty { value: term.value(mover).round() as i32, pattern: Described(term.pattern) })
            .collect();

        let score = evaluator.evaluate(position).0 * mover.sign();
        let material = evaluator.material_balance(position).round() as i32;
        let parts =
            patterns.iter().map(|listed| listed.value).chain(others.iter().map(|others| others.value));
        let rounding = score - material - parts.sum::<i32>();
        PositionExplanation {
            sfen: position.to_string(),
            score,
            material,
            patterns,
            others,
            rounding,
            ending: Finished::of(game),
            position: position.clone(),
            surveyed: survey::json(&survey),
            survey,
        }
    }

    fn parts(&self, language: Language) -> Table {
        let row = |part: &str, points: i32| vec![part.into(), format!("{points:+}")];
        let listed = say!(
            language,
            "The {n} weightiest patterns",
            "影響の大きい{n}個のパターン",
            n = self.patterns.len()
        );
        let mut rows = vec![
            row(language.pick("Material", "駒割"), self.material),
            row(&listed, self.patterns.iter().map(|listed| listed.value).sum()),
        ];
        for &Others { kind, count, value } in &self.others {
            rows.push(row(
                &say!(
                    language,
                    "Other {k} ({count})",
                    "その他の{k}（{count}）",
                    k = plural_name(kind, language)
                ),
                value,
            ));
        }
        rows.extend([
            row(language.pick("Rounding", "丸め"), self.rounding),
            row(language.pick("Score", "評価値"), self.score),
        ]);
        let columns = language.pick(["Part", "For Black"], ["内訳", "先手から見て"]);
        Table::new(
            language.pick("The score before any search", "読みを入れる前の評価値"),
            &columns,
            rows.into_iter(),
        )
    }

    pub fn document(&self, model: &str, language: Language) -> Document {
        let exhibit = |listed: &Weighty| Exhibit {
            pattern: listed.pattern.clone(),
            points: listed.value,
            remark: None,
        };
        let gallery = Gallery {
            title: language.pick("The weightiest patterns", "影響の大きいパターン").into(),
            exhibits: self.patterns.iter().map(exhibit).collect(),
        };
        let (position, change) = (self.position.clone(), self.survey.change.as_ref());
        let facts = vec![
            (language.pick("Model", "モデル"), model.to_owned()),
            ("SFEN", self.sfen.clone()),
            (language.pick("To move", "手番"), language.side(position.side_to_move()).into()),
        ];
        let last = change.map(|change| change.mv);
        // Worths, threats and a score would all describe a game that goes on.
        if let Some(finished) = &self.ending {
            let scene = Some(Scene { position, worths: Vec::new(), last });
            return Document {
                language,
                title: finished.title(language),
                facts,
                scene,
                tables: Vec::new(),
                galleries: Vec::new(),
            };
        }
        let mut tables = vec![survey::kings(&self.survey, &position, language)];
        tables.extend(change.map(|change| survey::change(change, self.score, language)));
        tables.push(self.parts(language));
        Document {
            language,
            title: say!(
                language,
                "Why the position scores {s:+} for Black",
                "この局面の評価値が先手 {s:+} になる理由",
                s = self.score
            ),
            facts,
            scene: Some(Scene { position, worths: self.survey.worths.clone(), last }),
            tables,
            galleries: [gallery].into_iter().filter(|gallery| !gallery.exhibits.is_empty()).collect(),
        }
    }
}
