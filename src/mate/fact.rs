//! What a search can know about a position.

use crate::shogi::{Hand, Move};

/// A number of plies to mate, or a limit on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Plies(pub u16);

impl Plies {
    pub const UNLIMITED: Plies = Plies(u16::MAX);

    /// The same length, counted from the position before.
    pub fn longer(self) -> Plies {
        self.longer_by(1)
    }

    pub fn longer_by(self, plies: u16) -> Plies {
        Plies(self.0.saturating_add(plies))
    }

    /// What is left of a limit after a move.
    pub fn shorter(self) -> Plies {
        self.shorter_by(1)
    }

    pub fn shorter_by(self, plies: u16) -> Plies {
        if self == Plies::UNLIMITED { self } else { Plies(self.0.saturating_sub(plies)) }
    }

    /// `None` if a length is not that long.
    pub fn less(self, plies: u16) -> Option<Plies> {
        self.0.checked_sub(plies).map(Plies)
    }
}

/// The distance from the root, which is at 1.
pub type Depth = u16;

/// The estimated work to prove a claim and to disprove it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Numbers {
    pub proof: u32,
    pub disproof: u32,
}

impl Numbers {
    /// A threshold that is never reached: sums stop just below it.
    pub const INFINITE: u32 = 1 << 30;
    pub const UNREACHABLE: Numbers = Numbers { proof: Numbers::INFINITE, disproof: Numbers::INFINITE };

    /// Turns numbers for "the attacker wins" into numbers for "the mover wins", and back.
    pub fn for_mover(self, attacking: bool) -> Numbers {
        if attacking { self } else { self.opposite() }
    }

    pub fn opposite(self) -> Numbers {
        Numbers { proof: self.disproof, disproof: self.proof }
    }
}

/// The ancestors that a disproof by repetition rests on lie within these depths.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ancestors {
    pub shallowest: Depth,
    pub deepest: Depth,
}

impl Ancestors {
    pub const NONE: Ancestors = Ancestors { shallowest: Depth::MAX, deepest: 0 };

    pub fn at(depth: Depth) -> Ancestors {
        Ancestors { shallowest: depth, deepest: depth }
    }

    pub fn and(self, other: Ancestors) -> Ancestors {
        Ancestors {
            shallowest: self.shallowest.min(other.shallowest),
            deepest: self.deepest.max(other.deepest),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fact {
    /// Undecided within `limit`. `depth` is the least at which the position has been met.
    Open { numbers: Numbers, limit: Plies, depth: Depth },
    /// Mate in at most `plies`. `mv` is the quickest check or the longest defence known.
    Mate { plies: Plies, mv: Option<Move> },
    /// No mate in `plies` or fewer. `mv` is the defence that holds, if the defender is to move.
    NoMate { plies: Plies, mv: Option<Move> },
    /// No mate but by returning to one of `ancestors`. True only below the path whose hash,
    /// down to the deepest of them, is `path`.
    Repeats { ancestors: Ancestors, path: u64 },
}

/// A fact with the attacker's hand that it is about. A mate holds for every larger hand too, and
/// a disproof for every smaller one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Finding {
    pub fact: Fact,
    pub hand: Hand,
}

/// A position as the table knows it. The board and the attacker's hand imply the defender's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Identity {
    pub board: u64,
    pub hand: Hand,
}
