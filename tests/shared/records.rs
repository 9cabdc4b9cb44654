//! Real game records.
