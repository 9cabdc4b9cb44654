//! The tables that weights are folded into.

use crate::system::memory::HugeArray;

/// Its size is in its type, which makes a bounds check one comparison.
pub(in crate::eval) type Grid<T, const ROWS: usize, const LEN: usize> = Box<HugeArray<Row<T, LEN>, ROWS>>;

/// The cache line to spare keeps a row's length from being a power of two. Otherwise the entries for
/// empty squares, which are read most, would all compete for the same few places in the cache.
#[repr(C, align(64))]
pub(in crate::eval) struct Row<T, const LEN: usize>(pub [T; LEN], [u8; 64]);

impl<T: Copy + Default, const LEN: usize> Default for Row<T, LEN> {
    fn default() -> Row<T, LEN> {
        Row([T::default(); LEN], [0; 64])
    }
}
