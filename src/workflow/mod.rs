//! Whole pieces of work, from their files to their results. The terminal and the app are fronts on these.

pub mod games;
pub mod human_game;
pub mod improve;
pub mod learn;
pub mod matches;
pub mod review;

use std::fmt::Display;

use crate::learn::CurvePoint;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Import,
    Analysis,
    Learning,
    Policy,
    Paths,
    Style,
    Persona,
    Check,
    Games,
}

#[derive(Debug, thiserror::Error)]
#[error("cancelled")]
pub struct Cancelled;

/// Hears how some work is going, and can stop it.
pub trait Watcher: Sync {
    /// Something that the user should know.
    fn note(&self, line: &dyn Display);

    /// A stage of `total` things, or 0 if they are not counted. It lasts until the next, or [`Watcher::end`].
    fn begin(&self, stage: Stage, total: u64);

    /// So many things of the stage are done, those of an interrupted run included.
    fn advance(&self, done: u64, detail: &str);

    fn end(&self);

    /// The learning curve has a new point, in a run of `total` positions.
    fn measured(&self, curve: &[CurvePoint], total: u64);

    /// Work asks this wherever it can stop with nothing lost.
    fn check(&self) -> Result<(), Cancelled> {
        Ok(())
    }
}
