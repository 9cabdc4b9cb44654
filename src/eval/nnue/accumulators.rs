//! The accumulators of each position in a line of play.

use super::View;
use super::transformer::{Changes, Sums, Transformer, Weights};
use crate::shogi::{AttackMap, Bitboard, Color, Position, Square};
use crate::system::cpu::widest;
use crate::system::wide::{U8x64, Wide};

/// A kind of network.
pub trait Nnue {
    type Weights: Weights;

    fn transformer(&self) -> &Transformer<Self::Weights>;

    /// A number below 81. When it changes, so do most of the inputs from that seat.
    fn king_bucket(&self, position: &Position, seat: Color) -> usize;

    /// Lists every active input.
    fn inputs(&self, view: View<'_>, seat: Color, changes: &mut Changes);

    /// Lists how the inputs differ between positions of one bucket, which have the same pieces in play.
    /// `touched` includes every square whose occupant differs.
    fn changes(&self, old: View<'_>, new: View<'_>, touched: Bitboard, seat: Color, changes: &mut Changes);

    /// What a row adds to the score directly.
    fn linear(&self, _row: u32) -> i32 {
        0
    }

    /// The mover's score, from its accumulator and then the other side's, and the difference of their linear sums.
    /// `scratch` has a byte for each lane of both.
    fn output(&self, simd: impl Wide, sums: [&[Sums]; 2], linear: i32, scratch: &mut [U8x64]) -> i32;
}

/// The last position that a king had in one bucket. When it comes back, few other pieces have moved.
struct Cached {
    position: Position,
    attacks: AttackMap,
    sums: Vec<Sums>,
    linear: i32,
}

impl Cached {
    #[cold]
    fn blank(view: View<'_>, tiles: usize) -> Box<Cached> {
        let (position, sums) = (view.position.clone(), vec![Sums::default(); tiles]);
        Box::new(Cached { position, attacks: *view.attacks, sums, linear: 0 })
    }
}

pub struct Accumulators<'a, N> {
    network: &'a N,
    /// By slot, seat and tile.
    sums: Vec<Sums>,
    linear: Vec<[i32; 2]>,
    /// By seat and bucket.
    cache: Vec<Option<Box<Cached>>>,
    /// By seat.
    changes: Box<[Changes; 2]>,
    scratch: Vec<U8x64>,
}

impl<'a, N: Nnue> Accumulators<'a, N> {
    /// With `root` in slot 0.
    pub fn new(network: &'a N, root: View<'_>) -> Accumulators<'a, N> {
        let tiles = network.transformer().tiles();
        let (mut sums, mut linear) = (vec![Sums::default(); 2 * tiles], [0; 2]);
        let mut changes = Box::<[Changes; 2]>::default();
        for (seat, sums) in Color::ALL.into_iter().zip(sums.chunks_mut(tiles)) {
            network.inputs(root, seat, &mut changes[seat]);
            linear[seat] = widest!(|simd| apply(simd, network, None, &changes[seat], sums));
        }
        let scratch = vec![U8x64::ZERO; 2 * tiles * super::TILE / U8x64::LEN];
        Accumulators { network, sums, linear: vec![linear], cache: Vec::new(), changes, scratch }
    }

    /// Puts `new` in slot `to`, given that `old` is in the other slot `from`.
    #[inline(always)]
    pub fn advance(
        &mut self,
        simd: impl Wide,
        (from, old): (usize, View<'_>),
        (to, new): (usize, View<'_>),
        touched: Bitboard,
    ) {
        let (network, tiles) = (self.network, self.network.transformer().tiles());
        if to >= self.linear.len() {
            self.grow(to + 1);
        }
        // The rows of both seats are asked for before any is waited for.
        let mut buckets = [None; 2];
        for seat in Color::ALL {
            let (bucket, changes) = (network.king_bucket(new.position, seat), &mut self.changes[seat]);
            changes.clear();
            let (mut old, mut touched) = (old, touched);
            if bucket != network.king_bucket(old.position, seat) {
                self.cache.resize_with(2 * Square::COUNT, || None);
                let index = *buckets[seat].insert(seat.index() * Square::COUNT + bucket);
                let Some(cached) = &self.cache[index] else {
                    network.inputs(new, seat, changes);
                    continue;
                };
                old = View { position: &cached.position, attacks: &cached.attacks };
                touched = old.position.differences(new.position);
            }
            network.changes(old, new, touched, seat, changes);
            network.transformer().expect(changes);
        }
        for seat in Color::ALL {
            let at = |slot: usize| (2 * slot + seat.index()) * tiles..(2 * slot + seat.index() + 1) * tiles;
            let [before, after] = self.sums.get_disjoint_mut([at(from), at(to)]).expect("the slots differ");
            let mut cached =
                buckets[seat].map(|index| self.cache[index].get_or_insert_with(|| Cached::blank(new, tiles)));
            let (before, linear) = match &cached {
                Some(cached) => (&cached.sums[..], cached.linear),
                None => (&*before, self.linear[from][seat]),
            };
            self.linear[to][seat] = linear + apply(simd, network, Some(before), &self.changes[seat], after);
            if let Some(cached) = &mut cached {
                cached.position.clone_from(new.position);
                cached.sums.copy_from_slice(after);
                (cached.attacks, cached.linear) = (*new.attacks, self.linear[to][seat]);
            }
        }
    }

    #[cold]
    fn grow(&mut self, slots: usize) {
        self.linear.resize(slots, [0; 2]);
        self.sums.resize(2 * slots * self.network.transformer().tiles(), Sums::default());
    }

    /// The sums of `seat` in a slot.
    #[inline(always)]
    pub fn sums(&self, slot: usize, seat: Color) -> &[Sums] {
        let tiles = self.network.transformer().tiles();
        &self.sums[(2 * slot + seat.index()) * tiles..][..tiles]
    }

    #[inline(always)]
    pub fn score(&mut self, simd: impl Wide, slot: usize, mover: Color) -> i32 {
        let (linear, mut scratch) = (self.linear[slot], std::mem::take(&mut self.scratch));
        let sums = [self.sums(slot, mover), self.sums(slot, !mover)];
        let score = self.network.output(simd, sums, linear[mover] - linear[!mover], &mut scratch);
        self.scratch = scratch;
        score
    }
}

/// Returns the change in the linear sum.
#[inline(always)]
fn apply(
    simd: impl Wide,
    network: &impl Nnue,
    from: Option<&[Sums]>,
    changes: &Changes,
    to: &mut [Sums],
) -> i32 {
    network.transformer().apply(simd, from, changes.pairs(), to);
    let mut linear = 0;
    for &[gone, come] in changes.pairs() {
        linear += network.linear(come) - network.linear(gone);
    }
    linear
}
