//! The layout of the weight vector: one stretch for each family of patterns.

use std::ops::Range;

use super::families::{added, king_paths, king_ring, network, pairs, squares};
use super::{AddedFamily, Settings};
use crate::shogi::PieceKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Material,
    PairAbsolute,
    PairRelative,
    SquareOffset,
    SquareAbsolute,
    PieceOffset,
    PieceAttacks,
    KingRing,
    Added(AddedFamily),
    /// Paths of three or more nodes, or a baseline's king triples. Its size is a setting.
    Hashed,
}

/// Each family with its name in model files and its size, in the order of the weight vector.
/// A family with turn terms has two weights a pattern: its worth, then its bonus for the mover.
const LAYOUT: [(Family, &str, usize); 15] = [
    (Family::Material, "material", PieceKind::COUNT),
    (Family::PairAbsolute, "pair-absolute", pairs::ABSOLUTE_CLASSES),
    (Family::PairRelative, "pair-relative", 2 * pairs::RELATIVE_CLASSES),
    (Family::SquareOffset, "square-offset", 2 * squares::SQUARE_OFFSET_CLASSES),
    (Family::SquareAbsolute, "square-absolute", 2 * squares::SQUARE_ABSOLUTE_CLASSES),
    (Family::PieceOffset, "piece-offset", 2 * squares::PIECE_OFFSET_CLASSES),
    (Family::PieceAttacks, "piece-attacks", 2 * squares::PIECE_ATTACKS_CLASSES),
    (Family::KingRing, "king-ring", 2 * king_ring::CLASSES),
    (Family::Added(AddedFamily::KingRelative), "king-relative", added::KING_RELATIVE_CLASSES),
    (Family::Added(AddedFamily::KingAbsolute), "king-absolute", added::KING_ABSOLUTE_CLASSES),
    (Family::Added(AddedFamily::RelativePairs), "relative-pairs", pairs::RELATIVE_CLASSES),
    (Family::Added(AddedFamily::AdjacentPairs), "adjacent-pairs", pairs::ADJACENT_CLASSES),
    (Family::Hashed, "hashed", 0),
    // Last, and empty unless used, so that checkpoints from before them keep their layout.
    (Family::KING_PATHS, "king-paths", king_paths::WEIGHTS),
    (Family::NETWORK, "network", network::WEIGHTS),
];

/// Optimisers treat weights in blocks of this many, which must not straddle two families.
const ALIGNMENT: usize = 16;

const STARTS: [usize; LAYOUT.len()] = {
    let mut starts = [0; LAYOUT.len()];
    let mut slot = 1;
    while slot < LAYOUT.len() {
        assert!(LAYOUT[slot].0.slot() == slot);
        starts[slot] = (starts[slot - 1] + LAYOUT[slot - 1].2).next_multiple_of(ALIGNMENT);
        slot += 1;
    }
    starts
};

impl Family {
    pub const KING_PATHS: Family = Family::Added(AddedFamily::KingPaths);
    pub const NETWORK: Family = Family::Added(AddedFamily::Network);

    pub fn all() -> impl Iterator<Item = Family> {
        LAYOUT.iter().map(|entry| entry.0)
    }

    const fn slot(self) -> usize {
        match self {
            Family::Material => 0,
            Family::PairAbsolute => 1,
            Family::PairRelative => 2,
            Family::SquareOffset => 3,
            Family::SquareAbsolute => 4,
            Family::PieceOffset => 5,
            Family::PieceAttacks => 6,
            Family::KingRing => 7,
            Family::KING_PATHS => 13,
            Family::NETWORK => 14,
            Family::Added(added) => 8 + added as usize,
            Family::Hashed => 12,
        }
    }

    pub const fn name(self) -> &'static str {
        LAYOUT[self.slot()].1
    }

    /// The index of the family's first weight. Those of king paths and the network depend on the settings.
    #[inline(always)]
    pub const fn start(self) -> usize {
        debug_assert!(self.slot() <= Family::Hashed.slot());
        STARTS[self.slot()]
    }

    /// In a family with turn terms, the index of the first of a class's two weights.
    #[inline(always)]
    pub(super) const fn twin(self, class: usize) -> usize {
        self.start() + 2 * class
    }

    pub fn range(self, settings: &Settings) -> Range<usize> {
        let if_used = |size: usize| if settings.uses(self) { size } else { 0 };
        let (start, size) = match self {
            Family::Hashed => (self.start(), if_used(1 << settings.hash_bits)),
            Family::KING_PATHS => (Family::Hashed.range(settings).end, if_used(LAYOUT[self.slot()].2)),
            Family::NETWORK => (Family::KING_PATHS.range(settings).end, if_used(LAYOUT[self.slot()].2)),
            _ => (self.start(), LAYOUT[self.slot()].2),
        };
        start..start + size
    }
}
