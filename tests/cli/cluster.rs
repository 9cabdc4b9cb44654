//! `--shard`, `engine merge` and `engine improve`.

use std::fs;

use musubi::model::Model;
use serde_json::Value;
use tempfile::TempDir;

use crate::learn::{engine, folder_with_games, in_package, read, unseen_disagreement};

const MATCH: &str = "selfplay --model material --opponent material --nodes 60,90 --max-moves 60 --seed 3";
const LEARN: &str = "learn --kifu games --hash-bits 12 --siblings 4";

pub fn json(folder: &TempDir, line: &str) -> Value {
    serde_json::from_str(&engine(folder, &format!("{line} --json")).succeeds().stdout).unwrap()
}

/// A game's record without its last line, which has the time taken.
fn record(folder: &TempDir, name: &str, number: usize) -> String {
    let text = String::from_utf8(read(folder, &format!("{name}/game-{number:05}.csa"))).unwrap();
    text.split("'musubi-result").next().unwrap().to_owned()
}

#[test]
fn the_shards_of_a_match_add_up_to_the_unsharded_one() {
    let folder = tempfile::tempdir().unwrap();
    let shard = |flags: &str| json(&folder, &format!("{MATCH} {flags}"));
    let whole = shard("--games 7 --out whole");
    let games = ["1/3 --out a", "2/3 --out b", "3/3 --out c"]
        .map(|part| shard(&format!("--games 7 --shard {part}"))["games"].clone());
    assert_eq!(games, [3, 2, 2].map(Value::from));

    let merged = json(&folder, "merge c a b --out all");
    for key in ["games", "wins", "losses", "draws", "pairs", "endings", "elo_interval"] {
        assert_eq!(merged[key], whole[key], "{key}");
    }
    assert_eq!(merged["sides"][1]["name"], whole["sides"][1]["name"]);
    assert!((1..=7).all(|number| record(&folder, "all", number) == record(&folder, "whole", number)));
    assert_eq!(json(&folder, "merge a b c --out all"), merged, "merging again changes nothing");
    assert_eq!(shard("--games 8 --out all")["games"], 8, "the merged folder can be played on");

    engine(&folder, "merge a c").fails_with("shard 2/3 is missing");
    engine(&folder, "merge a b c b").fails_with("duplicate");
    engine(&folder, "merge a b whole").fails_with("not a shard");
    engine(&folder, &format!("{MATCH} --games 7 --shard 2/3 --out a")).fails_with("differs in --shard");
    engine(&folder, &format!("{MATCH} --shard 0/3")).fails_with("from 1 to N");
    shard("--games 7 --shard 2/3 --resign 900 --out other");
    engine(&folder, "merge a other c").fails_with("differ in");
    fs::remove_file(folder.path().join("a/game-00007.csa")).unwrap();
    engine(&folder, "merge a b c").fails_with("game 7 is missing");
    shard("--games 7 --shard 1/3 --out a");
    assert_eq!(json(&folder, "merge a b c")["pairs"], whole["pairs"]);
}

#[test]
fn a_match_folder_of_release_0_1_is_read_and_played_on() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("old")).unwrap();
    for file in fs::read_dir(in_package("tests/fixtures/version-1-match")).unwrap().flatten() {
        fs::copy(file.path(), folder.path().join("old").join(file.file_name())).unwrap();
    }
    let first = read(&folder, "old/game-00001.csa");
    assert_eq!(json(&folder, "merge old")["draws"], 2);
    let line = "selfplay --games 3 --max-moves 34 --opponent material --out old";
    assert_eq!(json(&folder, &format!("{line} --nodes 200"))["games"], 3);
    assert_eq!(read(&folder, "old/game-00001.csa"), first);
    engine(&folder, &format!("{line} --nodes 300")).fails_with("differs in");
}

#[test]
fn shards_learn_passes_that_are_averaged() {
    let folder = folder_with_games(12);
    let shard = |flags: &str| engine(&folder, &format!("{LEARN} {flags}")).succeeds();
    shard("--from material --shard 1/2 --threads 1");
    shard("--from material --shard 2/2 --threads 2");
    assert_eq!(json(&folder, "merge musubi-2-of-2.model musubi-1-of-2.model --out one.model")["passes"], 1);
    let [a, b, mean] = ["musubi-1-of-2.model", "musubi-2-of-2.model", "one.model"]
        .map(|name| Model::load(&folder.path().join(name)).unwrap().evaluator);
    assert!(a.weights() != b.weights());
    let sums = a.weights().iter().zip(b.weights()).map(|(&a, &b)| i32::from(a) + i32::from(b));
    assert!(sums.zip(mean.weights()).all(|(sum, &mean)| (sum - 2 * i32::from(mean)).abs() <= 1));

    shard("--from material --shard 1/2 --threads 1 --out again.model");
    assert!(read(&folder, "again.model") == read(&folder, "musubi-1-of-2.model"));
    assert!(
        shard("--from one.model --shard 1/2 --out a.model").stderr.contains("prior 0,"),
        "it is no adaptation"
    );
    shard("--from one.model --shard 2/2 --out b.model");
    assert_eq!(json(&folder, "merge a.model b.model --out two.model")["passes"], 2);
    assert!(unseen_disagreement(&folder, "two.model") < unseen_disagreement(&folder, "material"));

    engine(&folder, "merge a.model").fails_with("shard 2/2 is missing");
    engine(&folder, "merge again.model musubi-1-of-2.model").fails_with("duplicate");
    engine(&folder, "merge again.model b.model").fails_with("starting model");
    engine(&folder, "merge a.model one.model").fails_with("not a shard");
    engine(&folder, "merge a.model games").fails_with("not both");
    assert!(!folder.path().join("musubi.model").exists());
}
