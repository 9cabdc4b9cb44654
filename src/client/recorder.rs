//! Saving a game as it goes, on a thread of its own, so that a slow disk costs no time on the clock.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Sender};
use std::thread::{self, JoinHandle};

use crate::record::{self, Format, Game};
use crate::system::files::{storable_name, write_atomically};

const NAME_LETTERS: usize = 150;

pub struct Recorder {
    path: PathBuf,
    versions: Sender<Game>,
    thread: JoinHandle<io::Result<()>>,
}

impl Recorder {
    /// For a new file in `folder`, named after the game.
    pub fn start(folder: &Path, id: &str) -> io::Result<Recorder> {
        let (path, (versions, queue)) = (new_file(folder, id), mpsc::channel::<Game>());
        let file = path.clone();
        let write_each = move || {
            let mut outcome = Ok(());
            while let Ok(game) = queue.recv() {
                let latest = queue.try_iter().last().unwrap_or(game);
                outcome = write_atomically(&file, &record::write(&latest, Format::Csa));
            }
            outcome
        };
        Ok(Recorder { path, versions, thread: thread::Builder::new().spawn(write_each)? })
    }

    pub fn save(&self, game: &Game) {
        let _ = self.versions.send(game.clone());
    }

    /// The file, and whether the last version got into it.
    pub fn finish(self) -> (PathBuf, io::Result<()>) {
        drop(self.versions);
        (self.path, self.thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    }
}

/// The id is the server's text, which must neither lead out of the folder nor hide or replace a file.
fn new_file(folder: &Path, id: &str) -> PathBuf {
    let safe =
        |letter: char| if letter.is_ascii_alphanumeric() || "+-".contains(letter) { letter } else { '_' };
    let stem: String =
        if id.is_empty() { "game".into() } else { id.chars().take(NAME_LETTERS).map(safe).collect() };
    let name = |copy: u32| if copy == 1 { format!("{stem}.csa") } else { format!("{stem}~{copy}.csa") };
    (1..)
        .map(|copy| folder.join(storable_name(name(copy).as_ref())))
        // Two clients that play each other may share a folder. Any other failure shows when the file is written.
        .find(|path| !File::create_new(path).is_err_and(|error| error.kind() == io::ErrorKind::AlreadyExists))
        .expect("the numbers do not end")
}
