//! Our own network.
//!
//! In each tile of an accumulator, the lanes of the first half are multiplied by those of the second, both clipped
//! to 0 to 1. The products of both seats feed 16 units; these, clipped and also squared, feed 32; and the score is a
//! sum over both layers, plus a linear term for each input.

use bytemuck::{Pod, Zeroable, cast_slice, cast_slice_mut};

use super::dense::Dense;
use super::inputs::{ROWS, Seat};
use super::transformer::{Changes, Sums, TILE, Transformer};
use super::{Nnue, View};
use crate::shogi::{Bitboard, Color, Position};
use crate::system::wide::{F32x16, I8x32, I16x32, U8x64, Wide};

pub const WIDTHS: [usize; 4] = [128, 256, 384, 512];
/// The sum in a lane that stands for 1.
pub const LANE_ONE: i16 = 255;
/// The product that stands for 1.
pub const PRODUCT_ONE: f32 = 127.0;
/// The weight of a product that stands for 1.
pub const WEIGHT_ONE: f32 = 128.0;
/// Linear terms are in these fractions of a point.
pub const LINEAR_STEPS: i32 = 8;
/// What an output of 1 is worth.
pub const OUTPUT_POINTS: f32 = 600.0;
pub const FIRST_UNITS: usize = F32x16::LEN;
pub const SECOND_UNITS: usize = 2 * F32x16::LEN;

/// The weights after those of the products, which are few enough to stay floats.
#[derive(Clone, Copy, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Head {
    pub first_biases: F32x16,
    /// For each first unit clipped, and then for each squared.
    pub second: [[F32x16; 2]; 2 * FIRST_UNITS],
    pub second_biases: [F32x16; 2],
    /// Of the first units, before they are clipped.
    pub skip: F32x16,
    pub output: [F32x16; 2],
}

#[derive(Clone)]
pub struct Network {
    transformer: Transformer<I8x32>,
    linear: Vec<i16>,
    first: Dense<1>,
    head: Box<Head>,
}

impl Network {
    /// `width` is one of [`WIDTHS`].
    pub fn zeros(width: usize) -> Network {
        Network {
            transformer: Transformer::zeros(ROWS, width / TILE),
            linear: vec![0; ROWS],
            first: Dense::new(width, |_, _| 0, |_| 0),
            head: Box::new(Head::zeroed()),
        }
    }

    /// The lanes of one accumulator, and so the products of both.
    pub fn width(&self) -> usize {
        self.transformer.tiles() * TILE
    }

    /// Row after row.
    pub fn rows(&self) -> &[I8x32] {
        self.transformer.weights()
    }

    pub fn rows_mut(&mut self) -> &mut [I8x32] {
        self.transformer.weights_mut()
    }

    pub fn linear_terms(&self) -> &[i16] {
        &self.linear
    }

    pub fn linear_terms_mut(&mut self) -> &mut [i16] {
        &mut self.linear
    }

    pub fn first_weight(&self, product: usize, unit: usize) -> i8 {
        self.first.weight(product, unit)
    }

    pub fn head(&self) -> &Head {
        &self.head
    }

    /// `first` is asked for a product and a unit.
    pub fn set_layers(&mut self, first: impl Fn(usize, usize) -> i8, head: &Head) {
        (self.first, *self.head) = (Dense::new(self.width(), first, |_| 0), *head);
    }

    /// Sets `to` to `from`, or to zeros if there is none, with each pair's first row taken away and its second added.
    #[inline(always)]
    pub fn accumulate(&self, simd: impl Wide, from: Option<&[Sums]>, changes: &[[u16; 2]], to: &mut [Sums]) {
        self.transformer.apply(simd, from, changes, to);
    }

    /// Weight by weight. `None` unless there are some, all of one width.
    pub fn mean(networks: &[&Network]) -> Option<Network> {
        let width = networks.first()?.width();
        let mut mean =
            networks.iter().all(|network| network.width() == width).then(|| Network::zeros(width))?;
        let of = |weight: &dyn Fn(&Network) -> f64| {
            networks.iter().map(|&network| weight(network)).sum::<f64>() / networks.len() as f64
        };
        for (at, weight) in cast_slice_mut::<I8x32, i8>(mean.rows_mut()).iter_mut().enumerate() {
            *weight =
                of(&|network| cast_slice::<I8x32, i8>(network.rows())[at].into()).round_ties_even() as i8;
        }
        for (at, term) in mean.linear.iter_mut().enumerate() {
            *term = of(&|network| network.linear[at].into()).round_ties_even() as i16;
        }
        let mut head = [Head::zeroed()];
        for (at, weight) in cast_slice_mut::<Head, f32>(&mut head).iter_mut().enumerate() {
            *weight = of(&|network| cast_slice::<Head, f32>(std::slice::from_ref(network.head()))[at].into())
                as f32;
        }
        let first =
            |product, unit| of(&|network| network.first_weight(product, unit).into()).round_ties_even() as i8;
        mean.set_layers(first, &head[0]);
        Some(mean)
    }

