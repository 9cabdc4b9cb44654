//! The weights of a persona's clues, by Newton's method on the likelihood with a Gaussian prior.

use rayon::prelude::*;

use crate::persona::{CLUES, Clues, PRESUMED, softmax};

/// One over the prior's variance.
const PRECISION: f64 = 8.0;
const MOST_STEPS: usize = 12;
/// A step that gains less log-likelihood is the last.
const SETTLED: f64 = 0.01;
/// A move less likely than this adds nothing to the curvature.
const NEGLIGIBLE: f64 = 1e-3;
/// Sums are taken in parts of this size, whatever the number of threads.
const PART: usize = 128;

type Vector = [f64; CLUES];

pub struct Choice {
    /// The indices of its game, and of its move in that.
    pub game: usize,
    pub ply: usize,
    pub moves: Vec<Clues>,
    pub played: usize,
    /// How much it counts.
    pub share: f32,
}

/// Minus the logarithm of the posterior, with its first two derivatives.
struct Local {
    loss: f64,
    gradient: Vector,
    /// The lower triangle.
    curvature: Vec<Vector>,
}

fn add(sum: &mut [f64], more: &Vector, factor: f64) {
    sum.iter_mut().zip(more).for_each(|(sum, more)| *sum += factor * more);
}

impl Local {
    fn of_choices(choices: &[Choice], weights: &Clues) -> Local {
        let mut local = Local { loss: 0.0, gradient: [0.0; CLUES], curvature: vec![[0.0; CLUES]; CLUES] };
        for Choice { moves, played, share, .. } in choices {
            let (probabilities, share, mut mean) = (softmax(moves, weights), f64::from(*share), [0.0; CLUES]);
            moves
                .iter()
                .zip(&probabilities)
                .for_each(|(clues, &probability)| add(&mut mean, &clues.map(f64::from), probability));
            let deviation = |clues: &Clues| std::array::from_fn(|clue| f64::from(clues[clue]) - mean[clue]);
            local.loss -= share * probabilities[*played].max(f64::MIN_POSITIVE).ln();
            add(&mut local.gradient, &deviation(&moves[*played]), -share);
            for (clues, &probability) in
                moves.iter().zip(&probabilities).filter(|&(_, &probability)| probability > NEGLIGIBLE)
            {
                let deviation: Vector = deviation(clues);
                for (clue, row) in local.curvature.iter_mut().enumerate() {
                    add(&mut row[..=clue], &deviation, share * probability * deviation[clue]);
                }
            }
        }
        local
    }

    fn at(choices: &[Choice], weights: &Clues) -> Local {
        let mut total = Local::of_choices(&[], weights);
        for part in choices.par_chunks(PART).map(|part| Local::of_choices(part, weights)).collect::<Vec<_>>()
        {
            total.loss += part.loss;
            add(&mut total.gradient, &part.gradient, 1.0);
            total.curvature.iter_mut().zip(&part.curvature).for_each(|(row, more)| add(row, more, 1.0));
        }
        for clue in 0..CLUES {
            let distance = f64::from(weights[clue] - PRESUMED[clue]);
            total.loss += PRECISION * distance * distance / 2.0;
            total.gradient[clue] += PRECISION * distance;
            total.curvature[clue][clue] += PRECISION;
        }
        total
    }

    /// The gradient divided by the curvature, through its Cholesky factor.
    fn newton_step(&self) -> Vector {
        let (mut factor, mut step) = (self.curvature.clone(), self.gradient);
        for row in 0..CLUES {
            for column in 0..=row {
                let rest = factor[row][column]
                    - (0..column).map(|k| factor[row][k] * factor[column][k]).sum::<f64>();
                factor[row][column] = if row == column { rest.sqrt() } else { rest / factor[column][column] };
            }
            step[row] =
                (step[row] - (0..row).map(|k| factor[row][k] * step[k]).sum::<f64>()) / factor[row][row];
        }
        for row in (0..CLUES).rev() {
            step[row] = (step[row] - (row + 1..CLUES).map(|k| factor[k][row] * step[k]).sum::<f64>())
                / factor[row][row];
        }
        step
    }
}

pub fn fit(choices: &[Choice]) -> Clues {
    let (mut weights, mut here, mut length) = (PRESUMED, Local::at(choices, &PRESUMED), 1.0);
    for _ in 0..MOST_STEPS {
        let step = here.newton_step();
        let tried = std::array::from_fn(|clue| weights[clue] - (length * step[clue]) as f32);
        let there = Local::at(choices, &tried);
        let gain = here.loss - there.loss;
        if gain >= 0.0 {
            (weights, here, length) = (tried, there, 1.0);
        } else {
            length /= 2.0;
        }
        if gain.abs() < SETTLED {
            break;
        }
    }
    weights
}

#[cfg(test)]
mod tests {
    use rand::Rng;
    use rand::seq::IndexedRandom;

    use super::*;
    use crate::shogi::testing::rng;

    #[test]
    fn the_weights_behind_drawn_choices_are_found_again() {
        let mut rng = rng(42);
        let truth: Clues = std::array::from_fn(|_| rng.random_range(-0.5..0.5));
        let choice = |_| {
            let moves: Vec<Clues> =
                (0..6).map(|_| std::array::from_fn(|_| rng.random_range(-1.0..1.0))).collect();
            let probabilities = softmax(&moves, &truth);
            let played =
                *[0, 1, 2, 3, 4, 5].choose_weighted(&mut rng, |&index| probabilities[index]).unwrap();
            Choice { game: 0, ply: 0, moves, played, share: 1.0 }
        };
        let found = fit(&(0..3000).map(choice).collect::<Vec<_>>());
        assert!(found.iter().zip(truth).all(|(found, truth)| (found - truth).abs() < 0.15), "{found:?}");
        assert_eq!(fit(&[]), PRESUMED);
    }
}
