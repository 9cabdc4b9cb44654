//! The folder of puzzle files, in which people also write their own notes.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::record::walk::is_puzzle_name;
use crate::system::files::{prepare_to_write, rename, write_atomically};

/// The checksum of each file as it was written. Any other content is somebody's work.
const LEDGER: &str = ".written.json";
const KEPT: &str = "kept";

/// Makes `folder` hold just these `puzzles`, by name. A file that was edited stays as it is for as long as its
/// puzzle does. After that it is moved aside, and so is one of unknown origin. Returns where they went.
pub fn shelve(folder: &Path, puzzles: &BTreeMap<String, Vec<u8>>) -> io::Result<Vec<PathBuf>> {
    let ledger = folder.join(LEDGER);
    prepare_to_write(&ledger)?;
    let written: BTreeMap<String, u32> =
        fs::read(&ledger).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok()).unwrap_or_default();
    let checksums: BTreeMap<String, u32> =
        puzzles.iter().map(|(name, bytes)| (name.clone(), crc32fast::hash(bytes))).collect();
    let (mut staying, mut moved) = (BTreeSet::new(), Vec::new());
    for entry in fs::read_dir(folder)?.collect::<io::Result<Vec<_>>>()? {
        let (path, name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
        if !is_puzzle_name(&name) || !name.ends_with(".kif") || !path.is_file() {
            continue;
        }
        let (found, wanted) = (crc32fast::hash(&fs::read(&path)?), checksums.get(&name));
        if wanted.is_some_and(|wanted| *wanted == found || written.get(&name) == Some(wanted)) {
            staying.insert(name);
        } else if written.get(&name) == Some(&found) {
            fs::remove_file(&path)?;
        } else {
            moved.push(move_aside(&path, &folder.join(KEPT), &name)?);
        }
    }
    for (name, bytes) in puzzles.iter().filter(|(name, _)| !staying.contains(*name)) {
        write_atomically(&folder.join(name), bytes)?;
    }
    if checksums != written {
        write_atomically(&ledger, &serde_json::to_vec(&checksums)?)?;
    }
    Ok(moved)
}

fn move_aside(path: &Path, folder: &Path, name: &str) -> io::Result<PathBuf> {
    fs::create_dir_all(folder)?;
    let mut free = folder.join(name);
    for number in 2.. {
        if !free.exists() {
            break;
        }
        free = folder.join(name).with_extension(format!("{number}.kif"));
    }
    rename(path, &free).map(|()| free)
}
