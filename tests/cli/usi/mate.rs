//! `go mate`.
