//! What a model knows, or what it knows differently from an earlier one.

use std::collections::BTreeMap;

use rayon::prelude::*;
use serde::{Serialize, Serializer};

use super::categories::category_name;
use super::document::{Document, Exhibit, Gallery, Table};
use super::pattern::{Described, plural_name, seated, unmirrored};
use super::persona::PersonaExplanation;
use crate::analysis::worth_of;
use crate::eval::{Evaluator, Node, Pattern, PatternKind, Place};
use crate::model::Model;
use crate::policy::Category;
use crate::shogi::{PieceKind, Position};
use crate::system::language::{Language, say};

const KINDS: [PatternKind; 4] =
    [PatternKind::Path, PatternKind::Pair, PatternKind::Square, PatternKind::Network];
/// The other kinds have one weight wherever they occur. A network's share is a mean, of at least this many sightings.
const FEWEST_SIGHTINGS: i32 = 4;

#[derive(Serialize)]
pub struct ModelExplanation {
    model: String,
    against: Option<String>,
    positions: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    persona: Option<PersonaExplanation>,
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
    #[serde(serialize_with = "piece_in_english")]
    piece: PieceKind,
    weight: Figure,
    on_board: Figure,
    in_hand: Figure,
}

#[derive(Serialize)]
struct MoveCategory {
    #[serde(serialize_with = "category_in_english")]
    name: Category,
    probability: Figure,
}

