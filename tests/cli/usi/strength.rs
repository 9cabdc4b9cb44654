//! Levels and variety, and where chance must stay out.

use std::collections::BTreeSet;

use super::gui::Gui;
use super::{MATE_IN_ONE, MIDDLE_GAME};

/// `NodesLimit` ends these searches long before the clock does.
const GAME: &str = "btime 0 wtime 0 byoyomi 10000000000";

/// With three equal moves to draw from, 30 equal draws have a chance of one in 10^13.
fn different_moves(gui: &mut Gui, go: &str) -> usize {
    (0..30).map(|_| gui.send("usinewgame").go(go).best).collect::<BTreeSet<_>>().len()
}

#[test]
fn only_the_openings_of_games_vary_and_only_while_allowed() {
    let mut gui = Gui::ready();
    gui.set("NodesLimit", "1000");
    assert!(different_moves(&mut gui, GAME) > 1);
    assert_eq!(gui.go(GAME).report().len(), 1, "the extra lines are not shown");
    assert_eq!(different_moves(&mut gui, "nodes 1000"), 1);
    assert_eq!(different_moves(&mut gui, "depth 2"), 1);
    assert_eq!(different_moves(gui.position(MIDDLE_GAME), GAME), 1);
    gui.position("startpos moves 1g1f 1c1d 2g2f 2c2d 3g3f 3c3d 4g4f 4c4d 5g5f 5c5d 6g6f 6c6d");
    assert_eq!(different_moves(&mut gui, GAME), 1);
    assert_eq!(different_moves(gui.position("startpos").set("OpeningVariety", "false"), GAME), 1);
}

#[test]
fn variety_gives_no_piece_away() {
    let mut gui = Gui::ready();
    gui.set("NodesLimit", "3000").position("startpos moves 7g7f 3c3d 8h2b+");
    for _ in 0..20 {
        assert!(gui.go(GAME).best.ends_with("2b"));
    }
}

#[test]
fn every_level_limits_its_search_and_takes_a_mate_in_one() {
    let mut gui = Gui::ready();
    let mut nodes = Vec::new();
    for level in 1..10 {
        gui.set("SkillLevel", &level.to_string());
        nodes.push(gui.position(MIDDLE_GAME).go(GAME).number("nodes"));
        assert_eq!(gui.position(MATE_IN_ONE).go(GAME).best, "G*5b");
    }
    assert!(nodes[0] < nodes[8] && nodes[5..].is_sorted(), "{nodes:?}");
}

#[test]
fn a_level_reports_the_score_of_a_real_search_within_the_limits_given() {
    let mut gui = Gui::ready();
    gui.set("SkillLevel", "3").position(MIDDLE_GAME);
    let search = gui.go(GAME);
    assert!(search.lines.len() == 1 && search.number("depth") > 3, "{search:#?}");
    assert_eq!(gui.go("nodes 1500").number("nodes"), 1500);
    assert_eq!(gui.go("depth 2").number("depth"), 2);
}

#[test]
fn analysis_is_at_full_strength_whatever_the_level() {
    let mut gui = Gui::ready();
    let full = gui.go("depth 6");
    assert!(different_moves(gui.set("SkillLevel", "1"), GAME) > 1);
    let lines = gui.send("usinewgame\ngo infinite depth 6").until("info depth 6");
    let analysis = gui.send("stop").answer_after(lines);
    assert_eq!((analysis.number("nodes"), &analysis.best), (full.number("nodes"), &full.best));
}
