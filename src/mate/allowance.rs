//! How long each phase of solving may go on.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

const NODES_BETWEEN_CLOCK_READS: u64 = 256;
/// Reading a line out of a finished proof may pass the user's limits by this many nodes.
const GRACE_NODES: u64 = 50_000;
/// The part of those that a user who has said stop still waits for.
const GRACE_NODES_AFTER_STOP: u64 = 5000;
/// Shortening takes at least the first share of the time that is left, if it needs it, and at
/// most the second.
const SHORTENING_SHARES: (f64, f64) = (0.1, 0.8);

/// Every count is a total since the solver started.
#[derive(Clone, Copy)]
pub struct Allowance<'a> {
    stop: &'a AtomicBool,
    deadline: Option<Instant>,
    node_limit: u64,
    /// The count from which the search has its grace, whatever the limits say.
    grace_from: Option<u64>,
    /// The search stops early once it has passed both this count and this time.
    patience: (u64, Option<Instant>),
}

impl<'a> Allowance<'a> {
    pub fn new(stop: &'a AtomicBool, deadline: Option<Instant>, node_limit: Option<u64>) -> Allowance<'a> {
        let node_limit = node_limit.unwrap_or(u64::MAX);
        Allowance { stop, deadline, node_limit, grace_from: None, patience: (u64::MAX, None) }
    }

    pub fn with_grace_from(self, nodes: u64) -> Allowance<'a> {
        Allowance { grace_from: Some(nodes), ..self }
    }

    pub fn until(self, nodes: u64) -> Allowance<'a> {
        Allowance { node_limit: self.node_limit.min(nodes), ..self }
    }

    /// For improving an answer that the user could have had already.
    pub fn for_shortening_until(self, nodes: u64) -> Allowance<'a> {
        let now = Instant::now();
        let after = |share| self.deadline.map(|end| now + end.saturating_duration_since(now).mul_f64(share));
        let (least, most) = SHORTENING_SHARES;
        Allowance { deadline: after(most), patience: (nodes, after(least)), ..self }
    }

    /// A test of the node count that reads the clock only now and then.
    pub fn watch(self) -> impl FnMut(u64) -> bool {
        let mut next_look = 0;
        move |nodes| {
            if nodes < next_look {
                return false;
            }
            next_look = (nodes + NODES_BETWEEN_CLOCK_READS).min(self.node_limit);
            self.is_spent(nodes)
        }
    }

    /// Whether the user's time is up, or the user has said stop.
    pub fn is_interrupted(&self) -> bool {
        self.is_stopped() || self.deadline.is_some_and(is_past)
    }

    fn is_stopped(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }

    pub fn is_spent(&self, nodes: u64) -> bool {
        let grace = if self.is_stopped() { GRACE_NODES_AFTER_STOP } else { GRACE_NODES };
        if self.grace_from.is_some_and(|from| nodes < from + grace) {
            return false;
        }
        nodes >= self.node_limit
            || self.is_interrupted()
            || (nodes >= self.patience.0 && self.patience.1.is_none_or(is_past))
    }
}

fn is_past(time: Instant) -> bool {
    Instant::now() >= time
}
