//! One position's score, split into parts that add up to it exactly.

use std::collections::BTreeMap;

use serde::Serialize;

use super::document::{Document, Exhibit, Gallery, Table};
use super::pattern::{Described, plural_name};
use crate::eval::{Evaluator, PatternKind};
use crate::shogi::Position;

/// In whole points for Black: `score` = `material` + `patterns` + `others` + `rounding`.
#[derive(Serialize)]
pub struct PositionExplanation {
    sfen: String,
    score: i32,
    material: i32,
    patterns: Vec<Weighty>,
    others: Vec<Others>,
    rounding: i32,
    #[serde(skip)]
    position: Position,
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
    pub fn new(evaluator: &Evaluator, position: &Position, top: usize) -> PositionExplanation {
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
            position: position.clone(),
        }
    }

    pub fn document(&self, model: &str) -> Document {
        let row = |part: String, points: i32| vec![part, format!("{points:+}")];
        let listed = self.patterns.iter().map(|listed| listed.value).sum();
        let mut rows = vec![
            vec!["Part".into(), "For Black".into()],
            row("Material".into(), self.material),
            row(format!("The {} weightiest patterns", self.patterns.len()), listed),
        ];
        rows.extend(
            self.others
                .iter()
                .map(|rest| row(format!("Other {} ({})", plural_name(rest.kind), rest.count), rest.value)),
        );
        rows.extend([row("Rounding".into(), self.rounding), row("Score".into(), self.score)]);

        let exhibit = |listed: &Weighty| Exhibit {
            pattern: listed.pattern.clone(),
            points: listed.value,
            remark: None,
        };
        let gallery = Gallery {
            title: "The weightiest patterns".into(),
            exhibits: self.patterns.iter().map(exhibit).collect(),
        };
        Document {
            title: format!("Why the position scores {:+} for Black", self.score),
            facts: vec![
                ("Model", model.to_owned()),
                ("SFEN", self.sfen.clone()),
                ("To move", self.position.side_to_move().to_string()),
            ],
            position: Some(self.position.clone()),
            tables: vec![Table { title: "The score before any search", rows }],
            galleries: [gallery].into_iter().filter(|gallery| !gallery.exhibits.is_empty()).collect(),
        }
    }
}
