//! Games for data, and learning from scores and results: `selfplay --data` and `learn --method value`.

use std::collections::HashSet;
use std::fs;

use musubi::eval::Family;
use musubi::model::Model;
use musubi::record::Game;
use musubi::record::packed::GameFormat;
use musubi::shogi::{Color, PieceKind};
use tempfile::TempDir;

use crate::learn::{engine, figures, folder_with_games, kill_at_checkpoint, read};
use crate::support::Run;

const DATA: &str = "selfplay --data --nodes 50 --max-moves 60";
const SMALL: &str = "--from material --hash-bits 12";
const PSV_BYTES: usize = 40;

fn write(folder: &TempDir, name: &str, bytes: &[u8]) {
    fs::write(folder.path().join(name), bytes).unwrap();
}

/// A folder whose `data` holds the first `count` sample games in a packed format, and that file's name.
fn folder_with_data(count: usize, format: &str) -> (TempDir, String) {
    let folder = folder_with_games(count);
    engine(&folder, &format!("convert games/sub/a.csa --to {format} --out data")).succeeds();
    (folder, format!("data/a.{format}"))
}

#[track_caller]
fn assert_learned(run: &Run) {
    let errors = figures(run, "Held-out squared error");
    assert!(errors[1] < 0.9 * errors[0], "{}", run.stdout);
}

#[test]
fn data_is_the_same_however_it_is_cut_resumed_or_sharded() {
    let folder = tempfile::tempdir().unwrap();
    engine(&folder, &format!("{DATA} --games 7 --jobs 1 --out whole")).succeeds();
    let whole = read(&folder, "whole/games.pack");

    engine(&folder, &format!("{DATA} --games 4 --jobs 3 --out cut")).succeeds();
    let cut = read(&folder, "cut/games.pack");
    write(&folder, "cut/games.pack", &cut[..cut.len() - 2]);
    let resumed = engine(&folder, &format!("{DATA} --games 7 --out cut")).succeeds();
    assert!(resumed.stdout.starts_with("7 games") && read(&folder, "cut/games.pack") == whole);

    // A crash of the system leaves zeros, after a whole game or within one.
    for lost in [0, 3, 6] {
        write(&folder, "cut/games.pack", &[&whole[..whole.len() - lost], &[0; 4096]].concat());
        engine(&folder, &format!("{DATA} --games 7 --out cut")).succeeds();
        assert!(read(&folder, "cut/games.pack") == whole, "{lost}");
    }
    write(&folder, "cut/games.pack", &[&cut[..], &[0; 99], &cut].concat());
    engine(&folder, &format!("{DATA} --games 7 --out cut"))
        .fails_with(&format!("cut it to its first {} bytes", cut.len()));

    for number in 1..=2 {
        engine(&folder, &format!("{DATA} --games 7 --shard {number}/2 --out part-{number}")).succeeds();
    }
    engine(&folder, "merge part-2 part-1 --out merged").succeeds();
    assert!(read(&folder, "merged/games.pack") == whole);
    write(&folder, "part-2/games.pack", b"");
    engine(&folder, "merge part-1 part-2").fails_with("game 3 is missing");

    engine(&folder, &format!("{DATA} --seed 1 --out whole")).fails_with("differs in the seed");
    engine(&folder, "selfplay --nodes 50 --max-moves 60 --out whole").fails_with("differs in --data");
    assert!(read(&folder, "whole/games.pack") == whole);
}

#[test]
fn every_game_for_data_starts_differently() {
    let folder = tempfile::tempdir().unwrap();
    engine(&folder, "selfplay --data --max-moves 1 --games 300 --out starts").succeeds();
    let bytes = read(&folder, "starts/games.pack");
    let mut rest = &bytes[..];
    let games: Vec<Game> = std::iter::from_fn(|| GameFormat::Pack.read(&mut rest).ok()).collect();
    assert_eq!(games.iter().map(|game| game.start.key()).collect::<HashSet<_>>().len(), 300);

    let count = |holds: &dyn Fn(&Game, Color) -> bool| {
        games.iter().filter(|game| Color::ALL.into_iter().any(|color| holds(game, color))).count()
    };
    let ranging = count(&|game, color| {
        game.start.pieces(color, PieceKind::Rook).into_iter().any(|rook| rook.seen_by(color).file() >= 4)
    });
    let entered = count(&|game, color| game.start.king(color).unwrap().rank_for(color) < 4);
    let handicaps = count(&|game, _| musubi::eval::Node::of(&game.start).len() < 40);
    assert!((120..240).contains(&ranging) && entered > 0 && handicaps > 4, "{ranging} {entered} {handicaps}");
}

