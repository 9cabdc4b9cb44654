/// An entry of a sparse vector, for two neighbouring weights. An index may occur more than once.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Term {
    /// Even, unless `by_turn` is zero.
    pub index: u32,
    pub amount: f32,
    /// The amount of the next weight, to be multiplied by the leaf's turn.
    pub by_turn: f32,
}

/// The leaves of one position's moves, as features for the side that moves. The first leaf is
/// the played move's.
///
/// Leaves are near each other, so what they share is stored once, before the first leaf.
#[derive(Clone, Debug, Default)]
pub struct Siblings {
    pub terms: Vec<Term>,
    shared: usize,
    /// Where each leaf's own terms end, and its turn.
    leaves: Vec<(usize, f32)>,
    /// How far into its game the position is, from 0 to 1.
    pub progress: f32,
    /// The mover's chance of winning, if the record tells.
    pub win_rate: Option<f32>,
}

/// The sums of the plain amounts and of those by turn, each times its weight.
fn products(terms: &[Term], weight: &impl Fn(usize) -> f32) -> (f32, f32) {
    terms.iter().fold((0.0, 0.0), |(plain, by_turn), term| {
        (
            plain + term.amount * weight(term.index as usize),
            by_turn + term.by_turn * weight(term.index as usize | 1),
        )
    })
}

impl Siblings {
    pub fn clear(&mut self) {
        self.terms.clear();
        self.leaves.clear();
        (self.shared, self.win_rate) = (0, None);
    }

    /// Makes the terms so far part of every leaf.
    pub fn end_shared(&mut self) {
        self.shared = self.terms.len();
    }

    /// Makes a leaf of the terms added since the last one.
    /// `turn` is 1 if the mover is to move again there, and -1 if not.
    pub fn end_leaf(&mut self, turn: f32) {
        self.leaves.push((self.terms.len(), turn));
    }

    pub fn is_empty(&self) -> bool {
        self.leaves.is_empty()
    }

    fn leaves(&self) -> impl Iterator<Item = (&[Term], f32)> {
        self.leaves.iter().scan(self.shared, |start, &(end, turn)| {
            Some((&self.terms[std::mem::replace(start, end)..end], turn))
        })
    }

    /// Each leaf's vector times the weights, of which there must be an even number.
    pub fn values(&self, weight: impl Fn(usize) -> f32) -> Vec<f32> {
        let shared = products(&self.terms[..self.shared], &weight);
        let value = |(terms, turn): (&[Term], f32)| {
            let own = products(terms, &weight);
            shared.0 + own.0 + turn * (shared.1 + own.1)
        };
        self.leaves().map(value).collect()
    }

    /// Gives `add` the stretches of terms that make up the sum of the leaves' vectors, each times
    /// its `factors`, with the factors for their plain amounts and for those by turn.
    pub fn combine<const N: usize>(
        &self,
        factors: &[[f32; N]],
        mut add: impl FnMut(&[Term], [f32; N], [f32; N]),
    ) {
        // Less than this is rounding, or a leaf too bad to matter.
        const NEGLIGIBLE: f32 = 1e-7;
        let mut add = |terms: &[Term], plain: [f32; N], by_turn: [f32; N]| {
            let significant = [plain, by_turn]
                .map(|factors| factors.map(|factor| if factor.abs() < NEGLIGIBLE { 0.0 } else { factor }));
            if significant != [[0.0; N]; 2] {
                add(terms, significant[0], significant[1]);
            }
        };
        let (mut plain, mut by_turn) = ([0.0; N], [0.0; N]);
        for ((terms, turn), &factors) in self.leaves().zip(factors) {
            add(terms, factors, factors.map(|factor| turn * factor));
            plain = std::array::from_fn(|n| plain[n] + factors[n]);
            by_turn = std::array::from_fn(|n| by_turn[n] + turn * factors[n]);
        }
        add(&self.terms[..self.shared], plain, by_turn);
    }
}
