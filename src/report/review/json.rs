//! A review for other programs.

use serde_json::{Value, json};

use super::{ReviewReport, files};
use crate::analysis::Phase;
use crate::analysis::review::{Digest, Exercise, Play, Slip};

fn play(play: Play) -> Value {
    let [inaccuracies, mistakes, blunders, missed_mates] = play.flaws;
    json!({
        "moves": play.moves,
        "judged": play.judged,
        "accuracy": play.accuracy(),
        "loss": play.loss,
        "inaccuracies": inaccuracies,
        "mistakes": mistakes,
        "blunders": blunders,
        "missed_mates": missed_mates,
    })
}

fn mark(slip: &Slip) -> Value {
    json!({"ply": slip.ply + 1, "played": slip.played, "better": slip.better, "flaw": slip.flaw, "reason": slip.reason})
}

fn game(game: &Digest) -> Value {
    json!({
        "page": files::game(game.id),
        "source": game.source,
        "date": game.day(),
        "side": game.side.to_string().to_lowercase(),
        "opponent": game.opponent,
        "result": game.standing,
        "plies": game.plies,
        "opening": game.openings[0],
        "castle": game.castles[0],
        "opponent_opening": game.openings[1],
        "opponent_castle": game.castles[1],
        "play": play(game.whole_play()),
        "thrown_away": game.thrown_away.flatten().is_some(),
        "marks": game.slips.iter().filter(|slip| slip.flaw.is_some()).map(mark).collect::<Vec<_>>(),
    })
}

impl ReviewReport<'_> {
    pub fn json(&self) -> Value {
        let review = self.review;
        let puzzles = review.games.iter().enumerate().flat_map(|(index, game)| {
            game.exercises.iter().map(move |Exercise { slip, puzzle }| {
                json!({
                    "game": index,
                    "ply": slip.ply + 1,
                    "sfen": slip.position.to_string(),
                    "best": puzzle.best,
                    "accepted": puzzle.accepted,
                    "played": slip.played,
                    "flaw": slip.flaw,
                    "reason": slip.reason,
                    "kif": files::puzzle(game.id, slip.ply),
                })
            })
        });
        let phases = Phase::ALL.into_iter().map(|phase| (phase.name().into(), play(review.in_phase(phase))));
        json!({
            "player": review.player,
            "nodes": review.nodes,
            "play": play(review.overall().play),
            "phases": phases.collect::<serde_json::Map<_, _>>(),
            "games": review.games.iter().map(game).collect::<Vec<_>>(),
            "puzzles": puzzles.collect::<Vec<_>>(),
        })
    }
}