#[test]
fn each_packed_format_teaches_and_so_do_records() {
    for format in ["psv", "hcpe", "hcpe3", "pack"] {
        let (folder, file) = folder_with_data(200, format);
        let run = engine(&folder, &format!("learn --kifu {file} {SMALL} --passes 1")).succeeds();
        assert!(run.stderr.contains("value, 1 passes"), "{}", run.stderr);
        assert_learned(&run);
    }
    let folder = folder_with_games(200);
    assert_learned(&engine(&folder, &format!("learn --kifu games {SMALL} --method value")).succeeds());
}

#[test]
fn positions_without_moves_teach_and_bad_files_are_named() {
    let (folder, file) = folder_with_data(200, "psv");
    let mut bytes = read(&folder, &file);
    bytes.chunks_mut(PSV_BYTES).for_each(|record| record[34..36].fill(0));
    write(&folder, &file, &bytes[..bytes.len() - 7]);
    write(&folder, "data/foreign.hcpe", &[0xff; 500]);
    let line = format!("learn --kifu data {SMALL} --passes 1");
    let run = engine(&folder, &line).succeeds();
    assert_learned(&run);
    let found = format!("found {} positions", bytes.len() / PSV_BYTES - 1);
    for words in ["a.psv", "middle of a record", "foreign.hcpe", &found] {
        assert!(run.stderr.contains(words), "no {words:?} in {}", run.stderr);
    }
    engine(&folder, &format!("{line} --strict")).fails_with("a.psv");
    engine(&folder, &format!("{line} --method blend")).fails_with("has moves");
}

#[test]
fn a_killed_run_with_a_network_resumes_to_the_same_model() {
    let (folder, file) = folder_with_data(150, "pack");
    let line =
        format!("learn --kifu {file} {SMALL} --add network --passes 3 --threads 2 --checkpoint-seconds 0");
    assert_learned(&engine(&folder, &format!("{line} --out whole.model")).succeeds());
    kill_at_checkpoint(&folder, &format!("{line} --out cut.model"), "cut.model");
    let resumed = engine(&folder, &format!("{line} --out cut.model --resume")).succeeds();
    assert!(!resumed.stderr.contains("beginning"));
    assert!(read(&folder, "cut.model") == read(&folder, "whole.model"));
}

#[test]
fn only_value_trains_the_network_and_a_prior_holds_it() {
    let (folder, file) = folder_with_data(20, "pack");
    let learn = |flags: &str| engine(&folder, &format!("learn --kifu {file} --passes 1 {flags}"));
    learn(&format!("{SMALL} --add network --method blend")).fails_with("--method value");
    learn(&format!("{SMALL} --add network --out start.model")).succeeds();
    let load = |name: &str| Model::load(&folder.path().join(name)).unwrap().evaluator;
    let start = load("start.model");
    let changes = |flags: &str| {
        learn(&format!("--from start.model {flags}")).succeeds();
        let learned = load("musubi.model");
        [Family::PairRelative, Family::NETWORK].map(|family| {
            let range = family.range(start.graph().settings());
            start.weights()[range.clone()] != learned.weights()[range]
        })
    };
    assert_eq!(changes("--method value"), [true, true]);
    assert_eq!(changes("--method blend --siblings 2"), [true, false]);
    assert_eq!(changes("--method value --prior 1e8"), [false, false]);
}

#[test]
fn shards_of_a_stream_are_averaged() {
    let (folder, file) = folder_with_data(200, "pack");
    let line = format!("learn --kifu {file} --hash-bits 12");
    let runs = [1, 2]
        .map(|number| engine(&folder, &format!("{line} --from material --shard {number}/2")).succeeds());
    engine(&folder, "merge musubi-1-of-2.model musubi-2-of-2.model --out one.model").succeeds();
    let next = engine(&folder, &format!("{line} --from one.model --shard 1/2")).succeeds();
    let error = |run: &Run| figures(run, "Held-out squared error")[0];
    assert!(error(&runs[0]) == error(&runs[1]) && error(&next) < error(&runs[0]));
}

#[test]
fn a_file_counts_once_and_must_have_something_to_teach() {
    let (folder, file) = folder_with_data(3, "psv");
    let learn = |files: &str| engine(&folder, &format!("learn --kifu {files} {SMALL} --passes 1"));
    let mut records = read(&folder, &file);
    let found = format!("found {} positions in 1 packed file", records.len() / PSV_BYTES);
    assert!(learn(&format!("{file} data ./{file}")).succeeds().stderr.contains(&found));

    records.chunks_mut(PSV_BYTES).for_each(|record| record[32..34].fill(0));
    write(&folder, "unscored.psv", &records);
    learn("unscored.psv --strict").fails_with("it has no scores");
    records.chunks_mut(PSV_BYTES).for_each(|record| record[32..34].copy_from_slice(&31_990i16.to_le_bytes()));
    write(&folder, "mates.psv", &records);
    learn("mates.psv --out mates.model").fails_with("no position teaches anything");
    assert!(!folder.path().join("mates.model").exists());
}
