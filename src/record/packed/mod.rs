//! The packed training data of other shogi learners. docs/records.md describes it.
//!
//! None of the formats has a magic number, so a file is known by its extension and confirmed by decoding.

mod blocks;
mod chain;
mod chunks;
mod export;
mod flaws;
mod games;
mod import;
mod moves;
pub(super) mod plain;
mod position;
mod positions;
#[cfg(test)]
mod tests;

use std::path::Path;

pub use blocks::Blocks;
pub use chunks::Chunk;
pub use export::{Packer, Unscored};
pub use games::GameFormat;
pub(super) use import::read;
pub use position::{Dialect, PackedPosition};
pub use positions::{PositionFormat, ScoredPosition};

use super::{Outcome, RecordedScore};
use crate::shogi::Color;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PackedFormat {
    /// Records of one size, each a position by itself.
    Positions(PositionFormat),
    /// A start position and its moves, game after game.
    Games(GameFormat),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum PackedError {
    #[error("it ends in the middle of a record")]
    Truncated,
    #[error("a record holds no valid position")]
    Position,
    #[error("a record holds an illegal move")]
    Move,
    #[error("a record holds no valid result")]
    Result,
}

impl PackedFormat {
    pub fn of(path: &Path) -> Option<PackedFormat> {
        Some(match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "psv" | "bin" => PackedFormat::Positions(PositionFormat::Psv),
            "hcpe" => PackedFormat::Positions(PositionFormat::Hcpe),
            "hcpe3" => PackedFormat::Games(GameFormat::Hcpe3),
            "pack" => PackedFormat::Games(GameFormat::Pack),
            _ => return None,
        })
    }

    pub fn extension(self) -> &'static str {
        match self {
            PackedFormat::Positions(PositionFormat::Psv) => "psv",
            PackedFormat::Positions(PositionFormat::Hcpe) => "hcpe",
            PackedFormat::Games(GameFormat::Hcpe3) => "hcpe3",
            PackedFormat::Games(GameFormat::Pack) => "pack",
        }
    }
}

/// A file's score, which is `mover`'s, as a record holds it.
fn read_score(bytes: [u8; 2], mover: Color) -> RecordedScore {
    RecordedScore(i16::from_le_bytes(bytes).max(-i16::MAX) * mover.sign() as i16)
}

fn write_score(score: RecordedScore, mover: Color) -> [u8; 2] {
    score.0.saturating_mul(mover.sign() as i16).to_le_bytes()
}

/// 0 for a draw, 1 if Black won and 2 if White did.
fn read_winner(code: u8) -> Result<Outcome, PackedError> {
    let outcomes = [Outcome::Draw, Outcome::Win(Color::Black), Outcome::Win(Color::White)];
    outcomes.get(usize::from(code)).copied().ok_or(PackedError::Result)
}

fn write_winner(outcome: Outcome) -> u8 {
    match outcome {
        Outcome::Win(winner) => 1 + winner.index() as u8,
        Outcome::Draw | Outcome::Unknown => 0,
    }
}

fn take<const N: usize>(bytes: &mut &[u8]) -> Result<[u8; N], PackedError> {
    let (taken, rest) = bytes.split_first_chunk().ok_or(PackedError::Truncated)?;
    *bytes = rest;
    Ok(*taken)
}
