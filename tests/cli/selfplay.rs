//! `engine selfplay`.
