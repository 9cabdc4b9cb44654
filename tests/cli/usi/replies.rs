//! The `info` lines.

use super::gui::{Gui, field};
use super::{MATE_IN_ONE, MATED, MIDDLE_GAME};

#[test]
fn a_report_has_every_field_in_order_and_lines_ranked_from_one() {
    let mut gui = Gui::ready();
    let search = gui.set("MultiPV", "3").position(MIDDLE_GAME).go("depth 5");
    for (rank, line) in (1..).zip(search.report()) {
        let words = line.split(" pv ").next().unwrap().split(' ');
        let keys: Vec<_> = words.filter(|word| word.parse::<i64>().is_err()).collect();
        assert_eq!(keys.join(" "), "info depth seldepth multipv score cp nodes nps hashfull time");
        assert_eq!(field(line, "multipv"), Some(&rank.to_string()[..]));
    }
    let scores = search.report().iter().map(|line| field(line, "cp").unwrap().parse::<i32>().unwrap());
    assert!(scores.rev().is_sorted());
    assert!((1..=1000).contains(&gui.go("nodes 50000").number("hashfull")));
}

#[test]
fn scores_are_the_movers_and_mates_count_plies() {
    let mut gui = Gui::ready();
    let rook_odds = "sfen lnsgkgsnl/7b1/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL";
    assert!(gui.position(&format!("{rook_odds} b - 1")).go("depth 2").number("cp") > 300);
    assert!(gui.position(&format!("{rook_odds} w - 1")).go("depth 2").number("cp") < -300);

    let search = gui.position(MATE_IN_ONE).go("depth 4");
    assert_eq!((search.last("mate"), &search.ponder), ("1", &None));
    let problem = "sfen 3sks3/9/4S4/9/9/8B/9/9/K8 b S 1";
    let search = gui.position(problem).go("depth 6");
    assert_eq!(search.last("mate"), "3");
    assert_eq!(gui.position(&format!("{problem} moves {}", search.best)).go("depth 6").last("mate"), "-2");
    let search = gui.position(MATED).go("depth 4");
    assert_eq!((search.last("mate"), &search.best[..]), ("-0", "resign"));
}

#[test]
fn quick_iterations_are_not_all_shown() {
    let search = Gui::ready().position(MATE_IN_ONE).go("depth 12");
    let times: Vec<i64> =
        search.lines.iter().map(|line| field(line, "time").unwrap().parse().unwrap()).collect();
    let before_the_last = &times[..times.len() - 1];
    assert!(before_the_last.windows(2).all(|pair| pair[1] - pair[0] >= 50), "{times:?}");
    assert_eq!(search.number("depth"), 12);
}

#[test]
fn the_first_iteration_is_always_finished() {
    let mut gui = Gui::ready();
    // The pawn that the rook can take is defended.
    gui.set("MultiPV", "3").position("sfen 4k4/4g4/4p4/9/9/9/9/4R4/K8 b - 1");
    for go in ["infinite\nstop", "nodes 1", "movetime 0"] {
        let search = gui.send("usinewgame").go(go);
        assert!(search.report().iter().all(|line| field(line, "depth") != Some("0")), "{search:#?}");
        assert!(search.report().len() == 3 && !search.best.starts_with("5h5c"), "{search:#?}");
    }
    assert_eq!(gui.go("nodes 2000").number("nodes"), 2000);
}
