//! `engine mate`.
