//! A different start for every game that is played to be learned from.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::formations::Plan;
use super::variety::Explorer;
use crate::model::Model;
use crate::score::Score;
use crate::search::LeafSearch;
use crate::shogi::{Color, Handicap, History, Move, Piece, PieceKind, Position, Square};

const OPENING_PLIES: std::ops::RangeInclusive<usize> = 8..=36;
/// After an opening that the user gave.
const BRANCH_PLIES: std::ops::RangeInclusive<usize> = 4..=10;
/// By then the camps have room for a king.
const PLIES_BEFORE_ENTERING: std::ops::RangeInclusive<usize> = 60..=100;

const HANDICAP_SHARE: f64 = 0.05;
const ENTERING_SHARE: f64 = 0.02;
/// Of the plies: those that follow a plan if they can, and those that are chosen blindly.
const PLANNED_SHARE: f64 = 0.85;
const RANDOM_SHARE: f64 = 0.02;

/// A planned move may look this much worse than the best. The model has its own taste, which must not decide.
const PLAN_MARGIN: i32 = 300;
/// The points by which one move must lead another to be e times as likely.
const TEMPERATURE: f64 = 30.0;

const JUDGING_NODES: u64 = 600;
/// How far from level a start may be. One that is further says little, whoever wins.
const IMBALANCE: i32 = 700;
const MOST_ATTEMPTS: i32 = 8;

pub struct Starts<'a> {
    model: &'a Model,
    /// Empty for games from the start position or a handicap.
    openings: &'a [History],
    rng: Xoshiro256PlusPlus,
}

impl<'a> Starts<'a> {
    pub fn new(model: &'a Model, openings: &'a [History], seed: u64) -> Starts<'a> {
        Starts { model, openings, rng: Xoshiro256PlusPlus::seed_from_u64(seed) }
    }

    /// A position with a legal move, and not too lopsided if a few attempts find one.
    pub fn make(mut self, judge: &mut Explorer<'_>) -> Position {
        let origin = match self.openings.choose(&mut self.rng) {
            Some(opening) => opening.current().clone(),
            None if self.rng.random_bool(HANDICAP_SHARE) => {
                Handicap::USUAL[self.rng.random_range(0..Handicap::USUAL.len())].position()
            }
            None => Position::start(),
        };
        let enters = self.openings.is_empty() && self.rng.random_bool(ENTERING_SHARE);
        let (handicap, mut best) = (self.score_for_black(&origin), (i32::MAX, origin.clone()));
        for _ in 0..MOST_ATTEMPTS {
            let position = match enters {
                true => self.with_entered_kings(&origin),
                false if self.openings.is_empty() => self.play(&origin, OPENING_PLIES),
                false => self.play(&origin, BRANCH_PLIES),
            };
            judge.forget();
            let Some(line) = judge.search(&History::new(position.clone()), JUDGING_NODES, 1).pop() else {
                continue;
            };
            let imbalance = (line.score.0 * position.side_to_move().sign() - handicap).abs();
            if imbalance <= IMBALANCE {
                return position;
            }
            if imbalance < best.0 {
                best = (imbalance, position);
            }
        }
        best.1
    }

    fn score_for_black(&self, position: &Position) -> i32 {
        self.model.evaluator.evaluate(position).0 * position.side_to_move().sign()
    }

    fn play(&mut self, origin: &Position, plies: std::ops::RangeInclusive<usize>) -> Position {
        let mut position = origin.clone();
        let mut plans = Color::ALL.map(|color| Plan::choose(color, &mut self.rng));
        for _ in 0..self.rng.random_range(plies) {
            let Some(mv) = self.choose(&position, &mut plans[position.side_to_move()]) else { break };
            position.play(mv);
        }
        position
    }

    fn choose(&mut self, position: &Position, plan: &mut Plan) -> Option<Move> {
        let mut search = LeafSearch::new(&self.model.evaluator, position);
        if self.rng.random_bool(RANDOM_SHARE) {
            return search.moves().choose(&mut self.rng).copied();
        }
        let (mut top, mut playable) = (-Score::EVALUATION_LIMIT, Vec::new());
        for mv in search.moves() {
            if let Some(leaf) = search.leaf(mv, 1, top - PLAN_MARGIN) {
                top = top.max(leaf.score);
                playable.push((mv, leaf.score));
            }
        }
        playable.retain(|&(_, score)| top - score < PLAN_MARGIN);
        if self.openings.is_empty()
            && self.rng.random_bool(PLANNED_SHARE)
            && let Some(mv) = plan.next(position, |mv| playable.iter().any(|entry| entry.0 == mv))
        {
            return Some(mv);
        }
        let odds = |&(_, score): &(Move, Score)| (f64::from(score - top) / TEMPERATURE).exp();
        playable.choose_weighted(&mut self.rng, odds).ok().map(|entry| entry.0)
    }

    /// Quick games hardly ever get a king across, so one or both are put on a safe square there.
    fn with_entered_kings(&mut self, origin: &Position) -> Position {
        let mut position = self.play(origin, PLIES_BEFORE_ENTERING);
        let first = Color::ALL[self.rng.random_range(0..2)];
        for color in [first, !first].into_iter().take(self.rng.random_range(1..=2)) {
            let is_safe = |&square: &Square| {
                square.rank_for(color) < 4
                    && position.piece_at(square).is_none()
                    && !position.is_attacked(!color, square, position.occupied())
            };
            let squares: Vec<Square> = Square::all().filter(is_safe).collect();
            if let Some((king, square)) = position.king(color).zip(squares.choose(&mut self.rng)) {
                let mut setup = position.setup();
                setup.board[king.index()] = None;
                setup.board[square.index()] = Some(Piece::new(color, PieceKind::King));
                position = setup.validate().unwrap_or(position);
            }
        }
        position
    }
}
