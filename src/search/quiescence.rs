//! Playing out captures until the position is quiet enough to evaluate.

use super::Bound;
use super::depth::Depth;
use super::exchange::{gains_at_least, immediate_gain};
use super::parameters as tuned;
use super::picker::{Queue, history};
use super::table::Entry;
use super::worker::Worker;
use crate::eval::Score;
use crate::shogi::{Bitboard, Move, Position};

/// Where a quiescence node may capture: anywhere at first, later only where the last move ended.
pub fn capture_targets(plies_in: usize, last: Option<Move>) -> Bitboard {
    last.filter(|_| plies_in >= tuned::RECAPTURES_FROM_PLIES)
        .map_or(Bitboard::ALL, |last| Bitboard::of(last.to()))
}

/// Whether a tactical move could lift a position that stands at `standing` above `alpha`.
pub fn is_worth_trying(position: &Position, mv: Move, standing: Score, alpha: Score) -> bool {
    let needed = alpha - standing - tuned::QUIESCENCE_FUTILITY;
    immediate_gain(position, mv) > needed && gains_at_least(position, mv, i32::from(needed > 0))
}

impl Worker<'_> {
    pub fn quiesce<const PRINCIPAL: bool>(
        &mut self,
        mut alpha: Score,
        beta: Score,
        plies_in: usize,
    ) -> Score {
        let ply = self.line.ply();
        if PRINCIPAL {
            self.plies[ply].variation.clear();
        }
        if let Some(score) = self.ruling() {
            return score;
        }
        let (key, table) = (self.line.position().key(), self.shared.table);
        let entry = table.probe(key);
        if !PRINCIPAL
            && let Some(score) = entry.and_then(|entry| entry.settles(Depth::ZERO, ply, alpha, beta))
        {
            return score;
        }
        let principal = entry.is_some_and(|entry| entry.principal);
        let store = |mv, score: Score, bound, evaluation| {
            let score = Some((score.delayed(-(ply as i32)), bound));
            table.store(key, Entry { mv, score, evaluation, depth: Depth::ZERO, principal });
        };

        // Out of check, the side to move may stand on the evaluation.
        let (mut best, mut evaluation, antecedents) = (Score::mated_in(ply), None, self.antecedents(ply));
        if !self.line.position().in_check() {
            let raw = match self.evaluate_or_mate(entry.as_ref()) {
                Ok(raw) => raw,
                Err(mate) => return mate,
            };
            let corrected = self.statistics.corrected(raw, self.line.position(), antecedents);
            (best, evaluation) = (entry.map_or(corrected, |entry| entry.refine(corrected)), Some(raw));
            if best >= beta {
                if entry.is_none() {
                    store(None, best, Bound::Lower, evaluation);
                }
                return best;
            }
            alpha = alpha.max(best);
        }

        let (standing, hash_move) = (best, entry.and_then(|entry| entry.mv));
        let (position, mut queue, mut best_move) = (self.line.position(), Queue::default(), None);
        let targets =
            capture_targets(plies_in, ply.checked_sub(1).and_then(|parent| self.plies[parent].played));
        queue.fill_forcing(position, targets, |mv| {
            Some(if Some(mv) == hash_move {
                1 << 18
            } else {
                history(position, mv, self.statistics, antecedents)
            })
        });
        while let Some(mv) = queue.pop() {
            let position = self.line.position();
            let skipped = match evaluation {
                Some(_) => !is_worth_trying(position, mv, standing, alpha),
                // Once one answer to the check avoids mate, only sound captures can improve much.
                None => !(best.is_loss() || (position.is_capture(mv) && gains_at_least(position, mv, 0))),
            };
            if skipped {
                continue;
            }
            self.descend(Some(mv));
            let score = -self.quiesce::<PRINCIPAL>(-beta, -alpha, plies_in + 1);
            self.ascend();
            if self.stopped {
                return best;
            }
            best = best.max(score);
            if score > alpha {
                (alpha, best_move) = (score, Some(mv));
                if PRINCIPAL {
                    self.adopt_variation(mv);
                }
                if score >= beta {
                    break;
                }
            }
        }
        store(best_move, best, if best >= beta { Bound::Lower } else { Bound::Upper }, evaluation);
        best
    }
}
