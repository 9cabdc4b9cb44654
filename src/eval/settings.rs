//! The choices that shape an evaluator. A model stores them.

use serde::{Deserialize, Serialize};

use super::{Family, Node, Nodes, Place};
use crate::shogi::Position;

/// Which patterns have weights, as docs/evaluator.md lists them. Stored models number the variants, so new ones go last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum FeatureSet {
    Graph,
    AllTwo,
    KkpKpp,
    Atkk,
    /// The graph without its pairs and labelled squares, which a base network knows.
    Paths,
}

/// Patterns that can be added to any model. Stored models number the variants, so new ones go last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum AddedFamily {
    KingRelative,
    KingAbsolute,
    RelativePairs,
    AdjacentPairs,
    KingPaths,
    Network,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    pub features: FeatureSet,
    pub added: Vec<AddedFamily>,
    /// d: the most nodes in a path.
    pub path_nodes: u8,
    /// Paths whose importance is below this are pruned.
    pub threshold: f64,
    /// λ: a path of n nodes counts λ^(n-1) times its weight.
    pub decay: f64,
    /// Patterns of three or more nodes share 2^`hash_bits` weights.
    pub hash_bits: u8,
    /// As in Yano et al. (2011): pieces in hand count only as material, and squares are not nodes.
    /// A model file has it in a section of its own.
    #[serde(skip)]
    pub board_only: bool,
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum SettingsError {
    #[error("the path length must be from 2 to {} nodes", Settings::MAX_PATH_NODES)]
    PathNodes,
    /// At 0.25, two edges that mean nothing would already make a path, for both sides at once.
    #[error("the threshold must be above 0.25 and below 1")]
    Threshold,
    #[error("the decay must be from 0.1 to 1")]
    Decay,
    #[error("the hash size must be from 8 to 26 bits")]
    HashBits,
}

impl Default for Settings {
    /// The settings of Yano et al. (2011), and king paths.
    fn default() -> Settings {
        Settings {
            features: FeatureSet::Graph,
            added: vec![AddedFamily::KingPaths],
            path_nodes: 4,
            threshold: 0.4,
            decay: 0.8,
            hash_bits: 24,
            board_only: false,
        }
    }
}

impl Settings {
    pub const MAX_PATH_NODES: usize = 6;

    /// What a base network has on top of it. The hashed weights stay in the cache.
    pub fn paths_only() -> Settings {
        Settings { features: FeatureSet::Paths, added: Vec::new(), hash_bits: 18, ..Settings::default() }
    }

    pub fn validate(&self) -> Result<(), SettingsError> {
        let checks = [
            ((2..=Settings::MAX_PATH_NODES).contains(&self.path_nodes.into()), SettingsError::PathNodes),
            (self.threshold > 0.25 && self.threshold < 1.0, SettingsError::Threshold),
            ((0.1..=1.0).contains(&self.decay), SettingsError::Decay),
            ((8..=26).contains(&self.hash_bits), SettingsError::HashBits),
        ];
        checks.into_iter().try_for_each(|(holds, error)| if holds { Ok(()) } else { Err(error) })
    }

    pub fn uses(&self, family: Family) -> bool {
        use Family::*;
        match family {
            Material => true,
            PairAbsolute | PairRelative => !matches!(self.features, FeatureSet::KkpKpp | FeatureSet::Paths),
            SquareOffset | SquareAbsolute | PieceOffset | PieceAttacks | KingRing => {
                self.features == FeatureSet::Graph && !self.board_only
            }
            Added(AddedFamily::KingPaths) => {
                self.allows_king_paths() && self.added.contains(&AddedFamily::KingPaths)
            }
            Added(AddedFamily::Network) => {
                self.uses(Family::KING_PATHS) && self.added.contains(&AddedFamily::Network)
            }
            Added(added) => self.added.contains(&added),
            Hashed => self.has_long_paths() || self.has_king_triples(),
        }
    }

    /// They have three nodes, one of which is a square.
    pub fn allows_king_paths(&self) -> bool {
        self.features == FeatureSet::Graph && self.has_long_paths() && !self.board_only
    }

    /// Whether `node` is part of any pattern.
    #[inline(always)]
    pub fn joins(&self, node: Node) -> bool {
        !self.board_only || matches!(node.place(), Place::Board(_))
    }

    /// The nodes of `position` that are part of patterns.
    pub fn nodes_of(&self, position: &Position) -> Nodes {
        Node::of(position).into_iter().filter(|&node| self.joins(node)).collect()
    }

    /// Whether it has nothing but material and the paths of the whole graph.
    pub fn has_only_paths(&self) -> bool {
        self.features == FeatureSet::Paths && self.added.is_empty() && !self.board_only
    }

    pub fn has_long_paths(&self) -> bool {
        matches!(self.features, FeatureSet::Graph | FeatureSet::Paths) && self.path_nodes > 2
    }

    /// At one half or less, every two-node path survives from one side or the other.
    pub fn prunes_pairs(&self) -> bool {
        self.features == FeatureSet::Graph && self.threshold > 0.5
    }

    pub fn needs_connectivity(&self) -> bool {
        self.has_long_paths() || self.prunes_pairs()
    }

    pub fn has_king_triples(&self) -> bool {
        matches!(self.features, FeatureSet::KkpKpp | FeatureSet::Atkk)
    }

    /// The length of the weight vector.
    pub fn weight_count(&self) -> usize {
        Family::NETWORK.range(self).end
    }
}
