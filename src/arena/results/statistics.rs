//! Elo, its interval, and the binomial test.

/// The normal quantile of a two-sided 95% interval.
const Z_95: f64 = 1.959_964;

/// The score that an Elo difference predicts.
pub fn expected_score(elo: f64) -> f64 {
    1.0 / (1.0 + 10f64.powf(-elo / 400.0))
}

/// `None` for a score of 0 or 1, which no finite difference predicts.
pub fn elo(score: f64) -> Option<f64> {
    const ROUNDING: f64 = 1e-12;
    (score > ROUNDING && score < 1.0 - ROUNDING).then(|| 400.0 * (score / (1.0 - score)).log10())
}

/// How many pairs of games gave the player 0, ½, 1, 1½ and 2 points.
///
/// The games of a pair share an opening and so are not independent, but pairs are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Pairs(pub [u32; 5]);

impl Pairs {
    pub fn count(self) -> f64 {
        self.0.iter().sum::<u32>().into()
    }

    /// Each outcome's score per game and its frequency, with `prior` pairs spread over all of them.
    pub fn distribution(self, prior: f64) -> [(f64, f64); 5] {
        std::array::from_fn(|half_points| {
            (
                half_points as f64 / 4.0,
                (f64::from(self.0[half_points]) + prior / 5.0) / (self.count() + prior),
            )
        })
    }

    /// Wilson's 95% interval round `score`, for as many independent games as would vary like these pairs.
    pub fn interval(self, score: f64) -> [f64; 2] {
        if self.count() == 0.0 {
            return [0.0, 1.0];
        }
        // One imagined pair keeps a run of equal results from claiming certainty.
        let outcomes = self.distribution(1.0);
        let mean: f64 = outcomes.iter().map(|(score, share)| score * share).sum();
        let variance: f64 = outcomes.iter().map(|(score, share)| (score - mean).powi(2) * share).sum();
        let spread = Z_95 * Z_95 * variance / (self.count() * mean * (1.0 - mean));
        let half_width = (spread * score * (1.0 - score) + spread * spread / 4.0).sqrt();
        [-half_width, half_width].map(|offset| (score + spread / 2.0 + offset) / (1.0 + spread))
    }
}

/// The exact two-sided probability that equal sides would split their decisive games this unevenly.
pub fn binomial_p_value(wins: u32, losses: u32) -> f64 {
    let games = f64::from(wins + losses);
    let (mut log_term, mut tail) = (-games * std::f64::consts::LN_2, 0.0);
    for fewer in (0..=wins.min(losses)).map(f64::from) {
        tail += log_term.exp();
        log_term += ((games - fewer) / (fewer + 1.0)).ln();
    }
    (2.0 * tail).min(1.0)
}

#[cfg(test)]
pub mod tests {
    use rand::Rng;

    use super::*;
    use crate::shogi::testing::rng;

    /// The half points of a pair from an opening that favours one colour, with one game in ten drawn.
    pub fn random_pair(elo: f64, rng: &mut impl Rng) -> usize {
        let game = |bias: f64| match rng.random::<f64>() - expected_score(elo) - bias {
            luck if luck < -0.05 => 2,
            luck => usize::from(luck < 0.05),
        };
        [0.2, -0.2].map(game).iter().sum()
    }

    #[test]
    fn known_values() {
        assert!((elo(0.75).unwrap() - 190.85).abs() < 0.01);
        assert_eq!((elo(0.0), elo(1.0)), (None, None));
        assert!((binomial_p_value(9, 1) - 22.0 / 1024.0).abs() < 1e-12);
        assert!((binomial_p_value(40, 60) - 0.056_888).abs() < 1e-6);
        assert_eq!((binomial_p_value(0, 0), binomial_p_value(5000, 5000)), (1.0, 1.0));
    }

    #[test]
    fn the_interval_holds_the_truth_nineteen_times_in_twenty() {
        let (mut rng, truth) = (rng(40), expected_score(60.0));
        let holds = |_: &u32| {
            let mut pairs = Pairs::default();
            (0..100).for_each(|_| pairs.0[random_pair(60.0, &mut rng)] += 1);
            let [low, high] =
                pairs.interval(pairs.distribution(0.0).iter().map(|(score, share)| score * share).sum());
            (low..high).contains(&truth)
        };
        let held = (0..2000).filter(holds).count();
        assert!((1865..1935).contains(&held), "{held}");
    }

    #[test]
    fn a_clean_sweep_has_only_a_lower_bound() {
        let [low, high] = Pairs([0, 0, 0, 0, 10]).interval(1.0).map(elo);
        assert!(low.is_some_and(|low| low > 100.0) && high.is_none());
    }
}
