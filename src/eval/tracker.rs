//! An evaluator's sums for each position of a line of play, in numbered slots.

use super::nnue::{Accumulators, ForeignNetwork, Network, View};
use super::sums::path_sums::PathSums;
use super::{Base, Evaluator, PatternSums};
use crate::score::Score;
use crate::shogi::{Bitboard, Color, Position};
use crate::system::cpu::{accelerated, widest};

enum BaseSums<'a> {
    None,
    Own(Accumulators<'a, Network>),
    /// With `FV_SCALE`.
    Foreign(Accumulators<'a, ForeignNetwork>, i32),
}

impl<'a> BaseSums<'a> {
    fn new(base: Option<&'a Base>, root: View<'_>) -> BaseSums<'a> {
        match base {
            None => BaseSums::None,
            Some(Base::Own(network)) => BaseSums::Own(Accumulators::new(network, root)),
            Some(Base::Foreign(base)) => {
                BaseSums::Foreign(Accumulators::new(&base.network, root), base.fv_scale.into())
            }
        }
    }

    #[inline(always)]
    fn points(&mut self, slot: usize, mover: Color) -> i32 {
        match self {
            BaseSums::None => 0,
            BaseSums::Own(sums) => widest!(|simd| sums.score(simd, slot, mover)),
            BaseSums::Foreign(sums, scale) => widest!(|simd| sums.score(simd, slot, mover)) / *scale,
        }
    }
}

/// By slot.
enum Patterns {
    None,
    Paths(Vec<PathSums>),
    Any(Vec<PatternSums>),
}

/// Makes room for slot `to`, and copies slot `from` there.
#[inline(always)]
fn copy_slot<T: Copy>(slots: &mut Vec<T>, from: usize, to: usize) -> &mut T {
    while slots.len() <= to {
        slots.extend_from_within(..1);
    }
    slots[to] = slots[from];
    &mut slots[to]
}

pub struct Tracker<'a> {
    evaluator: &'a Evaluator,
    patterns: Patterns,
    base: BaseSums<'a>,
}

impl<'a> Tracker<'a> {
    /// With `root` in slot 0.
    pub fn new(evaluator: &'a Evaluator, root: View<'_>) -> Tracker<'a> {
        let patterns = match evaluator.graph().settings() {
            _ if !evaluator.has_patterns() => Patterns::None,
            settings if settings.has_only_paths() => {
                Patterns::Paths(vec![PathSums::of(evaluator, root.position)])
            }
            _ => Patterns::Any(vec![evaluator.sum_patterns(root)]),
        };
        Tracker { evaluator, patterns, base: BaseSums::new(evaluator.base(), root) }
    }

    /// Puts a position in a slot, given one with the same pieces in play that is in another.
    /// `touched` includes every square whose occupant differs.
    #[inline(always)]
    pub fn advance(&mut self, from: (usize, View<'_>), to: (usize, View<'_>), touched: Bitboard) {
        match &mut self.base {
            BaseSums::None => {}
            BaseSums::Own(sums) => widest!(|simd| sums.advance(simd, from, to, touched)),
            BaseSums::Foreign(sums, _) => widest!(|simd| sums.advance(simd, from, to, touched)),
        }
        let evaluator = self.evaluator;
        match &mut self.patterns {
            Patterns::None => {}
            Patterns::Paths(slots) => accelerated(
                #[inline(always)]
                || copy_slot(slots, from.0, to.0).advance(evaluator, from.1.position, to.1.position, touched),
            ),
            Patterns::Any(slots) => evaluator.advance_patterns(copy_slot(slots, from.0, to.0), to.1, touched),
        }
    }

    /// Of the position in `slot`.
    #[inline(always)]
    pub fn score(&mut self, slot: usize, position: &Position) -> Score {
        let patterns = match &self.patterns {
            Patterns::None => 0,
            Patterns::Paths(slots) => slots[slot].points(position.side_to_move()),
            Patterns::Any(slots) => self.evaluator.pattern_points(&slots[slot], position),
        };
        Score(patterns.saturating_add(self.base.points(slot, position.side_to_move()))).undecided()
    }
}

impl Evaluator {
    pub fn evaluate(&self, position: &Position) -> Score {
        Tracker::new(self, View { position, attacks: &position.attack_map() }).score(0, position)
    }

    /// The base network's part of the score, for the side to move.
    pub fn base_points(&self, position: &Position) -> i32 {
        let Some(base) = self.base() else { return 0 };
        let view = View { position, attacks: &position.attack_map() };
        BaseSums::new(Some(base), view).points(0, position.side_to_move())
    }
}
