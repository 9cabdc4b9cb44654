//! `engine learn`, `engine agree` and `engine bench`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::{Duration, Instant};

use musubi::model::Model;
use serde_json::Value;
use tempfile::TempDir;

use crate::support::{Run, command, run, run_in};

/// Keeps the tables small, so that each run takes moments.
const SMALL: &str = "--from material --hash-bits 12 --passes 1 --siblings 4";

pub fn in_package(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(relative)
}

/// A folder whose `games` holds the first `count` sample games.
pub fn folder_with_games(count: usize) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let sample = fs::read_to_string(in_package("data/sample/games.csa")).unwrap();
    let games: Vec<&str> = sample.split("\n/\n").take(count).collect();
    fs::create_dir_all(folder.path().join("games/sub")).unwrap();
    fs::write(folder.path().join("games/sub/a.csa"), games.join("\n/\n")).unwrap();
    folder
}

/// `learn` plays no match unless the line asks for one.
pub fn engine(folder: &TempDir, line: &str) -> Run {
    let is_unchecked = line.starts_with("learn ") && !line.contains("--check-games");
    let line = format!("{line} {}", if is_unchecked { "--check-games 0" } else { "" });
    run_in(folder.path(), &line.split_whitespace().collect::<Vec<_>>())
}

fn learn(folder: &TempDir, flags: &str) -> Run {
    engine(folder, &format!("learn --kifu games {flags}"))
}

pub fn read(folder: &TempDir, name: &str) -> Vec<u8> {
    fs::read(folder.path().join(name)).unwrap()
}

/// The numbers on the line of standard output that starts with `label`.
pub fn figures(run: &Run, label: &str) -> Vec<f64> {
    let line =
        run.stdout.lines().find(|line| line.starts_with(label)).unwrap_or_else(|| panic!("{}", run.stdout));
    line.split([' ', '%']).filter_map(|word| word.parse().ok()).collect()
}

