//! The sequential probability ratio test on pairs of games.

use std::str::FromStr;

use serde::Serialize;

use super::statistics::{Pairs, expected_score};

/// The chance of accepting either hypothesis when the other is true.
const ERROR_RATE: f64 = 0.05;
const LARGEST_ELO: f64 = 1000.0;

/// Decides between "the player is `elo0` stronger" and "it is `elo1` stronger".
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Sprt {
    pub elo0: f64,
    pub elo1: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum Hypothesis {
    H0,
    H1,
}

impl Sprt {
    /// The test ends when the log-likelihood ratio is this far from zero.
    pub fn bound() -> f64 {
        ((1.0 - ERROR_RATE) / ERROR_RATE).ln()
    }

    pub(in crate::arena) fn log_likelihood_ratio(self, pairs: Pairs) -> f64 {
        pairs.count() * (misfit(pairs, expected_score(self.elo0)) - misfit(pairs, expected_score(self.elo1)))
    }

    pub(in crate::arena) fn accepted(self, pairs: Pairs) -> Option<Hypothesis> {
        let ratio = self.log_likelihood_ratio(pairs);
        (ratio.abs() >= Sprt::bound()).then_some(if ratio > 0.0 { Hypothesis::H1 } else { Hypothesis::H0 })
    }
}

/// The log-likelihood a pair that is lost by taking the likeliest distribution whose mean is `mean`
/// instead of the observed one. That distribution is share / (1 + λ (score − mean)) for one λ.
fn misfit(pairs: Pairs, mean: f64) -> f64 {
    // A trace of every outcome keeps λ strictly between its bounds.
    let outcomes = pairs.distribution(0.001).map(|(score, share)| (score - mean, share));
    let (mut low, mut high) = (-1.0 / (1.0 - mean), 1.0 / mean);
    for _ in 0..48 {
        let middle = (low + high) / 2.0;
        let excess: f64 = outcomes.iter().map(|(gap, share)| share * gap / (1.0 + middle * gap)).sum();
        *(if excess > 0.0 { &mut low } else { &mut high }) = middle;
    }
    outcomes.iter().map(|(gap, share)| share * ((low + high) / 2.0 * gap).ln_1p()).sum()
}

impl FromStr for Sprt {
    type Err = String;

    fn from_str(text: &str) -> Result<Sprt, String> {
        let elo = |text: &str| text.trim().parse().ok().filter(|elo: &f64| elo.abs() <= LARGEST_ELO);
        match text.split_once(',').map(|(elo0, elo1)| (elo(elo0), elo(elo1))) {
            Some((Some(elo0), Some(elo1))) if elo0 < elo1 => Ok(Sprt { elo0, elo1 }),
            _ => Err(format!(
                "expected two Elo differences within {LARGEST_ELO}, the smaller first, as in 0,10"
            )),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arena::results::statistics::tests::random_pair;
    use crate::shogi::testing::rng;

    #[test]
    fn with_two_outcomes_it_is_walds_ratio() {
        let (sprt, p) = (Sprt { elo0: 0.0, elo1: 20.0 }, expected_score(20.0));
        let wald = 60.0 * (p / 0.5).ln() + 40.0 * ((1.0 - p) / 0.5).ln();
        assert!((sprt.log_likelihood_ratio(Pairs([40, 0, 0, 0, 60])) - wald).abs() < 0.001);
    }

    #[test]
    fn it_errs_about_once_in_twenty() {
        let (sprt, mut rng) = (Sprt { elo0: 0.0, elo1: 60.0 }, rng(41));
        for (truth, wrong) in [(sprt.elo0, Hypothesis::H1), (sprt.elo1, Hypothesis::H0)] {
            let errs = |_: &u32| {
                let mut pairs = Pairs::default();
                loop {
                    pairs.0[random_pair(truth, &mut rng)] += 1;
                    if let Some(accepted) = sprt.accepted(pairs) {
                        return accepted == wrong;
                    }
                }
            };
            let errors = (0..400).filter(errs).count();
            assert!((6..32).contains(&errors), "{errors}");
        }
    }
}
