//! `engine play` and `engine book`.
