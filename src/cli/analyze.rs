use std::fs;
use std::io::{self, Write};
use std::num::{NonZeroU64, NonZeroUsize};
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};

use super::fv_scale::FvScale;
use super::language;
use super::play::Side;
use super::progress::Progress;
use super::threads::Threads;
use super::{games, note};
use crate::analysis::Analysis;
use crate::record::{self, Format};
use crate::report::{self, GameReport};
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
    /// A model file, an nn.bin, `builtin` or `material`
    #[arg(long, value_name = "MODEL", default_value = "builtin")]
    model: PathBuf,
    #[command(flatten)]
    fv_scale: FvScale,
    /// Nodes for a position: far fewer for a clear move, more for one in doubt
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
    /// Your side, which the page shows at the bottom
    #[arg(long, ignore_case = true)]
    side: Option<Side>,
    #[command(flatten)]
    threads: Threads,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    args.threads.install(|| analyze(args))
}

fn analyze(mut args: Args) -> anyhow::Result<()> {
    let game = games::read_one(&args.file, args.game)?;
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
    let (model, progress) =
        (args.fv_scale.load(&args.model)?, Progress::new("positions", game.moves.len() as u64 + 1));
    let analysis = Analysis::new(game, &model, args.nodes.get(), None, || {
        progress.add();
        Ok(())
    })?;
    drop(progress);
    let analysis =
        GameReport { analysis: &analysis, language: language::current(), side: args.side.map(Into::into) };

    if let Some(path) = &args.kif {
        let is_utf8 = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("kifu"));
        let bytes = record::write(&analysis.annotated(), if is_utf8 { Format::Kifu } else { Format::Kif });
        // People add their own comments to such files.
        write_with_backup(path, &bytes).with_context(|| format!("cannot write {}", path.shown()))?;
    }
    args.html.as_ref().map(|path| report::save(path, analysis.page(None).as_bytes())).transpose()?;
    args.kif.iter().chain(&args.html).for_each(|path| note(format_args!("wrote {}", path.shown())));
    let text = if args.json { format!("{:#}\n", analysis.json()) } else { analysis.to_string() };
    Ok(io::stdout().write_all(text.as_bytes())?)
}
