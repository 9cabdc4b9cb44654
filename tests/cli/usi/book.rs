//! `engine book`, and playing from what it writes.

use std::collections::BTreeSet;
use std::fs;

use tempfile::TempDir;

use super::gui::Gui;
use crate::support::run_in;

/// The second and third games meet after three plies.
const GAMES: &str = "\
startpos moves 9g9f 3c3d 1g1f 4c4d
startpos moves 9g9f 8c8d 1g1f 8d8e
startpos moves 1g1f 8c8d 9g9f 8d8e
startpos moves 9g9f 8c8d 5i5h
startpos moves 1g1f 1c1d
";

fn folder_of_games() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("games.sfen"), GAMES).unwrap();
    folder
}

#[test]
fn the_book_holds_the_shared_moves_sorted_and_counted() {
    let folder = folder_of_games();
    let run = run_in(folder.path(), &["book", "--kifu", "games.sfen"]).succeeds();
    assert_eq!(run.stdout, "wrote book.db: 4 moves in 3 positions\n");
    let expected = "\
#YANEURAOU-DB2016 1.00
sfen lnsgkgsnl/1r5b1/p1ppppppp/1p7/9/P7P/1PPPPPPP1/1B5R1/LNSGKGSNL w - 4
8d8e none 0 16 2
sfen lnsgkgsnl/1r5b1/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL b - 1
9g9f 8c8d 0 16 3
1g1f 8c8d 0 16 2
sfen lnsgkgsnl/1r5b1/ppppppppp/9/9/P8/1PPPPPPPP/1B5R1/LNSGKGSNL w - 2
8c8d 5i5h 0 16 2
";
    assert_eq!(fs::read_to_string(folder.path().join("book.db")).unwrap(), expected);

    let run = run_in(folder.path(), &["book", "--kifu", "games.sfen", "--plies", "2", "--min-games", "1"]);
    assert_eq!(run.succeeds().stdout, "wrote book.db: 6 moves in 3 positions\n");
    assert_eq!(fs::read_to_string(folder.path().join("book.db.bak")).unwrap(), expected);
}

#[test]
fn a_searched_book_avoids_a_popular_blunder() {
    let folder = tempfile::tempdir().unwrap();
    let games = "7g7f 3c3d 8h3c+ 2a3c\n7g7f 3c3d 8h3c+ 2b3c\n7g7f 3c3d 2g2f\n";
    fs::write(folder.path().join("games.usi"), games).unwrap();
    let line = "book --kifu games.usi --min-games 1 --nodes 500 --model material";
    run_in(folder.path(), &line.split(' ').collect::<Vec<_>>()).succeeds();
    let mut gui = Gui::ready_in(folder.path());
    gui.set("BookFile", "book.db").position("startpos moves 7g7f 3c3d").expect_nothing_more();
    let search = gui.go("depth 1");
    assert_eq!((&search.best[..], search.number("nodes"), search.number("depth")), ("2g2f", 0, 16));
}

#[test]
fn an_empty_book_is_not_written() {
    let folder = folder_of_games();
    run_in(folder.path(), &["book", "--kifu", "games.sfen", "--min-games", "9"]).fails_with("--min-games");
    run_in(folder.path(), &["book", "--kifu", "nowhere"]).fails_with("nowhere");
    assert!(!folder.path().join("book.db").exists());
}

#[test]
fn games_follow_the_book_and_analysis_does_not() {
    let folder = folder_of_games();
    run_in(folder.path(), &["book", "--kifu", "games.sfen"]).succeeds();
    let mut gui = Gui::ready_in(folder.path());
    gui.set("BookFile", "book.db").expect_nothing_more();
    let played =
        |gui: &mut Gui, go| Vec::from_iter((0..60).map(|_| gui.go(go).best).collect::<BTreeSet<_>>());
    assert_eq!(played(&mut gui, "byoyomi 1000"), ["1g1f", "9g9f"]);
    assert_eq!(played(&mut gui, "depth 3"), ["9g9f"]);
    assert_eq!(played(gui.set("OpeningVariety", "false"), "byoyomi 1000"), ["9g9f"]);
    let search = gui.go("byoyomi 1000");
    assert_eq!((search.number("nodes"), search.ponder.as_deref()), (0, Some("8c8d")));

    assert!(gui.send("go infinite\nstop").answer().number("nodes") > 0);
    assert_eq!(gui.go("depth 1 searchmoves 7g7f").best, "7g7f");
    assert!(gui.set("USI_OwnBook", "false").go("depth 1").number("nodes") > 0);
    gui.set("USI_OwnBook", "true").set("BookFile", "games.sfen").expect_complaint("line 1");
    assert!(gui.go("depth 1").number("nodes") > 0);
}

#[test]
fn an_odd_line_is_named_once_and_the_floor_is_an_option() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.db"), "sfen startpos\nmy favourite\n9i9h none -900 20 1\n").unwrap();
    let mut gui = Gui::ready_in(folder.path());
    gui.set("BookFile", "a.db").expect_complaint("line 2");
    gui.expect_nothing_more();
    assert!(gui.go("depth 1").number("nodes") > 0);
    assert_eq!(gui.set("BookScoreFloor", "-900").go("depth 1").number("cp"), -900);

    let in_a_match =
        "selfplay --model material --opponent material --games 1 --nodes 50 --option BookFile=a.db";
    for line in ["play --model material --book a.db", in_a_match] {
        let run = run_in(folder.path(), &line.split(' ').collect::<Vec<_>>()).succeeds();
        assert!(run.stderr.contains("a.db: line 2"), "{}", run.stderr);
    }
}
