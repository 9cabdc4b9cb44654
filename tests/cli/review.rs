use std::fs;
use std::path::Path;

use musubi::record;
use musubi::shogi::History;
use serde_json::{Value, json};

use crate::support::run_in;

/// As Black, `me` gives a bishop away twice, and once passes over a mate in one.
const GAMES: [&str; 3] = [
    "N+me\nN-<script>\n$START_TIME:2026/03/02 10:00:00\nPI\n+\n+7776FU\n-3334FU\n+8833UM\n-2233KA\n%TORYO\n",
    "N+me 初段\nN-b\n$START_TIME:2026/03/01 10:00:00\nPI\n+\n+7776FU\n-3334FU\n+8833UM\n-2133KE\n%TORYO\n",
    "N+c\nN-me\n$START_TIME:2026/03/03 10:00:00\nP+59OU99KY\nP-51OU57FU00KI\n-\n-5152OU\n+9998KY\n-0058KI\n%TSUMI\n",
];

fn add_game(folder: &Path, number: usize) {
    fs::create_dir_all(folder.join("games")).unwrap();
    fs::write(folder.join(format!("games/{number}.csa")), GAMES[number]).unwrap();
}

/// The JSON, and what was said beside it.
fn review(folder: &Path, more: &[&str]) -> (Value, String) {
    let arguments = ["review", "--kifu", "games", "--model", "material", "--nodes", "2000", "--json"];
    let run = run_in(folder, &[&arguments, more].concat()).succeeds();
    (serde_json::from_str(&run.stdout).unwrap(), run.stderr)
}

#[test]
fn a_review_finds_the_player_the_mistakes_and_a_puzzle() {
    let folder = tempfile::tempdir().unwrap();
    (0..GAMES.len()).for_each(|number| add_game(folder.path(), number));
    let (review, _) = review(folder.path(), &[]);
    let each = |key: &str| {
        Value::from_iter(review["games"].as_array().unwrap().iter().map(|game| game[key].clone()))
    };
    assert_eq!(review["player"], "me");
    assert_eq!(each("opponent"), json!(["b", "<script>", "c"]));
    assert_eq!(each("result"), json!(["loss", "loss", "win"]));
    assert_eq!(each("marks")[0][0]["reason"], json!({"kind": "loses", "piece": "bishop", "gets": null}));

    let puzzle = review["puzzles"].as_array().unwrap().iter().find(|puzzle| puzzle["game"] == 2).unwrap();
    assert_eq!((&puzzle["best"], &puzzle["accepted"]), (&json!(["G*5h"]), &json!(["G*5h"])));
    let read = |name: &Value| fs::read(folder.path().join("review").join(name.as_str().unwrap())).unwrap();
    let solved: History = format!("{} moves G*5h", puzzle["sfen"].as_str().unwrap()).parse().unwrap();
    assert_eq!(
        record::parse("a.kif".as_ref(), &read(&puzzle["kif"])).games[0].history().current().key(),
        solved.current().key()
    );

    let index = String::from_utf8(read(&"index.html".into())).unwrap();
    assert!(index.contains("▲B-3c+ in 2 games") && index.contains("Too few games"), "{index}");
    assert_eq!(index.matches("<script>").count(), 1);
    for page in each("page").as_array().unwrap() {
        assert!(index.contains(page.as_str().unwrap()));
        assert_eq!(String::from_utf8(read(page)).unwrap().matches("<script>").count(), 1);
    }
}

#[test]
fn a_rerun_analyses_only_what_is_new_or_damaged() {
    let folder = tempfile::tempdir().unwrap();
    let to_analyse = |more: &[&str], count: usize| {
        let (review, said) = review(folder.path(), more);
        assert!(said.contains(&format!("with {count} to analyse")), "{said}");
        review
    };
    (0..2).for_each(|number| add_game(folder.path(), number));
    to_analyse(&[], 2);
    add_game(folder.path(), 2);
    let whole = to_analyse(&[], 1);
    assert_eq!(to_analyse(&["--lang", "ja"], 0), whole);
    assert!(
        fs::read_to_string(folder.path().join("review/index.html")).unwrap().contains("<html lang=\"ja\">")
    );

    for (number, entry) in fs::read_dir(folder.path().join("review/analyses")).unwrap().enumerate().skip(1) {
        let path = entry.unwrap().path();
        let text = fs::read_to_string(&path).unwrap();
        let illegal = text.replacen("\"best\":[\"", "\"best\":[\"1a9i\",\"", 1);
        fs::write(path, if number == 1 { &text[..text.len() / 2] } else { &illegal }).unwrap();
    }
    assert_eq!(to_analyse(&["--threads", "1"], 2), whole);
}

#[test]
fn a_player_who_is_not_there_is_an_error_and_a_foreign_page_is_kept() {
    let folder = tempfile::tempdir().unwrap();
    add_game(folder.path(), 0);
    run_in(folder.path(), &["review", "--kifu", "games", "--player", "you"]).fails_with("names that occur");
    fs::write(folder.path().join("nameless.usi"), "startpos moves 7g7f\n").unwrap();
    run_in(folder.path(), &["review", "--kifu", "nameless.usi"]).fails_with("name no players");
    assert!(!folder.path().join("review").exists());

    fs::write(folder.path().join("index.html"), "mine").unwrap();
    (0..2).for_each(|_| drop(review(folder.path(), &["--player", "me", "--out", "."])));
    assert_eq!(fs::read_to_string(folder.path().join("index.html.bak")).unwrap(), "mine");
}
