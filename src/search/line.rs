//! The line of play from the root to the node being searched.

use crate::eval::nnue::View;
use crate::eval::{Evaluator, Tracker};
use crate::score::Score;
use crate::shogi::touched_by;
use crate::shogi::{AttackMap, Bitboard, Move, Position};
use crate::system::cpu::accelerated;

/// No line is longer.
pub const MAX_PLY: usize = 120;

/// A position that a search asked the score of.
#[derive(Clone)]
pub struct Evaluated {
    pub position: Position,
    pub attacks: AttackMap,
    pub score: Score,
}

impl Evaluated {
    pub fn view(&self) -> View<'_> {
        View { position: &self.position, attacks: &self.attacks }
    }
}

/// Its attacks and the trackers' sums are worked out only when someone asks.
#[derive(Clone)]
struct Frame {
    position: Position,
    attacks: AttackMap,
    has_attacks: bool,
    has_sums: bool,
    /// The squares of the move that led here.
    touched: Bitboard,
}

impl Frame {
    fn root(position: &Position) -> Frame {
        let (position, attacks) = (position.clone(), position.attack_map());
        Frame { position, attacks, has_attacks: true, has_sums: true, touched: Bitboard::EMPTY }
    }

    fn view(&self) -> View<'_> {
        View { position: &self.position, attacks: &self.attacks }
    }

    #[inline(always)]
    fn find_attacks(&mut self) {
        if !self.has_attacks {
            accelerated(
                #[inline(always)]
                || self.attacks = self.position.attack_map(),
            );
            self.has_attacks = true;
        }
    }
}

/// An evaluator's share of a score is in these fractions.
const WHOLE_SHARE: i32 = 1 << 10;

/// The positions of a line, each evaluated from an earlier one when first needed.
pub struct Line<'a> {
    trackers: Vec<(Tracker<'a>, i32)>,
    frames: Vec<Frame>,
    ply: usize,
    /// If there is a list, every position that is evaluated joins it.
    pub evaluated: Option<Vec<Evaluated>>,
}

