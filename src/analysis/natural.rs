//! Telling a move that a player could have found from an engine's.

use super::Flaw;
use super::examine::{Examiner, Line};
use super::mark::is_mate_by_checks;
use crate::search::Signals;
use crate::shogi::{History, Move};

/// A player thinks of the likeliest few moves, if they are at least this likely.
const MOST_CANDIDATES: usize = 5;
const LEAST_PROBABILITY: f64 = 0.04;
/// The lengths of a mate that anyone can read out, and that one can whose first move is natural.
const EASY_MATE: usize = 3;
const READABLE_MATE: usize = 9;
/// A move is good if it gives up no more than this share of what the played one did.
const TOLERATED_SHARE: f64 = 1.0 / 3.0;
const SEARCH_SHARE: f64 = 0.3;
const GLANCE_SHARE: f64 = 0.01;

/// By the model's persona, or else its policy, or else a glance.
fn candidates(examiner: &mut Examiner<'_>, game: &History) -> Vec<Move> {
    let model = examiner.model;
    let mut moves: Vec<(Move, f64)> = if let Some(persona) = &model.persona {
        let forecast = persona.forecast(model.knowledge(), &mut examiner.searcher, game, &Signals::default());
        forecast.seen.moves.into_iter().zip(forecast.probabilities).collect()
    } else if let Some(policy) = &model.policy {
        policy.predict_next(game).iter().map(|(mv, surprisal)| (mv, surprisal.probability())).collect()
    } else {
        examiner.best(game, GLANCE_SHARE).moves.into_iter().take(1).map(|mv| (mv, 1.0)).collect()
    };
    moves.retain(|&(_, probability)| probability >= LEAST_PROBABILITY);
    moves.sort_by(|a, b| b.1.total_cmp(&a.1));
    moves.into_iter().take(MOST_CANDIDATES).map(|(mv, _)| mv).collect()
}

/// The better move if it is natural, or else a natural one that avoids most of the played one's loss.
pub fn good_move(examiner: &mut Examiner<'_>, game: &History, better: &Line, played: &Line) -> Option<Move> {
    let (best, mut candidates) = (better.moves[0], candidates(examiner, game));
    let mate = is_mate_by_checks(game.current(), &better.moves).then_some(better.moves.len());
    let is_found = match mate {
        Some(plies) => plies <= EASY_MATE || plies <= READABLE_MATE && candidates.contains(&best),
        None => candidates.contains(&best),
    };
    if is_found {
        return Some(best);
    }
    let loss = better.chance() - played.chance();
    // A mate that cost nothing to miss has no substitute.
    Flaw::of_loss(loss)?;
    candidates.retain(|&mv| mv != best && mv != played.moves[0]);
    let line = examiner.best_among(game, candidates, SEARCH_SHARE)?;
    (better.chance() - line.chance() <= TOLERATED_SHARE * loss).then_some(line.moves[0])
}
