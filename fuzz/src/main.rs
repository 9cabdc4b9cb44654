//! Every fuzz target in one binary, chosen by `FUZZ_TARGET`. Start it with `fuzz/run`.
#![no_main]

use std::io::Read;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::LazyLock;

use musubi::engine::Book;
use musubi::model::Model;
use musubi::record::packed::{Chunk, Dialect, PackedFormat, PackedPosition, Packer, Unscored};
use musubi::record::{self, Effect, Format};
use musubi::shogi::History;

/// A model's magic and version; its length and checksum follow, and then the deflated body.
const MODEL_PREFIX: usize = 12;
const MODEL_HEADER: usize = MODEL_PREFIX + 8 + 4;

static TARGET: LazyLock<fn(&[u8])> = LazyLock::new(|| match std::env::var("FUZZ_TARGET").as_deref() {
    // The format is told from the content, so these differ in their seeds.
    Ok("csa" | "kif" | "jkf" | "psn" | "usi") => records,
    Ok("archive") => archive,
    Ok("packed") => {
        write_packed_seeds();
        packed
    }
    Ok("sfen") => sfen,
    Ok("book") => book,
    Ok("model") => {
        write_model_seed();
        model
    }
    other => panic!("unknown FUZZ_TARGET {other:?}"),
});

static SOUND_MODEL: LazyLock<Vec<u8>> = LazyLock::new(|| Model::named(Path::new("material")).unwrap().to_bytes());

libfuzzer_sys::fuzz_target!(init: { LazyLock::force(&TARGET); }, |bytes: &[u8]| TARGET(bytes));

/// Whatever is read must survive being written: no name or comment may turn into a move or a result.
fn records(bytes: &[u8]) {
    const FORMATS: [Format; 5] = [Format::Usi, Format::Csa, Format::Kif, Format::Kifu, Format::Jkf];
    let (name, format) = (Path::new("input"), FORMATS[bytes.len() % FORMATS.len()]);
    let Some(game) = record::parse(name, bytes).games.pop() else { return };
    let again = record::parse(name, &record::write(&game, format));
    // A header that was kept with a warning draws it again.
    let fault = again.problems.iter().find(|problem| !matches!(problem.effect, Effect::Harmless | Effect::Doubtful));
    assert_eq!((again.games.len(), fault), (1, None), "{format:?}");
    let [before, after] = [&game, &again.games[0]].map(|game| {
        let moves: Vec<_> = game.moves.iter().map(|recorded| recorded.mv).collect();
        (game.start.key(), moves)
    });
    assert_eq!(before, after, "{format:?}");
    if format != Format::Usi && game.outcome != record::Outcome::Unknown {
        assert_eq!(game.outcome, again.games[0].outcome, "{format:?}");
    }
}

fn archive(bytes: &[u8]) {
    let path = Path::new("../archive.input");
    std::fs::write(path, bytes).unwrap();
    let _ = record::read_paths(&[path.into()], |_| ControlFlow::<()>::Continue(()));
}

const PACKED_NAMES: [&str; 4] = ["a.psv", "a.hcpe", "a.hcpe3", "a.pack"];

/// The first byte chooses the format. Whatever is read must be legal, and come back from being written.
fn packed(bytes: &[u8]) {
    let Some((&choice, bytes)) = bytes.split_first() else { return };
    let path = Path::new("..").join(PACKED_NAMES[usize::from(choice) % PACKED_NAMES.len()]);
    let format = PackedFormat::of(&path).unwrap();
    std::fs::write(&path, bytes).unwrap();
    for chunk in Chunk::all_of(&path, format, 64).0 {
        assert!(chunk.games().is_ok_and(|games| !games.is_empty()));
    }
    let _ = record::read_paths(&[path], |parsed| {
        for game in parsed.games {
            game.history();
            Packer::new(format, Unscored::LeftOut).add(game, &mut Vec::new());
        }
        ControlFlow::<()>::Continue(())
    });
    let mut again = Vec::new();
    match format {
        PackedFormat::Positions(format) => {
            let Ok(scored) = format.read(bytes) else { return };
            format.write(&scored, &mut again);
            assert_eq!(format.read(&again), Ok(scored));
        }
        PackedFormat::Games(format) => {
            let Ok(game) = format.read(&mut &*bytes) else { return };
            format.write(&game, &mut again);
            let copy = format.read(&mut &again[..]).unwrap();
            assert_eq!((copy.start, copy.moves, copy.outcome), (game.start, game.moves, game.outcome));
        }
    }
    for dialect in [Dialect::YaneuraOu, Dialect::Apery] {
        if let Some(Ok(position)) = bytes.first_chunk().map(|&code| dialect.unpack(&PackedPosition(code), 1)) {
            assert_eq!(dialect.unpack(&dialect.pack(&position).unwrap(), 1), Ok(position));
        }
    }
}

fn write_packed_seeds() {
    let game = &record::parse(Path::new("seed"), include_bytes!("../../tests/fixtures/records/game.csa")).games[0];
    for (choice, name) in (0..).zip(PACKED_NAMES) {
        let mut bytes = vec![choice];
        Packer::new(PackedFormat::of(Path::new(name)).unwrap(), Unscored::Zero).add(game.clone(), &mut bytes);
        std::fs::write(name, bytes).unwrap();
    }
}

/// A warning is one line, whatever the file holds.
fn book(bytes: &[u8]) {
    let path = Path::new("../book.input");
    std::fs::write(path, bytes).unwrap();
    if let Ok(book) = Book::load(path) {
        assert!(!book.warnings().concat().contains(char::is_control));
    }
}

fn sfen(bytes: &[u8]) {
    if let Ok(history) = String::from_utf8_lossy(bytes).parse::<History>() {
        history.ending();
        assert_eq!(history.to_string().parse(), Ok(history));
    }
}

/// The input is tried as a file, and as a body in a sound frame, so that it gets past the checksum.
fn model(bytes: &[u8]) {
    let _ = Model::from_bytes(bytes);
    let Ok(length) = u16::try_from(bytes.len()) else { return };
    let stored_block = [&[1], &length.to_le_bytes()[..], &(!length).to_le_bytes(), bytes].concat();
    let (length, checksum) = (stored_block.len() as u64, crc32fast::hash(&stored_block));
    let file = [&SOUND_MODEL[..MODEL_PREFIX], &length.to_le_bytes(), &checksum.to_le_bytes(), &stored_block];
    if let Ok(model) = Model::from_bytes(&file.concat()) {
        model.evaluator.evaluate(&musubi::shogi::Position::start());
    }
}

/// Into the corpus, which is the working folder.
fn write_model_seed() {
    let mut body = Vec::new();
    flate2::read::DeflateDecoder::new(&SOUND_MODEL[MODEL_HEADER..]).read_to_end(&mut body).unwrap();
    std::fs::write("body", body).unwrap();
    std::fs::write("file", &*SOUND_MODEL).unwrap();
}
