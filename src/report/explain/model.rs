//! What a model knows, or what it knows differently from an earlier one.

use std::collections::BTreeMap;

use rayon::prelude::*;
use serde::Serialize;

use super::document::{Document, Exhibit, Gallery, Table};
use super::pattern::{Described, piece_name, plural_name, standard_image};
use crate::eval::{Evaluator, Node, Pattern, PatternKind, Place};
use crate::model::Model;
use crate::search::Category;
use crate::shogi::{PieceKind, Position};

/// The kinds whose patterns have one weight wherever they occur.
const KINDS: [PatternKind; 3] = [PatternKind::Path, PatternKind::Pair, PatternKind::Square];

#[derive(Serialize)]
pub struct ModelExplanation {
    model: String,
    against: Option<String>,
    positions: usize,
    pieces: Vec<PieceValue>,
    move_categories: Vec<MoveCategory>,
    move_histories: Vec<MoveHistory>,
    patterns: Vec<Found>,
}

/// A figure of the model, and of the one that it is compared with. `None` is unknown.
#[derive(Clone, Copy, Serialize)]
struct Figure {
    value: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    before: Option<f64>,
}

#[derive(Serialize)]
struct PieceValue {
    piece: &'static str,
    weight: Figure,
    on_board: Figure,
    in_hand: Figure,
}

#[derive(Serialize)]
struct MoveCategory {
    name: &'static str,
    probability: Figure,
}

#[derive(Serialize)]
struct MoveHistory {
    after: &'static str,
    phase: &'static str,
    entropy: f64,
    likeliest: &'static str,
    share: f64,
}

#[derive(Serialize)]
struct Found {
    #[serde(flatten)]
    pattern: Described,
    value: i32,
    #[serde(skip_serializing_if = "Option::is_none")]
    before: Option<i32>,
}

impl ModelExplanation {
    /// Lists the `top` patterns of each kind in `positions`: the strongest, or with `against` the most changed.
    pub fn new(
        (name, model): (&str, &Model),
        against: Option<(&str, &Model)>,
        positions: &[Position],
        top: usize,
    ) -> ModelExplanation {
        let earlier = against.map(|(_, model)| model);
        let figure =
            |of: &dyn Fn(&Model) -> Option<f64>| Figure { value: of(model), before: earlier.and_then(of) };
        let piece = |kind: PieceKind| PieceValue {
            piece: piece_name(kind),
            weight: figure(&|model| Some(model.evaluator.piece_weight(kind))),
            on_board: figure(&|model| average_worth(&model.evaluator, positions, kind, false)),
            in_hand: figure(&|model| average_worth(&model.evaluator, positions, kind, true)),
        };
        let category = |&category: &Category| MoveCategory {
            name: category.name(),
            probability: figure(&|Model { move_probabilities: table, .. }| {
                table.is_trained().then(|| table.of_category(category))
            }),
        };
        let mut move_categories: Vec<MoveCategory> = Category::ALL.iter().map(category).collect();
        move_categories
            .retain(|category| category.probability.value.or(category.probability.before).is_some());
        move_categories.sort_by(|a, b| {
            b.probability.value.unwrap_or(0.0).total_cmp(&a.probability.value.unwrap_or(0.0))
        });
        let histories = model.move_probabilities.sequels().into_iter().take(top).map(|sequel| MoveHistory {
            after: sequel.after.name(),
            phase: if sequel.late { "late" } else { "early" },
            entropy: sequel.entropy,
            likeliest: sequel.likeliest.name(),
            share: sequel.share,
        });
        ModelExplanation {
            move_histories: histories.collect(),
            model: name.to_owned(),
            against: against.map(|(name, _)| name.to_owned()),
            positions: positions.len(),
            pieces: PieceKind::ALL.into_iter().filter(|&kind| kind != PieceKind::King).map(piece).collect(),
            move_categories,
            patterns: outstanding(model, earlier, positions, top),
        }
    }

    pub fn document(&self) -> Document {
        let points = |figure: Figure| self.cell(figure, |points| format!("{points:.0}"));
        let piece = |piece: &PieceValue| {
            vec![piece.piece.into(), points(piece.weight), points(piece.on_board), points(piece.in_hand)]
        };
        let category = |category: &MoveCategory| {
            vec![
                category.name.into(),
                self.cell(category.probability, |share| format!("{:.2}%", 100.0 * share)),
            ]
        };
        let history = |MoveHistory { after, phase, entropy, likeliest, share }: &MoveHistory| {
            vec![
                format!("{after} ({phase}) → {likeliest}"),
                format!("{:.0}%", 100.0 * share),
                format!("{entropy:.2}"),
            ]
        };
        let tables = [
            table(
                "Piece values",
                &["Piece", "Material weight", "Worth on the board", "Worth in hand"],
                self.pieces.iter().map(piece),
            ),
            table(
                "Move categories",
                &["Category", "Chance of being played"],
                self.move_categories.iter().map(category),
            ),
            table(
                "The most predictable replies",
                &["Last move → likeliest reply", "Share", "Entropy (bits)"],
                self.move_histories.iter().map(history),
            ),
        ];
        Document {
            title: match &self.against {
                Some(earlier) => format!("What changed from {earlier} to {}", self.model),
                None => format!("What the model {} knows", self.model),
            },
            facts: vec![
                (
                    "Patterns",
                    format!(
                        "found in {} positions, and valued for Black (▲); a mirror image is worth the same",
                        self.positions
                    ),
                ),
                (
                    "Worth",
                    "the score lost on average when such a piece is taken out of those positions".into(),
                ),
            ],
            position: None,
            tables: tables.into_iter().filter(|table| table.rows.len() > 1).collect(),
            galleries: KINDS
                .map(|kind| self.gallery(kind))
                .into_iter()
                .filter(|gallery| !gallery.exhibits.is_empty())
                .collect(),
        }
    }

