use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Context, bail, ensure};
use serde::Serialize;

use super::fv_scale::FvScale;
use super::games;
use super::language;
use crate::arena::openings::sample;
use crate::report::explain::{Document, ModelExplanation, PositionExplanation};
use crate::report::{check_destination, save};
use crate::shogi::History;

const EXAMPLES: &str = "\
Examples:
  engine explain game.kif --ply 42 --html why.html
  engine explain --sfen 'startpos moves 7g7f 3c3d 8h2b+'
  engine explain --html model.html
  engine explain --model musubi.model --against builtin --kifu games --html changes.html";

/// Show why a position has its score, what a model knows, or what learning changed
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Explain a position of this game. Without it or --sfen, the model is explained
    #[arg(conflicts_with_all = ["sfen", "against", "kifu"])]
    file: Option<PathBuf>,
    /// Which game, if the file has several [default: 1]
    #[arg(long, value_name = "N", conflicts_with_all = ["sfen", "against"])]
    game: Option<NonZeroUsize>,
    /// The position after so many of the game's moves [default: the last]
    #[arg(long, value_name = "N", conflicts_with = "against")]
    ply: Option<usize>,
    /// Explain this position: an SFEN or `startpos`, with any `moves`
    #[arg(long, conflicts_with_all = ["against", "kifu"])]
    sfen: Option<String>,
    /// A model file, an nn.bin, `builtin` or `material`
    #[arg(long, value_name = "MODEL", default_value = "builtin")]
    model: PathBuf,
    #[command(flatten)]
    fv_scale: FvScale,
    /// Show what changed since this earlier model
    #[arg(long, value_name = "MODEL")]
    against: Option<PathBuf>,
    /// Look for the model's patterns in these games [default: in quick games of its own]
    #[arg(long, value_name = "PATH", num_args = 1..)]
    kifu: Vec<PathBuf>,
    /// How many patterns to list; for a model, of each kind
    #[arg(long, value_name = "N", default_value_t = 12)]
    top: usize,
    /// Print JSON instead of text
    #[arg(long)]
    json: bool,
    /// Also write a page with drawn boards
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    args.html.as_deref().map(check_destination).transpose()?;
    let (game, language) = (chosen_position(&args)?, language::current());
    let (name, model) = (args.model.to_string_lossy(), args.fv_scale.load(&args.model)?);
    if let Some(game) = game {
        let explanation = PositionExplanation::new(&model.evaluator, &game, args.top);
        return present(&args, &explanation, &explanation.document(&name, language));
    }
    let earlier = args.against.as_deref().map(|name| args.fv_scale.load(name)).transpose()?;
    let earlier_name = args.against.as_ref().map(|path| path.to_string_lossy());
    let positions = if args.kifu.is_empty() {
        sample::played_on(&model)?
    } else {
        sample::spread_over(&games::read_all(&args.kifu, false)?)
    };
    let against = earlier_name.as_deref().zip(earlier.as_ref());
    let explanation = ModelExplanation::new((&name, &model), against, &positions, args.top);
    present(&args, &explanation, &explanation.document(language))
}

/// The game up to the position to explain, if there is one.
fn chosen_position(args: &Args) -> anyhow::Result<Option<History>> {
    let wants_a_game = args.ply.is_some() || args.game.is_some();
    let game: History = match (&args.sfen, &args.file, &args.kifu[..]) {
        (Some(sfen), ..) => sfen.parse().context("cannot read --sfen")?,
        (_, Some(file), _) => games::read_one(file, args.game)?.history(),
        (.., [file]) if wants_a_game => games::read_one(file, args.game)?.history(),
        _ if wants_a_game => bail!("--ply and --game need one game record: engine explain FILE --ply N"),
        _ => return Ok(None),
    };
    let (plies, ply) = (game.moves().len(), args.ply.unwrap_or(game.moves().len()));
    ensure!(ply <= plies, "--ply {ply} is past the end of the game, at {plies}");
    Ok(Some(game.until(ply)))
}

fn present(args: &Args, data: &impl Serialize, document: &Document) -> anyhow::Result<()> {
    args.html.as_ref().map(|path| save(path, document.page().as_bytes())).transpose()?;
    let text = if args.json { serde_json::to_string_pretty(data)? + "\n" } else { document.to_string() };
    Ok(io::stdout().write_all(text.as_bytes())?)
}
