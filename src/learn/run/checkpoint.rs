//! The file from which an interrupted run goes on. docs/model-format.md has the format.

use std::path::Path;

use anyhow::ensure;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::learn::{CurvePoint, Recipe};
use crate::model::{FormatError, Kind, Sections};
use crate::system::files::write_atomically;

const CHECKPOINT: Kind = Kind { name: "checkpoint", magic: *b"MUSUBI\0C", version: 2, largest: 3 << 30 };
const RUN: &str = "run";
const NETWORK_RUN: &str = "network-run";
const START: &str = "start";
const TAUGHT: &str = "taught";
const STATE: &str = "state";

/// What a run is, and how far it has come.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Run {
    pub recipe: Recipe,
    pub games_fingerprint: u64,
    pub rounds_done: u64,
    pub seconds: f64,
    /// The loss and the positions since the curve's last point.
    pub recent: (f64, u64),
    pub curve: Vec<CurvePoint>,
    /// The positions so far, without those that were passed over. It has a section of its own.
    #[serde(skip)]
    pub taught: Option<u64>,
}

pub struct Checkpoint(Sections);

impl Checkpoint {
    /// `start` is the starting model's file, with its connectivity learned.
    pub fn write(path: &Path, run: &Run, start: &[u8], state: &[&mut [f32]]) -> std::io::Result<()> {
        let mut sections = Sections::default();
        sections.put(RUN, run);
        sections.put(TAUGHT, &run.taught);
        sections.put_bytes(START, start.into());
        sections.put_bytes(STATE, encode(state));
        write_atomically(path, &Kind { version: 1, ..CHECKPOINT }.pack_uncompressed(&sections))
    }

    pub fn write_network_run(path: &Path, run: &impl Serialize, state: &[&mut [f32]]) -> std::io::Result<()> {
        let mut sections = Sections::default();
        sections.put(NETWORK_RUN, run);
        sections.put_bytes(STATE, encode(state));
        write_atomically(path, &CHECKPOINT.pack_uncompressed(&sections))
    }

    pub fn read(path: &Path) -> anyhow::Result<Checkpoint> {
        Ok(Checkpoint(CHECKPOINT.unpack(&CHECKPOINT.read_file(path)?)?))
    }

    pub fn run(&self) -> anyhow::Result<Run> {
        ensure!(!self.0.has(NETWORK_RUN), "it is of a run that trains a network");
        Ok(Run { taught: self.0.get(TAUGHT).ok().flatten(), ..self.0.get(RUN)? })
    }

    pub fn network_run<T: DeserializeOwned>(&self) -> anyhow::Result<T> {
        ensure!(!self.0.has(RUN), "it is of a run that trains no network");
        Ok(self.0.get(NETWORK_RUN)?)
    }

    pub fn start(&self) -> Result<&[u8], FormatError> {
        self.0.bytes(START)
    }

    pub fn restore(&self, state: Vec<&mut [f32]>) -> Result<(), FormatError> {
        decode(self.0.bytes(STATE)?, state).ok_or(FormatError::Section(STATE))
    }
}

/// Most numbers are zero, so each eight get a byte that says which of them follow.
fn encode(state: &[&mut [f32]]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for eight in state.iter().flat_map(|table| table.chunks(8)) {
        bytes.push(
            eight.iter().rev().fold(0, |present, number| present << 1 | u8::from(number.to_bits() != 0)),
        );
        eight
            .iter()
            .filter(|number| number.to_bits() != 0)
            .for_each(|number| bytes.extend(number.to_le_bytes()));
    }
    bytes
}

fn decode(mut bytes: &[u8], state: Vec<&mut [f32]>) -> Option<()> {
    for eight in state.into_iter().flat_map(|table| table.chunks_mut(8)) {
        let present = *bytes.split_off_first()?;
        for (bit, number) in eight.iter_mut().enumerate() {
            *number = if present >> bit & 1 == 1 {
                f32::from_le_bytes(bytes.split_off(..4)?.try_into().ok()?)
            } else {
                0.0
            };
        }
    }
    bytes.is_empty().then_some(())
}
