//! From a position of a game to the feature vectors of its sibling leaves.

use rand::Rng;
use rand::seq::SliceRandom;

use crate::eval::nnue::View;
use crate::eval::{Evaluator, Family, FeatureSink, GATES};
use crate::learn::Recipe;
use crate::learn::dataset::corpus::{Corpus, Purpose, Sample, generator};
use crate::learn::optimise::{Batch, Row, Siblings, Term, Window};
use crate::score::Score;
use crate::search::LeafSearch;
use crate::shogi::Color;
use crate::shogi::see_at_least;

/// The most that a move which loses material is supposed to gain in other ways.
const COMPENSATION: i32 = 400;

pub struct LeafBatch<'a> {
    pub corpus: &'a Corpus,
    pub evaluator: &'a Evaluator,
    pub recipe: &'a Recipe,
    pub samples: &'a [Sample],
    /// How many samples the run has used before these.
    pub earlier: u64,
    pub window: Window,
}

/// Collects features for the side that moves at the root.
struct Terms<'a> {
    siblings: &'a mut Siblings,
    side: f32,
}

impl FeatureSink for Terms<'_> {
    #[inline(always)]
    fn feature(&mut self, index: usize, worth: f32, turn: f32) {
        self.siblings.terms.push(Term { index: index as u32, amount: self.side * worth, by_turn: turn });
    }

    #[inline(always)]
    fn row(&mut self, owner: Color, index: usize, amount: f32) {
        self.siblings.rows[owner].push(Row { index: index as u32, amount });
    }

    fn gates(&mut self, owner: Color, amounts: [f32; GATES]) {
        self.siblings.gates[owner] = amounts.map(|amount| self.side * amount);
    }
}

impl Batch for LeafBatch<'_> {
    fn count(&self) -> usize {
        self.samples.len()
    }

    fn fill(&self, index: usize, siblings: &mut Siblings) {
        let (sample, depth) = (self.samples[index], self.recipe.depth);
        let (root, played) = self.corpus.position(sample);
        let mut search = LeafSearch::new(self.evaluator, &root);
        // A mate owes nothing to the weights.
        let Some(best) =
            search.leaf(played, depth, -Score::EVALUATION_LIMIT).filter(|leaf| !leaf.score.is_decisive())
        else {
            return;
        };

        let mut others = search.moves();
        others.retain(|&mut mv| mv != played);
        let (wanted, top) = (self.recipe.siblings.at_most(others.len()), best.score);
        let mut rng = generator(self.recipe.seed, Purpose::Siblings, self.earlier + index as u64);
        let sampled = others.partial_shuffle(&mut rng, wanted).0.iter();
        // Most random moves just give a piece away, which the exchange shows without a search.
        let compensation = if see_at_least(&root, played, 0) { COMPENSATION } else { Score::INFINITE.0 };
        let rivals = sampled.filter_map(|&mv| {
            let window = self.window.draw(|| rng.random()) as i32;
            see_at_least(&root, mv, -window - compensation).then(|| search.leaf(mv, depth, top - window))?
        });

        let (graph, side) = (self.evaluator.graph(), root.side_to_move().sign() as f32);
        let base = graph.base_features(&root, &mut Terms { siblings, side });
        siblings.end_shared();
        let small_network = graph
            .settings()
            .uses(Family::NETWORK)
            .then(|| self.evaluator.sum_patterns(View { position: &root, attacks: &root.attack_map() }));
        for leaf in [best].into_iter().chain(rivals.filter(|leaf| !leaf.score.is_decisive())) {
            graph.features_beyond(&base, &leaf.position, leaf.touched, &mut Terms { siblings, side });
            let turn = side * leaf.position.side_to_move().sign() as f32;
            siblings.end_leaf(turn);
            // These methods leave the networks as they are, so those are a constant of the leaf.
            let small = small_network.as_ref().map_or(0.0, |sums| {
                self.evaluator.network_points_beyond(sums, &leaf.position, leaf.touched) as f32
            });
            let network = turn * (small + self.evaluator.base_points(&leaf.position) as f32);
            siblings.allow(network + self.window.allowance((top - leaf.score) as f32));
        }
        (siblings.progress, siblings.win_rate) = (self.corpus.progress(sample), self.corpus.win_rate(sample));
    }
}
