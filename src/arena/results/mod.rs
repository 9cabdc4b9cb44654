//! What games add up to.

pub(super) mod sprt;
pub(super) mod statistics;
pub(super) mod strength;
pub(super) mod summary;
