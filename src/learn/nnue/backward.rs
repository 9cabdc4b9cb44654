//! The loss of some samples, and its gradient.
//!
//! The forward pass reads the rounded weights that play, so training allows for the rounding.

use bytemuck::{Zeroable, cast_slice, cast_slice_mut};

use super::POINTS_PER_LOGIT;
use super::matrix::{Matrix, add_product, at, transposed};
use super::samples::{GROUP, Group};
use crate::eval::nnue::network::{
    FIRST_UNITS, Head, LANE_ONE, LINEAR_STEPS, OUTPUT_POINTS, PRODUCT_ONE, SECOND_UNITS, WEIGHT_ONE,
    activations, clipped, products,
};
use crate::eval::nnue::{Changes, Network, Sums, TILE};
use crate::learn::optimise::sigmoid;
use crate::system::cpu::widest;
use crate::system::wide::{F32x16, I16x32, Wide};

/// The products of one tile.
pub const PRODUCTS: usize = TILE / 2;
const PRODUCT_VECTORS: usize = PRODUCTS / F32x16::LEN;

/// The weights of one tile's products in the first units.
pub type FirstWeights = Matrix<PRODUCTS, 1>;
/// Some lanes of a row. The rows' gradient is summed a strip at a time, which fits the cache.
pub type Strip = [F32x16; 2];
pub const STRIP_LANES: usize = I16x32::LEN;
const STRIPS_PER_TILE: usize = TILE / STRIP_LANES;

/// A network's small layers, laid out for both directions.
pub struct Layers<'a> {
    network: &'a Network,
    first: Vec<(FirstWeights, Matrix<FIRST_UNITS, PRODUCT_VECTORS>)>,
    second_transposed: Matrix<SECOND_UNITS, 2>,
}

impl<'a> Layers<'a> {
    pub fn of(network: &'a Network) -> Layers<'a> {
        use std::array::from_fn;
        let of_tile = |tile: usize| {
            let weight =
                |product, unit| f32::from(network.first_weight(tile * PRODUCTS + product, unit)) / WEIGHT_ONE;
            let weights: FirstWeights = from_fn(|product| [F32x16(from_fn(|unit| weight(product, unit)))]);
            (weights, transposed(&weights))
        };
        let first = (0..network.width() / PRODUCTS).map(of_tile).collect();
        Layers { network, first, second_transposed: transposed(&network.head().second) }
    }
}

/// What part of a batch asks of the weights. Each accumulator of each sample is a source of gradient for some rows.
pub struct Gradient {
    pub loss: f64,
    pub head: Head,
    pub first: Vec<FirstWeights>,
    /// By strip and source.
    pub strips: Vec<Vec<Strip>>,
    /// By source, for a point.
    pub linear: Vec<f32>,
    /// Rows with the source whose gradient they lose, and those that gain it.
    pub rows: [Vec<[u16; 2]>; 2],
    // The rest is for the group at hand: by source and tile, or by tile of both seats.
    sums: Vec<Sums>,
    sum_gradients: Vec<[Strip; STRIPS_PER_TILE]>,
    products: Vec<Matrix<GROUP, PRODUCT_VECTORS>>,
}

impl Gradient {
    /// Sources are numbered in 16 bits.
    pub const MOST_GROUPS: usize = (1 << 16) / (2 * GROUP);

    pub fn new(width: usize) -> Gradient {
        Gradient {
            loss: 0.0,
            head: Head::zeroed(),
            first: vec![Zeroable::zeroed(); width / PRODUCTS],
            strips: vec![Vec::new(); width / STRIP_LANES],
            linear: Vec::new(),
            rows: Default::default(),
            sums: vec![Sums::default(); 2 * GROUP * width / TILE],
            sum_gradients: vec![Default::default(); 2 * GROUP * width / TILE],
            products: vec![Zeroable::zeroed(); width / PRODUCTS],
        }
    }

    /// Replaces it with that of `groups`.
    pub fn find(&mut self, layers: &Layers<'_>, groups: &[Group<'_>]) {
        (self.loss, self.head) = (0.0, Head::zeroed());
        self.first.fill(Zeroable::zeroed());
        self.strips.iter_mut().for_each(Vec::clear);
        self.rows.iter_mut().for_each(Vec::clear);
        self.linear.clear();
        for &group in groups {
            self.list_rows(group);
            let linear = widest!(|simd| self.accumulate(simd, layers.network, group));
            let (first, derivatives) = widest!(|simd| self.through_head(simd, layers, group, &linear));
            widest!(|simd| self.through_products(simd, layers, group, &first));
            widest!(|simd| self.hand_to_parents(simd, group, &derivatives));
        }
    }

