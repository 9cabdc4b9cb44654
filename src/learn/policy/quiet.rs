//! Learning where quiet moves go, by a softmax over all the quiet moves of each position.

use rand::seq::SliceRandom;

use crate::learn::Recipe;
use crate::learn::dataset::corpus::{Corpus, Purpose, Sample, generator};
use crate::learn::optimise::{Adagrad, Batch, Blend, Optimiser, Problem, Siblings, Stage, Term};
use crate::policy::{QuietFeatures, QuietPolicy, is_tactical, sensible_moves};
use crate::shogi::{Bitboard, CheckSquares, MoveList};

const MOST_POSITIONS: usize = 1_000_000;
const RATE: f32 = 6.0;
/// A learned table rests on far more games than most users have, and moves only a little.
const ADAPTING_RATE: f32 = 1.0;

struct QuietBatch<'a> {
    corpus: &'a Corpus,
    samples: &'a [Sample],
}

impl Batch for QuietBatch<'_> {
    fn count(&self) -> usize {
        self.samples.len()
    }

    fn fill(&self, index: usize, siblings: &mut Siblings) {
        let (position, played) = self.corpus.position(self.samples[index]);
        if position.in_check() || is_tactical(&position, played) {
            return;
        }
        let quiet_features = QuietFeatures::of(
            &position,
            &position.attack_map(),
            self.corpus.move_before(self.samples[index]),
        );
        let (checks, mut others) = (CheckSquares::of(&position), MoveList::new());
        sensible_moves(&position, Bitboard::ALL, &mut others);
        others.retain(|&mut mv| mv != played && !is_tactical(&position, mv));
        for mv in [played].into_iter().chain(others) {
            let indices = quiet_features.indices(&position, &checks, mv);
            indices.for_each(|index| {
                siblings.terms.push(Term { index: index.into(), amount: 1.0, by_turn: 0.0 })
            });
            siblings.end_leaf(-1.0);
        }
    }
}

pub fn learn_quiet_policy(start: &QuietPolicy, corpus: &Corpus, recipe: &Recipe) -> QuietPolicy {
    let mut samples = corpus.spread(MOST_POSITIONS);
    samples.shuffle(&mut generator(recipe.seed, Purpose::QuietPolicy, 0));
    let problem = Problem {
        start: start.weights().iter().map(|&weight| weight.into()).collect(),
        rates: vec![(0..QuietPolicy::WEIGHTS, if start.is_trained() { ADAPTING_RATE } else { RATE })],
        prior: 0.0,
        threads: recipe.summing_threads(),
    };
    let mut softmax = Adagrad::new(problem, Blend::MOVES_ONLY);
    for (part, stage) in Stage::of_one_pass(samples.len(), softmax.batch_size()) {
        softmax.step(&QuietBatch { corpus, samples: &samples[part] }, stage);
    }
    let mut weights = vec![0; QuietPolicy::WEIGHTS];
    softmax.export(&mut weights, |weight| weight.round() as i16);
    QuietPolicy::learned(&weights)
}
