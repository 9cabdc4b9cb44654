//! What `learn` says of its result, and styles.

use musubi::model::Model;
use serde_json::Value;

use crate::learn::{agreement, engine, folder_with_games, read};

#[test]
fn a_style_scales_what_was_learned_from_none_of_it_to_all_with_no_new_training() {
    let folder = folder_with_games(12);
    let json = |line: &str| {
        serde_json::from_str::<Value>(&engine(&folder, &format!("{line} --json")).succeeds().stdout).unwrap()
    };
    let learn = "learn --kifu games --passes 1 --siblings 4 --prior 0";
    let full = json(&format!("{learn} --style 100 --out full.model"));
    let chosen = json(&format!("{learn} --out chosen.model"));
    assert!(chosen["style"].as_u64() < Some(100) && chosen["strength"].is_null(), "{chosen}");
    assert_eq!(
        (&chosen["positions"], &chosen["agreement"]["before"]),
        (&full["positions"], &full["agreement"]["before"])
    );

    json("learn --from chosen.model --style 100 --out restyled.model");
    assert!(read(&folder, "restyled.model") == read(&folder, "full.model"));
    let seen = |flags: &str| {
        agreement(&folder, &format!("--max-games 3 {flags}"))["overall"]["disagreement"].as_f64().unwrap()
    };
    let [start, none, half, all] =
        ["", "--model full.model --style 0", "--model full.model --style 50", "--model full.model"].map(seen);
    assert!(start == none && none > half && half > all, "{start} {none} {half} {all}");

    // With none of it the two sides are one engine, and each pair of games is level.
    let level = json("selfplay --model full.model --option Style=0 --games 4 --nodes 300 --max-moves 70");
    assert_eq!(level["pairs"][2], 2);
    assert_eq!(level["sides"][0]["nodes"], level["sides"][1]["nodes"]);

    let models = [Model::builtin(), Model::load(&folder.path().join("full.model")).unwrap()];
    let patterns = full["patterns"].as_array().unwrap();
    assert_eq!(patterns.len(), 5);
    for pattern in patterns {
        let position: musubi::shogi::Position = pattern["sfen"].as_str().unwrap().parse().unwrap();
        let after = |key: &str| position.after(pattern[key].as_str().unwrap().parse().unwrap());
        let [before, now] = models.each_ref().map(|model| {
            model.evaluator.evaluate(&after("move_before")) - model.evaluator.evaluate(&after("move_after"))
        });
        assert!(before <= 0 && now >= 0 && now > before, "{pattern}");
    }

    engine(&folder, "learn --from builtin --style 50").fails_with("no style");
    engine(&folder, "learn --kifu games --from material --style 50").fails_with("trained model");
    engine(&folder, "learn --kifu games --style 101").fails_with("0 to 100");
}

#[test]
fn the_verdict_says_what_its_match_can_and_cannot_tell() {
    let folder = folder_with_games(2);
    let learn = "learn --kifu games --from material --hash-bits 8 --passes 1 --siblings 2 --check-games 2";
    let said = engine(&folder, &format!("{learn} --report page.html")).succeeds().stdout;
    assert!(said.contains("Strength: 2 games cannot tell whether"), "{said}");
    let page = String::from_utf8(read(&folder, "page.html")).unwrap();
    assert!(page.find("2 games cannot tell").unwrap() < page.find("class=\"plot\"").unwrap());

    let verdict: Value =
        serde_json::from_str(&engine(&folder, &format!("{learn} --json")).succeeds().stdout).unwrap();
    let [elo, low, high] = ["elo", "low", "high"].map(|key| verdict["strength"][key].as_f64());
    assert!(
        verdict["strength"]["games"] == 2 && low <= elo && high.is_none_or(|high| elo <= Some(high)),
        "{verdict}"
    );

    let sweep = "selfplay --model material --games 12 --nodes 200 --resign 1000 --report match.html";
    let said =
        engine(&folder, sweep).succeeds().stdout + &String::from_utf8(read(&folder, "match.html")).unwrap();
    assert!(said.contains("0 wins") && said.contains("is weaker than") && !said.contains("-inf"), "{said}");
}
