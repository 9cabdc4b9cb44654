//! Fitting the move policy by maximum likelihood, one position at a time, with Adagrad by row.

use std::ops::Range;

use rand::Rng;
use rayon::prelude::*;

use crate::policy::features::{Conjunctions, ROWS, Row, Scene};
use crate::policy::network::{CONJUNCTIONS, LANES, STEPS};
use crate::policy::{MovePolicy, Recent, sensible_moves};
use crate::shogi::{Bitboard, Move, MoveList, Position, Square};
use crate::system::cpu::accelerated;
use crate::system::floats::{add_times, dot};

/// Features are listed on all threads for this many positions, while the last such are learned.
const LISTED_AT_ONCE: usize = 256;
/// A move less likely than this is not worth a step.
const NEGLIGIBLE: f32 = 2e-3;
/// The output weights are in every step, and would shrink before the rows had learned anything.
const OUTPUT_SHARE: f32 = 0.03;

type Accumulator = [f32; LANES];

/// A move that was played.
#[derive(Clone)]
pub struct Example {
    pub position: Position,
    pub recent: Recent,
    pub played: Move,
}

/// How far the weights move.
#[derive(Clone, Copy)]
pub struct Rates {
    pub rows: f32,
    pub conjunctions: f32,
    /// Counts as squared gradient already seen, so that one sighting moves a weight only a little.
    pub damping: f32,
}

impl Rates {
    pub fn times(self, share: f32) -> Rates {
        Rates { rows: self.rows * share, conjunctions: self.conjunctions * share, ..self }
    }
}

/// An example's features. A part is the rows that several moves share: the position's come first.
#[derive(Default)]
struct Listing {
    rows: Vec<Row>,
    parts: Vec<Range<usize>>,
    /// The played move comes first.
    moves: Vec<ListedMove>,
}

struct ListedMove {
    origin: Option<usize>,
    destination: usize,
    rows: Range<usize>,
    conjunctions: Conjunctions,
}

impl Listing {
    fn of(Example { position, recent, played }: &Example) -> Listing {
        let (attacks, mut others) = (position.attack_map(), MoveList::new());
        sensible_moves(position, Bitboard::ALL, &mut others);
        others.retain(|mv| mv != played);
        let mut listing = Listing {
            rows: Vec::with_capacity(40 * others.len() + 100),
            parts: Vec::with_capacity(2 * Square::COUNT),
            moves: Vec::with_capacity(others.len() + 1),
        };
        accelerated(
            #[inline(always)]
            || {
                let scene = Scene::new(position, &attacks, *recent);
                listing.add_part(&scene.context());
                // A move never leaves a square that another reaches.
                let mut parts = [None; Square::COUNT];
                for &mv in [played].into_iter().chain(&others) {
                    let origin = mv.from().map(|from| {
                        *parts[from.index()].get_or_insert_with(|| listing.add_part(&scene.origin(from)))
                    });
                    let destination = *parts[mv.to().index()]
                        .get_or_insert_with(|| listing.add_part(&scene.destination(mv.to())));
                    let features = scene.of_move(mv);
                    let rows = listing.add(&features.rows);
                    listing.moves.push(ListedMove {
                        origin,
                        destination,
                        rows,
                        conjunctions: features.conjunctions,
                    });
                }
            },
        );
        listing
    }

    #[inline(always)]
    fn add(&mut self, rows: &[Row]) -> Range<usize> {
        self.rows.extend_from_slice(rows);
        self.rows.len() - rows.len()..self.rows.len()
    }

    #[inline(always)]
    fn add_part(&mut self, rows: &[Row]) -> usize {
        let range = self.add(rows);
        self.parts.push(range);
        self.parts.len() - 1
    }
}

#[derive(Clone)]
pub struct Fitting {
    /// The last is the output's.
    rows: Vec<Accumulator>,
    row_squares: Vec<f32>,
    /// Each weight with its squared gradients.
    conjunctions: Vec<[f32; 2]>,
}

impl From<&MovePolicy> for Fitting {
    fn from(policy: &MovePolicy) -> Fitting {
        let weights: Vec<f32> = policy.weights().map(|weight| f32::from(weight) / STEPS as f32).collect();
        let (rows, conjunctions) = weights.split_at((ROWS + 1) * LANES);
        Fitting {
            rows: rows.as_chunks().0.to_vec(),
            row_squares: vec![0.0; ROWS + 1],
            conjunctions: conjunctions.iter().map(|&weight| [weight, 0.0]).collect(),
        }
    }
}

impl Fitting {
    /// A policy that finds all moves about equally likely.
    pub fn random(rng: &mut impl Rng) -> Fitting {
        const SPREAD: f32 = 0.03;
        const OUTPUT: f32 = 0.4;
        let mut rows: Vec<Accumulator> =
            (0..ROWS).map(|_| std::array::from_fn(|_| rng.random_range(-SPREAD..SPREAD))).collect();
        rows.push(std::array::from_fn(|lane| if lane % 2 == 0 { OUTPUT } else { -OUTPUT }));
        Fitting { rows, row_squares: vec![0.0; ROWS + 1], conjunctions: vec![[0.0; 2]; CONJUNCTIONS] }
    }

