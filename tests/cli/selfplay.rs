use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;
use std::process::Stdio;
use std::time::{Duration, Instant};

use musubi::record::{self, Game, Outcome};
use musubi::shogi::Color;
use serde_json::{Value, json};

use crate::support::{Run, command, run_in};

/// The cheapest match, whose games depend on no learned table.
const QUICK: &str = "selfplay --json --model material --opponent material --max-moves 70";

fn selfplay(folder: &Path, flags: &str) -> Run {
    run_in(folder, &QUICK.split(' ').chain(flags.split(' ')).collect::<Vec<_>>())
}

fn summary(run: Run) -> Value {
    serde_json::from_str(&run.succeeds().stdout).unwrap()
}

/// The games of a match by file name, as the record reader sees them.
fn games(folder: &Path) -> BTreeMap<String, Game> {
    let paths = fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    let read = |path: &Path| {
        let mut parsed = record::parse(path, &fs::read(path).unwrap());
        assert!(parsed.problems.is_empty() && parsed.games.len() == 1, "{}", path.to_string_lossy());
        (path.file_name().unwrap().to_string_lossy().into_owned(), parsed.games.remove(0))
    };
    paths
        .filter(|path| path.extension().is_some_and(|extension| extension == "csa"))
        .map(|path| read(&path))
        .collect()
}

#[test]
fn a_killed_match_resumes_to_the_games_of_an_unbroken_one_whatever_the_jobs() {
    let folder = tempfile::tempdir().unwrap();
    let (here, flags) = (folder.path(), "--nodes 200 --games 8 --openings one.sfen");
    fs::write(here.join("one.sfen"), "startpos moves 7g7f 3c3d\n").unwrap();
    let whole = summary(selfplay(here, &format!("{flags} --out whole --jobs 3")));

    let arguments = format!("{QUICK} {flags} --out broken --jobs 1");
    let mut child =
        command(here).args(arguments.split(' ')).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    let deadline = Instant::now() + Duration::from_secs(600);
    while games(&here.join("broken")).len() < 2 && Instant::now() < deadline {
        std::thread::sleep(Duration::from_millis(10));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    let first = fs::read(here.join("broken/game-00001.csa")).unwrap();
    let resumed = summary(selfplay(here, &format!("{flags} --out broken --jobs 2")));

    assert_eq!(fs::read(here.join("broken/game-00001.csa")).unwrap(), first);
    assert_eq!(games(&here.join("broken")), games(&here.join("whole")));
    for key in ["games", "wins", "losses", "draws", "pairs", "endings"] {
        assert_eq!(resumed[key], whole[key]);
    }
    // Identical sides and one opening, yet no game twice.
    let lines: BTreeSet<String> =
        games(&here.join("whole")).values().map(|game| game.history().to_string()).collect();
    assert_eq!((lines.len(), &whole["distinct_games"]), (8, &json!(8)));
}

#[test]
fn the_stronger_side_passes_the_test_and_scores_are_blacks() {
    let folder = tempfile::tempdir().unwrap();
    // The side to move mates in three.
    let problems = "3sks3/9/4S4/9/9/8B/9/9/K8 b S 1\n8k/9/9/b8/9/9/4s4/9/3SKS3 w s 1\n";
    fs::write(folder.path().join("mates.sfen"), problems).unwrap();
    summary(selfplay(folder.path(), "--depth 8,9 --games 4 --openings mates.sfen --out mates"));
    for game in games(&folder.path().join("mates")).values() {
        let winner = game.start.side_to_move();
        assert_eq!((game.outcome, game.moves.len()), (Outcome::Win(winner), 3));
        assert_eq!(i32::from(game.moves[0].score.unwrap().0), 30_000 * winner.sign());
    }

    let result = summary(selfplay(
        folder.path(),
        "--nodes 1500,1 --resign 500 --sprt 0,200 --out test --report r.html",
    ));
    assert_eq!(result["sprt"]["accepted"], "H1");
    assert!(result["games"].as_u64().unwrap() < 60 && result["elo_interval"][0].as_f64().unwrap() > 0.0);
    assert!(fs::read_to_string(folder.path().join("r.html")).unwrap().contains("H1 accepted"));
    let pair: Vec<Game> = games(&folder.path().join("test")).into_values().take(2).collect();
    assert_eq!(pair[0].moves[..20], pair[1].moves[..20]);
    assert_eq!(pair[0].players[Color::Black], pair[1].players[Color::White]);
    assert_ne!(pair[0].players[Color::Black], pair[1].players[Color::Black]);
}

#[test]
fn matches_are_never_mixed() {
    let folder = tempfile::tempdir().unwrap();
    let (here, flags) = (folder.path(), "--nodes 50,60 --games 1");
    let first = summary(selfplay(here, flags));
    assert_eq!(summary(selfplay(here, flags)), first);
    assert_ne!(summary(selfplay(here, &format!("{flags} --seed 1")))["folder"], first["folder"]);
    selfplay(here, &format!("{flags} --seed 1 --out selfplay/001")).fails_with("differs in the seed");

    let again = format!("{flags} --out selfplay/001");
    fs::write(here.join("selfplay/001/game-00001.csa"), "PI\n+\n").unwrap();
    selfplay(here, &again).fails_with("game-00001.csa is damaged");
    fs::write(here.join("selfplay/001/.match.json"), r#"{"version": 99, "setup": 0}"#).unwrap();
    selfplay(here, &again).fails_with("version 99");
    fs::remove_file(here.join("selfplay/001/.match.json")).unwrap();
    selfplay(here, &again).fails_with("holds games");
}

#[test]
fn bad_input_is_refused_before_any_game() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("bad.sfen"), "startpos\nstartpos moves 7g7e\n").unwrap();
    for (flags, cause) in [
        ("--openings bad.sfen", "bad.sfen:2"),
        ("--option Nonsense=1", "no option"),
        ("--sprt 5,0", "smaller first"),
        ("--byoyomi 0", "no time"),
        ("--report bad.sfen/r.html", "cannot write"),
    ] {
        selfplay(folder.path(), flags).fails_with(cause);
    }
    run_in(folder.path(), &["selfplay", "--engine", "./missing"]).fails_with("cannot use the engine");
    assert!(!folder.path().join("selfplay").exists());
}

