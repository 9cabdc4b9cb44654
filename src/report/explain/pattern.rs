//! Patterns in words and in JSON.

use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::{Value, json};

use crate::eval::{Node, Pattern, PatternKind, Place};
use crate::report::words::mark;
use crate::shogi::Color;
use crate::system::language::{Language, say};

pub fn plural_name(kind: PatternKind, language: Language) -> &'static str {
    match kind {
        PatternKind::Pair => language.pick("pairs", "二駒の関係"),
        PatternKind::Path => language.pick("paths", "三駒以上の関係"),
        PatternKind::Square => language.pick("squares", "玉から見た升"),
        PatternKind::KingRing => language.pick("king rings", "玉の周り"),
        PatternKind::KingPiece => language.pick("king and piece pairs", "玉と駒の関係"),
        PatternKind::KingPaths => language.pick("king paths", "玉・升・持駒の関係"),
        PatternKind::Network => language.pick("shares of the network", "ネットワークの寄与"),
    }
}

#[derive(Clone, Debug)]
pub struct Described(pub Pattern);

impl Described {
    pub fn text(&self, language: Language) -> String {
        let nodes: Vec<String> = self.0.nodes.iter().map(|&node| node_text(node, language)).collect();
        let king = &nodes[0];
        let seen = |what: &str| say!(language, "{what} seen from {king}", "{king}から見た{what}");
        let in_network = language.pick("; in the network", "、ネットワーク内");
        if let Some((square, attacks)) = self.0.square {
            let [black, white] = attacks.map(|count| ["0", "1", "2", "3+"][count]);
            let subject = match nodes.get(1) {
                Some(occupant) => seen(occupant),
                None if self.0.nodes[0].place() == Place::Board(square) => king.clone(),
                None => seen(&say!(language, "empty {s}", "{s}の空き升", s = language.square(square))),
            };
            let ends = match self.0.kind {
                PatternKind::KingPaths => {
                    language.pick("; with the hands and the pressure", "、持駒と攻めの厳しさ込み")
                }
                PatternKind::Network => in_network,
                _ => "",
            };
            return say!(
                language,
                "{subject}; attacks ▲{black} △{white}{ends}",
                "{subject}、利き ▲{black} △{white}{ends}"
            );
        }
        match self.0.kind {
            PatternKind::KingRing => {
                say!(language, "the ring round {king}, with the enemy's hand", "{king}の周りと相手の持駒")
            }
            PatternKind::KingPiece => seen(&nodes[1]) + language.pick(", by game progress", "、進行度込み"),
            PatternKind::Network => match nodes.get(1) {
                Some(held) => seen(held) + in_network,
                None => language
                    .pick("the position as a whole, in the network", "局面全体、ネットワーク内")
                    .into(),
            },
            _ => nodes.join(" - "),
        }
    }
}

pub fn node_text(node: Node, language: Language) -> String {
    let (side, piece) = (mark(node.piece().color()), language.piece(node.piece().kind()));
    match node.place() {
        Place::Board(square) => {
            say!(language, "{side}{piece} {s}", "{side}{s}{piece}", s = language.square(square))
        }
        Place::Hand(0) => say!(language, "{side}{piece} in hand", "{side}持駒の{piece}"),
        Place::Hand(nth) => {
            say!(language, "{side}{piece} no. {n} in hand", "{side}持駒の{n}枚目の{piece}", n = nth + 1)
        }
    }
}

pub fn node_json(node: Node) -> Value {
    match node.place() {
        Place::Board(square) => json!({"piece": node.piece().to_string(), "square": square.to_string()}),
        Place::Hand(nth) => json!({"piece": node.piece().to_string(), "hand": nth + 1}),
    }
}

impl Serialize for Described {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("kind", &self.0.kind)?;
        map.serialize_entry("nodes", &self.0.nodes.iter().copied().map(node_json).collect::<Vec<_>>())?;
        if let Some((square, attacks)) = self.0.square {
            map.serialize_entry("square", &square.to_string())?;
            map.serialize_entry("attacks", &attacks)?;
        }
        map.end()
    }
}

/// `pattern`, or else with the colours exchanged and the board turned, and then -1: whichever is
/// more Black's, as books show a castle. Its left stays its owner's left.
pub fn seated(pattern: &Pattern) -> (Pattern, f64) {
    let preference = |image: &Pattern| {
        let is_white = |node: &&Node| node.piece().color() == Color::White;
        let whiteness = match image.kind {
            PatternKind::Pair | PatternKind::Path => image.nodes.iter().filter(is_white).count(),
            _ => image.nodes[..1].iter().filter(is_white).count(),
        };
        (whiteness, unmirrored(image))
    };
    let images = [(pattern.clone(), 1.0), (pattern.image(2), -1.0)];
    images.into_iter().min_by_key(|(image, _)| preference(image)).expect("there are two images")
}

/// The same for a pattern, its mirror image and any order of their nodes.
pub fn unmirrored(pattern: &Pattern) -> Pattern {
    pattern.clone().unordered().min(pattern.image(1).unordered())
}
