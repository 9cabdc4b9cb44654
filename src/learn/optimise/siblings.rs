use super::BLOCK;
use crate::system::cpu::accelerated;

/// An entry of a sparse vector, for two neighbouring weights. An index may occur more than once.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Term {
    /// Even, unless `by_turn` is zero.
    pub index: u32,
    pub amount: f32,
    /// The amount of the next weight, to be multiplied by the leaf's turn.
    pub by_turn: f32,
}

/// An entry for a whole [`BLOCK`] of weights, whose amounts are this one times a gate of the leaf.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Row {
    /// Of the block's first weight.
    pub index: u32,
    pub amount: f32,
}

pub type Gate = [f32; BLOCK];
const GATES: usize = 2;

/// Where a stretch of the terms, and of each gate's rows, ends.
#[derive(Clone, Copy, Debug, Default)]
struct Mark {
    terms: usize,
    rows: [usize; GATES],
}

#[derive(Clone, Copy, Debug)]
struct Leaf {
    end: Mark,
    turn: f32,
    allowance: f32,
    gates: [Gate; GATES],
}

/// The entries of one leaf, or those that all share.
#[derive(Clone, Copy)]
pub(super) struct Stretch<'a> {
    pub terms: &'a [Term],
    pub rows: [&'a [Row]; GATES],
}

/// `N` factors for each kind of amount in a stretch.
#[derive(Clone, Copy)]
pub(super) struct Factors<const N: usize> {
    pub plain: [f32; N],
    pub by_turn: [f32; N],
    pub gated: [[[f32; N]; BLOCK]; GATES],
}

/// The leaves of one position's moves, as features for the side that moves. The first leaf is
/// the played move's.
///
/// Leaves are near each other, so what they share is stored once, before the first leaf.
#[derive(Clone, Debug, Default)]
pub struct Siblings {
    pub terms: Vec<Term>,
    /// By the gate that they go with.
    pub rows: [Vec<Row>; GATES],
    /// Those of the leaf being added.
    pub gates: [Gate; GATES],
    shared: Mark,
    leaves: Vec<Leaf>,
    /// How far into its game the position is, from 0 to 1.
    pub progress: f32,
    /// The mover's chance of winning, if the record tells.
    pub win_rate: Option<f32>,
}

/// A stretch's entries times their weights, before any leaf's turn and gates.
#[derive(Default)]
struct Products {
    plain: f32,
    by_turn: f32,
    gated: [Gate; GATES],
}

impl Products {
    #[inline(always)]
    fn of<const N: usize>(stretch: Stretch<'_>, table: &[[f32; N]], column: usize) -> Products {
        let mut products = Products::default();
        for term in stretch.terms {
            products.plain += term.amount * table[term.index as usize][column];
            products.by_turn += term.by_turn * table[term.index as usize | 1][column];
        }
        for (rows, total) in stretch.rows.into_iter().zip(&mut products.gated) {
            let mut sums = [0.0; BLOCK];
            for row in rows {
                let block = &table[row.index as usize..][..BLOCK];
                sums.iter_mut().zip(block).for_each(|(sum, weight)| *sum += row.amount * weight[column]);
            }
            *total = sums;
        }
        products
    }

    #[inline(always)]
    fn in_leaf(&self, leaf: &Leaf) -> f32 {
        let gated = self.gated.as_flattened().iter().zip(leaf.gates.as_flattened());
        gated.map(|(sum, gate)| sum * gate).sum::<f32>()
    }
}

impl Siblings {
    pub fn clear(&mut self) {
        self.terms.clear();
        self.rows.iter_mut().for_each(Vec::clear);
        self.leaves.clear();
        (self.shared, self.gates, self.win_rate) = Default::default();
    }

    fn mark(&self) -> Mark {
        Mark { terms: self.terms.len(), rows: self.rows.each_ref().map(Vec::len) }
    }

    /// Makes the entries so far part of every leaf.
    pub fn end_shared(&mut self) {
        self.shared = self.mark();
    }

    /// Makes a leaf of the entries added since the last one.
    /// `turn` is 1 if the mover is to move again there, and -1 if not.
    pub fn end_leaf(&mut self, turn: f32) {
        self.leaves.push(Leaf { end: self.mark(), turn, allowance: 0.0, gates: self.gates });
    }