    fn list_rows(&mut self, Group { samples, mut changes }: Group<'_>) {
        let lengths = || samples.iter().flat_map(|sample| sample.lengths.map(usize::from));
        let (mut ends, room) = (self.rows.each_ref().map(Vec::len), lengths().sum::<usize>() + 1);
        self.rows.iter_mut().for_each(|rows| rows.resize(rows.len() + room, [0; 2]));
        let [gone, come] = self.rows.each_mut().map(Vec::as_mut_slice);
        for (source, length) in (self.linear.len()..).zip(lengths()) {
            for &pair in changes.split_off(..length).unwrap_or_default() {
                (gone[ends[0]], come[ends[1]]) = ([pair[0], source as u16], [pair[1], source as u16]);
                ends = [0, 1].map(|side| ends[side] + usize::from(u32::from(pair[side]) != Changes::NONE));
            }
        }
        self.rows.iter_mut().zip(ends).for_each(|(rows, end)| rows.truncate(end));
    }

    /// Sums the rows and multiplies the lanes. Returns each sample's linear term, in points.
    #[inline(always)]
    fn accumulate(&mut self, simd: impl Wide, network: &Network, group: Group<'_>) -> [f32; GROUP] {
        let (tiles, terms, mut changes) = (network.width() / TILE, network.linear_terms(), group.changes);
        let (mut linear, mut points) = ([[0; 2]; GROUP], [0.0; GROUP]);
        for (number, sample) in group.samples.iter().enumerate() {
            for seat in 0..2 {
                let changes = changes.split_off(..usize::from(sample.lengths[seat])).unwrap_or_default();
                let (earlier, rest) = self.sums.split_at_mut((2 * number + seat) * tiles);
                let parent = sample.parents[seat].map(usize::from);
                let from = parent.map(|parent| &earlier[(2 * parent + seat) * tiles..][..tiles]);
                network.accumulate(simd, from, changes, &mut rest[..tiles]);
                let mut sum = parent.map_or(0, |parent| linear[parent][seat]);
                for &[gone, come] in changes {
                    sum += i32::from(terms[usize::from(come)]) - i32::from(terms[usize::from(gone)]);
                }
                linear[number][seat] = sum;
                let first_tile = (seat ^ usize::from(sample.is_whites_turn)) * tiles;
                for (sums, floats) in rest[..tiles].iter().zip(&mut self.products[first_tile..]) {
                    let floats: &mut [f32] = cast_slice_mut(&mut floats[number]);
                    for (float, product) in floats.iter_mut().zip(products(simd, sums).0) {
                        *float = f32::from(product) * (1.0 / PRODUCT_ONE);
                    }
                }
            }
            let for_black = (linear[number][0] - linear[number][1]) as f32 / LINEAR_STEPS as f32;
            points[number] = if sample.is_whites_turn { -for_black } else { for_black };
        }
        points
    }

    /// Forward to the loss, and back to the first units. Returns the gradient of those, and of each score.
    #[inline(always)]
    fn through_head(
        &mut self,
        simd: impl Wide,
        layers: &Layers<'_>,
        group: Group<'_>,
        linear: &[f32; GROUP],
    ) -> (Matrix<GROUP, 1>, [f32; GROUP]) {
        let (head, gradient) = (layers.network.head(), &mut self.head);
        let (mut first, mut second) = ([[head.first_biases]; GROUP], [head.second_biases; GROUP]);
        for (products, (weights, _)) in self.products.iter().zip(&layers.first) {
            add_product(simd, &mut first, |sample, product| at(products, sample, product), weights);
        }
        let mut inputs: Matrix<GROUP, 2> = Zeroable::zeroed();
        for (inputs, [first]) in inputs.iter_mut().zip(&first) {
            *inputs = activations(first);
        }
        add_product(simd, &mut second, |sample, input| at(&inputs, sample, input), &head.second);

        let (mut derivatives, mut second_derivatives) = ([0.0; GROUP], [[F32x16::ZERO; 2]; GROUP]);
        for (number, sample) in group.samples.iter().enumerate() {
            let points =
                head.output(simd, &first[number][0], &second[number]) * OUTPUT_POINTS + linear[number];
            let rate = sigmoid(points / POINTS_PER_LOGIT);
            self.loss += f64::from((rate - sample.target).powi(2));
            derivatives[number] = 2.0 * (rate - sample.target) * rate * (1.0 - rate) / POINTS_PER_LOGIT;
            let derivative = derivatives[number] * OUTPUT_POINTS;
            gradient.skip = simd.mul_add(F32x16([derivative; _]), first[number][0], gradient.skip);
            for half in 0..2 {
                for (lane, &unit) in second[number][half].0.iter().enumerate() {
                    let passed = if (unit > 0.0) & (unit < 1.0) { derivative } else { 0.0 };
                    second_derivatives[number][half].0[lane] = passed * head.output[half].0[lane];
                    gradient.output[half].0[lane] += derivative * clipped(unit);
                }
                gradient.second_biases[half] =
                    simd.add(gradient.second_biases[half], second_derivatives[number][half]);
            }
        }
        add_product(
            simd,
            &mut gradient.second,
            |input, sample| at(&inputs, sample, input),
            &second_derivatives,
        );
        let mut input_derivatives: Matrix<GROUP, 2> = Zeroable::zeroed();
        let derivative_of = |sample, unit| at(&second_derivatives, sample, unit);
        add_product(simd, &mut input_derivatives, derivative_of, &layers.second_transposed);

        for (([first], [plain, squared]), derivative) in
            first.iter_mut().zip(&input_derivatives).zip(derivatives)
        {
            for (lane, unit) in first.0.iter_mut().enumerate() {
                let plain = if (*unit > 0.0) & (*unit < 1.0) { plain.0[lane] } else { 0.0 };
                let squared = if unit.abs() < 1.0 { 2.0 * *unit * squared.0[lane] } else { 0.0 };
                *unit = plain + squared + derivative * OUTPUT_POINTS * head.skip.0[lane];
            }
            gradient.first_biases = simd.add(gradient.first_biases, *first);
        }
        (first, derivatives)
    }

