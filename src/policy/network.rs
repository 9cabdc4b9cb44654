//! The policy's weights, and a softmax over a position's moves by them.
//!
//! A move's rows are summed into [`LANES`] lanes. Its logit is the weighted sum of the lanes that
//! are positive, plus the weights of its conjunctions.

use arrayvec::ArrayVec;

use super::features::{CONJUNCTION_BITS, ROWS, Row, Scene};
use super::moves::sensible_moves;
use super::recent::Recent;
use super::surprisal::{Surprisal, softmax};
use crate::shogi::{AttackMap, Bitboard, History, MAX_MOVES, Move, MoveList, Position, Square};
use crate::system::cpu::accelerated;

pub const LANES: usize = 16;
pub const CONJUNCTIONS: usize = 1 << CONJUNCTION_BITS;
/// Weights are whole numbers of this fraction, up to [`i8::MAX`] either way. Logits are in bits.
pub const STEPS: i32 = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(align(16))]
struct Weights([i8; LANES]);

type Accumulator = [i16; LANES];

#[derive(Clone, PartialEq, Eq)]
pub struct MovePolicy {
    rows: Vec<Weights>,
    output: Weights,
    conjunctions: Vec<i8>,
}

/// A position's sensible moves, each with how unlikely it is.
#[derive(Default)]
pub struct Prediction {
    pub moves: MoveList,
    pub surprisals: ArrayVec<Surprisal, MAX_MOVES>,
}

impl Prediction {
    pub fn iter(&self) -> impl Iterator<Item = (Move, Surprisal)> {
        self.moves.iter().copied().zip(self.surprisals.iter().copied())
    }

    #[inline(always)]
    pub fn of(&self, mv: Move) -> Surprisal {
        self.moves.iter().position(|&other| other == mv).map_or(Surprisal::GREATEST, |at| self.surprisals[at])
    }
}

impl MovePolicy {
    /// The rows, the output weights, and the conjunctions.
    pub const WEIGHTS: usize = (ROWS + 1) * LANES + CONJUNCTIONS;

    /// `weights` are as [`MovePolicy::weights`] gives them.
    pub fn new(weights: &[i16]) -> MovePolicy {
        let narrow = |&weight: &i16| weight.clamp(i8::MIN.into(), i8::MAX.into()) as i8;
        let (rows, conjunctions) = weights.split_at((ROWS + 1) * LANES);
        let mut rows: Vec<Weights> =
            rows.as_chunks().0.iter().map(|row| Weights(row.each_ref().map(narrow))).collect();
        let output = rows.remove(ROWS);
        MovePolicy { rows, output, conjunctions: conjunctions.iter().map(narrow).collect() }
    }

    pub fn weights(&self) -> impl Iterator<Item = i16> {
        let rows = self.rows.iter().chain([&self.output]).flat_map(|row| &row.0);
        rows.chain(&self.conjunctions).map(|&weight| weight.into())
    }

    /// For the current position of `game`.
    pub fn predict_next(&self, game: &History) -> Prediction {
        let mut prediction = Prediction::default();
        self.predict(game.current(), &game.current().attack_map(), Recent::of(game), &mut prediction);
        prediction
    }

    pub fn predict(
        &self,
        position: &Position,
        attacks: &AttackMap,
        recent: Recent,
        prediction: &mut Prediction,
    ) {
        prediction.moves.clear();
        sensible_moves(position, Bitboard::ALL, &mut prediction.moves);
        self.predict_among(position, attacks, recent, prediction);
    }

    /// As if the moves that `prediction` has were the only ones.
    #[inline(never)]
    pub fn predict_among(
        &self,
        position: &Position,
        attacks: &AttackMap,
        recent: Recent,
        prediction: &mut Prediction,
    ) {
        accelerated(
            #[inline(always)]
            || {
                let logits = self.logits(&Scene::new(position, attacks, recent), &prediction.moves);
                prediction.surprisals.clear();
                prediction.surprisals.extend(softmax(&logits));
            },
        );
    }

    #[inline(always)]
    fn add(&self, mut lanes: Accumulator, rows: &[Row]) -> Accumulator {
        for &row in rows {
            let weights = &self.rows[usize::from(row)].0;
            for lane in 0..LANES {
                lanes[lane] += i16::from(weights[lane]);
            }
        }
        lanes
    }

    /// In sixteenths of a bit.
    #[inline(always)]
    fn logits(&self, scene: &Scene<'_>, moves: &[Move]) -> ArrayVec<i32, MAX_MOVES> {
        let (context, output) = (self.add([0; LANES], &scene.context()), self.output.0.map(i16::from));
        let (mut destinations, mut known) = ([[0; LANES]; Square::COUNT], [false; Square::COUNT]);
        let (mut origin, mut left) = (context, None);
        let mut logits = ArrayVec::new();
        for &mv in moves {
            // The moves of one piece come together.
            if mv.from() != left {
                left = mv.from();
                origin = match left {
                    Some(from) => self.add(context, &scene.origin(from)),
                    None => context,
                };
            }
            let destination = &mut destinations[mv.to().index()];
            if !std::mem::replace(&mut known[mv.to().index()], true) {
                *destination = self.add([0; LANES], &scene.destination(mv.to()));
            }
            let features = scene.of_move(mv);
            let (lanes, mut sum) = (self.add(origin, &features.rows), 0);
            for lane in 0..LANES {
                sum += i32::from((lanes[lane] + destination[lane]).max(0)) * i32::from(output[lane]);
            }
            for conjunction in features.conjunctions {
                sum += STEPS * i32::from(self.conjunctions[conjunction as usize]);
            }
            logits.push(sum.div_euclid(STEPS * STEPS / Surprisal::BIT));
        }
        logits
    }
}
