use std::fs;
use std::io::{self, Write};
use std::num::{NonZeroU64, NonZeroUsize};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, ensure};

use super::status::Status;
use super::{games, note};
use crate::model::Model;
use crate::record::{self, Format, Game, counted};
use crate::report::{self, Analysis};
use crate::system::files::{with_suffix, write_with_backup};
use crate::system::text::Shown;

const EXAMPLES: &str = "\
Examples:
  engine analyze game.kif                writes game.analysis.kif and game.analysis.html
  engine analyze game.kif --nodes 1000000 --html deep.html
  engine analyze games.csa --game 3 --json";

/// Go over a game: its scores, mistakes with better lines, and missed mates
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A game record in any format
    file: PathBuf,
    /// Which game, if the file has several [default: 1]
    #[arg(long, value_name = "N")]
    game: Option<NonZeroUsize>,
    /// A model file, `builtin` or `material`
    #[arg(long, value_name = "MODEL", default_value = "builtin")]
    model: PathBuf,
    /// Nodes for each position
    #[arg(long, value_name = "N", default_value = "100000")]
    nodes: NonZeroU64,
    /// Write the annotated game here: in UTF-8 if the name ends in .kifu, else in Shift_JIS
    #[arg(long, value_name = "FILE")]
    kif: Option<PathBuf>,
    /// Write the page here
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Print every position's findings as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(mut args: Args) -> anyhow::Result<()> {
    let game = chosen_game(&args)?;
    if args.kif.is_none() && args.html.is_none() && !args.json {
        let stem = Path::new(args.file.file_stem().unwrap_or("game".as_ref()));
        let stem = with_suffix(stem, &args.game.map(|number| format!("-{number}")).unwrap_or_default());
        args.kif = Some(with_suffix(&stem, ".analysis.kif"));
        args.html = Some(with_suffix(&stem, ".analysis.html"));
    }
    ensure!(args.kif.is_none() || args.kif != args.html, "--kif and --html name the same file");
    let source = fs::canonicalize(&args.file).ok();
    for path in args.kif.iter().chain(&args.html) {
        report::check_destination(path)?;
        let is_source = source.is_some() && fs::canonicalize(path).ok() == source;
        ensure!(!is_source, "{} is the record itself; choose another name", path.shown());
    }
    let analysis = analyse(game, &Model::named(&args.model)?, args.nodes.get())?;

    if let Some(path) = &args.kif {
        let is_utf8 = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("kifu"));
        let bytes = record::write(&analysis.annotated(), if is_utf8 { Format::Kifu } else { Format::Kif });
        // People add their own comments to such files.
        write_with_backup(path, &bytes).with_context(|| format!("cannot write {}", path.shown()))?;
    }
    args.html.as_ref().map(|path| report::save(path, analysis.page().as_bytes())).transpose()?;
    args.kif.iter().chain(&args.html).for_each(|path| note(format_args!("wrote {}", path.shown())));
    let text = if args.json { format!("{:#}\n", analysis.json()) } else { analysis.to_string() };
    Ok(io::stdout().write_all(text.as_bytes())?)
}

fn chosen_game(args: &Args) -> anyhow::Result<Game> {
    let games = games::read_all(std::slice::from_ref(&args.file), false)?;
    let contents = format!("{} has {}", args.file.shown(), counted(games.len(), "game"));
    if games.len() > 1 && args.game.is_none() {
        note(format_args!("{contents}; analysing the first (--game chooses another)"));
    }
    games.into_iter().nth(args.game.map_or(0, |number| number.get() - 1)).context(contents)
}

fn analyse(game: Game, model: &Model, nodes: u64) -> anyhow::Result<Analysis> {
    let (positions, progress) = (game.moves.len() + 1, Mutex::new((Status::new(), 0)));
    Analysis::new(game, model, nodes, || {
        let (status, done) = &mut *progress.lock().unwrap_or_else(PoisonError::into_inner);
        *done += 1;
        if status.on_terminal {
            status.show(|_| format!("position {done} of {positions}"));
        }
    })
}
