//! Tables of floats, one for each weight.

use std::ops::{Deref, DerefMut, Range};

use crate::eval::families::network::{self, OUTPUT_WEIGHTS};
use crate::eval::{Evaluator, Family, WEIGHT_STEPS};
use crate::learn::optimise::BLOCK;
use crate::system::memory::large_table;

/// Zeros at first, in whole blocks of which each is one cache line.
pub struct Floats {
    table: Vec<f32>,
    used: Range<usize>,
}

impl Floats {
    pub fn new(len: usize) -> Floats {
        let len = len.next_multiple_of(BLOCK);
        let table: Vec<f32> = large_table(len + BLOCK);
        let start = table.as_ptr().align_offset(size_of::<[f32; BLOCK]>()).min(BLOCK);
        Floats { table, used: start..start + len }
    }
}

impl Deref for Floats {
    type Target = [f32];

    fn deref(&self) -> &[f32] {
        &self.table[self.used.clone()]
    }
}

impl DerefMut for Floats {
    fn deref_mut(&mut self) -> &mut [f32] {
        &mut self.table[self.used.clone()]
    }
}

/// In points, but for the network's weights below its output, which are plain numbers.
pub fn in_floats(evaluator: &Evaluator) -> Floats {
    let (network, mut weights) =
        (Family::NETWORK.range(evaluator.graph().settings()), Floats::new(evaluator.weights().len()));
    let below_output = network.start..network.start + OUTPUT_WEIGHTS;
    for (index, (weight, &steps)) in weights.iter_mut().zip(evaluator.weights()).enumerate() {
        *weight = f32::from(steps)
            / if below_output.contains(&index) { network::UNIT } else { WEIGHT_STEPS } as f32;
    }
    weights
}
