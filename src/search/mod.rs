//! Choosing a move: iterative deepening over alpha-beta, on one or more threads.
//! docs/search.md describes it.

mod alpha_beta;
mod categories;
mod clock;
mod cost;
mod cycles;
mod depth;
mod exchange;
mod habits;
mod leaf;
mod line;
mod mating;
mod moves_loop;
mod parameters;
mod picker;
mod probabilities;
mod queue;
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
pub use habits::{Habits, Terrain};
pub use leaf::{Leaf, LeafSearch};
pub use line::touched_by;
pub use parameters::Parameters;
pub use probabilities::{MoveCounts, MoveProbabilities};
pub use queue::{is_tactical, sensible_moves};
pub use request::{Bound, Decision, DepthPolicy, Knowledge, Limits, Report, Request, Rules, Variation};
pub use searcher::Searcher;
