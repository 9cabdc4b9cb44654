//! `engine connect`: playing on floodgate and in tournaments.

use std::io::{self, Write};
use std::path::PathBuf;
use std::{env, fs};

use anyhow::{Context, anyhow};
use clap::value_parser;

use super::fv_scale::FvScale;
use super::option::parse_option;
use super::{interrupt, note};
use crate::client::{Client, News, Password, Settings};
use crate::engine::{Engine, Options, Resources};
use crate::record::{Game, Outcome, Termination, counted, text};
use crate::shogi::{Color, DeclarationRule};
use crate::system::files::prepare_to_write;
use crate::system::text::Shown;

const PASSWORD_VARIABLE: &str = "MUSUBI_PASSWORD";
/// For a server on another continent, and a packet that has to be sent again.
const NETWORK_DELAY_MS: u32 = 600;

/// Play on a CSA server, such as floodgate or a tournament's
#[derive(clap::Args)]
#[command(after_help = "\
The password is taken from the variable MUSUBI_PASSWORD, or from --password-file. On floodgate and other
shogi-servers it is the game's name, a comma and a secret of your own: floodgate-300-10F,secret

Examples:
  engine connect --host wdoor.c.u-tokyo.ac.jp --user my-musubi --games 10 --out floodgate
  engine connect --host localhost --user test --password-file password.txt --threads 4 --book book.db

Ctrl-C stops after the game that is being played; a second one resigns it.")]
pub struct Args {
    /// The server's name or address
    #[arg(long, value_name = "HOST")]
    host: String,
    #[arg(long, value_name = "PORT", default_value_t = 4081)]
    port: u16,
    /// The name to log in with
    #[arg(long, value_name = "NAME", value_parser = parse_user)]
    user: String,
    /// A file that holds the password, instead of MUSUBI_PASSWORD
    #[arg(long, value_name = "FILE")]
    password_file: Option<PathBuf>,
    /// How many games to play to a result
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u32).range(1..))]
    games: u32,
    /// The folder for the games' records
    #[arg(long, value_name = "DIR", default_value = "connect")]
    out: PathBuf,
    /// The model to play with: a file, `builtin` or `material` [default: builtin]
    #[arg(long, value_name = "MODEL")]
    model: Option<PathBuf>,
    #[command(flatten)]
    fv_scale: FvScale,
    /// An opening book
    #[arg(long, value_name = "FILE")]
    book: Option<PathBuf>,
    /// Search threads
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u32).range(1..=256))]
    threads: u32,
    /// A USI option, such as USI_Hash=1024 or NetworkDelay=1000; repeat it for several
    #[arg(long, value_name = "NAME=VALUE", value_parser = parse_option)]
    option: Vec<(String, String)>,
    /// Do not think on the opponent's time
    #[arg(long)]
    no_ponder: bool,
    /// Send moves without their scores and lines, for a server that does not allow them
    #[arg(long)]
    no_scores: bool,
}

fn parse_user(name: &str) -> Result<String, &'static str> {
    let is_allowed = |letter: char| letter.is_ascii_alphanumeric() || "_-@.".contains(letter);
    let is_name = !name.is_empty() && name.chars().all(is_allowed);
    is_name.then(|| name.into()).ok_or("a name has only ASCII letters, digits and _ - @ .")
}

impl Args {
    fn password(&self) -> anyhow::Result<Password> {
        let (text, source) = match &self.password_file {
            Some(path) => {
                let bytes = fs::read(path).with_context(|| format!("cannot read {}", path.shown()))?;
                (text::decode(&bytes).into_owned(), path.shown())
            }
            None => {
                let value = env::var_os(PASSWORD_VARIABLE).with_context(|| {
                    format!("no password: set {PASSWORD_VARIABLE}, or give --password-file")
                })?;
                (value.to_string_lossy().into_owned(), PASSWORD_VARIABLE.into())
            }
        };
        text.parse().map_err(|flaw| anyhow!("{source}: {flaw}"))
    }

    fn engine(&self) -> anyhow::Result<Engine> {
        let mut options = Options {
            eval_file: self.model.clone(),
            fv_scale: self.fv_scale.get().into(),
            book_file: self.book.clone(),
            threads: self.threads,
            ponder: !self.no_ponder,
            network_delay_ms: NETWORK_DELAY_MS,
            // shogi-server credits nobody with the pieces of a handicap, and a failed declaration loses.
            entering_king_rule: DeclarationRule::Points27,
            ..Options::default()
        };
        self.option.iter().try_for_each(|(name, value)| options.set(name, value))?;
        let resources = Resources::load(&options)?;
        resources.book.iter().flat_map(|book| book.warnings()).for_each(note);
        Engine::new(options, resources).inspect(|engine| engine.shortfall().into_iter().for_each(note))
    }
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let password = args.password()?;
    prepare_to_write(&args.out.join("game.csa"))
        .with_context(|| format!("cannot write in {}", args.out.shown()))?;
    // A server withdraws its offer from a client that is still loading.
    let engine = args.engine()?;
    let Args { host, port, user, games, out: folder, no_scores, .. } = args;
    let settings = Settings { host, port, user, password, games, folder, sends_scores: !no_scores };

    let mut tally = Tally::default();
    let mut tell = |news: News<'_>| match news {
        News::Note(text) => note(text),
        News::Ended { game, side, file } => {
            let place = file.map(|file| format!("; {}", file.shown())).unwrap_or_default();
            // A closed output is no reason to leave a tournament.
            let _ = writeln!(io::stdout(), "{}{place}", text::one_line(&tally.add(game, side)));
        }
    };
    let client = Client::new(settings, engine, &mut tell)?;
    let interrupter = client.interrupter();
    interrupt::in_steps(
        &[
            "Stopping after any game that is being played. Ctrl-C again resigns it.",
            "Resigning on this side's turn. Ctrl-C again leaves at once.",
        ],
        move || interrupter.interrupt(),
    );
    client.run()?;
    let Tally { wins, losses, draws } = tally;
    Ok(writeln!(
        io::stdout(),
        "{}: {wins} won, {losses} lost, {draws} drawn",
        counted(wins + losses + draws, "game")
    )?)
}

#[derive(Default)]
struct Tally {
    wins: usize,
    losses: usize,
    draws: usize,
}

impl Tally {
    /// Counts a game that was played as `side`, and tells it in words.
    fn add(&mut self, game: &Game, side: Color) -> String {
        let (result, count) = match game.outcome {
            Outcome::Win(winner) if winner == side => ("Won", Some(&mut self.wins)),
            Outcome::Win(_) => ("Lost", Some(&mut self.losses)),
            Outcome::Draw => ("Drew", Some(&mut self.draws)),
            Outcome::Unknown => ("Broke off", None),
        };
        count.into_iter().for_each(|count| *count += 1);
        let cause = match game.termination {
            Some(Termination::Resignation) => " by resignation",
            Some(Termination::Mate) => " by mate",
            Some(Termination::Declaration | Termination::Impasse) => " by declaration",
            Some(Termination::Repetition) => " by repetition",
            Some(Termination::PerpetualCheck) => " by perpetual check",
            Some(Termination::MoveLimit) => " by the move limit",
            Some(Termination::TimeUp) => " on time",
            Some(Termination::Foul) => " by a foul",
            Some(Termination::Interruption) | None => "",
        };
        let opponent = game.players[!side].name.as_deref().unwrap_or_default();
        format!("{result}{cause} at ply {}, as {side:?} against {opponent}", game.moves.len())
    }
}
