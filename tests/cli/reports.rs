//! `engine analyze` and `engine explain`.
