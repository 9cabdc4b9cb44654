pub mod data;
mod gauntlet;
mod opponents;
mod sides;

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

use anyhow::{Context, ensure};
use clap::value_parser;

use super::progress::Console;
use super::{games, interrupt, language, note};
use crate::arena::{
    Conditions, Contestant, DataRun, DeadDraw, Entry, Folder, Match, Models, Openings, Setup, Sprt, Summary,
};
use crate::record::{Game, counted};
use crate::report::{self, MatchCurves};
use crate::search::Searcher;
use crate::system::shard::Shard;
use crate::system::text::Shown;
use crate::workflow::matches;

/// Where matches go without `--out`.
const FOLDERS: &str = "selfplay";

const EXAMPLES: &str = "\
Examples:
  engine selfplay --games 500
  engine selfplay --model musubi.model --report match.html
  engine selfplay --model musubi.model --sprt 0,10 --games 20000 --resign 1500
  engine selfplay --option Threads=2 --time 5000 --increment 100 --jobs 1
  engine selfplay --opponent-engine path/to/other-engine --byoyomi 600 --grace 1000 --out other
  engine selfplay --model new.model --opponent builtin --opponent old.model --games 200 --draw 30
  engine selfplay --games 10000 --shard 2/4 --out part-2
  engine selfplay --data --games 100000 --nodes 1000 --resign 3000 --out my-data

Run the same command again to resume an interrupted match.";

/// Play a match between two models or engines, and keep its games
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// How many games the match has; each opening is played twice, with colours swapped
    #[arg(long, value_name = "N", default_value = "500")]
    games: NonZeroUsize,
    /// The match's folder, or the one that holds a gauntlet's [default: a numbered one in selfplay/]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Start from the final positions of these games, such as one SFEN a line [default: a built-in set]
    #[arg(long, value_name = "FILE")]
    openings: Option<PathBuf>,
    /// Decides the order of the openings and all else that is left to chance
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How many games are played at once [default: one for each core]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    /// Taken as --jobs; a side searches on several threads with --option Threads=N
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Stop once the player is shown to be ELO0 or ELO1 stronger
    #[arg(long, value_name = "ELO0,ELO1", allow_hyphen_values = true)]
    sprt: Option<Sprt>,
    /// Play only the I-th of N parts of the match; `engine merge` adds up their folders
    #[arg(long, value_name = "I/N", conflicts_with = "sprt")]
    shard: Option<Shard>,
    /// Instead of a match, play games to learn from, each from a new start, into one packed file
    #[arg(long, conflicts_with_all = ["sprt", "report", "make_openings"])]
    data: bool,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    /// Also draw the match as an HTML page
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// Instead of a match, print N level openings that --model plays from --seed
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=1_000_000))]
    #[arg(conflicts_with_all = ["games", "out", "openings", "sprt", "shard", "json", "report", "engine"])]
    make_openings: Option<u32>,
    #[command(flatten)]
    sides: Box<sides::Sides>,
    /// The ply after which a game is drawn
    #[arg(long, value_name = "N", default_value_t = 320, help_heading = "Referee")]
    #[arg(value_parser = value_parser!(u32).range(1..=10_000))]
    max_moves: u32,
    /// End a game once both sides agree, for two moves each, that one is this far ahead
    #[arg(long, value_name = "SCORE", value_parser = value_parser!(u16).range(1..=30_000), help_heading = "Referee")]
    resign: Option<u16>,
    /// Draw a game once both sides agree, for ten moves each, that it is this near to level
    #[arg(long, value_name = "SCORE", value_parser = value_parser!(u16).range(..=25_000), help_heading = "Referee")]
    draw: Option<u16>,
    /// The ply before which --draw ends no game
    #[arg(long, value_name = "N", default_value_t = 100, requires = "draw", help_heading = "Referee")]
    draw_after: u32,
    /// How many milliseconds a move may overstep its clock
    #[arg(long, value_name = "MS", default_value_t = 0, help_heading = "Referee")]
    grace: u32,
    /// How long an external engine may take to start, or over a move without a clock
    #[arg(long, value_name = "MS", default_value_t = 60_000, help_heading = "Referee")]
    timeout: u32,
}

impl Args {
    fn jobs(&self) -> usize {
        self.jobs
            .or(self.threads)
            .map_or_else(|| thread::available_parallelism().map_or(1, usize::from), usize::from)
    }

    fn folder(&self, setup: &Setup) -> anyhow::Result<Folder> {
        match &self.out {
            Some(path) => Folder::open(path, setup, self.shard),
            None => Folder::open_within(FOLDERS.as_ref(), setup, self.shard),
        }
    }

    fn conditions(&self) -> Conditions {
        let draw = self.draw.map(|margin| DeadDraw { margin, after_ply: self.draw_after });
        Conditions { max_moves: self.max_moves, resign: self.resign, draw, grace_ms: self.grace }
    }

