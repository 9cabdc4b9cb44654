//! Games in the terminal.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::Stdio;

use crate::support::{command, run, run_in};

const MATE_IN_ONE: &str = "4k4/9/4P4/9/9/9/9/9/4K4 b G 1";
/// Whatever Black does with the king, White's only move is `1a2a`.
const FORCED_REPLY: &str = "8k/9/8G/9/9/9/9/9/4K4 b 2P 1";

/// What a game shows when `typed` is typed into it.
fn play_in(folder: &Path, args: &[&str], typed: &str) -> String {
    let mut command = command(folder);
    command.args(["play", "--model", "material"]).args(args);
    // Levels and mates end a search, so that a loaded machine changes nothing.
    if !args.contains(&"--byoyomi") {
        command.args(["--byoyomi", "100000000"]);
    }
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(typed.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success());
    String::from_utf8(output.stdout).unwrap()
}

fn play(args: &[&str], typed: &str) -> String {
    play_in(tempfile::tempdir().unwrap().path(), args, typed)
}

#[track_caller]
fn assert_in_order(shown: &str, parts: &[&str]) {
    parts.iter().fold(shown, |rest, part| match rest.split_once(part) {
        Some((_, rest)) => rest,
        None => panic!("no {part:?} in the right place in:\n{shown}"),
    });
}

fn as_usi(folder: &Path, file: &str) -> String {
    run_in(folder, &["convert", file, "--to", "usi"]).succeeds().stdout
}

#[test]
fn the_board_is_drawn_from_the_players_side() {
    let position = "8k/7+r1/9/9/9/9/9/9/K8 b G12Pb 1";
    let black = [
        "△持駒：角\n  ９ ８ ７",
        "| ・ ・ ・ ・ ・ ・ ・v龍 ・|二 b\n",
        "| 玉 ・",
        "|九 i\n",
        "▲持駒：金 歩12\n",
    ];
    assert_in_order(&play(&["--sfen", position], ""), &black);

    let shown = play(
        &["--sfen", &position.replace(" b ", " w "), "--ascii", "--byoyomi", "50"],
        "help\nmoves\nhint\n",
    );
    let white =
        ["Black holds: G P12\n   1  2  3", "  .  K| i\n", "|  . +r  .", "| b\n|  k  .", "White holds: b\n"];
    assert_in_order(&shown, &white);
    assert!(shown.is_ascii(), "{shown}");
}

#[test]
fn moves_are_typed_in_either_notation_and_taken_back() {
    let typed =
        ["7g7f", "７Ｇ７Ｆ", "76歩", "▲７六歩", "７六歩(77)"].map(|mv| format!("{mv}\r\n待った\n")).concat();
    let shown = play(&[], &(typed + "undo\n"));
    assert_in_order(&shown, &["1. You: ▲７六歩 (7g7f)", "2. Musubi: △", "Taken back."].repeat(5));
    assert!(shown.ends_with("there is no move of yours to take back.\n> \n"), "{shown}");
}

#[test]
fn a_mistake_is_explained_and_the_game_goes_on() {
    let start = ["--sfen", "4k4/P8/9/9/9/9/9/9/3GKG3 b - 1"];
    let shown = play(&start, "banana\n5i5g\n58金\n9b9a\nlevel 11\ndeclare\nsave .\n58金右\nquit\nhelp\n");
    let replies = [
        "neither a move nor a command",
        "5i5g is not legal",
        "more than one move",
        "type 9b9a+",
        "from 1 to 10",
        "a declaration needs",
        "cannot write",
        "1. You: ▲５八金右 (4i5h)",
        "--sfen \"sfen 4k4/P8/9/9/9/9/9/9/3GKG3 b - 1 moves 4i5h ",
    ];
    assert_in_order(&shown, &replies);
    assert!(!shown.contains("list the legal moves"));
}

#[test]
fn a_hint_leads_to_a_mate_that_can_be_undone() {
    let shown =
        play(&["--sfen", MATE_IN_ONE, "--level", "1"], "hint\ng*5b\n5i5h\nundo\nresign\nundo\nlevel 2\n");
    let replies = [
        "Hint: ▲５二金 (G*5b)",
        "You win by mate.",
        "the game is over",
        "Your move.",
        "Musubi wins by resignation.",
        "Your move.",
        "level 2",
    ];
    assert_in_order(&shown, &replies);
}

#[test]
fn either_side_can_mate_or_declare_and_repetition_draws() {
    let entered = "K8/RBGGSS3/PPPP5/9/9/9/9/9/8k b 10P 1";
    assert_in_order(
        &play(&["--sfen", entered], "declare\n"),
        &["win with `declare`", "You win by declaration."],
    );
    assert_in_order(&play(&["--sfen", entered, "--side", "white"], ""), &["Musubi wins by declaration."]);
    assert_in_order(
        &play(&["--sfen", MATE_IN_ONE, "--side", "gote"], ""),
        &["(G*5b)", "Musubi wins by mate."],
    );
    let repeated = format!("startpos moves{} 5i5h 5a5b 5h5i", " 5i5h 5a5b 5h5i 5b5a".repeat(2));
    assert_in_order(&play(&["--sfen", &repeated], "5b5a\n"), &["You play White", "Drawn by repetition."]);
}

#[test]
fn the_engine_opens_a_handicap_game_and_the_record_names_it() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("game-1.kif"), "older").unwrap();
    let shown = play_in(folder.path(), &["--handicap", "2-piece"], "7g7f\nresign\nsave\n");
    assert_in_order(&shown, &["You play Black", "1. Musubi: △", "2. You: ▲７六歩", "Saved game-2.kif"]);
    assert!(!shown.contains("not saved"));
    let bytes = fs::read(folder.path().join("game-2.kif")).unwrap();
    let record =
        ["手合割：二枚落ち", "下手：Player", "上手：Musubi level 4", "７六歩(77)", "4 投了", "上手の勝ち"];
    assert_in_order(&encoding_rs::SHIFT_JIS.decode(&bytes).0, &record);
}

#[test]
fn a_game_saved_as_it_goes_can_be_resumed() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::write(folder.join("my game.kif"), "older").unwrap();
    play_in(folder, &["--sfen", FORCED_REPLY, "--out", "my game.kif"], "5i5h\n");
    assert_eq!(fs::read_to_string(folder.join("my game.kif.bak")).unwrap(), "older");
    assert!(as_usi(folder, "my game.kif").contains(&format!("{FORCED_REPLY} moves 5i5h 1a2a")));

    let shown = play_in(folder, &["--kifu", "my game.kif"], "P*2b\nsave other game.csa\n");
    assert_in_order(&shown, &["3. You: ▲２二歩"]);
    assert!(fs::read_to_string(folder.join("other game.csa")).unwrap().contains("+0022FU"));
}

#[test]
fn bad_arguments_are_refused_before_the_game() {
    run(&["play", "--level", "0"]).fails_with("from 1 to 10");
    run(&["play", "--handicap", "queen"]).fails_with("2-piece");
    run(&["play", "--handicap", "rook", "--sfen", "startpos"]).fails_with("cannot be used with");
    run(&["play", "--usi", "--level", "3"]).fails_with("cannot be used with");
    run(&["play", "--model", "missing.model"]).fails_with("missing.model");
    run(&["play", "--book", "missing.db"]).fails_with("missing.db");
    run(&["play", "--kifu", "missing.kif"]).fails_with("missing.kif");
    run(&["play", "--model", "material", "--out", "."]).fails_with("cannot write");
}