    /// Adds a constant to the value of the last leaf.
    pub fn allow(&mut self, points: f32) {
        self.leaves.last_mut().into_iter().for_each(|leaf| leaf.allowance = points);
    }

    pub fn is_empty(&self) -> bool {
        self.leaves.is_empty()
    }

    fn stretch(&self, start: Mark, end: Mark) -> Stretch<'_> {
        let rows = std::array::from_fn(|gate| &self.rows[gate][start.rows[gate]..end.rows[gate]]);
        Stretch { terms: &self.terms[start.terms..end.terms], rows }
    }

    fn leaves(&self) -> impl Iterator<Item = (Stretch<'_>, &Leaf)> {
        self.leaves.iter().scan(self.shared, |start, leaf| {
            Some((self.stretch(std::mem::replace(start, leaf.end), leaf.end), leaf))
        })
    }

    /// Each leaf's vector times the weights, of which there must be an even number, plus its constant.
    pub fn values(&self, weights: &[f32]) -> Vec<f32> {
        let mut values = self.values_by(weights.as_chunks::<1>().0, 0);
        values.iter_mut().zip(&self.leaves).for_each(|(value, leaf)| *value += leaf.allowance);
        values
    }

    /// The same for the weights in one column of a table, without the constants.
    pub fn values_by<const N: usize>(&self, table: &[[f32; N]], column: usize) -> Vec<f32> {
        accelerated(
            #[inline(always)]
            || {
                let shared = Products::of(self.stretch(Mark::default(), self.shared), table, column);
                let (has_rows, mut values) = (self.has_rows(), Vec::with_capacity(self.leaves.len()));
                for (stretch, leaf) in self.leaves() {
                    let own = Products::of(stretch, table, column);
                    let gated = if has_rows { shared.in_leaf(leaf) + own.in_leaf(leaf) } else { 0.0 };
                    values
                        .push(shared.plain + own.plain + leaf.turn * (shared.by_turn + own.by_turn) + gated);
                }
                values
            },
        )
    }

    fn has_rows(&self) -> bool {
        self.rows.iter().any(|rows| !rows.is_empty())
    }

    /// Gives `add` the stretches that make up the sum of the leaves' vectors, each times its `factors`.
    #[inline(always)]
    pub(super) fn combine<const N: usize>(
        &self,
        factors: &[[f32; N]],
        mut add: impl FnMut(Stretch<'_>, &Factors<N>),
    ) {
        // Less than this is rounding, or a leaf too bad to matter.
        const NEGLIGIBLE: f32 = 1e-7;
        let significant =
            |factors: [f32; N]| factors.map(|factor| if factor.abs() < NEGLIGIBLE { 0.0 } else { factor });
        let nothing = Factors { plain: [0.0; N], by_turn: [0.0; N], gated: [[[0.0; N]; BLOCK]; GATES] };
        let (mut shared, mut own, has_rows) = (nothing, nothing, self.has_rows());
        for ((stretch, leaf), &factors) in self.leaves().zip(factors) {
            shared.plain = std::array::from_fn(|n| shared.plain[n] + factors[n]);
            shared.by_turn = std::array::from_fn(|n| shared.by_turn[n] + leaf.turn * factors[n]);
            own.plain = significant(factors);
            own.by_turn = own.plain.map(|factor| leaf.turn * factor);
            if has_rows {
                let gated = own.gated.as_flattened_mut().iter_mut().zip(shared.gated.as_flattened_mut());
                for ((own, shared), gate) in gated.zip(leaf.gates.as_flattened()) {
                    *own = factors.map(|factor| gate * factor);
                    *shared = std::array::from_fn(|n| shared[n] + own[n]);
                }
            }
            if own.plain != [0.0; N] {
                add(stretch, &own);
            }
        }
        (shared.plain, shared.by_turn) = (significant(shared.plain), significant(shared.by_turn));
        shared.gated.as_flattened_mut().iter_mut().for_each(|factors| *factors = significant(*factors));
        let mut stretch = self.stretch(Mark::default(), self.shared);
        if [shared.plain, shared.by_turn] == [[0.0; N]; 2] {
            stretch.terms = &[];
        }
        add(stretch, &shared);
    }
}
