//! Patterns in words and in JSON.

use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::json;

use crate::eval::{Node, Pattern, PatternKind, Place};
use crate::shogi::{Color, PieceKind};

/// In the order of [`PieceKind::ALL`].
const PIECE_NAMES: [&str; PieceKind::COUNT] = [
    "pawn",
    "lance",
    "knight",
    "silver",
    "bishop",
    "rook",
    "gold",
    "king",
    "tokin",
    "promoted lance",
    "promoted knight",
    "promoted silver",
    "horse",
    "dragon",
];

pub fn piece_name(kind: PieceKind) -> &'static str {
    PIECE_NAMES[kind.index()]
}

pub fn plural_name(kind: PatternKind) -> &'static str {
    match kind {
        PatternKind::Pair => "pairs",
        PatternKind::Path => "paths",
        PatternKind::Square => "squares",
        PatternKind::KingRing => "king rings",
        PatternKind::KingPiece => "king and piece pairs",
        PatternKind::KingPaths => "king paths",
        PatternKind::Network => "shares of the network",
    }
}

#[derive(Clone, Debug)]
pub struct Described(pub Pattern);

impl Described {
    pub fn text(&self) -> String {
        let nodes: Vec<String> = self.0.nodes.iter().map(|&node| node_text(node)).collect();
        if let Some((square, attacks)) = self.0.square {
            let [black, white] = attacks.map(|count| ["0", "1", "2", "3+"][count]);
            let subject = match nodes.get(1) {
                Some(occupant) => format!("{occupant} seen from {}", nodes[0]),
                None if self.0.nodes[0].place() == Place::Board(square) => nodes[0].clone(),
                None => format!("empty {square} seen from {}", nodes[0]),
            };
            let ends = match self.0.kind {
                PatternKind::KingPaths => "; with the hands and the pressure",
                PatternKind::Network => "; in the network",
                _ => "",
            };
            return format!("{subject}; attacks ▲{black} △{white}{ends}");
        }
        match self.0.kind {
            PatternKind::KingRing => format!("the ring round {}, with the enemy's hand", nodes[0]),
            PatternKind::KingPiece => format!("{} seen from {}, by game progress", nodes[1], nodes[0]),
            PatternKind::Network => match &nodes[..] {
                [king, held] => format!("{held} seen from {king}; in the network"),
                _ => "both kings' circumstances, in the network".into(),
            },
            _ => nodes.join(" - "),
        }
    }
}

fn node_text(node: Node) -> String {
    let piece =
        format!("{}{}", crate::report::board::mark(node.piece().color()), piece_name(node.piece().kind()));
    match node.place() {
        Place::Board(square) => format!("{piece} {square}"),
        Place::Hand(0) => format!("{piece} in hand"),
        Place::Hand(nth) => format!("{piece} no. {} in hand", nth + 1),
    }
}

impl Serialize for Described {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let node = |node: &Node| match node.place() {
            Place::Board(square) => json!({"piece": node.piece().to_string(), "square": square.to_string()}),
            Place::Hand(nth) => json!({"piece": node.piece().to_string(), "hand": nth + 1}),
        };
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("kind", &self.0.kind)?;
        map.serialize_entry("nodes", &self.0.nodes.iter().map(node).collect::<Vec<_>>())?;
        if let Some((square, attacks)) = self.0.square {
            map.serialize_entry("square", &square.to_string())?;
            map.serialize_entry("attacks", &attacks)?;
        }
        map.end()
    }
}

/// One of a pattern's four images, the same whichever is given, and -1 if that swaps the colours.
/// It is the one that is most Black's, as books show a castle.
pub fn standard_image(pattern: &Pattern) -> (Pattern, f64) {
    let preference = |image: &Pattern| {
        let is_white = |node: &&Node| node.piece().color() == Color::White;
        let whiteness = match image.kind {
            PatternKind::Pair | PatternKind::Path => image.nodes.iter().filter(is_white).count(),
            _ => image.nodes[..1].iter().filter(is_white).count(),
        };
        (whiteness, std::cmp::Reverse(image.clone().unordered()))
    };
    let images = (0..4).map(|image| (pattern.image(image), if image < 2 { 1.0 } else { -1.0 }));
    images.min_by_key(|(image, _)| preference(image)).expect("there are four images")
}
