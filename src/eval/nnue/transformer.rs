//! The first layer, or feature transformer: a row of weights for each input.

use bytemuck::Pod;

use crate::system::memory::{HugeTable, prefetch_in};
use crate::system::wide::{I8x32, I16x32, Wide};

/// Widths are multiples of this many lanes, which are summed in registers.
pub const TILE: usize = 128;
const VECTORS: usize = TILE / I16x32::LEN;

/// One tile of an accumulator. Sums wrap, so the order of rows does not matter.
pub type Sums = [I16x32; VECTORS];

/// How weights are stored.
pub trait Weights: Pod {
    fn widened(self, simd: impl Wide) -> I16x32;
}

impl Weights for I16x32 {
    #[inline(always)]
    fn widened(self, _: impl Wide) -> I16x32 {
        self
    }
}

impl Weights for I8x32 {
    #[inline(always)]
    fn widened(self, simd: impl Wide) -> I16x32 {
        simd.widen(self)
    }
}

/// Pairs of a row that goes and one that comes. Either may be [`Changes::NONE`].
#[derive(Clone)]
pub struct Changes {
    pairs: [[u32; 2]; Changes::MOST],
    len: usize,
}

impl Default for Changes {
    fn default() -> Changes {
        Changes { pairs: [[Changes::NONE; 2]; _], len: 0 }
    }
}

impl Changes {
    /// Every network's first row is zeros.
    pub const NONE: u32 = 0;
    /// Two for each square, and one for each piece that could change hands.
    const MOST: usize = 256;

    #[inline(always)]
    pub fn clear(&mut self) {
        self.len = 0;
    }

    #[inline(always)]
    pub fn replace(&mut self, gone: u32, come: u32) {
        self.pairs[self.len % Changes::MOST] = [gone, come];
        self.len += usize::from(gone != come);
    }

    #[inline(always)]
    pub fn add(&mut self, row: u32) {
        self.replace(Changes::NONE, row);
    }

    #[inline(always)]
    pub fn pairs(&self) -> &[[u32; 2]] {
        &self.pairs[..self.len]
    }
}

#[derive(Clone)]
pub struct Transformer<W: Weights> {
    tiles: usize,
    /// Row after row.
    weights: HugeTable<[W; VECTORS]>,
}

impl<W: Weights> Transformer<W> {
    pub fn zeros(rows: usize, tiles: usize) -> Transformer<W> {
        Transformer { tiles, weights: HugeTable::zeros(rows * tiles) }
    }

    #[inline(always)]
    pub fn tiles(&self) -> usize {
        self.tiles
    }

    pub fn weights(&self) -> &[W] {
        self.weights.as_flattened()
    }

    pub fn weights_mut(&mut self) -> &mut [W] {
        self.weights.as_flattened_mut()
    }

    /// Starts loading the rows into the cache.
    #[inline(always)]
    pub fn expect(&self, changes: &Changes) {
        let weights = &self.weights[..];
        for &row in changes.pairs().as_flattened() {
            // The processor fetches the lines that follow by itself.
            for line in 0..4 {
                prefetch_in(weights, row as usize * self.tiles, 64 * line);
            }
        }
    }

    /// Sets `to` to `from`, or to zeros if there is none, with the changes.
    #[inline(always)]
    pub fn apply<Row: Copy + Into<u32>>(
        &self,
        simd: impl Wide,
        from: Option<&[Sums]>,
        changes: &[[Row; 2]],
        to: &mut [Sums],
    ) {
        let weights = &self.weights[..];
        for (tile, to) in to.iter_mut().enumerate() {
            let (weights, mut sums) = (&weights[tile..], from.map_or([I16x32::ZERO; _], |from| from[tile]));
            for &[gone, come] in changes {
                let gone = &weights[gone.into() as usize * self.tiles];
                let come = &weights[come.into() as usize * self.tiles];
                for vector in 0..VECTORS {
                    let change = simd.sub_i16(come[vector].widened(simd), gone[vector].widened(simd));
                    sums[vector] = simd.add_i16(sums[vector], change);
                }
            }
            *to = sums;
        }
    }
}