    /// The width in tiles, the rows, the linear terms, the weights of the products, and the head.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = vec![self.transformer.tiles() as u8];
        bytes.extend_from_slice(cast_slice(self.rows()));
        bytes.extend(self.linear.iter().flat_map(|term| term.to_le_bytes()));
        let first = 0..self.width() * FIRST_UNITS;
        bytes.extend(first.map(|at| self.first_weight(at / FIRST_UNITS, at % FIRST_UNITS) as u8));
        bytes.extend(cast_slice::<Head, f32>(&[*self.head]).iter().flat_map(|weight| weight.to_le_bytes()));
        bytes
    }

    pub fn from_bytes(bytes: &[u8]) -> Option<Network> {
        let (&tiles, bytes) = bytes.split_first()?;
        let width = Some(usize::from(tiles) * TILE).filter(|width| WIDTHS.contains(width))?;
        let (rows, bytes) = bytes.split_at_checked(ROWS * width)?;
        let (linear, bytes) = bytes.split_at_checked(2 * ROWS)?;
        let (first, floats) = bytes.split_at_checked(width * FIRST_UNITS)?;
        let (mut network, mut head) = (Network::zeros(width), [Head::zeroed()]);
        cast_slice_mut(network.rows_mut()).copy_from_slice(rows);
        network.linear = linear.as_chunks().0.iter().map(|&term| i16::from_le_bytes(term)).collect();
        let weights: &mut [f32] = cast_slice_mut(&mut head);
        weights
            .iter_mut()
            .zip(floats.as_chunks().0)
            .for_each(|(weight, &bytes)| *weight = f32::from_le_bytes(bytes));
        let is_sound = floats.len() == size_of::<Head>()
            && weights.iter().all(|weight| weight.abs() < 1e3)
            && rows[..width].iter().chain(&linear[..2]).all(|&byte| byte == 0);
        network.set_layers(|product, unit| first[product * FIRST_UNITS + unit] as i8, &head[0]);
        is_sound.then_some(network)
    }
}

/// The products of one tile.
#[inline(always)]
pub fn products(simd: impl Wide, sums: &Sums) -> U8x64 {
    let (one, mut products) = (I16x32([LANE_ONE; _]), [I16x32::ZERO; 2]);
    for (half, products) in products.iter_mut().enumerate() {
        let first = simd.max_i16(simd.min_i16(sums[half], one), I16x32::ZERO);
        // A negative product is clipped when it is narrowed.
        *products =
            simd.mul_high_i16(simd.mul_i16(first, I16x32([64; _])), simd.min_i16(sums[2 + half], one));
    }
    simd.narrow(products[0], products[1])
}

/// What the second layer reads of the first's units.
#[inline(always)]
pub fn activations(first: &F32x16) -> [F32x16; 2] {
    let mut activations = [F32x16::ZERO; 2];
    for (lane, &unit) in first.0.iter().enumerate() {
        (activations[0].0[lane], activations[1].0[lane]) = (clipped(unit), clipped(unit * unit));
    }
    activations
}

#[inline(always)]
pub fn clipped(unit: f32) -> f32 {
    let positive = if unit > 0.0 { unit } else { 0.0 };
    if positive < 1.0 { positive } else { 1.0 }
}

impl Head {
    /// In units of [`OUTPUT_POINTS`]. Nothing is fused or reordered, so it is the same on every processor.
    #[inline(always)]
    pub fn output(&self, simd: impl Wide, first: &F32x16, second: &[F32x16; 2]) -> f32 {
        let mut terms = simd.mul(*first, self.skip);
        for (units, weights) in second.iter().zip(self.output) {
            let mut units = *units;
            units.0.iter_mut().for_each(|unit| *unit = clipped(*unit));
            terms = simd.add(terms, simd.mul(units, weights));
        }
        for half in [8, 4, 2, 1] {
            for lane in 0..half {
                terms.0[lane] += terms.0[lane + half];
            }
        }
        terms.0[0]
    }

    #[inline(always)]
    fn second_units(&self, simd: impl Wide, first: &F32x16) -> [F32x16; 2] {
        const CHAINS: usize = 4;
        let (activations, mut sums) = (activations(first), [[F32x16::ZERO; 2]; CHAINS]);
        let inputs = cast_slice::<F32x16, f32>(&activations).as_chunks::<CHAINS>().0;
        for (inputs, weights) in inputs.iter().zip(self.second.as_chunks::<CHAINS>().0) {
            for chain in 0..CHAINS {
                for half in 0..2 {
                    let product = simd.mul(F32x16([inputs[chain]; _]), weights[chain][half]);
                    sums[chain][half] = simd.add(sums[chain][half], product);
                }
            }
        }
        let mut units = self.second_biases;
        for (half, units) in units.iter_mut().enumerate() {
            let halves = [simd.add(sums[0][half], sums[1][half]), simd.add(sums[2][half], sums[3][half])];
            *units = simd.add(*units, simd.add(halves[0], halves[1]));
        }
        units
    }
}

