//! The files that hold a run's champion. It has two, `best.model` and its own, and either restores the other.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};

use super::{Generation, ImproveJob, Trial};
use crate::model::Model;
use crate::system::files::write_with_backup;
use crate::system::text::Shown;
use crate::workflow::Watcher;

pub const BEST: &str = "best.model";
/// A copy of the first champion, so that the run does not depend on a file that may change.
const START: &str = "start.model";

/// Makes both files the champion of all finished generations. `given` is the model that `--from` names.
/// Gives the first champion's file, which may be missing once another has beaten it.
pub fn restore(job: &ImproveJob, given: Option<Model>, watcher: &dyn Watcher) -> anyhow::Result<PathBuf> {
    let (start, best) = (job.out.join(START), job.out.join(BEST));
    let (mut own, mut unfinished) = (start.clone(), Generation::new(job, 1));
    let has_begun = unfinished.folder.exists();
    while let Some(trial) = Trial::read(&unfinished.folder)? {
        if trial.is_kept {
            own = unfinished.candidate();
        }
        unfinished = unfinished.next();
    }
    // A run can be killed between copying a winner and writing its verdict.
    let copy = read(&best)?.filter(|copy| fs::read(unfinished.candidate()).ok().as_ref() != Some(copy));
    let champion = match (read(&own)?, copy.filter(|_| has_begun), &given) {
        (Some(bytes), ..) | (_, Some(bytes), _) => bytes,
        (.., Some(given)) if own == start => given.to_bytes(),
        _ if !has_begun => Model::builtin().to_bytes(),
        _ => bail!(
            "the best model is lost: both {} and {} are missing; {}, or choose another folder with --out",
            own.shown(),
            best.shown(),
            if own == start { "name the run's first model with --from" } else { "put one of them back" }
        ),
    };
    for path in [&best, &own] {
        let old = read(path)?;
        if old.as_ref() != Some(&champion) {
            write_with_backup(path, &champion).with_context(|| format!("cannot write {}", path.shown()))?;
            if old.is_some() {
                watcher.note(&format_args!(
                    "{} was not this run's champion, and is kept as .bak.",
                    path.shown()
                ));
            } else if has_begun {
                watcher.note(&format_args!("Restored {}.", path.shown()));
            }
        }
    }
    if let Some(given) = given.filter(|_| start.exists()) {
        // An earlier release had another built-in model.
        let began = Model::load(&start)?;
        let had_other_builtin = job.from.as_deref() == Some("builtin".as_ref())
            && (Model::was_built_in(began.checksum()) || Generation::new(job, 1).has_match_as_data());
        ensure!(
            had_other_builtin || given.equals(&began),
            "{} began with another model; leave out --from, or choose another folder with --out",
            job.out.shown()
        );
    }
    Ok(start)
}

fn read(path: &Path) -> anyhow::Result<Option<Vec<u8>>> {
    path.exists().then(|| fs::read(path)).transpose().with_context(|| format!("cannot read {}", path.shown()))
}
