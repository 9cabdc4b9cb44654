//! Quiescence search: playing out captures until the position is quiet enough to evaluate.

use super::Bound;
use super::depth::Depth;
use super::queue::Queue;
use super::table::Entry;
use super::worker::Worker;
use crate::score::Score;
use crate::shogi::{Bitboard, Move, Position};
use crate::shogi::{immediate_gain, see_at_least, see_at_least_with};
use crate::system::cpu::accelerated;

/// From this many plies into quiescence, only recaptures are tried.
const RECAPTURES_FROM_PLIES: usize = 5;

/// Whether a tactical move could lift a position above alpha, which it falls short of by `needed`
/// even with a margin. `attacked` are the squares that the other side attacks.
#[inline(always)]
pub fn is_worth_trying(position: &Position, attacked: Bitboard, mv: Move, needed: i32) -> bool {
    immediate_gain(position, mv) > needed && see_at_least_with(position, attacked, mv, i32::from(needed > 0))
}

impl Worker<'_> {
    #[inline(always)]
    pub fn quiesce<const PRINCIPAL: bool>(&mut self, alpha: Score, beta: Score, plies_in: usize) -> Score {
        accelerated(
            #[inline(always)]
            move || self.quiesce_node::<PRINCIPAL>(alpha, beta, plies_in),
        )
    }

    #[inline(always)]
    fn quiesce_node<const PRINCIPAL: bool>(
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
        // Nearly every node wants them, and meanwhile its hash bucket arrives.
        self.line.attacks();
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
        let (mut best, mut evaluation, earlier_moves) = (Score::mated_in(ply), None, self.earlier_moves(ply));
        if let Some((raw, corrected)) = self.evaluate(entry.as_ref(), earlier_moves) {
            (best, evaluation) = (entry.map_or(corrected, |entry| entry.refine(corrected)), Some(raw));
            if best >= beta {
                if entry.is_none() {
                    store(None, best, Bound::Lower, evaluation);
                }
                return best;
            }
            if let Some(mate) = self.mate_in_one(entry.as_ref()) {
                return mate;
            }
            alpha = alpha.max(best);
        }

        let (stand_pat, hash_move) = (best, entry.and_then(|entry| entry.mv));
        let [victims, attacked] = match evaluation {
            Some(_) => self.line.attacked_by_each(),
            None => [Bitboard::ALL; 2],
        };
        let (position, mut queue, mut best_move, mut tried) =
            (self.line.position(), Queue::default(), None, 0);
        let last = ply.checked_sub(1).and_then(|parent| self.plies[parent].played);
        let recaptures = last.map_or(Bitboard::ALL, |last| Bitboard::of(last.to()));
        let targets = if plies_in < RECAPTURES_FROM_PLIES { Bitboard::ALL } else { recaptures };
        let futility = self.tuned.quiescence_futility;
        let needed = |alpha: Score| alpha - stand_pat - futility;
        queue.fill_forcing(
            position,
            victims,
            targets,
            #[inline(always)]
            |mv| match evaluation {
                Some(_) if immediate_gain(position, mv) <= needed(alpha) => None,
                _ if Some(mv) == hash_move => Some(1 << 18),
                _ => Some(self.histories.of(position, mv, earlier_moves)),
            },
        );
        while let Some(mv) = queue.pop() {
            let position = self.line.position();
            let skipped = match evaluation {
                Some(_) if tried >= self.tuned.quiescence_moves && !recaptures.contains(mv.to()) => true,
                Some(_) => !is_worth_trying(position, attacked, mv, needed(alpha)),
                // Once one answer to the check avoids mate, only safe captures can improve much.
                None => !(best.is_loss() || (position.is_capture(mv) && see_at_least(position, mv, 0))),
            };
            if skipped {
                continue;
            }
            self.prefetch_child(Some(mv));
            tried += 1;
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
