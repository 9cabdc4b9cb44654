//! The flags for training a network.

use std::path::PathBuf;

use anyhow::ensure;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::value_parser;

use crate::workflow::learn::{NetworkChoices, Teachers};

const POSITIONS: u64 = 300_000_000;

#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = "Network")]
pub struct NetworkArgs {
    /// Train a network on positions that this nn.bin or model labels; repeat it to mix several. Any --kifu only gives the starts
    #[arg(long, value_name = "MODEL")]
    pub teacher: Vec<PathBuf>,
    /// What each teacher's score counts in a label [default: equal shares of 1]
    #[arg(long, value_name = "W,W", value_delimiter = ',', requires = "teacher")]
    teacher_weights: Vec<f32>,
    /// How many positions the teachers label [default: 300000000]
    #[arg(long, value_name = "N", requires = "teacher", value_parser = value_parser!(u64).range(1000..1 << 48))]
    positions: Option<u64>,
    /// The share of the games in which a small search labels the positions, rather than the static score; slower [default: 0]
    #[arg(long, value_name = "PERCENT", requires = "teacher", value_parser = value_parser!(u8).range(..=100))]
    lookahead: Option<u8>,
    /// The lanes for each side [default: those of the network of --from, or 256]
    #[arg(long, value_name = "N", value_parser = PossibleValuesParser::new(["128", "256", "384", "512"]).try_map(|width| width.parse::<usize>()))]
    width: Option<usize>,
    /// The learning rate at the start [default: 0.0015, or 0.0005 to go on with the network of --from]
    #[arg(long, value_name = "R")]
    rate: Option<f32>,
}

impl NetworkArgs {
    pub fn choices(&self) -> anyhow::Result<NetworkChoices> {
        let count = self.teacher.len();
        let weights = match &self.teacher_weights[..] {
            [] => &vec![1.0 / count as f32; count],
            given => given,
        };
        ensure!(weights.len() == count, "--teacher-weights needs a number for each of the {count} teachers");
        ensure!(
            weights.iter().all(|&weight| weight > 0.0 && weight <= 8.0),
            "--teacher-weights must be above 0 and at most 8"
        );
        ensure!(
            self.rate.is_none_or(|rate| rate > 0.0 && rate <= 0.1),
            "--rate must be above 0 and at most 0.1"
        );
        let teachers = (count > 0).then(|| Teachers {
            models: self.teacher.iter().cloned().zip(weights.iter().copied()).collect(),
            positions: self.positions.unwrap_or(POSITIONS),
            lookahead: f64::from(self.lookahead.unwrap_or(0)) / 100.0,
        });
        Ok(NetworkChoices { teachers, width: self.width, rate: self.rate })
    }
}
