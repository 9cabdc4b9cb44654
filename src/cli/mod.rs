//! The command line: one file for each subcommand.

mod convert;
mod games;
mod mate;
mod perft;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Musubi, a shogi engine that learns from game records.
#[derive(Parser)]
#[command(name = "engine", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Convert(convert::Args),
    Mate(mate::Args),
    Perft(perft::Args),
}

/// Runs the command line. Exits with 0 on success, 1 on an error and 2 on wrong usage.
pub fn run() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Convert(args) => convert::run(args),
        Command::Mate(args) => mate::run(args),
        Command::Perft(args) => perft::run(args),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            note(format_args!("error: {error:#}"));
            ExitCode::FAILURE
        }
    }
}

/// A reader such as `head` that has seen enough is not a failure.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}

/// Writes a line to standard error. Unlike `eprintln!`, it does not panic if that is closed.
fn note(line: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "{line}");
}
