//! What a match or a run for data keeps on disk.

pub(super) mod data_file;
pub(super) mod folder;
pub(super) mod merge;
pub(super) mod setup;
