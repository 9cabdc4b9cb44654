//! Every fuzz target in one binary, chosen by `FUZZ_TARGET`. Start it with `fuzz/run`.
#![no_main]

mod models;
mod review;

use std::ops::ControlFlow;
use std::path::Path;
use std::sync::LazyLock;
use std::time::Duration;

use musubi::client::{Decoder, Message};
use musubi::engine::Book;
use musubi::record::packed::{Chunk, Dialect, PackedFormat, PackedPosition, Packer, Unscored};
use musubi::record::{self, Effect, Format};
use musubi::shogi::{History, Position};

static TARGET: LazyLock<fn(&[u8])> = LazyLock::new(|| match std::env::var("FUZZ_TARGET").as_deref() {
    // The format is told from the content, so these differ in their seeds.
    Ok("csa" | "kif" | "jkf" | "psn" | "usi") => records,
    Ok("archive") => archive,
    Ok("packed") => {
        write_packed_seeds();
        packed
    }
    Ok("sfen") => sfen,
    Ok("book" | "binary-book") => book,
    Ok("server") => server,
    Ok("model") => {
        models::write_file_seeds();
        models::file
    }
    Ok("sections") => {
        models::write_section_seeds();
        models::section
    }
    Ok("nn-bin") => {
        models::write_network_seed();
        models::network
    }
    Ok("review") => {
        review::write_seed();
        review::kept
    }
    other => panic!("unknown FUZZ_TARGET {other:?}"),
});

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
            assert_eq!((copy.start, copy.moves), (game.start, game.moves));
            // `pack` has no word for a draw without a reason.
            assert!(copy.outcome == game.outcome || game.termination.is_none());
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
        let mut packer = Packer::new(PackedFormat::of(Path::new(name)).unwrap(), Unscored::Zero);
        packer.add(game.clone(), &mut bytes);
        packer.finish(&mut bytes);
        std::fs::write(name, bytes).unwrap();
    }
}

/// A warning is one line, whatever the file holds.
fn book(bytes: &[u8]) {
    let name = if bytes.len().is_multiple_of(2) { "input" } else { "input.sbk" };
    if let Ok(book) = Book::read(Path::new(name), bytes) {
        assert!(!book.warnings().concat().contains(char::is_control));
        assert!(book.entries(&Position::start()).count() <= book.size());
    }
}

/// Whatever a CSA server says, the record of its game can be read.
fn server(bytes: &[u8]) {
    let (mut decoder, mut offered) = (Decoder::default(), None);
    for line in String::from_utf8_lossy(bytes).lines() {
        match (decoder.read(line), &mut offered) {
            (Some(Message::Offer(Ok(offer))), _) => offered = Some(offer),
            (Some(Message::Move(echo)), Some(offer)) => _ = offer.sheet.play(&echo, Duration::from_secs(1)),
            _ => {}
        }
    }
    let Some(offer) = offered else { return };
    offer.sheet.control(offer.side);
    let again = record::parse(Path::new("input"), &record::write(offer.sheet.record(), Format::Csa));
    assert_eq!(again.games.iter().map(|game| game.history()).collect::<Vec<_>>(), [offer.sheet.history().clone()]);
}

fn sfen(bytes: &[u8]) {
    if let Ok(history) = String::from_utf8_lossy(bytes).parse::<History>() {
        history.ending();
        assert_eq!(history.to_string().parse(), Ok(history));
    }
}