#[test]
fn made_openings_depend_on_the_seed_alone() {
    let make = |jobs| {
        crate::support::run(&["selfplay", "--model", "material", "--make-openings", "2", "--jobs", jobs])
    };
    let openings = make("1").succeeds().stdout;
    assert_eq!(openings.lines().collect::<BTreeSet<_>>().len(), 2);
    assert_eq!(make("2").succeeds().stdout, openings);
}

#[test]
fn the_engine_plays_itself_over_usi() {
    let folder = tempfile::tempdir().unwrap();
    let flags = "selfplay --json --model material --opponent-option EvalFile=material --games 2 --jobs 1 --max-moves 50 \
                 --nodes 200,300 --time 600000 --increment 1000,- --opponent-engine";
    let arguments: Vec<&str> = flags.split(' ').chain([env!("CARGO_BIN_EXE_engine")]).collect();
    let opponent = &summary(run_in(folder.path(), &arguments))["sides"][1];
    assert_eq!((&opponent["faults"], &opponent["time_losses"]), (&json!(0), &json!(0)));
    assert!(opponent["nodes"].as_u64().unwrap() > 0);
}

#[cfg(unix)]
#[test]
fn a_misbehaving_opponent_loses_that_game_and_the_match_goes_on() {
    // Each `go` takes the next misdeed, across restarts.
    const MOCK: &str = r#"
        while read -r word rest; do case $word in
            usi) echo 'id name Mock'; echo usiok;;
            isready) echo readyok;;
            quit) exit;;
            go) echo >> count; case $(($(wc -l < count))) in
                1) exit 1;;
                2) ;;
                3) echo 'bestmove 5e5e+';;
                4) echo 'bestmove K*5e';;
                5) echo 'bestmove win';;
                6) while echo 'info string thinking'; do :; done;;
                7) echo 'bestmove resign';;
            esac;;
        esac; done"#;
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("mock.sh"), MOCK).unwrap();
    let against_mock = |flags: &str| {
        let common =
            ["selfplay", "--json", "--model", "material", "--jobs", "1", "--opponent-engine", "sh mock.sh"];
        summary(run_in(folder.path(), &common.into_iter().chain(flags.split(' ')).collect::<Vec<_>>()))
    };
    let result = against_mock("--games 7 --nodes 50 --timeout 1500");
    let endings = json!({"crash": 1, "hang": 2, "illegal_move": 2, "false_declaration": 1, "resignation": 1});
    assert_eq!((&result["wins"], &result["endings"]), (&json!(7), &endings));
    assert_eq!((&result["sides"][0]["faults"], &result["sides"][1]["faults"]), (&json!(0), &json!(6)));
    for (number, game) in games(&folder.path().join("selfplay/001")).values().enumerate() {
        assert_eq!(game.outcome, Outcome::Win(Color::ALL[number % 2]));
    }
    assert_eq!(against_mock("--games 2 --nodes 50 --byoyomi -,20")["sides"][1]["time_losses"], 2);
}

#[test]
fn a_gauntlet_is_a_match_with_each_opponent_and_their_sum() {
    let folder = tempfile::tempdir().unwrap();
    let (here, flags) =
        (folder.path(), "--opponent material --opponent-option SkillLevel=1 --nodes 100 --games 2 --out all");
    let result = summary(selfplay(here, flags));
    let matches = result["matches"].as_array().unwrap();
    let opponents: Vec<_> = matches.iter().map(|each| each["sides"][1]["name"].as_str().unwrap()).collect();
    assert_eq!(opponents, ["Musubi material (opponent)", "Musubi material SkillLevel=1"]);
    for key in ["games", "wins", "losses", "draws"] {
        assert_eq!(result["total"][key], matches.iter().map(|each| each[key].as_u64().unwrap()).sum::<u64>());
    }
    assert_eq!(games(&here.join("all/002")).len(), 2);

    let line = format!("{} {flags} --threads 1", QUICK.replace(" --json", ""));
    let again = run_in(here, &line.split(' ').collect::<Vec<_>>()).succeeds();
    assert!(
        again.stderr.contains("--threads is --jobs") && again.stderr.matches("already holds").count() == 2
    );
    let total = again.stdout.lines().last().unwrap();
    assert!(total.trim_start().starts_with("4 ") && total.ends_with("All"), "{}", again.stdout);
    selfplay(here, "--opponent material").fails_with("twice");
    selfplay(here, &format!("{flags} --data")).fails_with("one opponent");
}

#[test]
fn dead_draws_are_adjudicated_on_request() {
    let folder = tempfile::tempdir().unwrap();
    let result =
        summary(selfplay(folder.path(), "--nodes 300 --games 2 --draw 20000 --draw-after 1 --out match"));
    assert!(result["endings"]["dead_draw"].as_u64() > Some(0), "{result}");
    let draws =
        games(&folder.path().join("match")).into_values().filter(|game| game.outcome == Outcome::Draw);
    assert_eq!(result["draws"], draws.count());
    selfplay(folder.path(), "--nodes 300 --games 2 --out match").fails_with("--draw");
}
