//! Generations of self-play and relearning.

mod champion;
mod generation;
mod trial;

use std::fs;
use std::path::PathBuf;

use anyhow::Context;

use self::generation::Generation;
use self::trial::Trial;
use super::{Watcher, games};
use crate::eval::AddedFamily;
use crate::model::Model;
use crate::report;
use crate::system::files::write_with_backup;
use crate::system::lock::Lock;
use crate::system::text::Shown;

/// docs/improve.md says what each field does. `None` is its default.
pub struct ImproveJob {
    pub out: PathBuf,
    pub from: Option<PathBuf>,
    pub fv_scale: u8,
    pub generations: u32,
    pub games: Option<u32>,
    pub match_games: u32,
    pub nodes: Option<u64>,
    pub match_nodes: Option<u64>,
    pub window: u32,
    pub kifu: Vec<PathBuf>,
    pub add: Vec<AddedFamily>,
    pub afresh: bool,
    pub seed: u64,
}

impl ImproveJob {
    /// Gives the best model's file. `on_generation` hears how each came out, those of an earlier run too.
    pub fn run(
        &self,
        watcher: &dyn Watcher,
        on_generation: impl Fn(u32, &str) -> anyhow::Result<()>,
    ) -> anyhow::Result<PathBuf> {
        games::ensure_present(&self.kifu)?;
        let cannot_write = || format!("cannot write in {}", self.out.shown());
        let first = self.from.as_deref().map(|name| Model::scaled(name, self.fv_scale)).transpose()?;
        let _lock = fs::create_dir_all(&self.out)
            .and_then(|()| Lock::within(&self.out))
            .with_context(cannot_write)?;
        let (mut champion, mut trials) = (champion::restore(self, first, watcher)?, Vec::new());
        for number in 1..=self.generations {
            let generation = Generation::new(self, number);
            let trial = match Trial::read(&generation.folder)? {
                Some(trial) => trial,
                None => {
                    let trial = generation.run(&champion, &trials, watcher)?;
                    let record = || {
                        if trial.is_kept {
                            write_with_backup(
                                &self.out.join(champion::BEST),
                                &fs::read(generation.candidate())?,
                            )?;
                        }
                        trial.write(&generation.folder)
                    };
                    record().with_context(cannot_write)?;
                    trial
                }
            };
            if trial.is_kept {
                champion = generation.candidate();
            }
            let outcome = trial.text.clone();
            trials.push(trial);
            report::save(&self.out.join("progress.html"), trial::page(&trials).as_bytes())?;
            on_generation(number, &outcome)?;
        }
        Ok(self.out.join(champion::BEST))
    }
}
