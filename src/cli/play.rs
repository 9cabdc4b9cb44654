use std::io;

/// Play shogi
#[derive(clap::Args)]
pub struct Args {
    /// Speak USI to a GUI on standard input and output
    #[arg(long, required = true)]
    usi: bool,
}

pub fn run(_: Args) -> anyhow::Result<()> {
    run_usi()
}

/// What `engine` does without arguments, which is how GUIs start it.
pub fn run_usi() -> anyhow::Result<()> {
    Ok(crate::usi::serve(io::stdin().lock(), io::stdout())?)
}
