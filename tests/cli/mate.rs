use serde_json::{Value, json};

use crate::support::{run, run_in};

const TWO_GOLDS: &str = "4k4/9/9/4P4/9/9/9/9/9 b 2G 1";
const GOLD_ON_THE_HEAD: &str = "4k4/9/4P4/9/9/9/9/9/9 b G 1";

fn solve_file(text: &str, flags: &[&str]) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("p.txt"), text).unwrap();
    run_in(folder.path(), &[&["mate", "p.txt"], flags].concat()).succeeds().stdout
}

#[test]
fn prints_the_line_in_either_notation() {
    assert_eq!(run(&["mate", "--sfen", GOLD_ON_THE_HEAD]).succeeds().stdout, "mate in 1: G*5b\n");
    let japanese = run(&["mate", "--sfen", GOLD_ON_THE_HEAD, "--notation", "japanese"]).succeeds();
    assert_eq!(japanese.stdout, "mate in 1: ▲５二金\n");
}

#[test]
fn both_algorithms_give_the_shortest_line_as_json() {
    let sfen = "4k4/9/4P4/9/9/9/9/9/9 b GS 1";
    let longer = "9/4k4/9/4P4/9/9/9/9/9 b 3G 1";
    for algorithm in ["pds", "dfpn"] {
        let output =
            solve_file(&format!("{sfen}\n{longer}\nstartpos\n"), &["--json", "--algorithm", algorithm]);
        let answers: Vec<Value> = output.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
        assert_eq!((&answers[0]["sfen"], &answers[0]["moves"]), (&json!(sfen), &json!(["G*5b"])));
        assert_eq!(
            (&answers[1]["source"], &answers[1]["proved_shortest"]),
            (&json!("p.txt:2"), &json!(true))
        );
        assert_eq!(answers[1]["moves"].as_array().unwrap().len(), 3);
        assert_eq!((&answers[2]["result"], &answers[2]["moves"]), (&json!("nomate"), &json!([])));
    }
}

#[test]
fn the_problem_of_a_record_depends_on_its_moves() {
    let solved = solve_file(&format!("sfen {GOLD_ON_THE_HEAD} moves G*5b"), &[]);
    assert_eq!(solved, "p.txt:1: mate in 1: G*5b\n");
    for ending in ["", " G*5b"] {
        let game = format!("sfen {TWO_GOLDS} moves 5d5c 5a4a G*9i 4a5a{ending}");
        assert_eq!(solve_file(&game, &[]), "p.txt:1: move 5, Black to play: mate in 1: G*5b\n");
    }
}

#[test]
fn the_books_convention_is_offered_and_says_what_it_assumes() {
    let (diagram, rest) = ("kl7/1p7/1G7/9/9/9/4R4/9/9 b", "r2b3g4s4n3l17p");
    let strict = run(&["mate", "--sfen", &format!("{diagram} {rest}")]).succeeds();
    assert!(strict.stdout.starts_with("mate in 11: ") && strict.stderr.contains("--convention book"));
    let plain = run(&["mate", "--sfen", &format!("{diagram} -")]).succeeds();
    assert_eq!((&plain.stdout[..], &plain.stderr[..]), ("mate in 1: 5g9g\n", ""));

    let book = run(&["mate", "--sfen", &format!("{diagram} -"), "--convention", "book"]).succeeds();
    assert!(book.stdout == plain.stdout && book.stderr.contains(rest), "{}", book.stderr);
    let answer = solve_file("k8/9/1G7/9/9/9/9/9/9 b R 1\n", &["--convention", "book", "--json"]);
    let answer: Value = serde_json::from_str(&answer).unwrap();
    assert_eq!((&answer["defender_given_rest"], &answer["convention"]), (&json!(true), &json!("book")));
    assert!(answer["sfen"].as_str().unwrap().ends_with(" Rr2b3g4s4n4l18p 1"));
}

#[test]
fn running_out_of_time_is_not_a_disproof() {
    let hard = "4k4/9/9/9/9/9/9/9/9 b B4G2S9P2rb2s4n4l9p 1";
    assert!(run(&["mate", "--sfen", hard, "--time", "1"]).succeeds().stdout.starts_with("unknown"));
}

#[test]
fn bad_input_is_named() {
    run(&["mate"]).fails_with("FILE");
    run(&["mate", "missing.kif"]).fails_with("missing.kif");
    run(&["mate", "--sfen", "9/9 b -"]).fails_with("nine ranks");
    run(&["mate", "--sfen", GOLD_ON_THE_HEAD, "--time", "0"]).fails_with("--time");
}
