//! `engine improve`, and the guards that it shares with `learn`.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Child, ChildStderr, Stdio};

use musubi::model::Model;
use tempfile::TempDir;

use crate::cluster::json;
use crate::learn::{engine, folder_with_games, in_package, read};
use crate::support::command;

#[test]
fn improving_keeps_only_a_winner_and_resumes() {
    let folder = tempfile::tempdir().unwrap();
    let line = "improve --from material --games 3 --match-games 2 --nodes 60";
    let first = engine(&folder, line).succeeds().stdout;
    let verdict = first.lines().find(|line| line.starts_with("Generation 1: ")).unwrap();
    let result = json(&folder, "merge improve/generation-001/match");
    let won = result["wins"].as_u64() > result["losses"].as_u64();
    assert_eq!(verdict.contains("kept"), won, "{verdict}");
    let champion = if won { "improve/generation-001/candidate.model" } else { "improve/start.model" };
    assert!(read(&folder, "improve/best.model") == read(&folder, champion));

    assert!(String::from_utf8(read(&folder, "improve/progress.html")).unwrap().contains("<polyline"));

    fs::remove_file(folder.path().join("improve/generation-001/verdict.txt")).unwrap();
    let again = engine(&folder, line).succeeds();
    assert!(again.stdout.starts_with(verdict) && !again.stderr.contains("Learning"), "{}", again.stderr);
    engine(&folder, "improve --from builtin").fails_with("another model");
}

#[test]
fn either_file_of_the_champion_restores_the_other() {
    for (verdict, own) in [("kept", "generation-001/candidate.model"), ("dropped", "start.model")] {
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join("improve").join(name);
        fs::create_dir_all(path("generation-001")).unwrap();
        fs::write(path("generation-001/verdict.txt"), verdict).unwrap();
        fs::write(path(own), "the champion").unwrap();
        for lost in ["best.model", own] {
            let _ = fs::remove_file(path(lost));
            assert!(engine(&folder, "improve").succeeds().stdout.contains("best.model"));
            assert_eq!(
                ["best.model", own].map(|name| fs::read_to_string(path(name)).unwrap()),
                ["the champion"; 2]
            );
        }
        ["best.model", own].into_iter().for_each(|name| fs::remove_file(path(name)).unwrap());
        engine(&folder, "improve").fails_with("the best model is lost");
    }
}

#[test]
fn afresh_forgets_the_champions_evaluator_and_keeps_the_rest() {
    let folder = tempfile::tempdir().unwrap();
    engine(&folder, "improve --afresh --games 3 --match-games 2 --nodes 60").succeeds();
    let candidate = Model::load(&folder.path().join("improve/generation-001/candidate.model")).unwrap();
    let champion = Model::builtin();
    assert!(champion.evaluator.base().is_some() && candidate.evaluator.base().is_none());
    assert!(
        candidate.evaluator.graph().settings().uses(musubi::eval::Family::NETWORK),
        "the small one stands in"
    );
    assert!(Model { evaluator: champion.evaluator, ..candidate }.equals(&Model::builtin()));
}

#[test]
fn a_folder_of_release_0_3_is_finished_and_carried_on() {
    let folder = tempfile::tempdir().unwrap();
    let packed = fs::File::open(in_package("tests/fixtures/version-0.3-improve.tar.gz")).unwrap();
    tar::Archive::new(flate2::read::GzDecoder::new(packed)).unpack(folder.path()).unwrap();
    let kept = ["generation-001/verdict.txt", "generation-002/games/game-00001.csa"];
    let files = || kept.map(|name| read(&folder, &format!("improve/{name}")));
    let before = files();

    let run = engine(&folder, "improve --from material --games 2 --match-games 2 --nodes 60 --generations 3")
        .succeeds();
    assert!(run.stdout.starts_with(&format!("Generation 1: {}", String::from_utf8_lossy(&before[0]))));
    assert!(files() == before && run.stdout.contains("Generation 3: "));
    assert_eq!(json(&folder, "merge improve/generation-002/games")["games"], 2);
    assert!(run.stderr.contains("read 4 games"), "the third learns from all three: {}", run.stderr);
}

/// A run that has got as far as writing `words`.
fn start(folder: &TempDir, line: &str, words: &str) -> (Child, BufReader<ChildStderr>) {
    let mut child = command(folder.path()).args(line.split(' ')).stderr(Stdio::piped()).spawn().unwrap();
    let mut errors = BufReader::new(child.stderr.take().unwrap());
    assert!((&mut errors).lines().any(|line| line.unwrap().contains(words)));
    (child, errors)
}

#[test]
fn a_second_run_on_one_output_is_refused_until_the_first_ends() {
    let folder = folder_with_games(3);
    for (line, long, words) in [
        ("learn --kifu games --from material --hash-bits 8 --passes", "10000", "Learning from"),
        ("improve --from material --nodes 20 --match-games 2 --games", "1000000", "plays"),
    ] {
        let (mut child, _errors) = start(&folder, &format!("{line} {long}"), words);
        let second = engine(&folder, &format!("{line} 2"));
        child.kill().and_then(|()| child.wait()).unwrap();
        second.fails_with("another run");
        engine(&folder, &format!("{line} 2")).succeeds();
    }
}

#[test]
#[cfg(unix)]
fn ctrl_c_says_how_to_resume() {
    use std::io::Read;
    use std::process::Command;

    let folder = folder_with_games(3);
    for (line, words, advice) in [
        ("learn --kifu games --from material --hash-bits 8 --passes 10000", "Learning from", "with --resume"),
        ("improve --from material --games 1000000", "plays", "same command again"),
    ] {
        let (mut child, mut errors) = start(&folder, line, words);
        assert!(
            Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success()
        );
        let mut rest = String::new();
        errors.read_to_string(&mut rest).unwrap();
        assert!(rest.contains(advice), "{rest}");
        assert_eq!(child.wait().unwrap().code(), Some(130));
    }
}
