//! `engine convert`: game records from any format to one.

mod folder;
mod target;

use std::io::{self, IsTerminal, Write};
use std::ops::ControlFlow;
use std::path::PathBuf;

use anyhow::ensure;

use super::note;
use super::progress::Console;
use crate::record::packed::Unscored;
use crate::record::{self, Format, Game, Parsed, counted};
use crate::workflow::games;
use folder::Folder;
use target::{Encoder, Target};

use crate::system::text::Shown;

/// Convert game records to another format
#[derive(clap::Args)]
#[command(after_help = "Examples:
  engine convert games/ --to usi > games.usi
  engine convert wdoor2024.7z old.zip --to kifu --out converted/
  engine convert games/ --to hcpe > games.hcpe           # training data
  engine convert games/ --to usi --strict > /dev/null    # check a collection")]
pub struct Args {
    /// Game records: files, folders or archives, in any format
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// The format to write
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    to: Target,
    /// Write files into this folder, replacing none, instead of to standard output
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Fail on a broken record instead of reporting it and going on
    #[arg(long)]
    strict: bool,
}

pub fn run(mut args: Args) -> anyhow::Result<()> {
    let is_packed = matches!(args.to, Target::Packed(_));
    if args.out.is_none() && io::stdout().is_terminal() {
        ensure!(!is_packed, "{} is binary; give --out, or redirect it to a file", args.to.extension());
        // A terminal garbles CP932, and a Windows console refuses it.
        if matches!(args.to, Target::Text(Format::Kif)) {
            args.to = Target::Text(Format::Kifu);
        }
    }
    games::ensure_present(&args.paths)?;
    let folder = args.out.as_deref().map(|root| Folder::new(root, &args.paths, args.to)).transpose()?;
    let unscored = if is_packed { unscored_in(&args.paths) } else { Some(Unscored::LeftOut) };
    let mut output = Output {
        target: args.to,
        folder,
        encoder: unscored.map(|it| args.to.encoder(it)),
        waiting: Vec::new(),
    };
    let read = games::read_each(&args.paths, args.strict, &Console::default(), |parsed| {
        output.add(parsed).map(ControlFlow::Continue)
    });
    // The games before a failure are still printed.
    let (summary, encoder) = match (read, output.finish()) {
        (Err(error), _) | (_, Err(error)) => return Err(error),
        (Ok(summary), Ok(encoder)) => (summary, encoder),
    };
    match args.out.as_deref().zip(output.folder.map(|folder| folder.files())) {
        Some((root, files @ 1..)) => {
            note(format_args!("{summary}; wrote {} in {}", counted(files, "file"), root.shown()));
        }
        _ => note(&summary),
    }
    games::ensure_games(&summary, &args.paths)?;
    if let Encoder::Packed(packer) = encoder {
        packer.losses().for_each(note);
        ensure!(packer.positions() > 0, "no position can be written as {}", args.to.extension());
        note(format_args!("wrote {}", counted(packer.positions(), "position")));
    }
    Ok(())
}

/// Looks ahead for a score. `None` if a path is a pipe, which can be read only once.
fn unscored_in(paths: &[PathBuf]) -> Option<Unscored> {
    paths.iter().all(|path| path.is_file() || path.is_dir()).then(|| {
        let search = record::read_paths(paths, |parsed| match parsed.games.iter().any(Game::has_score) {
            true => ControlFlow::Break(Unscored::LeftOut),
            false => ControlFlow::Continue(()),
        });
        search.break_value().unwrap_or(Unscored::Zero)
    })
}

struct Output<'a> {
    target: Target,
    /// `None` for standard output.
    folder: Option<Folder<'a>>,
    /// `None` until it is known whether the input has scores. Till then the games wait.
    encoder: Option<Encoder>,
    waiting: Vec<Parsed>,
}

impl Output<'_> {
    fn add(&mut self, parsed: Parsed) -> anyhow::Result<()> {
        if self.encoder.is_none() && parsed.games.iter().any(Game::has_score) {
            self.encoder = Some(self.target.encoder(Unscored::LeftOut));
        }
        self.waiting.push(parsed);
        match &mut self.encoder {
            Some(encoder) => write(&mut self.waiting, encoder, self.folder.as_mut()),
            None => Ok(()),
        }
    }

    fn finish(&mut self) -> anyhow::Result<Encoder> {
        let mut encoder = self.encoder.take().unwrap_or_else(|| self.target.encoder(Unscored::Zero));
        write(&mut self.waiting, &mut encoder, self.folder.as_mut())?;
        if self.folder.is_none() {
            encoder.end_file(&mut io::stdout())?;
            io::stdout().flush()?;
        }
        Ok(encoder)
    }
}

fn write(
    pieces: &mut Vec<Parsed>,
    encoder: &mut Encoder,
    mut folder: Option<&mut Folder>,
) -> anyhow::Result<()> {
    pieces.drain(..).try_for_each(|parsed| match &mut folder {
        Some(folder) => folder.write(parsed, encoder),
        None => Ok(encoder.write(parsed.games, &mut io::stdout().lock())?),
    })
}
