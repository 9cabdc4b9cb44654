//! PackedSfenValue and hcpe: a position a record.

use super::moves::is_no_move;
use super::{Dialect, PackedError, PackedPosition, read_score, read_winner, take, write_score, write_winner};
use crate::record::{Outcome, RecordedScore};
use crate::shogi::{Move, Position};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PositionFormat {
    Psv,
    Hcpe,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ScoredPosition {
    pub position: Position,
    /// Legal.
    pub mv: Option<Move>,
    pub score: RecordedScore,
    pub outcome: Outcome,
}

impl PositionFormat {
    pub const fn record_bytes(self) -> usize {
        match self {
            PositionFormat::Psv => 40,
            PositionFormat::Hcpe => 38,
        }
    }

    fn dialect(self) -> Dialect {
        match self {
            PositionFormat::Psv => Dialect::YaneuraOu,
            PositionFormat::Hcpe => Dialect::Apery,
        }
    }

    /// Whether a whole record holds anything in the place of its move.
    pub(super) fn claims_a_move(record: &[u8]) -> bool {
        const MOVE_AT: usize = size_of::<PackedPosition>() + size_of::<RecordedScore>();
        !is_no_move([record[MOVE_AT], record[MOVE_AT + 1]])
    }

    /// Reads the record that `bytes` start with. Some writers have used another program's code for moves,
    /// so one that is not legal costs only itself.
    pub fn read(self, mut bytes: &[u8]) -> Result<ScoredPosition, PackedError> {
        let bytes = &mut bytes;
        let (packed, score, mv) = (PackedPosition(take(bytes)?), take(bytes)?, take(bytes)?);
        let ply = if self == PositionFormat::Psv { u16::from_le_bytes(take(bytes)?) } else { 1 };
        let [result, _padding] = take(bytes)?;
        let position = self.dialect().unpack(&packed, ply.max(1).into())?;
        let mover = position.side_to_move();
        let outcome = match (self, result as i8) {
            (PositionFormat::Hcpe, _) => read_winner(result)?,
            (_, 1) => Outcome::Win(mover),
            (_, 0) => Outcome::Draw,
            (_, -1) => Outcome::Win(!mover),
            _ => return Err(PackedError::Result),
        };
        let mv = self.dialect().unpack_move(mv, &position).ok();
        Ok(ScoredPosition { position, mv, score: read_score(score, mover), outcome })
    }

    /// Appends a record, unless the position lacks a king.
    pub fn write(self, scored: &ScoredPosition, out: &mut Vec<u8>) {
        let Some(packed) = self.dialect().pack(&scored.position) else { return };
        let mover = scored.position.side_to_move();
        out.extend(packed.0);
        out.extend(write_score(scored.score, mover));
        out.extend(scored.mv.map_or([0; 2], |mv| self.dialect().pack_move(mv)));
        if self == PositionFormat::Psv {
            out.extend(u16::try_from(scored.position.move_number()).unwrap_or(u16::MAX).to_le_bytes());
        }
        let result = match (self, scored.outcome) {
            (PositionFormat::Psv, Outcome::Win(winner)) => (winner.sign() * mover.sign()) as u8,
            (_, outcome) => write_winner(outcome),
        };
        out.extend([result, 0]);
    }
}
