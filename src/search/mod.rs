//! Choosing a move: iterative deepening over alpha-beta, on one or more threads.
//! docs/search.md describes it.

mod alpha_beta;
mod categories;
mod clock;
mod cost;
mod cycles;
mod depth;
mod exchange;
mod leaf;
mod line;
mod mating;
mod moves_loop;
mod parameters;
mod picker;
mod probabilities;
mod quiescence;
mod request;
mod root;
mod searcher;
mod statistics;
mod table;
mod worker;

pub use categories::Category;
pub use clock::{Clock, Signals, TimeBudget};
pub use exchange::gains_at_least;
pub use leaf::{Leaf, LeafSearch};
pub use probabilities::{MoveCounts, MoveProbabilities};
pub use request::{Bound, Decision, DepthPolicy, Knowledge, Limits, Report, Request, Rules, Variation};
pub use searcher::Searcher;
