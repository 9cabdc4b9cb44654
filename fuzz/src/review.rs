//! What a review keeps of a game's analysis, which anyone may have edited.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use musubi::analysis::review::Store;
use musubi::model::Model;
use musubi::record::{self, Game};
use musubi::report::GameReport;
use musubi::shogi::Color;
use musubi::system::language::Language;

const FOLDER: &str = "../review.kept";
const NODES: u64 = 300;
/// Who gives a bishop away.
const SIDE: Color = Color::Black;

static MODEL: LazyLock<Model> = LazyLock::new(|| Model::named(Path::new("material")).unwrap());
static STORE: LazyLock<Store> = LazyLock::new(|| Store::new(Path::new(FOLDER), &MODEL, NODES));
static GAME: LazyLock<Game> = LazyLock::new(|| {
    record::parse(Path::new("seed"), include_bytes!("../../tests/fixtures/records/game.csa")).games.remove(0)
});
static FILE: LazyLock<PathBuf> = LazyLock::new(|| {
    let _ = fs::remove_dir_all(FOLDER);
    STORE.analyse(GAME.clone(), SIDE, || Ok(())).unwrap();
    fs::read_dir(FOLDER).unwrap().next().unwrap().unwrap().path()
});

/// Whatever is taken for the game's analysis can be shown.
pub fn kept(bytes: &[u8]) {
    fs::write(&*FILE, bytes).unwrap();
    if STORE.has(&GAME, SIDE) {
        let (analysis, _) = STORE.analyse(GAME.clone(), SIDE, || Ok(())).unwrap();
        GameReport { analysis: &analysis, language: Language::English, side: Some(SIDE) }.page(Default::default());
    }
}

/// Into the corpus, which is the working folder.
pub fn write_seed() {
    fs::copy(&*FILE, "kept").unwrap();
}
