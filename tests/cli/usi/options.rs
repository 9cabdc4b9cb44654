//! Declaring and setting options, and the rules that they choose.

use std::fs;

use musubi::eval::Settings;
use musubi::model::Model;

use super::gui::{Gui, field};
use super::{MATE_IN_ONE, MIDDLE_GAME, ONE_MOVE};

#[test]
fn declarations_are_well_formed_documented_and_accepted_back_in_any_order() {
    let mut gui = Gui::ready();
    let mut lines = gui.send("usi").until("usiok");
    lines.retain(|line| line.starts_with("option"));
    for line in lines.iter().rev() {
        let words: Vec<&str> = line.split(' ').collect();
        let ["option", "name", name, "type", kind, "default", default, ref rest @ ..] = words[..] else {
            panic!("{line}")
        };
        match (kind, rest) {
            ("check", []) => assert!(["true", "false"].contains(&default)),
            ("filename" | "string", []) => assert_eq!(default, "<empty>"),
            ("spin", ["min", least, "max", most]) => {
                assert!([least, default, most].map(|number| number.parse::<i32>().unwrap()).is_sorted());
            }
            ("combo", _) => assert!(rest.chunks(2).all(|pair| pair[0] == "var") && rest.contains(&default)),
            _ => panic!("{line}"),
        }
        assert!(
            include_str!("../../../docs/usi.md").contains(&format!("| `{name}` |")),
            "{name} is undocumented"
        );
        gui.set(name, default);
    }
    let names: Vec<_> = lines.iter().filter_map(|line| field(line, "name")).collect();
    assert!(["USI_Hash", "USI_Ponder", "MultiPV"].iter().all(|name| names.contains(name)));
    assert!(!names.contains(&"USI_MultiPV"));
    gui.expect_nothing_more();
}

#[test]
fn missing_and_empty_values_are_alike() {
    let mut gui = Gui::ready();
    for ending in ["", " value", " value ", " value <empty>", " value no_book"] {
        gui.set("BookFile", "missing.db").expect_complaint("missing.db");
        gui.send(&format!("setoption name BookFile{ending}")).expect_nothing_more();
    }
}

#[test]
fn bad_options_are_refused_by_name() {
    let mut gui = Gui::ready();
    gui.set("MultiPV", "2");
    for (name, value) in [
        ("MultiPV", "0"),
        ("MultiPV", "many"),
        ("Threads", "-1"),
        ("USI_Hash", "99999999999999999999"),
        ("USI_Ponder", "maybe"),
        ("EnteringKingRule", "Rule42"),
        ("FV_SCALE", "0"),
        ("SlowMover", "100"),
    ] {
        gui.set(name, value).expect_complaint(name);
    }
    gui.send("setoption").expect_complaint("setoption name");
    assert_eq!(gui.go("depth 2").report().len(), 2);
}

#[test]
fn multi_pv_acts_on_the_next_search_under_either_name() {
    let mut gui = Gui::ready();
    gui.position(MIDDLE_GAME);
    for (name, lines) in [("MultiPV", 3), ("USI_MultiPV", 5), ("MultiPV", 1)] {
        assert_eq!(gui.set(name, &lines.to_string()).go("depth 3").report().len(), lines);
    }
    assert_eq!(gui.send("go infinite").set("MultiPV", "4").send("stop").answer().report().len(), 1);
    assert_eq!(gui.send("go infinite\nstop").answer().report().len(), 4);
    assert_eq!(gui.position(ONE_MOVE).go("depth 3").report().len(), 1);
}

#[test]
fn threads_and_the_node_limit_act_without_isready() {
    let mut gui = Gui::ready();
    gui.set("NodesLimit", "2000").position(MIDDLE_GAME);
    assert!((2000..2100).contains(&gui.go("btime 100000000 wtime 100000000").number("nodes")));
    assert!((3000..3100).contains(&gui.go("nodes 3000").number("nodes")));
    for name in ["Threads", "NumberOfThreads"] {
        assert!(gui.set(name, "3").go("").number("nodes") >= 2000);
        gui.expect_nothing_more();
    }
}

