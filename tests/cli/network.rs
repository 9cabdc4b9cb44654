//! Training a network: `engine learn --teacher` and `--method network`.

use std::fs;

use musubi::eval::Base;
use musubi::model::Model;
use musubi::shogi::Position;
use tempfile::TempDir;

use crate::learn::{engine, folder_with_games, kill_at_checkpoint};

const SMALL: &str = "learn --teacher builtin --width 128 --positions 12000";

fn load(folder: &TempDir, name: &str) -> Model {
    Model::load(&folder.path().join(name)).unwrap()
}

fn network_bytes(model: &Model) -> Vec<u8> {
    let Some(Base::Own(network)) = model.evaluator.base() else { panic!("it has no network") };
    network.to_bytes()
}

#[test]
fn a_student_follows_the_mix_of_its_teachers_whatever_the_threads() {
    let folder = tempfile::tempdir().unwrap();
    let train = |weights: &str, threads: u8| {
        let teachers = format!("--teacher material --teacher material --teacher-weights {weights}");
        let line = format!(
            "learn {teachers} --width 128 --positions 16000 --lookahead 10 --rate 0.01 --threads {threads}"
        );
        engine(&folder, &line).succeeds();
        load(&folder, "musubi.model")
    };
    let student = train("0.1,0.2", 1);
    assert!(student.equals(&train("0.1,0.2", 3)));

    // Each starts from the conventional values, which say 1,620 here.
    let rook_up: Position = "lnsgkgsnl/7b1/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL b R 1".parse().unwrap();
    let [low, high] = [&student, &train("0.1,2", 2)].map(|model| model.evaluator.evaluate(&rook_up).0);
    assert!(low < 1550 && high > low + 100, "{low} and {high}");
    assert!(student.policy == Model::builtin().policy);
}

#[test]
fn a_killed_run_resumes_to_the_same_network() {
    let folder = folder_with_games(20);
    let run = "learn --kifu games --method network --width 128 --passes 12 --checkpoint-seconds 0";
    let whole = engine(&folder, &format!("{run} --out whole.model")).succeeds();
    assert!(whole.stdout.contains("Held-out squared error"), "{}", whole.stdout);

    kill_at_checkpoint(&folder, run, "musubi.model");
    engine(&folder, &format!("{run} --resume --rate 0.001")).fails_with("other options");
    engine(&folder, "learn --kifu games --from material --resume").fails_with("trains a network");
    assert!(!engine(&folder, &format!("{run} --resume")).succeeds().stderr.contains("beginning"));
    assert!(load(&folder, "musubi.model").equals(&load(&folder, "whole.model")));
}

#[test]
fn shards_learn_apart_and_merge_to_their_mean() {
    let folder = tempfile::tempdir().unwrap();
    for shard in ["1/2", "2/2"] {
        engine(&folder, &format!("{SMALL} --shard {shard}")).succeeds();
    }
    engine(&folder, "merge musubi-1-of-2.model musubi-2-of-2.model --out merged.model").succeeds();
    let [first, second, merged] = ["musubi-1-of-2.model", "musubi-2-of-2.model", "merged.model"]
        .map(|name| network_bytes(&load(&folder, name)));
    assert!(first != second);
    for row in 1..1_000_000 {
        let [first, second, merged] = [&first, &second, &merged].map(|bytes| i32::from(bytes[row] as i8));
        assert!((first + second - 2 * merged).abs() <= 1);
    }
    let next = engine(&folder, &format!("{SMALL} --from merged.model --shard 1/2")).succeeds();
    assert!(next.stderr.contains("the starting model's network"), "{}", next.stderr);
}

#[test]
fn flags_that_cannot_work_are_named() {
    let folder = folder_with_games(1);
    for (flags, cause) in [
        ("--teacher missing.bin", "missing.bin"),
        ("--teacher builtin --teacher-weights 1,2", "each of the 1 teachers"),
        ("--teacher builtin --teacher-weights NaN", "above 0"),
        ("--teacher builtin --width 100", "128"),
        ("--teacher builtin --from builtin --width 512", "wide"),
        ("--teacher builtin --passes 2", "--positions"),
        ("--teacher builtin --method bonanza", "--method"),
        ("--teacher builtin --rate 0", "--rate"),
        ("--kifu games --width 128", "--teacher"),
        ("--method network", "--kifu"),
    ] {
        engine(&folder, &format!("learn {flags}")).fails_with(cause);
    }
    fs::write(folder.path().join("unscored.usi"), "startpos moves 7g7f 3c3d\n").unwrap();
    engine(&folder, "learn --kifu unscored.usi --method network --width 128")
        .fails_with("too few positions teach");
    assert!(!folder.path().join("musubi.model").exists());
}
