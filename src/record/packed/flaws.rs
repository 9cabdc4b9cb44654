//! What is wrong with the records of a packed file, counted so that each kind is told once.

use super::{PackedError, PositionFormat, ScoredPosition};
use crate::record::{Cause, Effect};

/// Records are numbered from 0.
#[derive(Clone, Copy, Default)]
pub struct Flaws {
    first_damaged: Option<(u64, PackedError)>,
    damaged: u64,
    first_foreign_move: Option<u64>,
    foreign_moves: u64,
}

impl Flaws {
    pub fn add_damage(&mut self, record: u64, error: PackedError) {
        self.first_damaged.get_or_insert((record, error));
        self.damaged += 1;
    }

    /// Reads a record, and notes what is lost of it.
    pub fn read(&mut self, format: PositionFormat, record: u64, bytes: &[u8]) -> Option<ScoredPosition> {
        let scored = format.read(bytes).inspect_err(|&error| self.add_damage(record, error)).ok()?;
        if scored.mv.is_none() && PositionFormat::claims_a_move(bytes) {
            self.first_foreign_move.get_or_insert(record);
            self.foreign_moves += 1;
        }
        Some(scored)
    }

    pub fn followed_by(self, later: Flaws) -> Flaws {
        Flaws {
            first_damaged: self.first_damaged.or(later.first_damaged),
            damaged: self.damaged + later.damaged,
            first_foreign_move: self.first_foreign_move.or(later.first_foreign_move),
            foreign_moves: self.foreign_moves + later.foreign_moves,
        }
    }

    /// Each with the number of its record as users count. `failure` is what ended the file early, and where.
    pub fn problems(
        self,
        failure: Option<(u64, Cause)>,
    ) -> impl Iterator<Item = (Option<u32>, Cause, Effect)> {
        let damage = (self.first_damaged)
            .map(|(record, error)| (record, Cause::DamagedData { error, later: self.damaged - 1 }));
        let foreign = (self.first_foreign_move)
            .map(|record| (record, Cause::ForeignMoves(self.foreign_moves), Effect::Doubtful));
        (damage.into_iter().chain(failure))
            .map(|(record, cause)| (record, cause, Effect::Salvaged))
            .chain(foreign)
            .map(|(record, cause, effect)| (u32::try_from(record + 1).ok(), cause, effect))
    }
}
