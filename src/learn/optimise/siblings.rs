/// One entry of a sparse vector. An index may occur more than once.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Term {
    pub index: u32,
    pub amount: f32,
}

/// The leaves of one position's moves, as features for the side that moves. The first leaf is
/// the played move's.
///
/// Leaves are near each other, so what they share is stored once: a leaf's vector is
/// `common` + its turn × `by_turn` + its own terms.
#[derive(Clone, Debug, Default)]
pub struct Siblings {
    pub common: Vec<Term>,
    pub by_turn: Vec<Term>,
    /// The leaves' own terms, one after another.
    pub own: Vec<Term>,
    /// Where each leaf's own terms end, and its turn.
    leaves: Vec<(usize, f32)>,
    /// How far into its game the position is, from 0 to 1.
    pub progress: f32,
    /// The mover's chance of winning, if the record tells.
    pub win_rate: Option<f32>,
}

fn product(terms: &[Term], weight: &impl Fn(usize) -> f32) -> f32 {
    // Four sums, so that each addition need not wait for the last.
    let (fours, rest) = terms.as_chunks::<4>();
    let value = |term: &Term| term.amount * weight(term.index as usize);
    let sums =
        fours.iter().fold([0.0; 4], |sums, four| std::array::from_fn(|lane| sums[lane] + value(&four[lane])));
    sums.iter().sum::<f32>() + rest.iter().map(value).sum::<f32>()
}

impl Siblings {
    pub fn clear(&mut self) {
        self.common.clear();
        self.by_turn.clear();
        self.own.clear();
        self.leaves.clear();
        self.win_rate = None;
    }

    /// Makes a leaf of the terms added to `own` since the last one.
    /// `turn` is 1 if the mover is to move again there, and -1 if not.
    pub fn end_leaf(&mut self, turn: f32) {
        self.leaves.push((self.own.len(), turn));
    }

    pub fn is_empty(&self) -> bool {
        self.leaves.is_empty()
    }

    fn leaves(&self) -> impl Iterator<Item = (&[Term], f32)> {
        self.leaves
            .iter()
            .scan(0, |start, &(end, turn)| Some((&self.own[std::mem::replace(start, end)..end], turn)))
    }

    /// Each leaf's vector times the weights.
    pub fn values(&self, weight: impl Fn(usize) -> f32) -> Vec<f32> {
        let (common, by_turn) = (product(&self.common, &weight), product(&self.by_turn, &weight));
        self.leaves().map(|(own, turn)| common + turn * by_turn + product(own, &weight)).collect()
    }

    /// Gives `add` the terms of the sum of the leaves' vectors, each times its `factors`.
    pub fn combine<const N: usize>(&self, factors: &[[f32; N]], mut add: impl FnMut(usize, [f32; N])) {
        // Less than this is rounding, or a leaf too bad to matter.
        const NEGLIGIBLE: f32 = 1e-7;
        let mut scatter = |terms: &[Term], factors: [f32; N]| {
            if factors.iter().any(|factor| factor.abs() > NEGLIGIBLE) {
                terms
                    .iter()
                    .for_each(|term| add(term.index as usize, factors.map(|factor| factor * term.amount)));
            }
        };
        let (mut common, mut by_turn) = ([0.0; N], [0.0; N]);
        for ((own, turn), &factors) in self.leaves().zip(factors) {
            scatter(own, factors);
            common = std::array::from_fn(|n| common[n] + factors[n]);
            by_turn = std::array::from_fn(|n| by_turn[n] + turn * factors[n]);
        }
        scatter(&self.common, common);
        scatter(&self.by_turn, by_turn);
    }
}
