//! What a model has learned, and what it costs.

pub(super) mod agreement;
pub(super) mod census;
pub(super) mod changes;
pub(super) mod likeness;
pub(super) mod style;
pub(super) mod verdict;