impl Nnue for Network {
    type Weights = I8x32;

    #[inline(always)]
    fn transformer(&self) -> &Transformer<I8x32> {
        &self.transformer
    }

    #[inline(always)]
    fn king_bucket(&self, position: &Position, seat: Color) -> usize {
        Seat::bucket(position, seat)
    }

    #[inline(always)]
    fn inputs(&self, view: View<'_>, seat: Color, changes: &mut Changes) {
        Seat::of(view.position, seat).inputs(view, changes);
    }

    #[inline(always)]
    fn changes(&self, old: View<'_>, new: View<'_>, touched: Bitboard, seat: Color, changes: &mut Changes) {
        Seat::of(new.position, seat).changes(old, new, touched, changes);
    }

    #[inline(always)]
    fn linear(&self, row: u32) -> i32 {
        self.linear[row as usize].into()
    }

    #[inline(always)]
    fn output(&self, simd: impl Wide, sums: [&[Sums]; 2], linear: i32, scratch: &mut [U8x64]) -> i32 {
        let tiles = self.transformer.tiles();
        for tile in 0..tiles {
            scratch[tile] = products(simd, &sums[0][tile]);
            scratch[tiles + tile] = products(simd, &sums[1][tile]);
        }
        let ([sums], mut first) = (self.first.apply(simd, &scratch[..2 * tiles]), self.head.first_biases);
        for (unit, sum) in first.0.iter_mut().zip(sums.0) {
            *unit += sum as f32 * (1.0 / (PRODUCT_ONE * WEIGHT_ONE));
        }
        let output = self.head.output(simd, &first, &self.head.second_units(simd, &first));
        (output * OUTPUT_POINTS + linear as f32 / LINEAR_STEPS as f32) as i32
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::eval::nnue::Accumulators;
    use crate::eval::testing::{evaluators_with_bases, random_network};
    use crate::shogi::testing::random_positions;
    use crate::shogi::{Setup, Square};
    use crate::system::cpu::vectorised;
    use crate::system::simd::Portable;

    fn scores(simd: impl Wide, network: &Network, old: &Position, new: &Position) -> i32 {
        let (old_attacks, new_attacks) = (old.attack_map(), new.attack_map());
        let from = View { position: old, attacks: &old_attacks };
        let mut sums = Accumulators::new(network, from);
        sums.advance(
            simd,
            (0, from),
            (1, View { position: new, attacks: &new_attacks }),
            old.differences(new),
        );
        sums.score(simd, 1, new.side_to_move())
    }

    #[test]
    fn every_instruction_set_gives_the_same_scores() {
        let (network, evaluator) = (random_network(384), &evaluators_with_bases()[0]);
        for near in random_positions(16, 400).chunks_exact(4) {
            let expected = evaluator.evaluate(&near[3]).0;
            assert_eq!(scores(Portable, &network, &near[0], &near[3]), expected, "{}", near[3]);
            assert_eq!(vectorised!(|simd| scores(simd, &network, &near[0], &near[3])), expected);
        }
    }

    #[test]
    fn colours_do_not_matter_nor_does_mirroring_unless_a_king_is_on_the_middle_file() {
        let (evaluator, mut mirrored_count) = (&evaluators_with_bases()[0], 0);
        for position in random_positions(17, 900).iter().step_by(3) {
            let (setup, score) = (position.setup(), evaluator.evaluate(position));
            assert_eq!(evaluator.evaluate(&position.flipped()), score, "{position}");
            if Color::ALL.iter().all(|&color| position.king(color).is_some_and(|king| king.file() != 4)) {
                let board =
                    std::array::from_fn(|index| position.piece_at(Square::from_index(index).mirrored()));
                assert_eq!(
                    evaluator.evaluate(&Setup { board, ..setup }.validate().unwrap()),
                    score,
                    "{position}"
                );
                mirrored_count += 1;
            }
        }
        assert!(mirrored_count > 30, "{mirrored_count}");
    }

    #[test]
    fn its_bytes_give_it_back_and_damaged_ones_are_refused() {
        let bytes = random_network(128).to_bytes();
        assert!(Network::from_bytes(&bytes).unwrap().to_bytes() == bytes);
        let with = |at: usize, new: &[u8]| [&bytes[..at], new, &bytes[at + new.len()..]].concat();
        let not_a_number = with(bytes.len() - 4, &f32::NAN.to_le_bytes());
        for damaged in
            [&bytes[..bytes.len() - 1], &with(0, &[2]), &with(0, &[0]), &with(1, &[1]), &not_a_number]
        {
            assert!(Network::from_bytes(damaged).is_none());
        }
    }
}
