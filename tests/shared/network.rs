//! A real `nn.bin`, against the engine that it was made for.

use musubi::model::Model;

use crate::{shared, shared_text};

#[test]
#[ignore = "needs ../shared"]
fn suisho_petite_scores_as_it_does_in_yaneuraou() {
    let model = Model::scaled(&shared("opponents/suisho-petite"), 24).unwrap();
    let table = shared_text("judged/floodgate.tsv");
    let positions =
        table.lines().skip(1).take(1000).map(|row| row.split('\t').next().unwrap().parse().unwrap());
    let scores: Vec<i32> = positions.map(|position| model.evaluator.evaluate(&position).0).collect();
    // As its command `e` prints them.
    assert_eq!(scores[..5], [-236, -368, -41, -189, 651]);
    assert_eq!((scores.iter().sum(), scores.iter().map(|score| score.abs()).sum()), (-142_079, 307_501));
}