/// Starts a run that writes `model`, and kills it once it has a checkpoint.
pub fn kill_at_checkpoint(folder: &TempDir, line: &str, model: &str) {
    let mut child = command(folder.path())
        .args(line.split(' '))
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let (checkpoint, began) = (folder.path().join(format!("{model}.checkpoint")), Instant::now());
    while !checkpoint.exists() && began.elapsed() < Duration::from_secs(300) {
        std::thread::sleep(Duration::from_millis(2));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(checkpoint.exists() && !folder.path().join(model).exists(), "it was killed on the way");
}

pub fn agreement(folder: &TempDir, flags: &str) -> Value {
    serde_json::from_str(&engine(folder, &format!("agree --kifu games --json {flags}")).succeeds().stdout)
        .unwrap()
}

/// A model's disagreement on the last sample games, which no test learns from.
pub fn unseen_disagreement(folder: &TempDir, model: &str) -> f64 {
    let sample = fs::read_to_string(in_package("data/sample/games.csa")).unwrap();
    let games: Vec<&str> = sample.rsplit("\n/\n").take(6).collect();
    fs::write(folder.path().join("unseen.csa"), games.join("\n/\n")).unwrap();
    let run = engine(folder, &format!("agree --kifu unseen.csa --json --model {model}")).succeeds();
    serde_json::from_str::<Value>(&run.stdout).unwrap()["overall"]["disagreement"].as_f64().unwrap()
}

#[test]
fn every_method_raises_held_out_agreement() {
    let folder = folder_with_games(30);
    for method in ["blend", "perceptron", "bonanza", "smd"] {
        let run = learn(&folder, &format!("{SMALL} --method {method}")).succeeds();
        let (agreement, disagreement) =
            (figures(&run, "Held-out agreement"), figures(&run, "Held-out disagreement"));
        assert!(agreement[1] > agreement[0] && disagreement[1] < disagreement[0], "{method}: {}", run.stdout);
        assert!(figures(&run, "Hashed patterns")[0] > 0.0, "connectivity gives long paths");
    }
    let curve = String::from_utf8(read(&folder, "musubi.model.csv")).unwrap();
    assert!(
        curve.starts_with("positions,seconds,loss,agreement,disagreement\n0,") && curve.lines().count() > 2
    );
}

#[test]
fn the_default_adapts_the_built_in_model_and_keeps_the_old_file() {
    let folder = folder_with_games(4);
    fs::write(folder.path().join("games/bad.csa"), "V2.2\nPI\n+\n+7776FU\n-3335FU\n").unwrap();
    fs::write(folder.path().join("musubi.model"), "precious").unwrap();
    let run = learn(&folder, "--report curve.html").succeeds();
    assert!(String::from_utf8(read(&folder, "curve.html")).unwrap().contains("<polyline"));
    assert!(run.stderr.contains("bad.csa:5"), "{}", run.stderr);
    assert_eq!(read(&folder, "musubi.model.bak"), b"precious");

    let [material, builtin, adapted] =
        ["material", "builtin", "musubi.model"].map(|model| unseen_disagreement(&folder, model));
    assert!(
        adapted != builtin && adapted < 1.1 * builtin && adapted < material / 2.0,
        "it moves, and stays strong"
    );
}

#[test]
fn a_killed_run_resumes_to_the_model_of_an_uninterrupted_one() {
    let folder = folder_with_games(50);
    let flags = "--from material --hash-bits 12 --siblings 1 --passes 2 --prior 0.01 --threads 2 --checkpoint-seconds 0";
    learn(&folder, &format!("{flags} --out whole.model")).succeeds();

    let line = format!("learn --kifu games {flags} --out cut.model");
    kill_at_checkpoint(&folder, &line, "cut.model");

    engine(&folder, &format!("{line} --resume --method smd")).fails_with("other options");
    let resumed = engine(&folder, &format!("{line} --resume")).succeeds();
    assert!(!resumed.stderr.contains("beginning") && !folder.path().join("cut.model.checkpoint").exists());
    assert!(read(&folder, "cut.model") == read(&folder, "whole.model"));
}

#[test]
fn baselines_learn_and_play_and_take_added_families() {
    let folder = folder_with_games(3);
    for features in ["all-two", "kkp-kpp", "atkk"] {
        let run = learn(&folder, &format!("{SMALL} --features {features} --out base.model")).succeeds();
        assert_eq!(run.stdout.contains("Hash collision rate"), features != "all-two");
        engine(&folder, "bench --depth 2 --model base.model").succeeds();
    }
    learn(&folder, "--from base.model --freeze").fails_with("--add");
    learn(&folder, "--from base.model --features graph").fails_with("--from material");
    let added = "king-relative,king-absolute,relative-pairs,adjacent-pairs";
    learn(&folder, &format!("--from base.model --passes 1 --freeze --add {added}")).succeeds();

    let [base, grown] = ["base.model", "musubi.model"]
        .map(|name| musubi::model::Model::load(&folder.path().join(name)).unwrap());
    for family in musubi::eval::Family::all() {
        let [before, after] = [&base, &grown]
            .map(|model| &model.evaluator.weights()[family.range(model.evaluator.graph().settings())]);
        assert_eq!(before != after, added.contains(family.name()), "{family:?}");
    }
}

#[test]
fn bad_input_is_named_before_any_work() {
    let folder = folder_with_games(2);
    learn(&folder, "--threshold 0.2").fails_with("threshold");
    learn(&folder, "--siblings 0").fails_with("positive");
    learn(&folder, "--method perceptron --prior 1").fails_with("no loss");
    learn(&folder, "--from missing.model").fails_with("missing.model");
    learn(&folder, &format!("{SMALL} --out games")).fails_with("not a regular file");
    fs::create_dir(folder.path().join("b.model.csv")).unwrap();
    let refused = learn(&folder, &format!("{SMALL} --out b.model")).fails_with("b.model.csv");
    assert!(!refused.stderr.contains("Learning"));
    fs::write(folder.path().join("games/sub/a.csa"), "shopping list").unwrap();
    learn(&folder, SMALL).fails_with("no games in");
    assert!(!folder.path().join("musubi.model").exists());
}

#[test]
fn damaged_models_get_clear_errors() {
    let (folder, model) =
        (tempfile::tempdir().unwrap(), fs::read(in_package("tests/fixtures/version-1.model")).unwrap());
    let changed = |at: usize| [&model[..at], &[model[at] + 9], &model[at + 1..]].concat();
    let damages = [
        (model[..model.len() / 2].to_vec(), "truncated"),
        (changed(8), "newer"),
        (changed(20), "corrupt"),
        (changed(0), "not a Musubi model"),
    ];
    for (bytes, cause) in damages {
        fs::write(folder.path().join("a.model"), bytes).unwrap();
        engine(&folder, "bench --model a.model").fails_with(cause);
    }
}

#[test]
fn a_model_of_each_format_version_still_scores_as_it_did() {
    for version in [1, 2, 3, 4] {
        let fixture = |extension| in_package(&format!("tests/fixtures/version-{version}.{extension}"));
        let model = musubi::model::Model::load(&fixture("model")).unwrap();
        let table = fs::read_to_string(fixture("tsv")).unwrap();
        for (sfen, score) in table.lines().map(|row| row.split_once('\t').unwrap()) {
            assert_eq!(model.evaluator.evaluate(&sfen.parse().unwrap()).0.to_string(), score, "{sfen}");
        }
        assert!(model.move_probabilities.is_trained());
        assert_eq!(model.quiet_policy.is_trained(), version >= 2);
    }
}

/// A folder with a fixture's games as `games_name`, and a run that was interrupted on them.
fn interrupted_run((games, games_name): (&str, &str), checkpoint: &str) -> TempDir {
    let (folder, fixture) = (tempfile::tempdir().unwrap(), |name| in_package("tests/fixtures").join(name));
    fs::copy(fixture(games), folder.path().join(games_name)).unwrap();
    let mut packed = flate2::read::GzDecoder::new(fs::File::open(fixture(checkpoint)).unwrap());
    let mut checkpoint = fs::File::create(folder.path().join("musubi.model.checkpoint")).unwrap();
    std::io::copy(&mut packed, &mut checkpoint).unwrap();
    folder
}

#[test]
fn a_checkpoint_that_took_all_mates_for_one_score_still_resumes() {
    let folder = interrupted_run(("mates.psv.gz", "mates.psv.gz"), "version-1-values.checkpoint.gz");
    let line =
        "learn --kifu mates.psv.gz --from material --features all-two --method value --passes 6 --resume";
    assert!(!engine(&folder, line).succeeds().stderr.contains("beginning"));
}

#[test]
fn a_checkpoint_of_format_version_1_still_resumes() {
    let folder = interrupted_run(("records/game.usi", "games"), "version-1.checkpoint.gz");
    let resumed = learn(&folder, "--from material --passes 3 --hash-bits 10 --resume").succeeds();
    assert!(!resumed.stderr.contains("beginning"), "{}", resumed.stderr);
    assert_eq!(figures(&resumed, "Learned")[0], 24.0);
    assert_eq!(
        read(&folder, "musubi.model")[8],
        1,
        "it has no king paths, like the run that it goes on with"
    );
    let weights = Model::load(&folder.path().join("musubi.model")).unwrap().evaluator.weights().to_vec();
    assert!(weights.iter().filter(|&&weight| weight != 0).count() > 1000, "it has more than material");
}

#[test]
fn the_papers_settings_leave_out_hands_and_squares() {
    let folder = folder_with_games(6);
    learn(&folder, &format!("{SMALL} --board-only")).succeeds();
    let sfen = "l6nl/5+P1gk/2np1S3/p1p4Pp/3P2Sp1/1PPb2P1P/P5GS1/R8/LN4bKL w GR5pnsg 1";
    let explained = |model: &str| {
        let arguments = ["explain", "--json", "--top", "9999", "--model", model, "--sfen", sfen];
        let parts = run_in(folder.path(), &arguments).succeeds().stdout;
        serde_json::from_str::<serde_json::Value>(&parts).unwrap()["patterns"].to_string()
    };
    let (board_only, whole) = (
        explained("musubi.model"),
        explained(in_package("tests/fixtures/version-3.model").to_str().unwrap()),
    );
    for word in ["\"hand\"", "\"attacks\"", "king_paths"] {
        assert!(whole.contains(word) && !board_only.contains(word), "{word}");
    }
    assert!(board_only.contains("\"pair\""));
    learn(&folder, "--board-only --add king-paths --from material").fails_with("king-paths need");
}

#[test]
fn agreement_counts_the_chosen_moves_by_phase() {
    let folder = tempfile::tempdir().unwrap();
    // Black takes a free rook in one game, and walks past it in the other.
    let start = "sfen 8k/9/9/4r4/4P4/9/9/9/K8 b - 1 moves";
    fs::write(folder.path().join("games"), format!("{start} 5e5d\n{start} 9i9h\n")).unwrap();
    for search in ["", "--depth 3", "--nodes 500"] {
        let report = agreement(&folder, &format!("--model material {search}"));
        assert_eq!(
            (&report["opening"]["positions"], &report["overall"]["agreement"]),
            (&2.into(), &50.0.into())
        );
        assert!(report["endgame"]["agreement"].is_null());
        // In the second game one move is far better and two are equal: 1 + 2 × 0.5.
        assert!((report["overall"]["disagreement"].as_f64().unwrap() - 1.0).abs() < 0.01, "{report}");
    }
}

#[test]
fn the_bench_node_count_is_the_documented_one() {
    let printed = run(&["bench"]).succeeds().stdout;
    let nodes = printed.split(' ').next().unwrap();
    let manual = fs::read_to_string(in_package("docs/performance.md")).unwrap();
    assert!(manual.contains(&format!("`{nodes} nodes`")), "docs/performance.md lacks: {printed}");
}
