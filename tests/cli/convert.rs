//! `engine convert` and the reading of records.