    fn openings(&self) -> anyhow::Result<Option<Openings>> {
        let Some(path) = &self.openings else { return Ok(None) };
        let games = games::read_all(std::slice::from_ref(path), true)?;
        Openings::new(games.iter().map(Game::history).collect(), self.max_moves).map(Some)
    }

    fn contestants(&self, opponent: Entry, models: &mut Models) -> anyhow::Result<[Contestant; 2]> {
        let timeout = Duration::from_millis(self.timeout.into());
        let mut contestant = |entry| Contestant::new(entry, models, self.conditions(), timeout);
        let contestants = [contestant(self.sides.player()?)?, contestant(opponent)?];
        contestants.iter().flat_map(Contestant::warnings).for_each(note);
        Ok(contestants)
    }
}

pub fn run(args: Args) -> anyhow::Result<()> {
    if args.threads.is_some() {
        note(format_args!(
            "--threads is --jobs here: {} at once. For a side that searches on several threads, give --option Threads=N.",
            counted(args.jobs(), "game")
        ));
    }
    if let Some(count) = args.make_openings {
        return make_openings(&args, count as usize, args.jobs());
    }
    let mut opponents = args.sides.opponents()?;
    ensure!(opponents.len() == 1 || !args.data, "--data takes one opponent");
    ensure!(
        opponents.len() == 1 || args.report.is_none(),
        "--report draws one match; after a gauntlet, give any of its folders to `engine merge FOLDER --report FILE`"
    );
    if args.data {
        let (openings, mut models) = (args.openings()?, Models::default());
        let run = DataRun::new(
            args.contestants(opponents.remove(0), &mut models)?,
            &mut models,
            openings,
            args.conditions(),
            args.seed,
        )?;
        let folder = args.folder(run.setup())?;
        note(format_args!("Playing games for data, in {}", folder.path().shown()));
        interrupt::advise(interrupt::RUN_AGAIN);
        let tally =
            matches::play_for_data(&run, &folder, (args.games.get(), args.jobs()), &Console::default())?;
        return data::print(tally, Some(folder.path()), args.json);
    }
    args.report.as_deref().map(report::check_destination).transpose()?;
    let contests = prepare(&args, opponents)?;
    // Ctrl-C also ends an external engine, whose game must not be stored as lost while this says goodbye.
    if !args.sides.has_external_engine() {
        interrupt::advise(interrupt::RUN_AGAIN);
    }
    let [contest] = &contests[..] else { return gauntlet::run(&args, &contests) };
    let (folder, size) = (args.folder(contest.setup())?, (args.games.get(), args.jobs()));
    let (summary, curves) = matches::play(contest, &folder, size, args.sprt, &Console::default())?;
    conclude(&summary, Some(folder.path()), args.json, args.report.as_deref().map(|path| (path, &curves)))
}

/// Prints a match's result, and draws it if a page is wanted.
pub fn conclude(
    summary: &Summary,
    folder: Option<&Path>,
    as_json: bool,
    page: Option<(&Path, &MatchCurves)>,
) -> anyhow::Result<()> {
    // The page is written even if nobody reads standard output, and the other way round.
    let printed = print(summary, folder, as_json);
    page.map(|(path, curves)| report::save(path, curves.page(summary, language::current()).as_bytes()))
        .transpose()?;
    printed
}

/// Every opponent is tried before any game is played.
fn prepare(args: &Args, opponents: Vec<Entry>) -> anyhow::Result<Vec<Match>> {
    let openings = match args.openings()? {
        Some(openings) => openings,
        None => Openings::new(Openings::builtin(), args.max_moves)?,
    };
    let mut models = Models::default();
    let against = |opponent| {
        Match::new(
            args.contestants(opponent, &mut models)?,
            &mut models,
            openings.clone(),
            args.conditions(),
            args.seed,
        )
    };
    opponents.into_iter().map(against).collect()
}

fn as_json(summary: &Summary, folder: Option<&Path>) -> serde_json::Result<serde_json::Value> {
    let mut json = serde_json::to_value(summary)?;
    json["folder"] = folder.map(Path::to_string_lossy).into();
    Ok(json)
}

fn print(summary: &Summary, folder: Option<&Path>, wants_json: bool) -> anyhow::Result<()> {
    let mut out = io::stdout().lock();
    if wants_json {
        return Ok(writeln!(out, "{:#}", as_json(summary, folder)?)?);
    }
    for (label, text) in summary.facts().into_iter().chain(folder.map(|folder| ("Folder", folder.shown()))) {
        writeln!(out, "{label:<15}{text}")?;
    }
    Ok(())
}

fn make_openings(args: &Args, count: usize, jobs: usize) -> anyhow::Result<()> {
    let model = args.sides.fv_scale.load(args.sides.model.as_deref().unwrap_or("builtin".as_ref()))?;
    let threads = rayon::ThreadPoolBuilder::new().num_threads(jobs).stack_size(Searcher::STACK_BYTES);
    let threads = threads.build().context("cannot start the threads")?;
    let openings = threads.install(|| Openings::generate(&model, count, args.seed))?;
    Ok(write!(io::stdout().lock(), "{openings}")?)
}
