use std::fs;
use std::path::Path;

use musubi::model::Model;
use musubi::record::{self, Format, Game, RecordedMove};
use musubi::shogi::{History, Move};
use serde_json::Value;

use crate::support::{run, run_in};

/// A way of opening that no engine would choose.
const PLAN: [&str; 7] = ["9g9f", "9f9e", "2h7h", "5i4h", "4h3h", "3h2h", "3i3h"];

/// Games in which `edge` follows the plan as Black, whatever White does.
fn write_games(path: &Path, numbers: std::ops::Range<usize>) {
    let game = |number: usize| {
        let mut history: History = "startpos".parse().unwrap();
        for (turn, planned) in PLAN.into_iter().enumerate() {
            history.play(planned.parse().unwrap()).unwrap();
            let mut replies = history.current().legal_moves();
            replies.retain(|mv| mv.to().rank() <= 3 && (1..8).contains(&mv.to().file()));
            replies.sort_by_key(Move::to_string);
            history.play(replies[(number * 7 + turn * (number + 3)) % replies.len()]).unwrap();
        }
        let mut game = Game::new(history.start().clone());
        game.moves = history.moves().iter().map(|&mv| RecordedMove::new(mv, None)).collect();
        (game.players[0].name, game.players[1].name) = (Some("edge".into()), Some(format!("other{number}")));
        game
    };
    fs::write(path, record::write_all(&numbers.map(game).collect::<Vec<_>>(), Format::Csa)).unwrap();
}

#[test]
fn a_persona_takes_up_a_players_opening_plays_on_to_the_end_and_is_described() {
    let folder = tempfile::tempdir().unwrap();
    let engine = |line: &str| run_in(folder.path(), &line.split(' ').collect::<Vec<_>>()).succeeds().stdout;
    let json = |line: &str| serde_json::from_str::<Value>(&engine(&format!("{line} --json"))).unwrap();
    write_games(&folder.path().join("old.csa"), 0..10);
    write_games(&folder.path().join("new.csa"), 10..14);
    let said = engine("learn --kifu old.csa --player edge --imitate --out edge's.model");
    assert!(said.contains("nearest to level") && said.contains("--imitate"), "{said}");
    assert!(cfg!(windows) || said.contains(r"--model 'edge'\''s.model' "), "{said}");

    let top = |how: &str| {
        json(&format!("agree --kifu new.csa --player edge --model edge's.model {how}"))["overall"]["top1"]
            .as_f64()
            .unwrap()
    };
    assert!(top("--imitate") >= 90.0 && top("--policy") < 60.0, "{} {}", top("--imitate"), top("--policy"));

    let persona = &json("explain --model edge's.model --kifu new.csa")["persona"];
    assert_eq!(
        (&persona["first_moves"][0]["played"], &persona["first_moves"][0]["games"]),
        (&"9g9f".into(), &10.into())
    );
    assert_eq!(persona["castles"][0]["ja"], "片美濃");

    fs::write(folder.path().join("start.usi"), "startpos\n").unwrap();
    let sides =
        "--model edge's.model --option Imitate=Sample --opponent material --opponent-option SkillLevel=1";
    let result = json(&format!("selfplay {sides} --openings start.usi --games 8 --out match"));
    // Both sides draw their moves by chance, so the weaker wins now and then.
    assert!(result["wins"].as_u64() > result["losses"].as_u64(), "{result}");
    assert_eq!(result["sides"][0]["faults"], 0, "{result}");
    assert!(fs::read_to_string(folder.path().join("match/game-00001.csa")).unwrap().contains("\n+\n+9796FU"));
}

#[test]
fn a_stored_persona_still_foretells_as_it_did() {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
    let model = Model::load(&fixtures.join("persona.model")).unwrap();
    let persona = model.persona.as_ref().unwrap();
    for row in fs::read_to_string(fixtures.join("persona.tsv")).unwrap().lines() {
        let (game, surprisals) = row.split_once('\t').unwrap();
        let prediction = persona.policy.predict_next(&game.parse().unwrap());
        assert_eq!(
            prediction.surprisals.iter().map(|surprisal| u32::from(surprisal.0)).sum::<u32>().to_string(),
            surprisals
        );
    }
    let played =
        run_in(&fixtures, &["play", "--model", "persona.model", "--imitate", "--side", "white", "--ascii"]);
    assert!(played.succeeds().stdout.contains("Musubi's imitation"));
}

#[test]
fn imitating_without_a_persona_is_an_error() {
    let folder = tempfile::tempdir().unwrap();
    write_games(&folder.path().join("games.csa"), 0..1);
    run_in(folder.path(), &["agree", "--kifu", "games.csa", "--imitate"]).fails_with("has no persona");
    run(&["play", "--imitate"]).fails_with("has no persona");
    run(&["selfplay", "--option", "Imitate=Likeliest"]).fails_with("has no persona");
}
