//! The positions from the root to the node being searched, for finding repetitions.

use super::fact::{Ancestors, Depth, Fact, Finding, Identity};
use crate::shogi::split_mix;

const CHAINS: usize = 1 << 10;

struct Step {
    identity: Identity,
    /// A hash of the whole path down to here.
    hash: u64,
    /// The depth of the previous step in the same chain, or 0.
    previous: Depth,
}

pub struct Path {
    steps: Vec<Step>,
    /// The depth of the last step whose board falls in each chain, or 0.
    chains: Box<[Depth; CHAINS]>,
}

impl Path {
    pub fn with_capacity(depth: usize) -> Path {
        Path { steps: Vec::with_capacity(depth), chains: Box::new([0; CHAINS]) }
    }

    /// The depth of the last step.
    pub fn depth(&self) -> Depth {
        self.steps.len() as Depth
    }

    pub fn push(&mut self, identity: Identity) {
        let hash = split_mix(self.hash_to(self.depth()) ^ identity.board) ^ u64::from(identity.hand.bits());
        let chain = identity.board as usize % CHAINS;
        self.steps.push(Step { identity, hash, previous: self.chains[chain] });
        self.chains[chain] = self.depth();
    }

    pub fn pop(&mut self) {
        if let Some(step) = self.steps.pop() {
            self.chains[step.identity.board as usize % CHAINS] = step.previous;
        }
    }

    /// A shortest mate never returns to a board with the same hand or a smaller one.
    #[inline]
    pub fn repetition(&self, identity: Identity) -> Option<Finding> {
        let mut depth = self.chains[identity.board as usize % CHAINS];
        while let Some(step) = self.step(depth) {
            if step.identity.board == identity.board && step.identity.hand.covers(identity.hand) {
                return Some(Finding {
                    fact: self.resting_on(Ancestors::at(depth)),
                    hand: step.identity.hand,
                });
            }
            depth = step.previous;
        }
        None
    }

    pub fn resting_on(&self, ancestors: Ancestors) -> Fact {
        Fact::Repeats { ancestors, path: self.hash_to(ancestors.deepest) }
    }

    /// A hash of the steps down to `depth`, or 0 if there is no such step.
    pub fn hash_to(&self, depth: Depth) -> u64 {
        self.step(depth).map_or(0, |step| step.hash)
    }

    fn step(&self, depth: Depth) -> Option<&Step> {
        self.steps.get(usize::from(depth).wrapping_sub(1))
    }
}