    pub fn policy(&self) -> MovePolicy {
        let weights =
            self.rows.as_flattened().iter().chain(self.conjunctions.iter().map(|[weight, _]| weight));
        MovePolicy::new(&weights.map(|weight| (weight * STEPS as f32).round() as i16).collect::<Vec<_>>())
    }

    /// Takes a step for each example, in order. The result does not depend on the number of threads.
    /// `shares` of the `rates` apply to the first and the last.
    pub fn learn(&mut self, examples: &[Example], rates: Rates, shares: [f32; 2]) {
        let (mut listed, mut done) = (Vec::new(), 0);
        for next in examples.chunks(LISTED_AT_ONCE).chain([&[][..]]) {
            let share = shares[0] + (shares[1] - shares[0]) * done as f32 / examples.len().max(1) as f32;
            let rates = rates.times(share);
            done += listed.len();
            let steps = || {
                for listing in &listed {
                    accelerated(
                        #[inline(always)]
                        || self.step(listing, rates),
                    );
                }
            };
            listed = rayon::join(steps, || next.par_iter().map(Listing::of).collect()).1;
        }
    }

    #[inline(always)]
    fn add(&self, lanes: Accumulator, rows: &[Row]) -> Accumulator {
        rows.iter().fold(lanes, |lanes, &row| {
            let weights = &self.rows[usize::from(row)];
            std::array::from_fn(|lane| lanes[lane] + weights[lane])
        })
    }

    #[inline(always)]
    fn step(&mut self, listing: &Listing, rates: Rates) {
        let output = self.rows[ROWS];
        let mut parts = Vec::with_capacity(listing.parts.len());
        for rows in &listing.parts {
            parts.push(self.add([0.0; LANES], &listing.rows[rows.clone()]));
        }
        let (mut hidden, mut odds) =
            (Vec::with_capacity(listing.moves.len()), Vec::with_capacity(listing.moves.len()));
        for mv in &listing.moves {
            let mut lanes = self.add(parts[0], &listing.rows[mv.rows.clone()]);
            for part in mv.origin.into_iter().chain([mv.destination]) {
                add_times::<LANES>(&mut lanes, 1.0, &parts[part]);
            }
            for lane in &mut lanes {
                *lane = if *lane > 0.0 { *lane } else { 0.0 };
            }
            let conjunctions = mv.conjunctions.iter().map(|&index| self.conjunctions[index as usize][0]);
            odds.push(dot(&lanes, &output) + conjunctions.sum::<f32>());
            hidden.push(lanes);
        }
        let top = odds.iter().copied().fold(f32::MIN, f32::max);
        odds.iter_mut().for_each(|logit| *logit = (*logit - top).exp2());
        let total: f32 = odds.iter().sum();
        // Without the negligible moves the derivatives must still add up to nothing.
        let kept = odds[0] + odds[1..].iter().filter(|&&odds| odds >= NEGLIGIBLE * total).sum::<f32>();

        let (mut of_parts, mut of_output) = (vec![None; parts.len()], [0.0; LANES]);
        for (index, (mv, lanes)) in listing.moves.iter().zip(&hidden).enumerate() {
            if index > 0 && odds[index] < NEGLIGIBLE * total {
                continue;
            }
            let derivative = odds[index] / kept - f32::from(index == 0);
            let mut gradient = [0.0; LANES];
            for lane in 0..LANES {
                gradient[lane] = if lanes[lane] > 0.0 { derivative * output[lane] } else { 0.0 };
            }
            add_times::<LANES>(&mut of_output, derivative, lanes);
            self.descend(&listing.rows[mv.rows.clone()], &gradient, rates);
            for part in mv.origin.into_iter().chain([0, mv.destination]) {
                add_times::<LANES>(of_parts[part].get_or_insert([0.0; LANES]), 1.0, &gradient);
            }
            for index in mv.conjunctions {
                let [weight, squares] = &mut self.conjunctions[index as usize];
                *squares += derivative * derivative;
                *weight -= rates.conjunctions * derivative / (*squares + rates.damping).sqrt();
            }
        }
        for (rows, gradient) in listing.parts.iter().zip(&of_parts) {
            if let Some(gradient) = gradient {
                self.descend(&listing.rows[rows.clone()], gradient, rates);
            }
        }
        self.descend(&[ROWS as Row], &of_output, rates.times(OUTPUT_SHARE));
    }

    #[inline(always)]
    fn descend(&mut self, rows: &[Row], gradient: &Accumulator, rates: Rates) {
        let square = dot(gradient, gradient);
        for &row in rows {
            let (weights, squares) =
                (&mut self.rows[usize::from(row)], &mut self.row_squares[usize::from(row)]);
            *squares += square;
            add_times::<LANES>(weights, -rates.rows / (*squares + rates.damping).sqrt(), gradient);
        }
    }
}
