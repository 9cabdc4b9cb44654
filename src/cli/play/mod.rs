//! `engine play`: a game in the terminal, or USI for a GUI.

mod board;
mod input;
mod saving;
mod terminal;

use std::io;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::ensure;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::value_parser;

use self::board::{Script, View};
use self::saving::Saver;
use self::terminal::Terminal;
use super::fv_scale::FvScale;
use super::games::read_all;
use super::language;
use super::note;
use crate::engine::{Engine, Level, Options, Resources};
use crate::model::Style;
use crate::persona::Imitation;
use crate::shogi::{Color, Handicap, History};
use crate::system::text::Shown;
use crate::workflow::human_game::HumanGame;

/// Play a game in the terminal, or speak USI to a GUI
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  engine play --level 1
  engine play --level 10 --handicap 2-piece --out game.kif
  engine play --side white --ascii --model mine.model
  engine play --model habu.model --imitate
  engine play --kifu game.kif
  engine play --usi

In a game, type a move (7g7f, 76歩, 同銀) or `help`.")]
pub struct Args {
    /// Speak USI on standard input and output; settings are then USI options
    #[arg(long, exclusive = true)]
    usi: bool,
    /// The engine's strength, from 1 (a beginner) to 10 (full)
    #[arg(long, value_name = "N", default_value = "4")]
    level: Level,
    /// Your side [default: black, or the side to move of --sfen and --kifu]
    #[arg(long, ignore_case = true)]
    side: Option<Side>,
    /// The pieces that White plays without
    #[arg(long, group = "start", value_name = "NAME", value_parser = handicap_parser())]
    handicap: Option<Handicap>,
    /// The position to start from: an SFEN or `startpos`, then any `moves ...`
    #[arg(long, group = "start")]
    sfen: Option<History>,
    /// A recorded game to go on with
    #[arg(long, group = "start", value_name = "FILE")]
    kifu: Option<PathBuf>,
    /// The most that the engine thinks about a move or a hint, in milliseconds
    #[arg(long, value_name = "MS", default_value_t = 1000, value_parser = value_parser!(u32).range(1..))]
    byoyomi: u32,
    /// The model to play against: a file, an nn.bin, `builtin` or `material` [default: builtin]
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,
    #[command(flatten)]
    fv_scale: FvScale,
    /// The percentage of what --model learned from its games that it plays with [default: the model's own]
    #[arg(long, value_name = "0..100", requires = "model")]
    style: Option<Style>,
    /// Play against the persona in --model, which `engine learn --player` makes
    #[arg(long, conflicts_with_all = ["level", "book"])]
    imitate: bool,
    /// An opening book for the engine
    #[arg(long, value_name = "FILE")]
    book: Option<PathBuf>,
    /// Show the board and the moves in ASCII instead of kanji
    #[arg(long)]
    ascii: bool,
    /// Save the game here after every move: as KIF, unless the name ends in .kifu, .csa, .jkf or .usi
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Side {
    #[value(alias = "sente")]
    Black,
    #[value(alias = "gote")]
    White,
}

impl From<Side> for Color {
    fn from(side: Side) -> Color {
        Color::ALL[side as usize]
    }
}

const HANDICAPS: [(&str, Handicap); 15] = [
    ("lance", Handicap::Lance),
    ("right-lance", Handicap::RightLance),
    ("bishop", Handicap::Bishop),
    ("rook", Handicap::Rook),
    ("rook-lance", Handicap::RookAndLance),
    ("2-piece", Handicap::TwoPieces),
    ("3-piece", Handicap::ThreePieces),
    ("4-piece", Handicap::FourPieces),
    ("5-piece", Handicap::FivePieces),
    ("left-5-piece", Handicap::LeftFivePieces),
    ("6-piece", Handicap::SixPieces),
    ("left-7-piece", Handicap::LeftSevenPieces),
    ("right-7-piece", Handicap::RightSevenPieces),
    ("8-piece", Handicap::EightPieces),
    ("10-piece", Handicap::TenPieces),
];

fn handicap_parser() -> impl TypedValueParser<Value = Handicap> {
    PossibleValuesParser::new(HANDICAPS.map(|(name, _)| name)).try_map(|wanted| {
        HANDICAPS.iter().find(|(name, _)| *name == wanted).map(|&(_, handicap)| handicap).ok_or("unknown")
    })
}

pub fn run(args: Args) -> anyhow::Result<()> {
    if args.usi {
        return run_usi();
    }
    let history = args.history()?;
    let human = match args.side {
        Some(side) => side.into(),
        None if args.handicap.is_some() => Color::Black,
        None => history.current().side_to_move(),
    };
    let game = HumanGame::new(history, human);
    let options = args.options();
    let resources = Resources::load(&options)?;
    resources.book.iter().flat_map(|book| book.warnings()).for_each(note);
    let terminal = Terminal {
        engine: Engine::new(options, resources)?,
        time: Duration::from_millis(args.byoyomi.into()),
        view: View::new(if args.ascii { Script::Ascii } else { Script::Kanji }, human),
        saver: Saver::new(args.out),
        language: language::current(),
        game,
    };
    terminal.run(io::stdin().lock(), &mut io::stdout())
}

pub fn run_usi() -> anyhow::Result<()> {
    Ok(crate::usi::serve(io::stdin().lock(), io::stdout())?)
}

impl Args {
    fn history(&self) -> anyhow::Result<History> {
        if let Some(path) = &self.kifu {
            let games = read_all(std::slice::from_ref(path), false)?;
            ensure!(games.len() == 1, "{} holds {} games; give a file of one", path.shown(), games.len());
            return Ok(games[0].history());
        }
        let start = self.handicap.unwrap_or(Handicap::Even).position();
        Ok(self.sfen.clone().unwrap_or_else(|| History::new(start)))
    }

    fn options(&self) -> Options {
        let (eval_file, book_file) = (self.model.clone(), self.book.clone());
        let imitation = if self.imitate { Imitation::Sample } else { Imitation::Off };
        Options {
            level: self.level,
            imitation,
            eval_file,
            fv_scale: self.fv_scale.get().into(),
            style: self.style,
            book_file,
            ..Options::default()
        }
    }
}
