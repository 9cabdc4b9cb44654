//! Pondering and analysis, in which the answer must wait.

use std::fs;
use std::time::Instant;

use super::gui::Gui;
use super::{MATE_IN_ONE, MATED, MIDDLE_GAME, ONE_MOVE};

const CLOCK: &str = "btime 0 wtime 0 byoyomi 60";

#[test]
fn the_answer_waits_whatever_the_search_finds() {
    let folder = tempfile::tempdir().unwrap();
    let book = "sfen lnsgkgsnl/1r5b1/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL b - 1\n7g7f none 0 0 1\n";
    fs::write(folder.path().join("book.db"), book).unwrap();
    let mut gui = Gui::ready_in(folder.path());
    gui.set("BookFile", "book.db").expect_nothing_more();
    for (position, limit) in [
        ("startpos", CLOCK),
        (ONE_MOVE, CLOCK),
        (MATE_IN_ONE, CLOCK),
        (MATED, CLOCK),
        ("sfen K8/RBGGSS3/PPPP5/9/9/9/9/9/8k b 10P 1", CLOCK),
        (MIDDLE_GAME, "depth 1"),
        (MIDDLE_GAME, "nodes 10"),
        (MIDDLE_GAME, "movetime 1"),
    ] {
        for (mode, signal) in [("ponder", "ponderhit"), ("infinite", "stop")] {
            let mut lines = gui.position(position).send(&format!("go {mode} {limit}")).until("info depth");
            lines.extend(gui.expect_no_answer());
            gui.send(signal).answer_after(lines);
            gui.expect_nothing_more();
        }
    }
}

#[test]
fn the_clock_runs_from_the_hit_with_times_given_early_or_late() {
    let mut gui = Gui::ready();
    gui.set("USI_Ponder", "true").set("NetworkDelay", "0");
    for (go, hit) in [(CLOCK, ""), ("", CLOCK), ("btime 0 wtime 0 byoyomi 10000000000", CLOCK)] {
        let search = gui.position(MIDDLE_GAME).go("depth 4");
        gui.position(&format!("{MIDDLE_GAME} moves {} {}", search.best, search.ponder.unwrap()));
        let lines = gui.send(&format!("go ponder {go}")).expect_no_answer();
        let hit_time = Instant::now();
        gui.send(&format!("ponderhit {hit}")).answer_after(lines);
        assert!(hit_time.elapsed().as_millis() >= 50);
    }
    // With no time from either command, it moves rather than think for ever.
    gui.send("go ponder\nponderhit").answer();
}

#[test]
fn a_hit_does_not_end_analysis() {
    let mut gui = Gui::ready();
    let lines = gui.send(&format!("go infinite depth 1\nponderhit {CLOCK}")).expect_no_answer();
    gui.send("stop").answer_after(lines);
}

#[test]
fn no_signal_right_behind_go_is_lost() {
    let mut gui = Gui::ready();
    gui.position(MIDDLE_GAME);
    for round in 0..200 {
        if round == 100 {
            gui.set("Threads", "2");
        }
        assert_ne!(gui.send(&format!("go ponder {CLOCK}\nstop")).answer().best, "resign");
        assert_ne!(gui.send("go ponder btime 0 wtime 0 byoyomi 1\nponderhit").answer().best, "resign");
    }
    gui.expect_nothing_more();
}

#[test]
fn analysis_can_jump_between_positions_without_waiting() {
    let mut gui = Gui::ready();
    let positions = [MIDDLE_GAME, MATED, "startpos moves 7g7f", MATE_IN_ONE, ONE_MOVE].repeat(10);
    for position in &positions {
        gui.send(&format!("position {position}\ngo infinite\nstop"));
    }
    for position in positions {
        assert_eq!(gui.position(position).answer().best == "resign", position == MATED);
    }
    gui.expect_nothing_more();
}
