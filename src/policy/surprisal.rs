//! Probabilities as whole numbers, so that a search is the same on every system.

/// Minus the base-2 logarithm of a probability, in sixteenths.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Surprisal(pub u8);

/// 2 to the power of minus each sixteenth, times 2²⁰.
const FRACTIONS: [u32; Surprisal::BIT as usize] = {
    const STEP: f64 = 0.957_603_280_698_573_6;
    let (mut fractions, mut power, mut index) = ([0; _], (1 << 20) as f64, 0);
    while index < fractions.len() {
        fractions[index] = power as u32;
        (power, index) = (power * STEP, index + 1);
    }
    fractions
};

impl Surprisal {
    pub const BIT: i32 = 16;
    pub const GREATEST: Surprisal = Surprisal(u8::MAX);

    pub fn of(probability: f64) -> Surprisal {
        Surprisal((-probability.log2() * f64::from(Surprisal::BIT)).round() as u8)
    }

    /// In proportion to the probability. A certainty has 2²⁰.
    #[inline(always)]
    pub fn odds(self) -> u32 {
        odds(self.0.into())
    }

    pub fn probability(self) -> f64 {
        f64::from(odds(self.0.into())) / f64::from(FRACTIONS[0])
    }
}

#[inline(always)]
fn odds(sixteenths: u32) -> u32 {
    FRACTIONS[sixteenths as usize % FRACTIONS.len()].unbounded_shr(sixteenths / Surprisal::BIT as u32)
}

/// The softmax of `logits`, which are in sixteenths of a bit.
#[inline(always)]
pub fn softmax(logits: &[i32]) -> impl Iterator<Item = Surprisal> {
    let top = logits.iter().copied().max().unwrap_or(0);
    let total = logits.iter().map(|&logit| odds(logit.abs_diff(top))).sum::<u32>().max(FRACTIONS[0]);
    let bits = (total / FRACTIONS[0]).ilog2() + 1;
    let excess = FRACTIONS[1..].iter().filter(|&&fraction| fraction > total >> bits).count() as i32;
    let normaliser = top + bits as i32 * Surprisal::BIT - excess - 1;
    logits.iter().map(move |logit| Surprisal((normaliser - logit).min(u8::MAX.into()) as u8))
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::shogi::testing::rng;

    #[test]
    fn the_softmax_is_within_a_sixteenth_of_a_bit_of_the_true_one() {
        let mut rng = rng(40);
        assert_eq!(softmax(&[-7]).collect::<Vec<_>>(), [Surprisal(0)]);
        for count in 1..=600 {
            let logits: Vec<i32> = (0..count).map(|_| rng.random_range(-200..200)).collect();
            let odds = |&logit: &i32| (f64::from(logit) / 16.0).exp2();
            let total: f64 = logits.iter().map(odds).sum();
            for (logit, surprisal) in logits.iter().zip(softmax(&logits)) {
                assert!(surprisal.0.abs_diff(Surprisal::of(odds(logit) / total).0) <= 1, "{logits:?}");
            }
        }
    }
}
