//! `engine mate`: solving mate problems.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use clap::ValueEnum;
use serde::Serialize;

use super::note;
use super::progress::Console;
use crate::mate::{Algorithm, Convention, Solution, SolveOptions, Solver};
use crate::record::{Game, Termination, japanese};
use crate::shogi::{History, Move, Position};
use crate::workflow::games;

/// Solve mate problems (tsume shogi)
///
/// The side to move attacks, and must check at every turn. In a record, the problem is the start
/// if the first side only checks; the start of the last run of checks if the game ends in mate or
/// by resigning in check; and otherwise the last position.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  engine mate --sfen '4k4/9/4P4/9/9/9/9/9/9 b G2r2b3g4s4n4l17p 1'
  engine mate problem.kif --convention book --notation japanese
  engine mate problems/ --time 60000 --hash 1024 --json")]
pub struct Args {
    /// Problems or games: files, folders or archives, in any format
    #[arg(value_name = "FILE", required_unless_present = "sfen", conflicts_with = "sfen")]
    paths: Vec<PathBuf>,
    /// One position: an SFEN, which `moves ...` may follow
    #[arg(long)]
    sfen: Option<History>,
    /// How to count the length of a mate
    #[arg(long, value_enum, default_value = "strict", ignore_case = true)]
    convention: ConventionName,
    /// The search to use
    #[arg(long, value_enum, default_value = "dfpn", ignore_case = true)]
    algorithm: AlgorithmName,
    /// The most time for each problem, in milliseconds
    #[arg(long, value_name = "MS", default_value_t = 10_000, value_parser = clap::value_parser!(u64).range(1..))]
    time: u64,
    /// The most memory for the search's table, in megabytes
    #[arg(long, value_name = "MB", default_value_t = 256, value_parser = clap::value_parser!(u32).range(1..))]
    hash: u32,
    /// How to write the moves
    #[arg(long, value_enum, default_value = "usi", ignore_case = true)]
    notation: Notation,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum ConventionName {
    /// Every legal move is a defence
    Strict,
    /// As problem books do: without futile interpositions, and with the rest of the pieces for the defender
    Book,
}

#[derive(Clone, Copy, ValueEnum)]
enum AlgorithmName {
    Pds,
    Dfpn,
}

#[derive(Clone, Copy, ValueEnum)]
enum Notation {
    Usi,
    Japanese,
}

/// The fields of `--json`.
#[derive(Serialize)]
struct Answer {
    source: Option<String>,
    sfen: String,
    result: &'static str,
    moves: Vec<String>,
    proved_shortest: bool,
    nodes: u64,
    time_ms: u128,
    convention: String,
    defender_given_rest: bool,
    futile_interposition: bool,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    if let Some(history) = &args.sfen {
        return answer(&args, history.current(), None);
    }
    let summary = games::read_each(&args.paths, false, &Console::default(), |parsed| {
        for game in &parsed.games {
            answer(&args, &problem_of(game), Some(game))?;
        }
        Ok(ControlFlow::Continue(()))
    })?;
    games::ensure_games(&summary, &args.paths)
}

fn problem_of(game: &Game) -> Position {
    let history = game.history();
    let (positions, end) = (history.positions(), history.current());
    if positions.iter().skip(1).step_by(2).all(Position::in_check) {
        return game.start.clone();
    }
    let is_lost = end.legal_moves().is_empty() || game.termination == Some(Termination::Resignation);
    let checks = positions[1..].iter().rev().step_by(2).take_while(|position| position.in_check()).count();
    if is_lost && checks > 0 { positions[positions.len() - 2 * checks].clone() } else { end.clone() }
}

fn answer(args: &Args, diagram: &Position, game: Option<&Game>) -> anyhow::Result<()> {
    let started = Instant::now();
    let convention = match args.convention {
        ConventionName::Strict => Convention::Strict,
        ConventionName::Book => Convention::Book,
    };
    let completed = convention.completed(diagram);
    let position = completed.as_ref().unwrap_or(diagram);
    let options = SolveOptions {
        convention,
        algorithm: match args.algorithm {
            AlgorithmName::Pds => Algorithm::Pds,
            AlgorithmName::Dfpn => Algorithm::DfPn,
        },
        hash_mb: args.hash as usize,
        deadline: started.checked_add(Duration::from_millis(args.time)),
        ..SolveOptions::default()
    };
    let never_stop = AtomicBool::new(false);
    let mut solver = Solver::new(position, &options, &never_stop);
    let solution = solver.solve();
    let is_partly_read = game.is_some_and(|game| game.is_partly_read);
    let (result, line, proved_shortest) = match &solution {
        Solution::Mate { line, proved_shortest } => ("mate", line.as_slice(), *proved_shortest),
        Solution::NoMate if is_partly_read => ("unknown", [].as_slice(), false),
        Solution::NoMate => ("nomate", [].as_slice(), false),
        Solution::Unknown => ("timeout", [].as_slice(), false),
    };
    let answer = Answer {
        source: game.and_then(|game| game.source.as_ref()).map(ToString::to_string),
        sfen: position.to_string(),
        result,
        moves: written(position, line, args.notation),
        proved_shortest,
        nodes: solver.nodes(),
        time_ms: started.elapsed().as_millis(),
        convention: convention.to_string(),
        defender_given_rest: completed.is_some(),
        futile_interposition: solver.counts_futile_interpositions(&solution),
    };
    if args.json {
        return Ok(writeln!(io::stdout(), "{}", serde_json::to_string(&answer)?)?);
    }
    let source = answer.source.map(|source| format!("{source}: ")).unwrap_or_default();
    let place = match game {
        Some(game) if game.start != *diagram => {
            format!("move {}, {} to play: ", position.move_number(), position.side_to_move())
        }
        _ => String::new(),
    };
    let verdict = match solution {
        Solution::Mate { .. } => {
            let doubt = if proved_shortest { "" } else { " (not proved shortest)" };
            format!("mate in {}{doubt}: {}", answer.moves.len(), answer.moves.join(" "))
        }
        Solution::NoMate if is_partly_read => "unknown: the record was read only in part".into(),
        Solution::NoMate => "no mate".into(),
        Solution::Unknown => format!("unknown: undecided after {} ms (see --time)", args.time),
    };
    writeln!(io::stdout(), "{source}{place}{verdict}")?;
    if answer.defender_given_rest {
        note(format_args!("{source}note: the defender was given all the remaining pieces: {}", answer.sfen));
    }
    if answer.futile_interposition {
        note(format_args!(
            "{source}note: this line counts a futile interposition; `--convention book` does not"
        ));
    }
    Ok(())
}

fn written(start: &Position, line: &[Move], notation: Notation) -> Vec<String> {
    let (mut position, mut previous) = (start.clone(), None);
    let write = |&mv: &Move| {
        let text = match notation {
            Notation::Usi => mv.to_string(),
            Notation::Japanese => japanese::move_text(&position, mv, previous.replace(mv)),
        };
        position.play(mv);
        text
    };
    line.iter().map(write).collect()
}
