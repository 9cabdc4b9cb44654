#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args) -> anyhow::Result<()> {
    anyhow::bail!("not available yet")
}

/// What `engine` does without arguments, which is how GUIs start it.
pub fn run_usi() -> anyhow::Result<()> {
    run(Args {})
}
