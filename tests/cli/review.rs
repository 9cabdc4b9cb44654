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
    assert!(index.contains("B-3c+ in 2 games") && index.contains("Nothing recurs often"), "{index}");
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
        let wordings = [format!("with {count} to analyse"), format!("未解析は {count} 局")];
        assert!(said.contains(&wordings[usize::from(more.contains(&"ja"))]), "{said}");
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

fn puzzle_files(folder: &Path) -> Vec<String> {
    let names = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    names.filter(|name| name.ends_with(".kif")).collect()
}

#[test]
fn each_loss_has_its_cause_and_each_mark_the_fall_of_its_scores() {
    let folder = tempfile::tempdir().unwrap();
    add_game(folder.path(), 0);
    let timed =
        "N+me\nN-d\n$TIME_LIMIT:00:01+00\nPI\n+\n+2726FU,T55\n-3334FU,T1\n+2625FU,T4\n-2233KA,T1\n%TIME_UP\n";
    let resigned = "N+me\nN-e\nPI\n+\n+5756FU\n-3334FU\n%TORYO\n";
    fs::write(folder.path().join("games/1.csa"), [timed, resigned].join("/\n")).unwrap();
    let (review, _) = review(folder.path(), &[]);
    let games = review["games"].as_array().unwrap();
    let causes = games.iter().map(|game| json!([game["lost_by"]["kind"], game["lost_by"]["ply"]]));
    assert_eq!(Value::from_iter(causes), json!([["move", 3], ["time", 4], ["resignation", 2]]));

    let mark = &games[0]["marks"][0];
    let chance = |index: usize| 1.0 / (1.0 + (-mark["scores"][index].as_f64().unwrap() / 600.0).exp());
    assert!((mark["loss"].as_f64().unwrap() - (chance(0) - chance(1))).abs() < 1e-3, "{mark}");
    let moves = |key: &str| {
        Value::from_iter(
            review["clocks"][key].as_array().unwrap().iter().map(|class| class["play"]["moves"].clone()),
        )
    };
    assert_eq!((moves("spent"), moves("left")), (json!([0, 1, 0, 1]), json!([1, 0, 1])));
}

#[test]
fn a_habit_is_advice_only_with_marked_examples_from_three_games() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("games")).unwrap();
    let lessons = |count: usize| {
        let game = |file| format!("N+me\nN-o{file}\nP+59OU55FU{file}7FU\nP-51OU54HI\n+\n+5949OU\n%TORYO\n");
        fs::write(folder.path().join("games/a.csa"), Vec::from_iter((1..=count).map(game)).join("/\n"))
            .unwrap();
        review(folder.path(), &[]).0["lessons"].clone()
    };
    assert_eq!(lessons(2), json!([]));
    let lesson = &lessons(3)[0];
    assert_eq!(
        (&lesson["topic"], lesson["cases"].as_array().unwrap().len()),
        (&json!("winning_material"), 3)
    );
    assert_eq!(lesson["cases"][0]["ply"], 1);
}

#[test]
fn a_rival_has_a_tree_of_openings_and_the_games_together() {
    let folder = tempfile::tempdir().unwrap();
    (0..GAMES.len()).for_each(|number| add_game(folder.path(), number));
    let rival = review(folder.path(), &["--player", "me", "--against", "B"]).0["rival"].clone();
    let trunk = &rival["openings"]["black"][0];
    assert_eq!((&trunk["moves"], &trunk["losses"]), (&json!(["7g7f", "3c3d", "8h3c+"]), &json!(2)));
    assert_eq!((trunk["branches"].as_array().unwrap().len(), &rival["together"]), (2, &json!([0])));
    assert!(folder.path().join("rival/index.html").exists() && !folder.path().join("review").exists());
    assert!(review(folder.path(), &["--player", "me", "--against", "x"]).1.contains("None of these games"));
    run_in(folder.path(), &["review", "--kifu", "games", "--against", "b"]).fails_with("--player");
}

#[test]
fn puzzles_are_never_input_and_go_when_stale_but_notes_stay() {
    let folder = tempfile::tempdir().unwrap();
    let (root, puzzles) = (folder.path(), folder.path().join("review/puzzles"));
    [0, 2].into_iter().for_each(|number| add_game(root, number));
    let (first, _) = review(root, &[]);
    let read = |path: &str| run_in(root, &["convert", path, "--to", "usi"]).succeeds().stdout.lines().count();
    assert_eq!((read("."), read("review/puzzles")), (2, puzzle_files(&puzzles).len()));

    let file = root.join("review").join(first["puzzles"][0]["kif"].as_str().unwrap());
    let noted = [fs::read(&file).unwrap(), b"*my note\r\n".to_vec()].concat();
    fs::write(&file, &noted).unwrap();
    review(root, &[]);
    assert_eq!(fs::read(&file).unwrap(), noted);

    // In another language the file has to change, and later its game is gone.
    assert!(review(root, &["--lang", "ja"]).1.contains("メモが残っているかもしれない"));
    fs::remove_file(root.join("games/2.csa")).unwrap();
    review(root, &["--player", "me"]);
    assert!(!file.exists());
    assert_eq!(fs::read(puzzles.join("kept").join(file.file_name().unwrap())).unwrap(), noted);
    assert_eq!((puzzle_files(&puzzles.join("kept")).len(), read(".")), (1, 1));
}

/// The archive holds `GAMES` and their review by 0.8.0, with its JSON and with a note added to the puzzle.
#[test]
fn a_folder_of_0_8_opens_and_its_json_keeps_every_key() {
    let folder = tempfile::tempdir().unwrap();
    let archive = &include_bytes!("../fixtures/version-0.8-review.tar.gz")[..];
    tar::Archive::new(flate2::read::GzDecoder::new(archive)).unpack(folder.path()).unwrap();
    let old: Value = serde_json::from_slice(&fs::read(folder.path().join("review.json")).unwrap()).unwrap();
    let puzzle = Path::new(old["puzzles"][0]["kif"].as_str().unwrap());
    let noted = fs::read(folder.path().join("review").join(puzzle)).unwrap();

    let (new, _) = review(folder.path(), &[]);
    for place in ["", "/play", "/games/0", "/games/0/marks/0", "/puzzles/0"] {
        let [old, new] = [&old, &new].map(|review| review.pointer(place).unwrap().as_object().unwrap());
        assert!(old.keys().all(|key| new.contains_key(key)), "{place}");
    }
    for place in ["/games/0/page", "/games/0/marks/0/reason", "/games/2/marks/0/flaw", "/puzzles/0/kif"] {
        assert_eq!(old.pointer(place), new.pointer(place));
    }
    let kept = folder.path().join("review/puzzles/kept").join(puzzle.file_name().unwrap());
    assert_eq!(fs::read(kept).unwrap(), noted);
    assert!(review(folder.path(), &[]).1.contains("with 0 to analyse"));
}
