//! Mate problems.
