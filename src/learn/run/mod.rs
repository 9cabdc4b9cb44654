//! A run: where it starts, how it learns, and how it stops and goes on.

pub(super) mod checkpoint;
pub(super) mod learner;
pub(super) mod recipe;
pub(super) mod start;
pub(super) mod trainer;
