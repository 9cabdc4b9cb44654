use std::ops::{Add, Sub};

/// What is left to search below a node, or what a move costs of it, in 64ths of a ply.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Depth(pub i32);

impl Depth {
    pub const ZERO: Depth = Depth(0);
    pub const PLY: Depth = Depth(64);

    pub const fn plies(plies: i32) -> Depth {
        Depth(plies * Depth::PLY.0)
    }

    /// Rounded down.
    pub const fn whole_plies(self) -> i32 {
        self.0.div_euclid(Depth::PLY.0)
    }
}

impl Add for Depth {
    type Output = Depth;

    fn add(self, other: Depth) -> Depth {
        Depth(self.0 + other.0)
    }
}

impl Sub for Depth {
    type Output = Depth;

    fn sub(self, other: Depth) -> Depth {
        Depth(self.0 - other.0)
    }
}
