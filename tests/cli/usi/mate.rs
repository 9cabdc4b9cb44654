//! `go mate`, and mates in play.

use super::gui::Gui;
use super::{MATE_IN_ONE, MATED};

/// Black holds almost everything, and the defender's king has the whole board to run in.
const ENDLESS: &str = "sfen 9/9/9/9/4k4/9/9/9/9 b 2B2S4N4L9P2r4g2s9p 1";

/// The words after `checkmate`.
fn solve(gui: &mut Gui, command: &str) -> String {
    let answer = gui.send(command).until("checkmate").pop().unwrap();
    gui.expect_nothing_more();
    answer["checkmate ".len()..].into()
}

/// Replays the answer as a GUI does, and gives its moves.
fn mating_line(gui: &mut Gui, position: &str, limit: &str) -> Vec<String> {
    let line = solve(gui.position(position), &format!("go mate {limit}"));
    let game = gui.after(&line);
    assert!(game.current().legal_moves().is_empty(), "{line}");
    assert!(game.positions().iter().skip(1).step_by(2).all(|position| position.in_check()), "{line}");
    line.split(' ').map(String::from).collect()
}

#[test]
fn the_answer_is_the_shortest_whole_line() {
    let mut gui = Gui::ready();
    assert_eq!(mating_line(&mut gui, MATE_IN_ONE, "infinite"), ["G*5b"]);
    // The attacker has no king, and the defender holds all that is left.
    let composed = "sfen 3sks3/9/4S4/9/9/8B/9/9/9 b S2rb4g4n4l18p 1";
    assert_eq!(mating_line(&mut gui, composed, "10000000").len(), 3);
    // The attacker starts in check, and mates by taking the checker.
    assert_eq!(mating_line(&mut gui, "sfen 8k/8r/7G1/7N1/9/9/9/9/8K b - 1", "infinite").len(), 1);
}

#[test]
fn a_mate_may_have_to_decline_a_promotion() {
    let mut gui = Gui::ready();
    assert_eq!(mating_line(&mut gui, "sfen 8k/6G1l/9/9/6N2/9/9/9/9 b - 1", "infinite"), ["3e2c"]);
}

#[test]
fn the_convention_decides_whether_futile_interpositions_count() {
    let mut gui = Gui::ready();
    let strict =
        gui.position("sfen kl7/1p7/1G7/9/9/9/4R4/9/9 b 9p 1").send("go mate infinite").until("checkmate");
    assert!(strict[0].contains("MateConvention") && strict[1].split(' ').count() == 12, "{strict:?}");
    assert_eq!(solve(gui.set("MateConvention", "book"), "go mate infinite"), "5g9g");
    let lines =
        gui.position("sfen kl7/1p7/1G7/9/9/9/4R4/9/9 b - 1").send("go mate infinite").until("checkmate");
    assert!(lines[0].contains("remaining pieces") && lines[1] == "checkmate 5g9g", "{lines:?}");
}

#[test]
fn nomate_is_a_disproof() {
    let mut gui = Gui::ready();
    let only_by_a_pawn_drop = "sfen 7nk/9/7G1/9/9/9/9/9/9 b P 1";
    let only_perpetual_check = "sfen 8k/9/9/9/9/9/9/9/R8 b - 1";
    let with_nothing_in_hand = "sfen 4k4/9/4P4/9/9/9/9/9/4K4 b - 1";
    for position in ["startpos", MATED, only_by_a_pawn_drop, only_perpetual_check, with_nothing_in_hand] {
        assert_eq!(solve(gui.position(position), "go mate infinite"), "nomate", "{position}");
    }
}

#[test]
fn an_undecided_search_is_a_timeout() {
    let mut gui = Gui::ready();
    gui.position(ENDLESS);
    for command in ["go mate 20", "go mate 0", "go mate infinite\nstop", "go mate 10000000\ngameover draw"] {
        assert_eq!(solve(&mut gui, command), "timeout", "{command}");
    }
    gui.send("go mate infinite").expect_no_answer();
    assert_eq!(solve(&mut gui, "stop"), "timeout");
    gui.send("position nowhere").expect_complaint("bad position");
    assert_eq!(solve(&mut gui, "go mate 1000"), "timeout");
}

/// From a sample game: Black mates in about fifteen plies.
const LONG_MATE: &str =
    "sfen 2R2g2l/1+P1+P1gks1/4p1n2/2B1NpL1p/1p4pp1/2P5P/2+n2P3/5K3/SN5RL b G2S4Pbgl3p 147";

#[test]
fn a_proved_mate_is_shown_whole_and_played_at_once_to_its_end() {
    let (mut gui, mut played, mut longest) = (Gui::ready(), String::new(), i64::MAX);
    while gui.position(&format!("{LONG_MATE} moves {played}")).after("").ending().is_none() {
        // The answer would not come in this test's time if the byoyomi were used.
        let search = gui.go("byoyomi 100000000");
        for (_, line) in search
            .lines
            .iter()
            .filter(|line| line.contains(" mate "))
            .filter_map(|line| line.split_once(" pv "))
        {
            assert!(gui.after(line).current().legal_moves().is_empty(), "{search:#?}");
        }
        assert!((1..longest).contains(&search.number("mate")), "{search:#?}");
        longest = search.number("mate");
        played += &format!("{} {} ", search.best, search.ponder.unwrap_or_default());
    }
}

#[test]
fn being_mated_is_chosen_over_losing_by_perpetual_check() {
    // Only checks put off White's G*9h or G*8h.
    let cycle = "2e1e 1a2a 1e2e 2a1a ";
    let game = format!("sfen 8k/9/9/9/7R1/9/ggg6/9/K8 b g 1 moves {cycle}{cycle}2e1e 1a2a");
    for level in ["10", "9", "3"] {
        let mut gui = Gui::ready();
        assert_ne!(gui.set("SkillLevel", level).position(&game).go("depth 6").best, "1e2e");
    }
}