#[derive(Serialize)]
struct MoveHistory {
    #[serde(serialize_with = "category_in_english")]
    after: Category,
    phase: &'static str,
    entropy: f64,
    #[serde(serialize_with = "category_in_english")]
    likeliest: Category,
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

fn piece_in_english<S: Serializer>(kind: &PieceKind, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(Language::English.piece(*kind))
}

fn category_in_english<S: Serializer>(category: &Category, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(category.name())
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
            piece: kind,
            weight: figure(&|model| Some(model.evaluator.piece_weight(kind))),
            on_board: figure(&|model| average_worth(&model.evaluator, positions, kind, false)),
            in_hand: figure(&|model| average_worth(&model.evaluator, positions, kind, true)),
        };
        let category = |&category: &Category| MoveCategory {
            name: category,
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
            after: sequel.after,
            phase: if sequel.late { "late" } else { "early" },
            entropy: sequel.entropy,
            likeliest: sequel.likeliest,
            share: sequel.share,
        });
        ModelExplanation {
            move_histories: histories.collect(),
            model: name.to_owned(),
            against: against.map(|(name, _)| name.to_owned()),
            positions: positions.len(),
            persona: model.persona.as_ref().map(PersonaExplanation::new),
            pieces: PieceKind::ALL.into_iter().filter(|&kind| kind != PieceKind::King).map(piece).collect(),
            move_categories,
            patterns: strongest_patterns(model, earlier, positions, top),
        }
    }

    pub fn document(&self, language: Language) -> Document {
        let points = |figure: Figure| self.cell(figure, |points| format!("{points:.0}"));
        let piece = |piece: &PieceValue| {
            vec![
                language.piece(piece.piece).into(),
                points(piece.weight),
                points(piece.on_board),
                points(piece.in_hand),
            ]
        };
        let category = |category: &MoveCategory| {
            vec![
                category_name(category.name, language).into(),
                self.cell(category.probability, |share| format!("{:.2}%", 100.0 * share)),
            ]
        };
        let history = |MoveHistory { after, phase, entropy, likeliest, share }: &MoveHistory| {
            let [after, likeliest] = [after, likeliest].map(|&category| category_name(category, language));
            let phase = language.pick(*phase, if *phase == "late" { "終盤" } else { "序中盤" });
            vec![
                format!("{after} ({phase}) → {likeliest}"),
                format!("{:.0}%", 100.0 * share),
                format!("{entropy:.2}"),
            ]
        };
        let mut tables = self.persona.as_ref().map_or(Vec::new(), |persona| persona.tables(language));
        tables.extend([
            Table::new(
                language.pick("Piece values", "駒の価値"),
                &language.pick(
                    ["Piece", "Material weight", "Worth on the board", "Worth in hand"],
                    ["駒", "駒割", "盤上の価値", "持駒の価値"],
                ),
                self.pieces.iter().map(piece),
            ),
            Table::new(
                language.pick("Move categories", "指し手の分類"),
                &language.pick(["Category", "Chance of being played"], ["分類", "指される確率"]),
                self.move_categories.iter().map(category),
            ),
            Table::new(
                language.pick("The most predictable replies", "予測しやすい応手"),
                &language.pick(
                    ["Last move → likeliest reply", "Share", "Entropy (bits)"],
                    ["直前の手 → 最も多い応手", "割合", "エントロピー"],
                ),
                self.move_histories.iter().map(history),
            ),
        ]);
        let (model, positions) = (&self.model, self.positions);
        let patterns = say!(
            language,
            "found in {positions} positions, and valued for Black (▲); a mirror image is worth the same",
            "{positions}局面から探したもの。値は先手（▲）から見たもので、左右を反転しても同じです"
        );
        let worth = language.pick(
            "the score lost on average when such a piece is taken out of those positions",
            "それらの局面からその駒を取り除いたときの、評価値の平均の下がり幅",
        );
        let facts = [
            (language.pick("Patterns", "パターン"), patterns),
            (language.pick("Worth", "価値"), worth.into()),
        ];
        Document {
            language,
            title: match &self.against {
                Some(earlier) => say!(
                    language,
                    "What changed from {earlier} to {model}",
                    "{earlier} から {model} への変化"
                ),
                None => say!(language, "What the model {model} knows", "モデル {model} が学んだこと"),
            },
            facts: self.persona.iter().map(|persona| persona.fact(language)).chain(facts).collect(),
            scene: None,
            tables,
            galleries: KINDS
                .map(|kind| self.gallery(kind, language))
                .into_iter()
                .filter(|gallery| !gallery.exhibits.is_empty())
                .collect(),
        }
    }

    fn cell(&self, figure: Figure, write: impl Fn(f64) -> String) -> String {
        let [value, before] = [figure.value, figure.before].map(|figure| figure.map_or("-".into(), &write));
        if self.against.is_some() && before != value { format!("{before} → {value}") } else { value }
    }

    fn gallery(&self, kind: PatternKind, language: Language) -> Gallery {
        let exhibit = |found: &Found| Exhibit {
            pattern: found.pattern.clone(),
            points: found.change(),
            remark: found.before.map(|before| format!("{before:+} → {:+}", found.value)),
        };
        Gallery {
            title: match self.against {
                Some(_) => say!(
                    language,
                    "The most changed {k}",
                    "大きく変わった{k}",
                    k = plural_name(kind, language)
                ),
                None => {
                    say!(language, "The strongest {k}", "影響の大きい{k}", k = plural_name(kind, language))
                }
            },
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

/// Learning spreads a piece's worth over its patterns, so its own weight tells only a part.
fn average_worth(evaluator: &Evaluator, positions: &[Position], kind: PieceKind, held: bool) -> Option<f64> {
    let is_wanted = |node: &Node| {
        node.piece().kind() == kind
            && if held { node.place() == Place::Hand(0) } else { matches!(node.place(), Place::Board(_)) }
    };
    let losses = positions.par_iter().flat_map_iter(|position| {
        let nodes = Node::of(position).into_iter().filter(is_wanted);
        nodes.filter_map(|node| worth_of(evaluator, position, node)).map(f64::from)
    });
    let losses: Vec<f64> = losses.collect();
    (!losses.is_empty()).then(|| losses.iter().sum::<f64>() / losses.len() as f64)
}

struct Sightings {
    first: Pattern,
    /// How many more were the first one's way round than the other.
    lead: i32,
    count: i32,
    total: i32,
}

/// Each pattern with its worth for Black, the way round in which it occurs more often, by what
/// both ways have in common.
fn worths(evaluator: &Evaluator, positions: &[Position]) -> BTreeMap<Pattern, (Pattern, i32)> {
    let terms = positions.par_iter().flat_map_iter(|position| evaluator.terms(position));
    let is_shown = |pattern: &Pattern| match pattern.kind {
        PatternKind::Network => evaluator.base().is_some() && pattern.nodes.len() > 1,
        kind => KINDS.contains(&kind),
    };
    let seen = terms.filter(|term| is_shown(&term.pattern)).map(|term| {
        let (image, sign) = seated(&term.pattern);
        (unmirrored(&image), image, (sign * term.for_black).round() as i32)
    });
    // Each sighting is a vote for its way round.
    let mut votes = BTreeMap::<Pattern, Sightings>::new();
    for (key, image, worth) in seen.collect::<Vec<_>>() {
        let seen = votes.entry(key).or_insert_with(|| Sightings {
            first: image.clone(),
            lead: 0,
            count: 0,
            total: 0,
        });
        seen.lead += if seen.first.clone().unordered() == image.unordered() { 1 } else { -1 };
        (seen.count, seen.total) = (seen.count + 1, seen.total + worth);
    }
    votes.retain(|key, seen| key.kind != PatternKind::Network || seen.count >= FEWEST_SIGHTINGS);
    let commoner = |Sightings { first, lead, count, total }| {
        (if lead < 0 { first.image(1) } else { first }, total / count)
    };
    votes.into_iter().map(|(key, seen)| (key, commoner(seen))).collect()
}

fn strongest_patterns(
    model: &Model,
    earlier: Option<&Model>,
    positions: &[Position],
    top: usize,
) -> Vec<Found> {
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
