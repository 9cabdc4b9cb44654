use super::{Bitboard, Color, MoveList, MoveSink, PieceKind, Position, Square};

/// The number of legal move sequences of `depth` plies.
pub fn perft(position: &Position, depth: u8) -> u64 {
    match depth {
        0 => 1,
        1 => {
            let mut counter = Counter(0);
            position.generate(Bitboard::ALL, &mut counter);
            counter.0.into()
        }
        _ => {
            let mut moves = MoveList::new();
            position.generate(Bitboard::ALL, &mut moves);
            moves.iter().map(|&mv| perft(&position.after(mv), depth - 1)).sum()
        }
    }
}

struct Counter(u32);

impl MoveSink for Counter {
    #[inline(always)]
    fn piece_moves(&mut self, _: PieceKind, _: Square, plain: Bitboard, promoting: Bitboard) {
        self.0 += plain.len();
        if promoting.any() {
            self.0 += promoting.len();
        }
    }

    #[inline(always)]
    fn drops(&mut self, _: PieceKind, targets: Bitboard) {
        self.0 += targets.len();
    }

    #[inline(always)]
    fn pawn_pushes(&mut self, _: Color, plain: Bitboard, promoting: Bitboard) {
        self.0 += plain.len() + promoting.len();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shogi::testing::position;

    #[test]
    fn counts_match_the_published_ones() {
        let crowded = position("l6nl/5+P1gk/2np1S3/p1p4Pp/3P2Sp1/1PPb2P1P/P5GS1/R8/LN4bKL w GR5pnsg 1");
        let most_moves = position("R8/2K1S1SSk/4B4/9/9/9/9/9/1L1L1L3 b RBGSNLP3g3n17p 1");
        for (position, counts) in [
            (Position::start(), &[1, 30, 900, 25_470, 719_731, 19_861_490][..]),
            (crowded, &[1, 207, 28_684, 4_809_015]),
            (most_moves, &[1, 593]),
        ] {
            for (depth, &count) in (0..).zip(counts) {
                assert_eq!(perft(&position, depth), count, "depth {depth} of {position}");
            }
        }
    }
}
