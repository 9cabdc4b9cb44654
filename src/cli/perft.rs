use std::io::{self, Write};

use crate::shogi::{History, perft};

/// Count the legal move sequences of a given length
#[derive(clap::Args)]
#[command(after_help = "Example:\n  engine perft 5")]
pub struct Args {
    /// Length of the sequences, in plies
    #[arg(value_parser = clap::value_parser!(u8).range(..=16))]
    depth: u8,
    /// The position to start from
    #[arg(long, default_value = "startpos")]
    sfen: History,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    Ok(writeln!(io::stdout(), "{}", perft(args.sfen.current(), args.depth))?)
}