    /// From the gradient of the first units to that of their weights and of the accumulators.
    #[inline(always)]
    fn through_products(
        &mut self,
        simd: impl Wide,
        layers: &Layers<'_>,
        group: Group<'_>,
        first: &Matrix<GROUP, 1>,
    ) {
        let tiles = self.products.len() / 2;
        for (tile, products) in self.products.iter().enumerate() {
            add_product(simd, &mut self.first[tile], |product, sample| at(products, sample, product), first);
            let mut derivatives: Matrix<GROUP, PRODUCT_VECTORS> = Zeroable::zeroed();
            add_product(
                simd,
                &mut derivatives,
                |sample, unit| at(first, sample, unit),
                &layers.first[tile].1,
            );
            for (number, (sample, derivatives)) in group.samples.iter().zip(&derivatives).enumerate() {
                let seat = (tile / tiles) ^ usize::from(sample.is_whites_turn);
                let index = (2 * number + seat) * tiles + tile % tiles;
                through_pairs(
                    cast_slice(&self.sums[index]),
                    cast_slice(derivatives),
                    cast_slice_mut(&mut self.sum_gradients[index]),
                );
            }
        }
    }

    /// A change counts for every later sample that starts from it.
    #[inline(always)]
    fn hand_to_parents(&mut self, simd: impl Wide, group: Group<'_>, derivatives: &[f32; GROUP]) {
        let (tiles, mut linear) = (self.products.len() / 2, [[0.0; 2]; GROUP]);
        for (number, sample) in group.samples.iter().enumerate().rev() {
            for seat in 0..2 {
                let is_mover = seat == usize::from(sample.is_whites_turn);
                linear[number][seat] += if is_mover { derivatives[number] } else { -derivatives[number] };
                let Some(parent) = sample.parents[seat].map(usize::from) else { continue };
                linear[parent][seat] += linear[number][seat];
                let (earlier, own) = self.sum_gradients.split_at_mut((2 * number + seat) * tiles);
                for (sums, own) in earlier[(2 * parent + seat) * tiles..].iter_mut().zip(&own[..tiles]) {
                    for (sum, &own) in sums.as_flattened_mut().iter_mut().zip(own.as_flattened()) {
                        *sum = simd.add(*sum, own);
                    }
                }
            }
        }
        self.linear.extend(linear.as_flattened());
        let (strips, all) = (self.strips.len(), self.sum_gradients.as_flattened());
        for (strip, sources) in self.strips.iter_mut().enumerate() {
            sources.extend((0..2 * GROUP).map(|source| all[source * strips + strip]));
        }
    }
}

/// From the gradient of a tile's products to that of its lanes.
#[inline(always)]
fn through_pairs(lanes: &[i16], derivatives: &[f32], gradient: &mut [f32]) {
    let ((firsts, seconds), (to_firsts, to_seconds)) =
        (lanes.split_at(PRODUCTS), gradient.split_at_mut(PRODUCTS));
    for lane in 0..PRODUCTS {
        let [first, second] =
            [firsts[lane], seconds[lane]].map(|sum| f32::from(sum) * (1.0 / f32::from(LANE_ONE)));
        to_firsts[lane] =
            if (first > 0.0) & (first < 1.0) { derivatives[lane] * clipped(second) } else { 0.0 };
        to_seconds[lane] =
            if (second > 0.0) & (second < 1.0) { derivatives[lane] * clipped(first) } else { 0.0 };
    }
}
