use std::fs;
use std::path::Path;

use musubi::eval::{Family, Node, Settings, Tied, WEIGHT_STEPS};
use musubi::model::Model;
use musubi::record::{self, RecordedScore};
use musubi::shogi::{Color, Piece, PieceKind, Square};
use serde_json::{Value, json};

use crate::support::{run, run_in};

fn json_in(folder: &Path, arguments: &[&str]) -> Value {
    serde_json::from_str(&run_in(folder, &[arguments, &["--json"]].concat()).succeeds().stdout).unwrap()
}

#[test]
fn analysis_marks_blunders_and_missed_mates_but_not_slower_mates() {
    let folder = tempfile::tempdir().unwrap();
    let games = "startpos moves 7g7f 3c3d 8h3c+ 2b3c\n\
                 sfen 4k3l/9/4P4/9/9/9/9/9/4K4 b G 1 moves 5i5h 1a1b G*5b\n\
                 sfen 4k4/9/4+P4/9/9/9/9/9/4K4 b 3G 1 moves G*6b 5a4a G*4b\n";
    fs::write(folder.path().join("games.usi"), games).unwrap();
    let flaws = |game| {
        let arguments = ["analyze", "games.usi", "--model", "material", "--nodes", "4000", "--game", game];
        let analysis = json_in(folder.path(), &arguments);
        Value::from_iter(
            analysis["positions"].as_array().unwrap().iter().map(|position| position["flaw"].clone()),
        )
    };
    assert_eq!(flaws("1"), json!([null, null, "blunder", null, null]));
    let mates = flaws("2");
    assert_eq!((&mates[0], &mates[2]), (&json!("missed_mate"), &Value::Null));
    assert_eq!(flaws("3")[0], Value::Null);
    run_in(folder.path(), &["analyze", "games.usi", "--game", "4"]).fails_with("has 3 games");
    run_in(folder.path(), &["analyze", "games.usi", "--kif", "./games.usi"]).fails_with("the record itself");
}

#[test]
fn the_annotated_record_reads_back_and_text_stays_text() {
    let folder = tempfile::tempdir().unwrap();
    let csa =
        "N+<script>x\nN-羽生\nP+59OU53FU00KI\nP-51OU11KY\n+\n+5958OU\n'*<i>mine\n-1112KY\n+0052KI\n%TSUMI\n";
    fs::write(folder.path().join("a.csa"), csa).unwrap();
    let output =
        run_in(folder.path(), &["analyze", "a.csa", "--model", "material", "--nodes", "500"]).succeeds();
    assert!(output.stdout.contains("Better: ▲G*5b"), "{}", output.stdout);

    let read = |name: &str| {
        record::parse(name.as_ref(), &fs::read(folder.path().join(name)).unwrap()).games.remove(0)
    };
    let (original, annotated) = (read("a.csa"), read("a.analysis.kif"));
    assert_eq!((annotated.history(), &annotated.players), (original.history(), &original.players));
    let comment = annotated.moves[0].comment.as_deref().unwrap();
    assert!(comment.starts_with("<i>mine\n") && comment.contains("詰み逃し"), "{comment}");
    assert_eq!(annotated.moves[2].score, Some(RecordedScore(RecordedScore::MATE)));
    let page = fs::read_to_string(folder.path().join("a.analysis.html")).unwrap();
    assert!(page.contains("羽生") && !page.contains("<script>x") && !page.contains("<i>"));
}

#[test]
fn a_positions_parts_add_up_to_its_score() {
    let sfen = "l6nl/5+P1gk/2np1S3/p1p4Pp/3P2Sp1/1PPb2P1P/P5GS1/R8/LN4bKL w GR5pnsg 1";
    let parts = json_in(tempfile::tempdir().unwrap().path(), &["explain", "--sfen", sfen]);
    let number = |value: &Value| value.as_i64().unwrap();
    let sum =
        |key: &str| parts[key].as_array().unwrap().iter().map(|part| number(&part["value"])).sum::<i64>();
    let score = -i64::from(musubi::model::Model::builtin().evaluator.evaluate(&sfen.parse().unwrap()).0);
    let total = number(&parts["material"]) + sum("patterns") + sum("others");
    assert!(number(&parts["score"]) == score && (total - score).abs() <= 12, "{total} and {score}");
    run(&["explain", "--sfen", "9/9 b"]).fails_with("--sfen");
}

