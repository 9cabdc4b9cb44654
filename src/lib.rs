//! Musubi, a shogi engine that learns from game records.
//!
//! The product is the `engine` binary. The modules here are its insides: they are reachable
//! only for this package's own binary, tests and benchmarks, and are not a public API.

#[doc(hidden)]
pub mod analysis;
#[doc(hidden)]
pub mod app;
#[doc(hidden)]
pub mod arena;
#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub mod client;
#[doc(hidden)]
pub mod engine;
#[doc(hidden)]
pub mod eval;
#[doc(hidden)]
pub mod learn;
#[doc(hidden)]
pub mod mate;
#[doc(hidden)]
pub mod model;
#[doc(hidden)]
pub mod persona;
#[doc(hidden)]
pub mod policy;
#[doc(hidden)]
pub mod record;
#[doc(hidden)]
pub mod report;
#[doc(hidden)]
pub mod score;
#[doc(hidden)]
pub mod search;
#[doc(hidden)]
pub mod shogi;
#[doc(hidden)]
pub mod system;
#[doc(hidden)]
pub mod usi;
#[doc(hidden)]
pub mod workflow;
