//! Choosing a move: iterative deepening over alpha-beta, on one or more threads.
//! docs/search.md describes it.

mod alpha_beta;
mod clock;
mod corrections;
mod depth;
mod histories;
mod leaf;
mod line;
mod mate_lines;
mod mating;
mod moves_loop;
mod parameters;
mod picker;
mod predictions;
mod queue;
mod quiescence;
mod reductions;
mod repetitions;
mod request;
mod root;
mod searcher;
mod table;
mod worker;

pub use clock::{Clock, Signals, TimeBudget};
pub use leaf::{Leaf, LeafSearch};
pub use line::{Evaluated, Line};
pub use parameters::Parameters;
pub use request::{Bound, Decision, DepthPolicy, Knowledge, Limits, Report, Request, Rules, Variation};
pub use searcher::Searcher;
