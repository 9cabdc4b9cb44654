//! A cache of the move policy's answers. Each iteration asks again about most nodes of the last.

use crate::policy::{MovePolicy, Prediction, Recent, Surprisal, sensible_moves};
use crate::shogi::{AttackMap, Bitboard, Key, Position};

const SLOTS: usize = 1 << 13;
/// Fills four cache lines. Few positions have more moves.
const MOST_MOVES: usize = 248;

/// In the order in which the moves are generated.
#[derive(Clone)]
#[repr(C, align(64))]
struct Slot {
    key: Key,
    surprisals: [Surprisal; MOST_MOVES],
}

/// A position keeps the answer for the moves that first led to it.
pub struct Predictions(Vec<Slot>);

impl Predictions {
    pub fn new() -> Predictions {
        Predictions(vec![Slot { key: Key(0), surprisals: [Surprisal(0); _] }; SLOTS])
    }

    pub fn clear(&mut self) {
        self.0.iter_mut().for_each(|slot| slot.key = Key(0));
    }

    #[inline(never)]
    pub fn fill(
        &mut self,
        prediction: &mut Prediction,
        policy: &MovePolicy,
        position: &Position,
        attacks: &AttackMap,
        recent: Recent,
    ) {
        let slot = &mut self.0[position.key().0 as usize % SLOTS];
        *prediction = Prediction::default();
        if slot.key == position.key() {
            sensible_moves(position, Bitboard::ALL, &mut prediction.moves);
            if let Some(known) = slot.surprisals.get(..prediction.moves.len()) {
                return prediction.surprisals.extend(known.iter().copied());
            }
        }
        policy.predict(position, attacks, recent, prediction);
        if let Some(known) = slot.surprisals.get_mut(..prediction.surprisals.len()) {
            known.copy_from_slice(&prediction.surprisals);
            slot.key = position.key();
        }
    }
}