#[test]
fn a_position_of_a_game_is_explained_in_a_players_terms() {
    let folder = tempfile::tempdir().unwrap();
    let games = "startpos moves 2h6h 3c3d 5i4h 8c8d 4h3h 8d8e 3h2h 5a4b 3i3h 4b3b 6i5h 7a6b 7g7f\n\
                 sfen 4k4/9/9/4P4/9/9/9/9/4K4 b G 1 moves 5d5c\n\
                 startpos moves 7g7f 5c5d 8h5e\n";
    fs::write(folder.path().join("games.usi"), games).unwrap();
    let explain = |more: &[&str]| {
        json_in(folder.path(), &[&["explain", "games.usi", "--model", "material"], more].concat())
    };
    assert_eq!(explain(&["--ply", "10"])["kings"][0]["castle"]["en"], "Half Mino");
    let last = explain(&[]);
    assert_eq!(
        (&last["kings"][0]["castle"]["ja"], &last["last_move"]["move"]),
        (&json!("美濃囲い"), &json!("7g7f"))
    );
    assert_eq!(explain(&["--game", "3"])["last_move"]["endangered"], json!([{"piece": "B", "square": "5e"}]));
    assert!(
        last["pieces"]
            .as_array()
            .unwrap()
            .contains(&json!({"node": {"piece": "r", "square": "8b"}, "worth": 810}))
    );
    assert_eq!(explain(&["--game", "2"])["kings"][1]["mate"], json!(["G*5b"]));
    let japanese = run_in(folder.path(), &["explain", "games.usi", "--game", "2", "--lang", "ja"]).succeeds();
    assert!(japanese.stdout.contains("後手玉は詰めろです: ▲５二金"), "{}", japanese.stdout);
    run_in(folder.path(), &["explain", "games.usi", "--ply", "14"]).fails_with("past the end");
}

#[test]
fn a_finished_game_is_explained_by_its_result() {
    let explain = |sfen: &str, more: &[&str]| {
        run(&[&["explain", "--model", "material", "--sfen", sfen], more].concat()).succeeds().stdout
    };
    let mated = explain("4k4/4G4/4P4/9/9/9/9/9/4K4 w 2r2b 1", &[]);
    assert!(
        mated.starts_with("The game is over: Black has won (checkmate)") && !mated.contains("worth"),
        "{mated}"
    );
    let repeated = format!("startpos moves {}", "5i5h 5a5b 5h5i 5b5a ".repeat(3));
    let parts: Value = serde_json::from_str(&explain(&repeated, &["--json"])).unwrap();
    assert_eq!(parts["ending"], json!({"reason": "repetition", "winner": null}));
}

#[test]
fn a_planted_pattern_is_what_changed() {
    let folder = tempfile::tempdir().unwrap();
    let mut model = Model::material(Settings { path_nodes: 2, decay: 1.0, ..Settings::default() });
    let node = |kind, file, rank| {
        Node::on_board(Piece::new(Color::Black, kind), Square::from_digits(file, rank).unwrap())
    };
    let pair = Tied::absolute(node(PieceKind::King, 5, 9), node(PieceKind::Rook, 5, 8));
    model.evaluator.rewrite(|weights| {
        weights[Family::PairAbsolute.start() + pair.class] = (70 * WEIGHT_STEPS * pair.sign) as i16
    });
    model.save(&folder.path().join("new.model")).unwrap();
    // Only White forms the pattern, which is shown as Black's.
    fs::write(folder.path().join("game.usi"), "startpos moves 7g7f 8b5b\n").unwrap();

    let arguments = [
        "explain",
        "--model",
        "new.model",
        "--against",
        "material",
        "--kifu",
        "game.usi",
        "--html",
        "a.html",
    ];
    let changes = json_in(folder.path(), &arguments);
    let [pattern] = &changes["patterns"].as_array().unwrap()[..] else { panic!("{changes}") };
    assert_eq!((&pattern["before"], &pattern["value"]), (&json!(0), &json!(70)));
    assert!(pattern["nodes"].as_array().unwrap().contains(&json!({"piece": "R", "square": "5h"})));
    assert_eq!(changes["pieces"][0]["on_board"], json!({"value": 90.0, "before": 90.0}));
    assert_eq!(fs::read_to_string(folder.path().join("a.html")).unwrap().matches("<figure>").count(), 1);

    let text =
        run_in(folder.path(), &["explain", "--model", "new.model", "--sfen", "startpos moves 7g7f 8b5b"])
            .succeeds();
    assert!(text.stdout.contains("-70  △king 5a - △rook 5b"), "{}", text.stdout);
}
