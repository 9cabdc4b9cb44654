//! The command line: one file for each subcommand.

mod agree;
mod analyze;
mod app;
mod bench;
mod book;
mod choices;
mod completions;
mod connect;
mod convert;
mod explain;
mod fv_scale;
mod games;
mod help;
mod improve;
mod interrupt;
mod language;
mod learn;
mod mate;
mod merge;
mod option;
mod perft;
mod play;
mod progress;
mod review;
mod selfplay;
mod threads;
mod welcome;

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;
use std::thread;

use clap::{CommandFactory, Parser, Subcommand};

use crate::search::Searcher;
use crate::system::language::Language;

/// Musubi, a shogi engine that learns from game records.
#[derive(Parser)]
#[command(
    name = "engine",
    version,
    after_help = "\
Without a command it speaks USI to a GUI, and opens the app for a person.

Examples:
  engine app
  engine learn --kifu my-games
  engine play --usi
  engine review --kifu my-games
  engine selfplay --games 500"
)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    /// The language of messages, help and pages: en or ja [default: by the locale]
    #[arg(long, global = true, value_name = "LANGUAGE", display_order = 900)]
    lang: Option<Language>,
}

#[derive(Subcommand)]
enum Command {
    App(app::Args),
    Learn(learn::Args),
    Play(play::Args),
    Connect(connect::Args),
    Selfplay(selfplay::Args),
    Improve(improve::Args),
    Merge(merge::Args),
    Agree(agree::Args),
    Review(review::Args),
    Analyze(analyze::Args),
    Explain(explain::Args),
    Mate(mate::Args),
    Convert(convert::Args),
    Book(book::Args),
    Bench(bench::Args),
    Perft(perft::Args),
    Completions(completions::Args),
}

/// Runs the command line. Exits with 0 on success, 1 on an error and 2 on wrong usage.
pub fn run() -> ExitCode {
    // Windows' shells leave wildcards to the program.
    let words = with_any_drop_as_command(wild::args_os().collect());
    language::choose(&words);
    let command = help::parse(words, language::current()).command;
    // Searches recurse deeply, and the main thread's stack is small on some systems.
    let _ = rayon::ThreadPoolBuilder::new().stack_size(Searcher::STACK_BYTES).build_global();
    let work = move || conclude(command.map_or_else(welcome::run, dispatch));
    match thread::Builder::new().stack_size(Searcher::STACK_BYTES).spawn(work) {
        Ok(worker) => worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(error) => conclude(Err(error.into())),
    }
}

/// Files that are dropped on the program come as its arguments, and are for the app.
fn with_any_drop_as_command(mut words: Vec<OsString>) -> Vec<OsString> {
    let is_command = |word: &OsString| word == "help" || Cli::command().find_subcommand(word).is_some();
    if words.get(1).is_some_and(|first| Path::new(first).exists() && !is_command(first)) {
        words.insert(1, "app".into());
    }
    words
}

fn dispatch(command: Command) -> anyhow::Result<()> {
    match command {
        Command::App(args) => app::run(args),
        Command::Learn(args) => learn::run(args),
        Command::Play(args) => play::run(args),
        Command::Connect(args) => connect::run(args),
        Command::Selfplay(args) => selfplay::run(args),
        Command::Improve(args) => improve::run(args),
        Command::Merge(args) => merge::run(args),
        Command::Agree(args) => agree::run(args),
        Command::Review(args) => review::run(args),
        Command::Analyze(args) => analyze::run(args),
        Command::Explain(args) => explain::run(args),
        Command::Mate(args) => mate::run(args),
        Command::Convert(args) => convert::run(args),
        Command::Book(args) => book::run(args),
        Command::Bench(args) => bench::run(args),
        Command::Perft(args) => perft::run(args),
        Command::Completions(args) => completions::run(args),
    }
}

fn conclude(outcome: anyhow::Result<()>) -> ExitCode {
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            report_error(&error);
            ExitCode::FAILURE
        }
    }
}

fn report_error(error: &anyhow::Error) {
    let language = language::current();
    write_line(&format!("{}: {}", language.pick("error", "エラー"), language.error(error)));
}

/// A reader such as `head` that has seen enough is not a failure.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}

/// Writes a line to standard error, in the user's language.
fn note(line: impl std::fmt::Display) {
    write_line(&language::current().message(&line.to_string()));
}

/// Unlike `eprintln!`, it does not panic if standard error is closed.
fn write_line(line: &str) {
    // A file's name may hold a terminal's escapes.
    let line = line.replace(|letter: char| letter.is_control() && letter != '\n', " ");
    let _ = writeln!(io::stderr(), "{line}");
}
