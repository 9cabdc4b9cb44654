//! Labelling positions, fitting the predictor to them, and measuring it.

use rayon::prelude::*;

use super::features::Features;
use super::{MatePredictor, svm};
use crate::mate::{ProofResult, Prover};
use crate::shogi::Position;

/// A position is a mate if PDS proves it in this many nodes: about the most that the main
/// search spends on one.
pub const LABEL_NODES: u32 = 5000;
/// Each run of this many positions gets its own table, so labels do not depend on the threads.
const POSITIONS_PER_PROVER: usize = 200;
/// With fewer mates than this, or fewer non-mates, there is too little to learn from.
const FEWEST_OF_A_CLASS: usize = 200;

#[derive(Clone, Debug)]
pub struct MateExample {
    features: Features,
    pub is_mate: bool,
}

/// One example for each position, in order, made on rayon's threads.
pub fn label_positions(positions: &[Position]) -> Vec<MateExample> {
    let label_run = |run: &[Position]| {
        let mut prover = Prover::new();
        let label = |position: &Position| MateExample {
            features: Features::of(position, &position.attack_map()),
            is_mate: matches!(prover.prove(position, LABEL_NODES), ProofResult::Mate { .. }),
        };
        run.iter().map(label).collect::<Vec<_>>()
    };
    positions.par_chunks(POSITIONS_PER_PROVER).flat_map_iter(label_run).collect()
}

impl MatePredictor {
    /// `None` if there are too few mates or too few non-mates.
    pub fn fit<'a>(examples: impl IntoIterator<Item = &'a MateExample>) -> Option<MatePredictor> {
        let rows: Vec<_> =
            examples.into_iter().map(|example| (example.features.as_floats(), example.is_mate)).collect();
        let mates = rows.iter().filter(|&&(_, is_mate)| is_mate).count();
        (mates.min(rows.len() - mates) >= FEWEST_OF_A_CLASS).then(|| {
            let plane = svm::fit(rows);
            MatePredictor { weights: plane.weights.to_vec(), bias: plane.bias }
        })
    }
}

/// How predictions compare with labels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct MateScores {
    /// By whether it is a mate, then by whether one was predicted.
    counts: [[u32; 2]; 2],
}

impl MateScores {
    pub fn accuracy(&self) -> f64 {
        self.share(self.counts[0][0] + self.counts[1][1])
    }

    /// The harmonic mean of the precision and the recall of mates.
    pub fn f1(&self) -> f64 {
        let [[_, false_alarms], [missed, found]] = self.counts;
        f64::from(2 * found) / f64::from((2 * found + false_alarms + missed).max(1))
    }

    /// The accuracy of always giving the commoner answer.
    pub fn majority_baseline(&self) -> f64 {
        let [others, mates] = self.counts.map(|class| class[0] + class[1]);
        self.share(others.max(mates))
    }

    fn share(&self, count: u32) -> f64 {
        f64::from(count) / f64::from(self.counts.as_flattened().iter().sum::<u32>().max(1))
    }
}

/// Predicts each of `folds` consecutive parts from the others. Give the examples game by game,
/// so that near copies stay in one part. `None` if any fit has too little to learn from.
pub fn cross_validate(examples: &[MateExample], folds: usize) -> Option<MateScores> {
    let mut scores = MateScores::default();
    for fold in 0..folds {
        let (start, end) = (examples.len() * fold / folds, examples.len() * (fold + 1) / folds);
        let predictor = MatePredictor::fit(examples[..start].iter().chain(&examples[end..]))?;
        for example in &examples[start..end] {
            let predicted = predictor.margin_of(&example.features) > 0.0;
            scores.counts[usize::from(example.is_mate)][usize::from(predicted)] += 1;
        }
    }
    Some(scores)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shogi::testing::random_positions;

    #[test]
    fn scores_match_the_papers_table() {
        // Its 10,159 mates in 40,000, at a precision of 0.775 and a recall of 0.631.
        let scores = MateScores { counts: [[27_980, 1861], [3749, 6410]] };
        let thousandths =
            [scores.accuracy(), scores.f1(), scores.majority_baseline()].map(|x| (x * 1e3).round());
        assert_eq!(thousandths, [860.0, 696.0, 746.0]);
    }

    #[test]
    fn learns_from_enough_examples_and_declines_too_few() {
        let positions: Vec<_> = random_positions(66, 24_000).into_iter().step_by(4).collect();
        let examples = label_positions(&positions);
        let scores = cross_validate(&examples, 3).unwrap();
        assert!(scores.accuracy() > scores.majority_baseline() && scores.f1() > 0.5, "{scores:?}");
        assert_eq!(MatePredictor::fit(&examples[..300]), None);
    }

    #[test]
    fn a_damaged_predictor_is_invalid() {
        let (untrained, start) = (MatePredictor::default(), Position::start());
        assert!(untrained.is_valid() && untrained.margin(&start, &start.attack_map()) == 0.0);
        assert!(!MatePredictor { bias: f32::NAN, ..untrained.clone() }.is_valid());
        assert!(!MatePredictor { weights: vec![0.0; 3], ..untrained }.is_valid());
    }
}
