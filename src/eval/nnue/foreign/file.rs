//! Reading `nn.bin`. Its description may be any text, so the shape is told by its hash and its length.

use bytemuck::cast_slice_mut;

use super::inputs::{BIAS, InputSet};
use super::{ForeignNetwork, MOST_UNITS};
use crate::eval::nnue::dense::Dense;
use crate::eval::nnue::transformer::{TILE, Transformer};
use crate::system::wide::I16x32;

const WIDEST: usize = 2048;
/// A layer's rows of weights are padded to a multiple of this.
const PADDING: usize = 32;
const SUPPORTED: &str =
    "Musubi reads nn.bin files with K-P or HalfKP inputs and two hidden layers, such as HalfKP 256x2-32-32";

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum ForeignError {
    #[error("it is a network of another kind{0}; {SUPPORTED}")]
    Unsupported(String),
    #[error("it is truncated, or its layers are of another kind{0}; {SUPPORTED}")]
    Length(String),
}

struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn bytes(&mut self, count: usize) -> Option<&'a [u8]> {
        self.0.split_off(..count)
    }

    fn number(&mut self) -> Option<u32> {
        Some(u32::from_le_bytes(self.bytes(4)?.try_into().ok()?))
    }

    fn layer(&mut self, inputs: usize, outputs: usize) -> Option<Layer<'a>> {
        let biases = self.bytes(4 * outputs)?.as_chunks().0;
        Some(Layer { inputs, biases, weights: self.bytes(outputs * inputs.next_multiple_of(PADDING))? })
    }
}

struct Layer<'a> {
    inputs: usize,
    biases: &'a [[u8; 4]],
    weights: &'a [u8],
}

impl Layer<'_> {
    /// Zero beyond the layer's size.
    fn weight(&self, input: usize, output: usize) -> i8 {
        let at = output * self.inputs.next_multiple_of(PADDING) + input;
        self.weights.get(at).filter(|_| input < self.inputs).map_or(0, |&weight| weight as i8)
    }

    fn bias(&self, output: usize) -> i32 {
        self.biases.get(output).map_or(0, |&bias| i32::from_le_bytes(bias))
    }

    /// For `inputs` that have padding of their own. `place` gives the file's number for each.
    fn blocks(&self, inputs: usize, place: impl Fn(usize) -> usize) -> Vec<Dense<2>> {
        let block = |first: usize| {
            Dense::new(
                inputs,
                |input, output| self.weight(place(input), first + output),
                |at| self.bias(first + at),
            )
        };
        (0..self.biases.len()).step_by(Dense::<2>::OUTPUTS).map(block).collect()
    }
}

/// The three layers that take exactly `bytes`. No two usual shapes have one length.
fn layers(bytes: &[u8], width: usize) -> Option<[Layer<'_>; 3]> {
    let sizes = || [32, 16, 8, 64, 96, MOST_UNITS, 4].into_iter();
    sizes().flat_map(|first| sizes().map(move |second| (first, second))).find_map(|(first, second)| {
        let mut reader = Reader(bytes);
        let _hash = reader.number()?;
        let layers =
            [reader.layer(2 * width, first)?, reader.layer(first, second)?, reader.layer(second, 1)?];
        reader.0.is_empty().then_some(layers)
    })
}

/// What a description says of the inputs, for an error.
fn named_inputs(description: &[u8]) -> String {
    let text = String::from_utf8_lossy(&description[..description.len().min(200)]);
    let inputs =
        text.split_once("Features=").and_then(|(_, rest)| rest.split_once(',')).map(|(inputs, _)| inputs);
    inputs.map(|inputs| format!(" ({})", inputs.escape_debug())).unwrap_or_default()
}

impl ForeignNetwork {
    /// No file of a supported shape is longer.
    pub const LARGEST_FILE: usize = 600 << 20;

    /// Whether a file that starts so is a network of YaneuraOu's or Stockfish's family, supported or not.
    pub fn is_announced_by(start: &[u8]) -> bool {
        matches!(start, [_, 0x2F, 0xF3, 0x7A, ..])
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<ForeignNetwork, ForeignError> {
        let mut reader = Reader(bytes);
        let mut header = || {
            let (version, _hash, length) = (reader.number()?, reader.number()?, reader.number()?);
            Some((version, named_inputs(reader.bytes(length as usize)?), reader.number()?))
        };
        let (version, named, hash) = header().ok_or(ForeignError::Length(String::new()))?;
        let width_with = |inputs: InputSet| {
            let lanes = (hash ^ inputs.hash()) as usize;
            (version == 0x7AF3_2F16 && lanes.is_multiple_of(PADDING) && (1..=2 * WIDEST).contains(&lanes))
                .then_some((inputs, lanes / 2))
        };
        let Some((inputs, width)) = InputSet::ALL.into_iter().find_map(width_with) else {
            return Err(ForeignError::Unsupported(named));
        };
        let rows = reader.bytes(2 * width * (1 + inputs.count()));
        let (rows, [first, second, output]) =
            rows.zip(layers(reader.0, width)).ok_or(ForeignError::Length(named))?;

        let padded = width.next_multiple_of(TILE);
        let mut transformer = Transformer::zeros(BIAS as usize + 1 + inputs.count(), padded / TILE);
        let ours =
            cast_slice_mut::<I16x32, i16>(transformer.weights_mut()).chunks_mut(padded).skip(BIAS as usize);
        for (ours, theirs) in ours.zip(rows.as_chunks().0.chunks(width)) {
            ours.iter_mut().zip(theirs).for_each(|(weight, &bytes)| *weight = i16::from_le_bytes(bytes));
        }
        // A lane of padding is always zero, so any weight serves it.
        let unpadded = |lane: usize| lane / padded * width + lane % padded;
        Ok(ForeignNetwork {
            inputs,
            fingerprint: crc32fast::hash(bytes),
            transformer,
            hidden: [first.blocks(2 * padded, unpadded), second.blocks(MOST_UNITS, |unit| unit)],
            output: std::array::from_fn(|unit| output.weight(unit, 0)),
            output_bias: output.bias(0),
        })
    }
}
