//! The rows of the tables that weights are folded into.

/// The cache line to spare keeps a row's length from being a power of two. Otherwise the entries for
/// empty squares, which are read most, would all compete for the same few places in the cache.
#[repr(C, align(64))]
pub(super) struct Row<T, const LEN: usize>(pub [T; LEN], [u8; 64]);

impl<T: Copy + Default, const LEN: usize> Default for Row<T, LEN> {
    fn default() -> Row<T, LEN> {
        Row([T::default(); LEN], [0; 64])
    }
}