    fn cell(&self, figure: Figure, write: impl Fn(f64) -> String) -> String {
        let [value, before] = [figure.value, figure.before].map(|figure| figure.map_or("-".into(), &write));
        if self.against.is_some() && before != value { format!("{before} → {value}") } else { value }
    }

    fn gallery(&self, kind: PatternKind) -> Gallery {
        let exhibit = |found: &Found| Exhibit {
            pattern: found.pattern.clone(),
            points: found.change(),
            remark: found.before.map(|before| format!("{before:+} → {:+}", found.value)),
        };
        Gallery {
            title: format!(
                "The {} {}",
                if self.against.is_some() { "most changed" } else { "strongest" },
                plural_name(kind)
            ),
            exhibits: self
                .patterns
                .iter()
                .filter(|found| found.pattern.0.kind == kind)
                .map(exhibit)
                .collect(),
        }
    }
}

impl Found {
    fn change(&self) -> i32 {
        self.value - self.before.unwrap_or(0)
    }
}

fn table(title: &'static str, columns: &[&str], rows: impl Iterator<Item = Vec<String>>) -> Table {
    Table {
        title,
        rows: [columns.iter().map(|&name| name.to_owned()).collect()].into_iter().chain(rows).collect(),
    }
}

/// Learning spreads a piece's worth over its patterns, so its own weight tells only a part.
fn average_worth(evaluator: &Evaluator, positions: &[Position], kind: PieceKind, held: bool) -> Option<f64> {
    let loss = |position: &Position, node: Node| {
        let (mut setup, owner) = (position.setup(), node.piece().color());
        match node.place() {
            Place::Board(square) if !held => setup.board[square.index()] = None,
            Place::Hand(0) if held => setup.hands[owner][kind.index()] -= 1,
            _ => return None,
        }
        let loss = evaluator.evaluate(position) - evaluator.evaluate(&setup.validate().ok()?);
        Some(f64::from(loss * owner.sign() * position.side_to_move().sign()))
    };
    let losses = positions.par_iter().flat_map_iter(|position| {
        let nodes = Node::of(position).into_iter().filter(|node| node.piece().kind() == kind);
        nodes.filter_map(|node| loss(position, node))
    });
    let losses: Vec<f64> = losses.collect();
    (!losses.is_empty()).then(|| losses.iter().sum::<f64>() / losses.len() as f64)
}

/// Each pattern's standard image with its worth for Black, by that image without its order.
fn worths(evaluator: &Evaluator, positions: &[Position]) -> BTreeMap<Pattern, (Pattern, i32)> {
    let terms = positions.par_iter().flat_map_iter(|position| evaluator.terms(position));
    let standardised = terms.filter(|term| KINDS.contains(&term.pattern.kind)).map(|term| {
        let (image, sign) = standard_image(&term.pattern);
        (image.clone().unordered(), (image, (sign * term.for_black).round() as i32))
    });
    standardised.collect()
}

fn outstanding(model: &Model, earlier: Option<&Model>, positions: &[Position], top: usize) -> Vec<Found> {
    let mut before = earlier.map(|earlier| worths(&earlier.evaluator, positions));
    let mut found = Vec::new();
    for (key, (pattern, value)) in worths(&model.evaluator, positions) {
        let before = before.as_mut().map(|before| before.remove(&key).map_or(0, |(_, value)| value));
        found.push(Found { pattern: Described(pattern), value, before });
    }
    let forgotten = before.into_iter().flat_map(BTreeMap::into_values);
    found.extend(forgotten.map(|(pattern, value)| Found {
        pattern: Described(pattern),
        value: 0,
        before: Some(value),
    }));
    found.retain(|found| found.change() != 0);
    found.sort_by_key(|found| -found.change().abs());
    let mut counts = BTreeMap::new();
    found.retain(|found| {
        *counts.entry(found.pattern.0.kind).and_modify(|count| *count += 1).or_insert(1) <= top
    });
    found
}