impl<'a> Line<'a> {
    pub fn new(evaluator: &'a Evaluator, root: &Position) -> Line<'a> {
        Line::mixing([(evaluator, 1.0)], root)
    }

    /// Its scores are the sum of some evaluators' times their weights, which are at most 8.
    pub fn mixing(evaluators: impl IntoIterator<Item = (&'a Evaluator, f32)>, root: &Position) -> Line<'a> {
        let frame = Frame::root(root);
        let track = |(evaluator, weight): (_, f32)| {
            (Tracker::new(evaluator, frame.view()), (weight * WHOLE_SHARE as f32).round() as i32)
        };
        Line {
            trackers: evaluators.into_iter().map(track).collect(),
            frames: vec![frame],
            ply: 0,
            evaluated: None,
        }
    }

    /// The distance from the root.
    pub fn ply(&self) -> usize {
        self.ply
    }

    pub fn root(&self) -> &Position {
        &self.frames[0].position
    }

    pub fn position(&self) -> &Position {
        &self.frames[self.ply].position
    }

    /// Plays a legal move, or passes.
    #[inline(always)]
    pub fn push(&mut self, mv: Option<Move>) {
        self.ply += 1;
        if self.ply == self.frames.len() {
            self.frames.extend_from_within(..1);
        }
        let [.., parent, frame] = &mut self.frames[..=self.ply] else { return };
        frame.position.clone_from(&parent.position);
        (frame.has_attacks, frame.has_sums) = (false, false);
        frame.touched = mv.map_or(Bitboard::EMPTY, touched_by);
        match mv {
            Some(mv) => frame.position.play(mv),
            None => {
                frame.position.play_null_move();
                (frame.attacks, frame.has_attacks) = (parent.attacks, parent.has_attacks);
            }
        }
    }

    pub fn pop(&mut self) {
        self.ply -= 1;
    }

    /// Makes the line just `root`, which has the same pieces in play. The nearer it is to the last, the quicker.
    pub fn restart(&mut self, root: &Position) {
        let new = Frame::root(root);
        let touched = self.root().differences(root);
        for (tracker, _) in &mut self.trackers {
            tracker.advance((0, self.frames[0].view()), (1, new.view()), touched);
            tracker.advance((1, new.view()), (0, new.view()), Bitboard::EMPTY);
        }
        (self.frames[0], self.ply) = (new, 0);
    }

    #[inline(never)]
    pub fn evaluate(&mut self) -> Score {
        if !self.frames[self.ply].has_sums {
            self.catch_up();
        }
        let (frame, mut sum) = (&self.frames[self.ply], 0);
        for (tracker, share) in &mut self.trackers {
            sum += i64::from(tracker.score(self.ply, &frame.position).0 * *share);
        }
        let score = Score((sum / i64::from(WHOLE_SHARE)) as i32).undecided();
        if let Some(evaluated) = &mut self.evaluated {
            evaluated.push(Evaluated { position: frame.position.clone(), attacks: frame.attacks, score });
        }
        score
    }

    /// For the side that plays the legal move `mv`.
    pub fn evaluation_after(&mut self, mv: Move) -> Score {
        self.push(Some(mv));
        let score = -self.evaluate();
        self.pop();
        score
    }

    #[inline(always)]
    pub fn attacks(&mut self) -> &AttackMap {
        let frame = &mut self.frames[self.ply];
        frame.find_attacks();
        &frame.attacks
    }

    /// The squares that the side to move attacks, and those that the other does.
    #[inline(always)]
    pub fn attacked_by_each(&mut self) -> [Bitboard; 2] {
        let (us, attacks) = (self.position().side_to_move(), self.attacks());
        [attacks[us].at_least_once(), attacks[!us].at_least_once()]
    }

    /// The parent is brought up to date first, since its other children will want that too.
    #[inline(always)]
    fn catch_up(&mut self) {
        let parent = &self.frames[self.ply - 1];
        if !parent.has_sums && !parent.position.in_check() {
            self.sum(self.ply - 1);
        }
        self.sum(self.ply);
    }

    /// In one step from the last position that has its sums.
    #[inline(never)]
    fn sum(&mut self, ply: usize) {
        let (before, [frame, ..]) = self.frames.split_at_mut(ply) else { return };
        let (mut from, mut touched) = (ply - 1, frame.touched);
        while !before[from].has_sums {
            (touched, from) = (touched | before[from].touched, from - 1);
        }
        frame.find_attacks();
        for (tracker, _) in &mut self.trackers {
            tracker.advance((from, before[from].view()), (ply, frame.view()), touched);
        }
        frame.has_sums = true;
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;
    use rand::seq::IndexedRandom;

    use super::*;
    use crate::eval::testing::{evaluators_with_bases, every_kind_of_evaluator, material_evaluator};
    use crate::shogi::testing::{random_positions, rng};

    #[test]
    fn any_walk_through_a_tree_scores_as_starting_afresh_does() {
        for evaluator in every_kind_of_evaluator().iter().chain(evaluators_with_bases()) {
            let mut rng = rng(11);
            for near in random_positions(11, 900).chunks_exact(30) {
                let mut line = Line::new(evaluator, &near[0]);
                if near[29].move_number() == near[0].move_number() + 29 {
                    line.restart(&near[29]);
                }
                for _ in 0..60 {
                    let position = line.position().clone();
                    if rng.random() {
                        assert_eq!(line.evaluate(), evaluator.evaluate(&position), "{position}");
                    }
                    let mut moves = position.legal_moves();
                    // Kings wander, and so come back to squares that the cache has.
                    if rng.random() {
                        moves.retain(|mv| mv.from() == position.king(position.side_to_move()));
                    }
                    match moves.choose(&mut rng) {
                        _ if line.ply() > 0 && rng.random_ratio(2, 5) => line.pop(),
                        None if position.in_check() => {}
                        mv => line.push(mv.copied()),
                    }
                }
            }
        }
    }

    #[test]
    fn a_mixture_is_the_weighted_sum_of_its_scores() {
        let parts = [(&evaluators_with_bases()[1], 0.75), (material_evaluator(), 0.5)];
        for position in random_positions(12, 200).iter().step_by(10) {
            let expected: f32 =
                parts.iter().map(|(part, weight)| part.evaluate(position).0 as f32 * weight).sum();
            assert!((Line::mixing(parts, position).evaluate().0 as f32 - expected).abs() < 1.0, "{position}");
        }
    }
}
