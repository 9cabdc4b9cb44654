//! A soft-margin linear SVM, fitted by coordinate descent on its dual.

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::system::floats::dot;

/// The cost of a unit of hinge loss, for features of unit variance.
const COST: f32 = 0.02;
const MOST_PASSES: usize = 200;
/// Fitting ends when no example's margin is further than this from what the optimum requires.
const TOLERANCE: f32 = 0.05;

pub struct Plane<const N: usize> {
    pub weights: [f32; N],
    pub bias: f32,
}

/// The plane whose positive side has the rows marked true. `N` is a multiple of 8.
pub fn fit<const N: usize>(mut rows: Vec<([f32; N], bool)>) -> Plane<N> {
    let scales: [(f32, f32); N] = std::array::from_fn(|column| standardise(&mut rows, column));
    let Plane { mut weights, mut bias } = descend(&rows);
    for (weight, (mean, scale)) in weights.iter_mut().zip(scales) {
        *weight *= scale;
        bias -= *weight * mean;
    }
    Plane { weights, bias }
}

/// Gives a column zero mean and unit variance. Returns the mean and the factor applied.
fn standardise<const N: usize>(rows: &mut [([f32; N], bool)], column: usize) -> (f32, f32) {
    let count = rows.len().max(1) as f64;
    let values = || rows.iter().map(|(row, _)| f64::from(row[column]));
    let mean = values().sum::<f64>() / count;
    let variance = values().map(|value| (value - mean) * (value - mean)).sum::<f64>() / count;
    let (mean, scale) = (mean as f32, if variance > 0.0 { variance.sqrt().recip() as f32 } else { 0.0 });
    for (row, _) in rows {
        row[column] = (row[column] - mean) * scale;
    }
    (mean, scale)
}

/// The bias is the weight of one more feature that is always 1.
fn descend<const N: usize>(rows: &[([f32; N], bool)]) -> Plane<N> {
    let mut plane = Plane { weights: [0.0; N], bias: 0.0 };
    let mut multipliers = vec![0.0; rows.len()];
    let mut order: Vec<usize> = (0..rows.len()).collect();
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    for _ in 0..MOST_PASSES {
        order.shuffle(&mut rng);
        let mut worst: f32 = 0.0;
        for &index in &order {
            let ((row, is_positive), multiplier) = (&rows[index], &mut multipliers[index]);
            let sign = if *is_positive { 1.0 } else { -1.0 };
            let shortfall = 1.0 - sign * (dot(&plane.weights, row) + plane.bias);
            if (shortfall > 0.0 && *multiplier < COST) || (shortfall < 0.0 && *multiplier > 0.0) {
                worst = worst.max(shortfall.abs());
                let new = (*multiplier + shortfall / (dot(row, row) + 1.0)).clamp(0.0, COST);
                let step = sign * (new - std::mem::replace(multiplier, new));
                plane.weights.iter_mut().zip(row).for_each(|(weight, value)| *weight += step * value);
                plane.bias += step;
            }
        }
        if worst < TOLERANCE {
            break;
        }
    }
    plane
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::shogi::testing::rng;

    #[test]
    fn finds_a_planted_plane_through_noise() {
        let (mut rng, planted) = (rng(65), [3.0, -2.0, 0.0, 1.0, 0.0, 0.0, -4.0, 0.0]);
        let is_above = |row: &[f32; 8]| dot(&planted, row) > -4.0;
        let rows: Vec<[f32; 8]> =
            (0..4000).map(|_| std::array::from_fn(|_| rng.random_range(0.0..9.0))).collect();
        let plane = fit(rows.iter().map(|row| (*row, is_above(row) ^ rng.random_bool(0.05))).collect());
        let agrees = |row: &&[f32; 8]| (dot(&plane.weights, *row) + plane.bias > 0.0) == is_above(row);
        assert!(rows.iter().filter(agrees).count() > 3900);
    }
}
