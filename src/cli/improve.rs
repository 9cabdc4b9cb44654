//! Generations of self-play and relearning, made of the other subcommands' steps.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::io::{self, Write};
use std::num::{NonZeroU32, NonZeroU64};
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};

use super::{games, learn, note, selfplay};
use crate::model::Model;
use crate::report::MatchCurves;
use crate::system::files::{write_atomically, write_with_backup};

/// Ends decided games early. Their last moves are left out of learning anyway.
const RESIGN_SCORE: u32 = 3000;
const KEPT: &str = "kept";

/// Play, learn from those games and keep the new model if it wins, again and again
#[derive(clap::Args)]
#[command(after_help = "\
The best model so far is DIR/best.model. Run the same command again to resume, or with more
--generations to go on.

Examples:
  engine improve --generations 3
  engine improve --from musubi.model --kifu my-games --games 5000 --nodes 20000 --out long-run")]
pub struct Args {
    /// The folder for every generation's games and models
    #[arg(long, value_name = "DIR", default_value = "improve")]
    out: PathBuf,
    /// The first champion: a model file, builtin or material [default: builtin]
    #[arg(long, value_name = "MODEL")]
    from: Option<PathBuf>,
    /// How many generations the run has
    #[arg(long, value_name = "N", default_value = "1")]
    generations: NonZeroU32,
    /// The games that the champion plays against itself in each generation
    #[arg(long, value_name = "N", default_value = "2000")]
    games: NonZeroU32,
    /// The games in which the new model must beat the champion
    #[arg(long, value_name = "N", default_value = "500")]
    match_games: NonZeroU32,
    /// Nodes a move, in both
    #[arg(long, value_name = "N", default_value = "10000")]
    nodes: NonZeroU64,
    /// More games to learn from in every generation
    #[arg(long, value_name = "PATH", num_args = 1..)]
    kifu: Vec<PathBuf>,
    /// Decides all that is left to chance
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
}

/// A subcommand's flags, built up as a user would type them.
#[derive(Clone, Default)]
struct Flags(Vec<OsString>);

impl Flags {
    fn path(mut self, name: &str, value: impl AsRef<OsStr>) -> Flags {
        self.0.push([format!("--{name}=").as_ref(), value.as_ref()].into_iter().collect());
        self
    }

    fn number(self, name: &str, value: impl ToString) -> Flags {
        self.path(name, value.to_string())
    }

    fn parse<A: clap::Args>(self) -> anyhow::Result<A> {
        let command = A::augment_args(clap::Command::new("engine").no_binary_name(true));
        Ok(A::from_arg_matches(&command.try_get_matches_from(self.0)?)?)
    }
}

pub fn run(args: Args) -> anyhow::Result<()> {
    games::ensure_present(&args.kifu)?;
    let (mut champion, mut unlearned) = (keep_start(&args)?, Vec::new());
    for generation in 1..=args.generations.get() {
        let folder = args.out.join(format!("generation-{generation:03}"));
        unlearned.push(folder.join("games"));
        let verdict = match fs::read_to_string(folder.join("verdict.txt")) {
            Ok(verdict) => verdict,
            Err(_) => play_generation(&args, generation, &folder, &champion, &unlearned)?,
        };
        writeln!(io::stdout(), "Generation {generation}: {}", verdict.trim_end())?;
        if verdict.starts_with(KEPT) {
            (champion, unlearned) = (folder.join("candidate.model"), Vec::new());
        }
    }
    Ok(writeln!(io::stdout(), "The best model is {}", args.out.join("best.model").display())?)
}

/// A copy of the first champion, so that the run does not depend on a file that may change.
fn keep_start(args: &Args) -> anyhow::Result<PathBuf> {
    let (start, name) = (args.out.join("start.model"), args.from.as_deref().unwrap_or("builtin".as_ref()));
    match fs::read(&start) {
        Ok(_) if args.from.is_none() => {}
        Ok(kept) => ensure!(
            kept == Model::named(name)?.to_bytes(),
            "{} began with another model; leave out --from, or choose another folder with --out",
            args.out.display()
        ),
        Err(_) => {
            let bytes = Model::named(name)?.to_bytes();
            fs::create_dir_all(&args.out)
                .and_then(|()| write_with_backup(&args.out.join("best.model"), &bytes))
                .and_then(|()| write_atomically(&start, &bytes))
                .with_context(|| format!("cannot write in {}", args.out.display()))?;
        }
    }
    Ok(start)
}

/// Every step finds what an interrupted run left of it. `unlearned` are the champion's own games.
fn play_generation(
    args: &Args,
    generation: u32,
    folder: &Path,
    champion: &Path,
    unlearned: &[PathBuf],
) -> anyhow::Result<String> {
    let (candidate, seed) =
        (folder.join("candidate.model"), args.seed.wrapping_add(2 * u64::from(generation)));
    let play = |model: &Path, games, seed: u64, out| {
        let sides =
            Flags::default().path("model", model).path("opponent", champion).number("nodes", args.nodes);
        let flags = sides.number("games", games).number("seed", seed).number("resign", RESIGN_SCORE);
        anyhow::Ok(
            selfplay::play(&flags.path("out", folder.join(out)).parse()?, &mut MatchCurves::default())?.0,
        )
    };
    if !candidate.exists() {
        note(format_args!("Generation {generation} plays."));
        play(champion, args.games, seed, "games")?;
        let mut flags = Flags(vec!["--resume".into()]).path("from", champion).path("out", &candidate);
        for path in unlearned.iter().chain(&args.kifu) {
            flags = flags.path("kifu", path);
        }
        learn::run(flags.number("seed", seed).parse()?)?;
    }
    let summary = play(&candidate, args.match_games, seed.wrapping_add(1), "match")?;
    let (wins, losses, draws) = (summary.wins, summary.losses, summary.draws);
    let outcome = if wins > losses { KEPT } else { "dropped" };
    let verdict = format!(
        "{outcome}, after {wins} wins, {losses} losses and {draws} draws: Elo {}\n",
        summary.elo_text()
    );
    let record = || {
        if wins > losses {
            write_with_backup(&args.out.join("best.model"), &fs::read(&candidate)?)?;
        }
        write_atomically(&folder.join("verdict.txt"), verdict.as_bytes())
    };
    record().with_context(|| format!("cannot write in {}", args.out.display()))?;
    Ok(verdict)
}
