//! The optimisers on a made-up game whose true weights are known.

use rand::Rng;

use super::gradient::Gradient;
use super::loss::{Loss, Shortfall, TEMPERATURE};
use super::*;
use crate::shogi::testing::rng;

const BLEND: Blend = Blend { score_weight: 15.0 };
const WEIGHTS: usize = 48;
const PIECE_VALUES: [usize; 4] = [0, 1, 2, 3];

/// The piece values sum to zero, like those that learning starts from.
fn planted(index: usize) -> f32 {
    [-90.0, -30.0, 30.0, 90.0].get(index).copied().unwrap_or((index * 37 % 41) as f32 - 20.0)
}

/// Positions whose played move is drawn from a softmax of the planted values.
struct Synthetic {
    seed: u64,
    count: usize,
}

impl Batch for Synthetic {
    fn count(&self) -> usize {
        self.count
    }

    fn fill(&self, index: usize, siblings: &mut Siblings) {
        let mut rng = rng(self.seed << 20 | index as u64);
        let mut term = |with_turn: bool| {
            let (index, amount) = (rng.random_range(0..WEIGHTS as u32), rng.random_range(-3.0..3.0));
            Term {
                index,
                amount,
                by_turn: if with_turn && index % 2 == 0 { rng.random_range(-1.0..1.0) } else { 0.0 },
            }
        };
        let shared: Vec<Term> = (0..4).map(|_| term(true)).collect();
        let mut leaves: Vec<(Vec<Term>, f32)> =
            (0..8).map(|leaf| ((0..8).map(|n| term(n < 2)).collect(), [1.0, -1.0][leaf % 2])).collect();
        let value = |(own, turn): &(Vec<Term>, f32)| {
            let worth = |term: &Term| {
                term.amount * planted(term.index as usize)
                    + turn * term.by_turn * planted(term.index as usize + 1)
            };
            shared.iter().chain(own).map(worth).sum::<f32>()
        };
        let noisy: Vec<f32> =
            leaves.iter().map(|leaf| value(leaf) - TEMPERATURE * (-rng.random::<f32>().ln()).ln()).collect();
        leaves.swap(0, (0..8).max_by(|&a, &b| noisy[a].total_cmp(&noisy[b])).unwrap());
        (siblings.win_rate, siblings.progress) =
            (Some(sigmoid(value(&leaves[0]) / Blend::POINTS_PER_LOGIT)), 0.5);
        siblings.terms.extend(&shared);
        siblings.end_shared();
        for (own, turn) in leaves {
            siblings.terms.extend(own);
            siblings.end_leaf(turn);
        }
    }
}

fn problem(rate: f32, prior: f32) -> Problem {
    Problem { start: vec![0.0; WEIGHTS], rates: vec![(0..WEIGHTS, rate)], prior, threads: 2 }
}

fn train(optimiser: &mut dyn Optimiser, batches: u64) -> Vec<f32> {
    for seed in 0..batches {
        let done = seed as f32 / batches as f32;
        optimiser.step(
            &Synthetic { seed, count: 256 },
            Stage { passes: done + 1.0 / batches as f32, remaining: 1.0 - done },
        );
    }
    let mut steps = [0; WEIGHTS];
    optimiser.export(&mut steps, |weight| (weight * 16.0) as i16);
    steps.iter().map(|&steps| f32::from(steps) / 16.0).collect()
}

fn length(weights: &[f32]) -> f32 {
    weights.iter().map(|weight| weight * weight).sum::<f32>().sqrt()
}

/// The cosine of the angle to the planted weights. Comparisons of moves fix no scale.
fn likeness(weights: &[f32]) -> f32 {
    let truth: Vec<f32> = (0..WEIGHTS).map(planted).collect();
    weights.iter().zip(&truth).map(|(a, b)| a * b).sum::<f32>() / length(weights) / length(&truth)
}

/// The same positions, with random rows and gates in every other one.
struct Gated(Synthetic);

impl Batch for Gated {
    fn count(&self) -> usize {
        self.0.count
    }

    fn fill(&self, index: usize, siblings: &mut Siblings) {
        self.0.fill(index, siblings);
        if index.is_multiple_of(2) {
            return;
        }
        let (mut rng, terms) = (rng(index as u64), siblings.terms.clone());
        siblings.clear();
        siblings.win_rate = Some(0.4);
        for (stretch, terms) in terms.chunks(8).enumerate() {
            siblings.terms.extend(terms);
            for rows in &mut siblings.rows {
                let block = rng.random_range(0..WEIGHTS / BLOCK);
                rows.push(Row { index: (block * BLOCK) as u32, amount: rng.random_range(-1.0..1.0) });
            }
            siblings.gates.as_flattened_mut().fill_with(|| rng.random_range(-1.0..1.0));
            if stretch == 0 { siblings.end_shared() } else { siblings.end_leaf(1.0) }
        }
    }
}

