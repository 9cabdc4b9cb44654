//! Clocks. A loaded machine can make any answer late, so these check that time is used, and that
//! the wrong clock is not: it is set to more than the tests would wait.

use std::time::Instant;

use super::gui::Gui;
use super::{MIDDLE_GAME, ONE_MOVE};

const AGES: &str = "10000000000";

fn milliseconds(gui: &mut Gui, arguments: &str) -> u128 {
    let start = Instant::now();
    assert_ne!(gui.go(arguments).best, "resign");
    start.elapsed().as_millis()
}

#[test]
fn byoyomi_and_movetime_are_used_less_the_margin() {
    let mut gui = Gui::ready();
    gui.position(MIDDLE_GAME);
    assert!(milliseconds(&mut gui, "btime 0 wtime 0 byoyomi 100") >= 40);
    assert!(milliseconds(&mut gui, "movetime 100") >= 90);
    assert!(milliseconds(gui.set("NetworkDelay", "0"), "byoyomi 200 wtime 0 btime 0") >= 190);
}

#[test]
fn a_negative_clock_is_added_to_the_increment() {
    let mut gui = Gui::ready();
    gui.position(MIDDLE_GAME);
    assert!(milliseconds(&mut gui, "btime -9999999600 wtime 0 binc 10000000000 winc 0") >= 100);
}

#[test]
fn each_side_thinks_on_its_own_clock() {
    let mut gui = Gui::ready();
    gui.position(MIDDLE_GAME).go(&format!("btime 500 wtime {AGES} binc 10 winc {AGES}"));
    gui.position("sfen lnsgkgsnl/9/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL w - 1");
    gui.go(&format!("btime {AGES} wtime 500 byoyomi 0"));
    let lines = gui.send(&format!("go btime 0 wtime {AGES} byoyomi 0")).expect_no_answer();
    gui.send("stop").answer_after(lines);
}

#[test]
fn any_clock_draws_a_legal_move() {
    let mut gui = Gui::ready();
    gui.position(MIDDLE_GAME);
    for clock in [
        "btime 0 wtime 0 byoyomi 0",
        "btime -1 wtime -1 byoyomi -1 binc -1 winc -1",
        "btime 1 wtime 1",
        "btime 100 wtime 100 byoyomi 20 binc 20 winc 20",
        "btime 99999999999999999999 binc 9223372036854775807 byoyomi 9223372036854775807 depth 2",
        "movetime 0",
        "nodes 0",
        "depth 0",
    ] {
        assert_ne!(gui.go(clock).best, "resign", "{clock}");
    }
}

#[test]
fn a_forced_move_takes_no_thought() {
    assert_eq!(Gui::ready().position(ONE_MOVE).go(&format!("btime {AGES} wtime {AGES}")).best, "1a2a");
}
