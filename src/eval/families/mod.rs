//! Each family of patterns: which weight a pattern has.

pub(super) mod added;
pub(super) mod king_paths;
pub(super) mod king_ring;
pub(super) mod king_zone;
pub(super) mod label;
pub mod network;
pub(super) mod pairs;
pub(super) mod squares;
