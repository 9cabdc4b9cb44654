//! Reading a line out of a proof that is as long as the mate takes against any defence.
//!
//! The lengths in the table are only bounds. The attacker keeps to the checks that it names, and every defence
//! whose bound leaves it a chance of being the longest is read to its end.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::fact::{Fact, Plies};
use super::search::{Question, Search};
use crate::shogi::{Color, Key, Move, Position};

pub struct ProofReader<'a, 'b> {
    search: &'b mut Search<'a>,
    attacker: Color,
    /// Of the search's count of nodes.
    is_spent: &'b dyn Fn(u64) -> bool,
    attacks: HashMap<Key, Vec<Move>>,
}

impl<'a, 'b> ProofReader<'a, 'b> {
    pub fn new(search: &'b mut Search<'a>, attacker: Color, is_spent: &'b dyn Fn(u64) -> bool) -> Self {
        ProofReader { search, attacker, is_spent, attacks: HashMap::new() }
    }

    /// `None` unless checks are shown to mate within `bound`.
    pub fn line(mut self, position: &Position, bound: Plies) -> Option<Vec<Move>> {
        let is_attacking = position.side_to_move() == self.attacker;
        let mut line =
            if is_attacking { self.attack(position, bound) } else { self.defence(position, bound) }?;
        line.reverse();
        Some(line)
    }

    /// The last move first.
    fn attack(&mut self, position: &Position, bound: Plies) -> Option<Vec<Move>> {
        if let Some(known) = self.attacks.get(&position.key()).filter(|line| line.len() <= bound.0.into()) {
            return Some(known.clone());
        }
        let (plies, check) = self.ask(position, bound)?;
        let mut line = self.defence(&position.after(check), plies.shorter())?;
        line.push(check);
        self.attacks.insert(position.key(), line.clone());
        Some(line)
    }

    /// Likewise.
    fn defence(&mut self, position: &Position, bound: Plies) -> Option<Vec<Move>> {
        let (mut evasions, mut longest) = (Vec::new(), Vec::new());
        for evasion in position.legal_moves() {
            position.in_check().then_some(())?;
            evasions.push((self.ask(&position.after(evasion), bound.shorter())?.0, evasion));
        }
        evasions.sort_by_key(|&(plies, _)| Reverse(plies));
        for (plies, evasion) in evasions {
            if usize::from(plies.0) < longest.len() {
                break;
            }
            let mut line = self.attack(&position.after(evasion), plies)?;
            line.push(evasion);
            if line.len() > longest.len() {
                longest = line;
            }
        }
        Some(longest)
    }

    /// The length and first move of a mate, for the attacker to move.
    fn ask(&mut self, position: &Position, limit: Plies) -> Option<(Plies, Move)> {
        if limit == Plies(0) || (self.is_spent)(self.search.nodes()) {
            return None;
        }
        match self.search.run(Question { position, attacker: self.attacker, limit }, self.is_spent) {
            Fact::Mate { plies, mv } => Some((plies, mv?)),
            _ => None,
        }
    }
}