/// The loss, and `N` numbers for each weight, of a few fixed positions.
fn gathered<const N: usize>(
    add: impl Fn(&Siblings, &mut gradient::Sums<N>) -> f32 + Sync,
) -> (f64, Vec<[f32; N]>)
where
    [f32; N]: Default,
{
    let mut gradient = Gradient::new(WEIGHTS, 2);
    (
        gradient.gather(&Gated(Synthetic { seed: 0, count: 20 }), add),
        gradient.sums().blocks.as_flattened().to_vec(),
    )
}

fn moved(by: impl Fn(usize) -> f32) -> Vec<f32> {
    (0..WEIGHTS).map(|index| planted(index) / 2.0 + by(index)).collect()
}

fn assert_gradient_matches(loss: impl Loss, step: f32) {
    let at = |weights: Vec<f32>| gathered(|siblings, sums| sums.add_gradient(siblings, &loss, &weights));
    let exact = at(moved(|_| 0.0)).1;
    let largest = exact.iter().map(|derivative| derivative[0].abs()).fold(0.0, f32::max);
    for (index, [exact]) in exact.into_iter().enumerate() {
        let nudged = |step: f32| at(moved(|other| if other == index { step } else { 0.0 })).0;
        let estimate = (nudged(step) - nudged(-step)) as f32 / (2.0 * step);
        assert!((estimate - exact).abs() < largest / 100.0, "weight {index}: {exact} against {estimate}");
    }
}

#[test]
fn gradients_match_finite_differences() {
    assert_gradient_matches(Sigmoid, 0.25);
    assert_gradient_matches(Logistic, 0.5);
    assert_gradient_matches(BLEND, 0.5);
    // Small enough that no sibling crosses the margin.
    assert_gradient_matches(Shortfall, 1.0 / 256.0);
}

#[test]
fn the_hessian_vector_product_matches_finite_differences() {
    let direction = |index: usize| (index % 5) as f32 - 2.0;
    let at = |step: f32| {
        let weights = moved(|index| step * direction(index));
        let kept: Vec<_> = (0..WEIGHTS).map(|index| [0.0, direction(index)]).collect();
        gathered(|siblings, sums| smd::add_curvature(siblings, &weights, &kept, sums)).1
    };
    let (exact, above, below) = (at(0.0), at(0.25), at(-0.25));
    let largest = exact.iter().map(|sums| sums[1].abs()).fold(0.0, f32::max);
    for index in 0..WEIGHTS {
        assert!(((above[index][0] - below[index][0]) / 0.5 - exact[index][1]).abs() < largest / 100.0);
    }
}

#[test]
fn each_optimiser_recovers_the_planted_weights() {
    let optimisers: [(&str, Box<dyn Optimiser>); 4] = [
        ("blend", Box::new(Adagrad::new(problem(4.0, 0.0), BLEND))),
        ("perceptron", Box::new(Perceptron::new(problem(1.0, 0.0)))),
        ("smd", Box::new(MetaDescent::new(problem(1.0, 0.0)))),
        ("bonanza", Box::new(Bonanza::new(problem(2.0, 0.0), PIECE_VALUES.into(), 256))),
    ];
    for (name, mut optimiser) in optimisers {
        let weights = train(optimiser.as_mut(), 100);
        assert!(likeness(&weights) > 0.95, "{name}: {}", likeness(&weights));
        match name {
            "blend" => {
                assert!((weights[3] - planted(3)).abs() < 10.0, "scores fix the scale: {}", weights[3])
            }
            "bonanza" => assert_eq!(weights[..4].iter().sum::<f32>(), 0.0, "the piece values keep their sum"),
            _ => {}
        }
    }
}

#[test]
fn a_prior_holds_the_weights_near_their_start() {
    let makers: [fn(Problem) -> Box<dyn Optimiser>; 3] = [
        |problem| Box::new(Adagrad::new(problem, BLEND)),
        |problem| Box::new(MetaDescent::new(problem)),
        |problem| Box::new(Bonanza::new(problem, vec![], 256)),
    ];
    for make in makers {
        let [free, held] = [0.0, 50.0].map(|prior| train(make(problem(2.0, prior)).as_mut(), 40));
        assert!(
            length(&held) < length(&free) / 4.0 && likeness(&held) > 0.5,
            "{} of {}",
            length(&held),
            length(&free)
        );
    }
}

#[test]
fn frozen_weights_stay() {
    let weights = train(
        &mut Adagrad::new(Problem { rates: vec![(BLOCK..WEIGHTS, 1.0)], ..problem(1.0, 0.0) }, BLEND),
        5,
    );
    assert!(length(&weights[..BLOCK]) == 0.0 && length(&weights[BLOCK..]) > 0.0);
}

#[test]
fn meta_descent_backs_off_from_divergence_and_still_learns() {
    let mut reckless = MetaDescent::new(problem(300.0, 0.0));
    let weights = train(&mut reckless, 100);
    assert!(reckless.setbacks() > 0);
    assert!(likeness(&weights) > 0.9, "{}", likeness(&weights));
}