#[test]
fn a_model_file_is_loaded_again_when_it_changes_and_a_bad_one_is_survived() {
    let folder = tempfile::tempdir().unwrap();
    let (path, model) = (
        folder.path().join("my own.model"),
        Model::material(Settings { path_nodes: 2, ..Settings::default() }).to_bytes(),
    );
    let mut gui = Gui::ready_in(folder.path());
    let by_material = gui.position(MIDDLE_GAME).go("depth 4").number("nodes");

    gui.set("EvalFile", "my own.model").expect_complaint("my own.model");
    fs::write(&path, &model[..model.len() / 2]).unwrap();
    gui.expect_complaint("using the built-in model");
    assert_eq!(gui.position(MATE_IN_ONE).go("depth 2").best, "G*5b");

    fs::write(&path, &model).unwrap();
    gui.expect_nothing_more();
    assert_eq!(gui.position(MIDDLE_GAME).go("depth 4").number("nodes"), by_material);
}

#[test]
fn the_entering_king_rule_decides_what_may_be_declared() {
    let mut gui = Gui::ready();
    let (points_28, points_31) =
        ("sfen K8/RBGGSS3/PPPP5/9/9/9/9/9/8k b 10P 1", "sfen K8/RBGGSS3/PPPP5/9/9/9/9/9/8k b 13P 1");
    // White has 18 points, and is credited with the 36 that are out of play.
    let handicap = "sfen K8/9/9/9/9/9/5pppp/3ssggbr/8k w - 1";
    assert_eq!(gui.position(points_28).go("depth 1").best, "win");
    for (rule, declares) in [
        ("NoEnteringKing", [false, false, false]),
        ("CSARule24", [false, true, false]),
        ("CSARule24H", [false, true, true]),
        ("CSARule27", [true, true, false]),
        ("CSARule27H", [true, true, true]),
        ("TryRule", [false, false, false]),
    ] {
        gui.set("EnteringKingRule", rule);
        let wins = [points_28, points_31, handicap]
            .map(|position| gui.position(position).go("depth 1").best == "win");
        assert_eq!(wins, declares, "{rule}");
    }
    assert_eq!(gui.position("sfen 9/3K5/9/9/9/9/9/9/8k b - 1").go("depth 1").best, "6b5a");
}

#[test]
fn a_mate_beyond_the_move_limit_is_a_draw() {
    let mut gui = Gui::ready();
    gui.position("sfen 3sks3/9/4S4/9/9/8B/9/9/K8 b S 255");
    assert_eq!(gui.set("MaxMovesToDraw", "256").go("depth 6").number("cp"), 0);
    for limit in ["257", "320", "0", "100"] {
        assert_eq!(gui.set("MaxMovesToDraw", limit).go("depth 6").number("mate"), 3, "{limit}");
    }
}

#[test]
fn a_mate_on_the_last_ply_wins() {
    let mut gui = Gui::ready();
    assert_eq!(gui.set("MaxMovesToDraw", "1").position(MATE_IN_ONE).go("depth 1").last("mate"), "1");
    // White, whose only move walks into it, is mated on the last ply.
    let doomed = "sfen 8k/9/7PG/9/9/9/9/9/4K4 w G 1";
    assert_eq!(gui.set("MaxMovesToDraw", "2").position(doomed).go("depth 3").last("mate"), "-2");
}

#[test]
fn it_resigns_past_the_resign_value_but_not_in_analysis() {
    let mut gui = Gui::ready();
    gui.position("sfen lnsgkgsnl/1r5b1/ppppppppp/9/9/9/PPPPPPPPP/9/4K4 b - 1");
    assert_ne!(gui.go("depth 2").best, "resign");
    assert_eq!(gui.set("ResignValue", "1000").go("depth 2").best, "resign");
    let lines = gui.send("go infinite depth 2").until("info depth 2");
    assert_ne!(gui.send("stop").answer_after(lines).best, "resign");
    assert_ne!(gui.position("startpos").go("depth 2").best, "resign");
}

#[cfg(target_os = "linux")]
#[test]
fn threads_that_do_not_fit_in_memory_are_done_without() {
    let mut limited = std::process::Command::new("sh");
    limited
        .args(["-c", "ulimit -v 2000000 && exec \"$0\"", env!("CARGO_BIN_EXE_engine")])
        .env("RAYON_NUM_THREADS", "2");
    let mut gui = Gui::start(limited);
    gui.set("EvalFile", "material").set("Threads", "256").expect_complaint("no room for 256 threads; using ");
    assert!(gui.go("nodes 20000").number("nodes") > 0);
}
