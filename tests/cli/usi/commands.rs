//! What each command must do, and the notation that `position` accepts.

use std::path::Path;

use super::gui::Gui;
use super::{MATE_IN_ONE, MIDDLE_GAME};
use crate::support::command;

#[test]
fn registration_loads_nothing_with_or_without_arguments() {
    for arguments in [&[][..], &["play", "--usi"]] {
        let mut command = command(Path::new("."));
        command.args(arguments);
        let mut gui = Gui::start(command);
        let lines = gui.send_bytes(b"\xef\xbb\xbf").set("EvalFile", "missing").send("usi").until("usiok");
        assert!(lines[0].starts_with("id name Musubi ") && lines[1].starts_with("id author "), "{lines:?}");
        assert!(lines[2..lines.len() - 1].iter().all(|line| line.starts_with("option name ")), "{lines:?}");
        assert_eq!(lines.last().unwrap(), "usiok");
        assert_eq!(gui.send("quit").expect_exit(), [""; 0]);
    }
}

#[test]
fn the_built_in_model_plays_a_whole_game_with_no_preparation() {
    let (mut gui, mut game) = (Gui::start(command(Path::new("."))), String::from("startpos moves"));
    for _ in 0..300 {
        let search = gui.position(&game).go("nodes 300");
        if matches!(&search.best[..], "resign" | "win") || gui.after(&search.best).ending().is_some() {
            break;
        }
        game = format!("{game} {}", search.best);
    }
    assert!(gui.after("").moves().len() > 10);
    assert_eq!(gui.send("gameover win\nquit").expect_exit(), [""; 0]);
}

#[test]
fn each_game_starts_afresh_after_isready_or_usinewgame() {
    let mut gui = Gui::ready();
    let nodes = |gui: &mut Gui| gui.position(MIDDLE_GAME).go("depth 6").number("nodes");
    let fresh = nodes(&mut gui);
    assert_ne!(nodes(&mut gui), fresh, "the hash table is kept within a game");
    gui.send("gameover draw").expect_nothing_more();
    gui.expect_nothing_more();
    assert_eq!(nodes(&mut gui), fresh);
    assert_eq!(nodes(gui.send("usinewgame")), fresh);
}

#[test]
fn an_idle_engine_ignores_signals() {
    let mut gui = Gui::ready();
    gui.send("stop\nponderhit\ngameover lose\nusinewgame").expect_nothing_more();
    assert_eq!(gui.go("depth 3").number("depth"), 3);
    gui.send("stop\nponderhit btime 0 wtime 0 byoyomi 10").expect_nothing_more();
}

#[test]
fn every_go_gets_exactly_one_answer() {
    let mut gui = Gui::ready();
    let endless = ["infinite", "ponder btime 0 wtime 0 byoyomi 10", "movetime 100000000", ""];
    for (search, end) in endless.iter().flat_map(|search| {
        ["stop", "gameover lose", "stop\ngameover draw", "stop\nstop"].map(|end| (search, end))
    }) {
        let search = gui.position(MIDDLE_GAME).send(&format!("go {search}\n{end}")).answer();
        assert_ne!(search.best, "resign");
        gui.expect_nothing_more();
    }
    gui.send("go infinite\ngo depth 2").answer();
    assert_eq!(gui.answer().number("depth"), 2);
    gui.expect_nothing_more();
}

#[test]
fn a_bad_position_is_named_and_never_searched() {
    let mut gui = Gui::ready();
    for (position, cause) in [
        ("startpos moves 7g7f 7g7f", "move 2"),
        ("startpos moves 7g7f banana", "banana"),
        ("startpos 7g7f", "moves"),
        ("sfen 9/9/9 b - 1", "bad position"),
        ("", "bad position"),
    ] {
        gui.position("startpos").send(&format!("position {position}")).expect_complaint(cause);
        let search = gui.go("depth 1");
        assert_eq!(search.best, "resign");
        assert!(search.lines.iter().all(|line| line.starts_with("info string")), "{search:?}");
    }
    gui.send("go infinite").expect_no_answer();
    assert_eq!(gui.send("stop").answer().best, "resign");
    assert_eq!(gui.position(MATE_IN_ONE).go("depth 1").best, "G*5b");
}

#[test]
fn the_whole_history_is_kept_however_long() {
    let mut gui = Gui::ready();
    // A rook down, Black takes the repetition.
    let search = gui.position("sfen 4k4/r8/9/9/9/9/9/9/4K4 w - 1 moves 9b8b 5i5h 8b9b").go("depth 6");
    assert_eq!((&search.best[..], search.number("cp")), ("5h5i", 0));
    let long = format!("startpos moves{} 7g7f", " 5i5h 5a5b 5h5i 5b5a".repeat(5000));
    assert_ne!(gui.position(&long).go("depth 2").best, "resign");
}

#[test]
fn every_way_of_writing_a_position_is_read() {
    let mut gui = Gui::ready();
    for position in [
        "startpos moves",
        "sfen 4k4/9/9/9/9/9/9/9/4K4 b -",
        "sfen 4k4/9/9/9/9/9/9/9/4K4 w 18p 77 moves P*5e",
        "sfen 4k4/9/9/9/+P8/9/9/9/4K4 b pPbP2Pr 1",
        "sfen 4k4/9/9/9/9/9/9/9/9 b 2r2b4g4s4n4l17pP 1",
        "sfen lnsgkgsnl/9/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL w - 1",
    ] {
        assert_ne!(gui.position(position).go("depth 2").best, "resign", "{position}");
    }
}

#[test]
fn moves_that_decline_to_promote_can_be_played_and_searched() {
    let mut gui = Gui::ready();
    let start = "sfen 4k4/9/9/P8/9/9/1B7/7R1/4K3L b - 1";
    for mv in ["9d9c", "8g4c", "2h2b", "1i1b"] {
        assert_eq!(gui.position(start).go(&format!("searchmoves {mv} depth 2")).best, mv);
        assert_ne!(gui.position(&format!("{start} moves {mv}")).go("depth 2").best, "resign");
    }
    let search = gui.position(MATE_IN_ONE).go("depth 3 searchmoves 5i5h 5i4h 1a1b");
    assert!(["5i5h", "5i4h"].contains(&&search.best[..]));
}
