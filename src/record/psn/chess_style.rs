//! Shogi in the notation of chess, as pychess writes it: `Pc4`, `Bxh8=H`, `Gde8`, `B@f5`. There a1 is 9i, and i9 is 1a.

use super::moves::split_piece;
use crate::record::Cause;
use crate::shogi::{Move, PieceKind, Position, Square};

/// The SFEN of a FEN such as `4k4/9/9/9/9/9/9/9/4K4[Gp] w 0 1`, in which `w` is sente and moves count in pairs.
pub fn sfen_of(fen: &str) -> Option<String> {
    let (board, rest) = fen.split_once('[')?;
    let (hands, rest) = rest.split_once(']')?;
    let mut fields = rest.split_whitespace();
    let (turn, ply_in_pair) = if fields.next()? == "w" { ("b", 1) } else { ("w", 2) };
    let pair = fields.last().and_then(|number| number.parse::<u16>().ok()).unwrap_or(1);
    let hands = if hands.is_empty() { "-" } else { hands };
    Some(format!("{board} {turn} {hands} {}", 2 * u32::from(pair.saturating_sub(1)) + ply_in_pair))
}

pub struct AlgebraicMove {
    kind: PieceKind,
    is_drop: bool,
    /// As much of the origin as is written, counted as by [`Square`].
    file: Option<u8>,
    rank: Option<u8>,
    to: Square,
    promotes: bool,
}

fn file(letter: u8) -> Option<u8> {
    matches!(letter, b'a'..=b'i').then(|| b'i' - letter)
}

fn rank(digit: u8) -> Option<u8> {
    matches!(digit, b'1'..=b'9').then(|| b'9' - digit)
}

impl AlgebraicMove {
    /// A closing `+` is a check, as in chess.
    pub fn parse(word: &str) -> Option<AlgebraicMove> {
        let (kind, rest) = split_piece(word.trim_end_matches(['!', '?', '#', '+']))?;
        let (squares, promoted) =
            rest.split_once('=').map_or((rest, None), |(squares, to)| (squares, Some(to)));
        let (origin, &[to_file, to_rank]) = squares.as_bytes().split_last_chunk()?;
        let (from_file, from_rank) = match *origin.strip_suffix(b"x").unwrap_or(origin) {
            [] | [b'@'] => (None, None),
            [letter @ b'a'..=b'i'] => (file(letter), None),
            [digit] => (None, Some(rank(digit)?)),
            [letter, digit] => (Some(file(letter)?), Some(rank(digit)?)),
            _ => return None,
        };
        promoted.is_none_or(|piece| matches!(split_piece(piece), Some((_, "")))).then_some(AlgebraicMove {
            kind,
            is_drop: origin == b"@",
            file: from_file,
            rank: from_rank,
            to: Square::new(file(to_file)?, rank(to_rank)?)?,
            promotes: promoted.is_some(),
        })
    }

    /// The one legal move that fits. `G` is also any piece that moves as a gold. `text` is for the error.
    pub fn resolve(&self, position: &Position, text: &str) -> Result<Move, Cause> {
        if self.is_drop && !self.promotes && PieceKind::IN_HAND.contains(&self.kind) {
            return Ok(Move::drop(self.kind, self.to));
        }
        let is_named = |kind: PieceKind| {
            let moves_as_gold = kind.is_promoted() && !matches!(kind, PieceKind::Horse | PieceKind::Dragon);
            kind == self.kind || self.kind == PieceKind::Gold && moves_as_gold
        };
        let fits = |&from: &Square| {
            self.file.is_none_or(|file| file == from.file())
                && self.rank.is_none_or(|rank| rank == from.rank())
                && position.piece_at(from).is_some_and(|piece| is_named(piece.kind()))
        };
        let origins = position.attackers(position.side_to_move(), self.to, position.occupied());
        let moves = origins.into_iter().filter(fits).map(|from| Move::board(from, self.to, self.promotes));
        match moves.filter(|&mv| !self.is_drop && position.is_legal(mv)).collect::<Vec<_>>()[..] {
            [mv] => Ok(mv),
            [] => Err(Cause::IllegalMove(text.into())),
            _ => Err(Cause::AmbiguousMove(text.into())),
        }
    }
}
