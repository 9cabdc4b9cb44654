//! The flag shared by the subcommands that use all cores.

use crate::search::Searcher;

#[derive(clap::Args, Clone, Copy, Default)]
pub struct Threads {
    /// [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256))]
    threads: Option<u16>,
}

impl Threads {
    pub fn count(self) -> usize {
        self.threads.map_or_else(rayon::current_num_threads, usize::from)
    }

    /// Does `work` with that many threads for whatever it does in parallel.
    pub fn install(self, work: impl FnOnce() -> anyhow::Result<()> + Send) -> anyhow::Result<()> {
        rayon::ThreadPoolBuilder::new()
            .num_threads(self.count())
            .stack_size(Searcher::STACK_BYTES)
            .build()?
            .install(work)
    }
}
