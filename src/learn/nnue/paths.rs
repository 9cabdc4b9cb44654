//! Hashed paths on top of a network, fitted by ridge regression to the error that it leaves.

use super::{POINTS_PER_LOGIT, win_rate};
use crate::eval::nnue::View;
use crate::eval::{Evaluator, Family, FeatureSink, Graph, WEIGHT_STEPS};
use crate::learn::optimise::sigmoid;

const SWEEPS: usize = 8;
/// The prior that a weight is zero counts as this many level positions.
const RIDGE_POSITIONS: f32 = 200.0;

/// A path in a position: its slot, the position's number, and how it counts there.
type Occurrence = (u32, u32, f32);

/// Positions as the regression sees them, each scaled by the derivative of its win rate.
#[derive(Default)]
pub struct Residuals {
    errors: Vec<f32>,
    occurrences: Vec<Occurrence>,
}

struct Lister<'a> {
    occurrences: &'a mut Vec<Occurrence>,
    position: u32,
    /// The change in the win rate for a point of Black's.
    derivative: f32,
}

impl FeatureSink for Lister<'_> {
    fn feature(&mut self, index: usize, worth: f32, _: f32) {
        if let Some(slot) = index.checked_sub(Family::Hashed.start()) {
            self.occurrences.push((slot as u32, self.position, worth * self.derivative));
        }
    }
}

impl Residuals {
    /// `network` is the evaluator without its paths, and `graph` has those.
    pub fn push(&mut self, network: &Evaluator, graph: &Graph, View { position, .. }: View<'_>, target: f32) {
        let rate = win_rate(network.evaluate(position));
        let derivative = rate * (1.0 - rate) / POINTS_PER_LOGIT * position.side_to_move().sign() as f32;
        let mut lister =
            Lister { occurrences: &mut self.occurrences, position: self.errors.len() as u32, derivative };
        graph.base_features(position, &mut lister);
        self.errors.push(target - rate);
    }

    pub fn append(&mut self, other: Residuals) {
        let first = self.errors.len() as u32;
        self.occurrences.extend(
            other.occurrences.iter().map(|&(slot, position, amount)| (slot, first + position, amount)),
        );
        self.errors.extend(other.errors);
    }

    /// Writes the hashed weights, by coordinate descent.
    pub fn fit(mut self, hashed: &mut [i16]) {
        let level_derivative = sigmoid(0.0) * sigmoid(0.0) / POINTS_PER_LOGIT;
        let (ridge, mut weights) =
            (RIDGE_POSITIONS * level_derivative * level_derivative, vec![0.0; hashed.len()]);
        self.occurrences.sort_by_key(|&(slot, ..)| slot);
        // The same nodes can make several paths, which share a weight.
        self.occurrences.dedup_by(|next, kept| {
            let is_same = (next.0, next.1) == (kept.0, kept.1);
            kept.2 += if is_same { next.2 } else { 0.0 };
            is_same
        });
        for _ in 0..SWEEPS {
            for path in self.occurrences.chunk_by(|a, b| a.0 == b.0) {
                let weight = &mut weights[path[0].0 as usize];
                let pull: f32 = path.iter().map(|&(_, at, amount)| amount * self.errors[at as usize]).sum();
                let mass: f32 = path.iter().map(|&(.., amount)| amount * amount).sum();
                let step = (pull - ridge * *weight) / (mass + ridge);
                *weight += step;
                path.iter().for_each(|&(_, at, amount)| self.errors[at as usize] -= step * amount);
            }
        }
        hashed
            .iter_mut()
            .zip(weights)
            .for_each(|(steps, weight)| *steps = (weight * WEIGHT_STEPS as f32).round() as i16);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::eval::testing::{evaluators_with_bases, every_kind_of_evaluator};
    use crate::shogi::testing::random_positions;

    #[test]
    fn fitted_paths_remove_most_of_an_error_that_paths_made() {
        let (network, graph) = (&evaluators_with_bases()[0], every_kind_of_evaluator()[6].graph());
        let with_paths = |fill: &mut dyn FnMut(&mut [i16])| {
            let mut weights = Evaluator::blank_weights(graph.settings());
            fill(&mut weights[Family::Hashed.range(graph.settings())]);
            Evaluator::new(Graph::new(graph.settings().clone(), graph.connectivity().clone()), weights)
                .with_base(network.base().cloned())
        };
        let teacher = with_paths(&mut |hashed| {
            (0..).zip(hashed).for_each(|(slot, weight)| *weight = (slot % 61 - 30) as i16 * 8)
        });
        let positions: Vec<_> = random_positions(63, 400).into_iter().step_by(20).collect();
        let fitted = with_paths(&mut |hashed| {
            let mut residuals = Residuals::default();
            for position in positions.iter().cycle().take(20 * positions.len()) {
                let view = View { position, attacks: &position.attack_map() };
                residuals.push(network, graph, view, win_rate(teacher.evaluate(position)));
            }
            residuals.fit(hashed);
        });
        let error = |student: &Evaluator| {
            positions
                .iter()
                .map(|at| (win_rate(student.evaluate(at)) - win_rate(teacher.evaluate(at))).powi(2))
                .sum::<f32>()
        };
        assert!(error(&fitted) < error(network) / 2.0, "{} of {}", error(&fitted), error(network));
    }
}
