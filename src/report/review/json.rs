//! A review for other programs.

use serde_json::{Map, Value, json};

use super::{ReviewReport, files};
use crate::analysis::review::{Branch, Digest, Exercise, Lesson, Play, TimeUse, Topic};
use crate::analysis::{Phase, Slip};
use crate::arena::recorded_score;
use crate::report::verdicts::{defeat_json, rounded};
use crate::shogi::Color;

fn play(play: Play) -> Value {
    let [inaccuracies, mistakes, blunders, missed_mates] = play.flaws;
    json!({
        "moves": play.moves,
        "judged": play.judged,
        "accuracy": play.accuracy(),
        "loss": rounded(play.loss),
        "inaccuracies": inaccuracies,
        "mistakes": mistakes,
        "blunders": blunders,
        "missed_mates": missed_mates,
    })
}

fn classes(bounds: &[u64], plays: &[Play]) -> Value {
    bounds.iter().zip(plays).map(|(from, &its)| json!({"from": from, "play": play(its)})).collect()
}

fn mark(slip: &Slip) -> Value {
    json!({
        "ply": slip.ply + 1,
        "played": slip.played,
        "better": slip.better[0],
        "flaw": slip.mark.flaw,
        "loss": rounded(slip.loss()),
        "scores": slip.scores.map(|score| recorded_score(score, Color::Black).0),
        "reason": slip.reason(),
        "key_move": slip.key_move(),
        "best": slip.better,
        "refutation": slip.mark.refutation,
        "natural": slip.mark.natural,
        "weight": rounded(slip.weight()),
        "time": slip.time,
    })
}

fn side(color: Color) -> String {
    color.to_string().to_lowercase()
}

fn game(game: &Digest) -> Value {
    json!({
        "page": files::game(game.id),
        "source": game.source,
        "date": game.day(),
        "side": side(game.side),
        "opponent": game.opponent,
        "result": game.standing,
        "lost_by": game.defeat.map(|defeat| defeat_json(defeat, game.moves.len())),
        "lost_on_time": game.is_lost_on_time(),
        "plies": game.moves.len(),
        "start": game.start.to_string(),
        "moves": game.moves,
        "opening": game.openings[0],
        "castle": game.castles[0],
        "opponent_opening": game.openings[1],
        "opponent_castle": game.castles[1],
        "play": play(game.whole_play()),
        "thrown_away": game.thrown_away.is_some(),
        "marks": Value::from_iter(game.slips.iter().map(mark)),
    })
}

fn puzzle(index: usize, game: &Digest, Exercise { slip, puzzle }: &Exercise) -> Value {
    json!({
        "game": index,
        "ply": slip.ply + 1,
        "sfen": slip.position.to_string(),
        "best": puzzle.best,
        "accepted": puzzle.turns[0].accepted,
        "turns": puzzle.turns.len(),
        "played": slip.played,
        "flaw": slip.mark.flaw,
        "reason": slip.reason(),
        "kif": files::puzzle(game.id, slip.ply),
    })
}

fn lesson(lesson: &Lesson<'_>) -> Value {
    let topic = match lesson.topic {
        Topic::Theme { theme, .. } => json!(theme),
        Topic::Haste { .. } => json!("haste"),
        Topic::TimeTrouble { .. } => json!("time_trouble"),
        Topic::LostOnTime => json!("lost_on_time"),
        Topic::ResignedEarly => json!("resigned_early"),
        Topic::ThrownAway => json!("thrown_away"),
        Topic::Opening { is_own, .. } => json!(if is_own { "opening" } else { "opponent_opening" }),
    };
    let cases =
        lesson.cases.iter().map(|case| json!({"game": case.game, "ply": case.slip.map(|slip| slip.ply + 1)}));
    json!({"topic": topic, "cases": Value::from_iter(cases)})
}

fn tree(branches: &[Branch]) -> Value {
    let branch = |Branch { moves, games, group, branches, .. }: &Branch| {
        json!({
            "moves": moves,
            "games": games,
            "wins": group.wins,
            "losses": group.losses,
            "draws": group.draws,
            "branches": tree(branches),
        })
    };
    branches.iter().map(branch).collect()
}

impl ReviewReport<'_> {
    pub fn json(&self) -> Value {
        let (review, time_use) = (self.review, self.review.time_use());
        let games = || review.games.iter().enumerate();
        let puzzles = games().flat_map(|(index, game)| {
            game.exercises.iter().map(move |exercise| puzzle(index, game, exercise))
        });
        let phases = Phase::ALL.map(|phase| (phase.name().into(), play(review.in_phase(phase))));
        let rival = self.is_rival().then(|| {
            json!({
                "against": review.against,
                "together": Value::from_iter(games().filter(|(_, game)| review.is_together(game)).map(|(index, _)| index)),
                "openings": Map::from_iter(Color::ALL.map(|color| (side(color), tree(&review.opening_tree(color))))),
            })
        });
        let clocks = time_use.is_timed().then(|| {
            json!({"spent": classes(&TimeUse::SPENT, &time_use.by_spent), "left": classes(&TimeUse::LEFT, &time_use.by_left)})
        });
        json!({
            "player": review.player,
            "nodes": review.nodes,
            "play": play(review.overall().play),
            "phases": Map::from_iter(phases),
            "clocks": clocks,
            "lessons": Value::from_iter(review.lessons().iter().map(lesson)),
            "rival": rival,
            "games": Value::from_iter(review.games.iter().map(game)),
            "puzzles": Value::from_iter(puzzles),
        })
    }
}
