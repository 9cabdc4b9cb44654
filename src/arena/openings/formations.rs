//! The rook placements and castles that people build, as plans for an opening.

use rand::Rng;
use rand::seq::IndexedRandom;

use crate::shogi::{Color, Move, Position};

/// About as often as amateurs do.
const RANGING_SHARE: f64 = 0.4;
/// A plan may take its next moves out of order, when one of them is blocked.
const LOOK_AHEAD: usize = 2;

// Each is a list of moves from Black's seat.
const RANGING_ROOKS: [&str; 7] = [
    "7g7f 6g6f 2h6h 7i7h 8h7g", // Fourth file
    "7g7f 2h6h",                // Fourth file, with the bishop's diagonal open
    "7g7f 6g6f 2h7h 8h7g 7i6h", // Third file
    "7g7f 7f7e 2h7h 6g6f",      // Ishida
    "5g5f 2h5h 7g7f 5f5e",      // Central
    "7g7f 5g5f 2h5h 7i6h",      // Central, with the pawn held back
    "7g7f 8h7g 2h8h 6g6f 7i6h", // Opposing
];
const RIGHT_CASTLES: [&str; 5] = [
    "5i4h 4h3h 3h2h 3i3h 6i5h 1g1f",                     // Mino
    "5i4h 3i3h 4h3i 6i5h 3i2h 4g4f 5h4g 3g3f 2i3g",      // High Mino
    "5i4h 4h3h 3h2h 3i3h 6i5h 2g2f 3h2g 4i3h 4g4f 5h4g", // Silver crown
    "5i4h 4h3h 3h2h 1i1h 2h1i 3i2h 4i3i 6i5h 5h4h",      // Anaguma
    "5i4h 4h3h 4i4h 6i5h 3i2h",                          // Peerless golds
];
const STATIC_ROOKS: [&str; 7] = [
    "",
    "2g2f 7g7f",
    "7g7f 2g2f 2f2e",
    "2g2f 2f2e 6i7h",                // Double wing
    "2g2f 2f2e 3i3h 3h2g 2g2f",      // Climbing silver
    "7g7f 2g2f 3i4h 3g3f 4h3g 3g4f", // Rapid silver
    "7g7f 4g4f 3i4h 4h4g 4g5f 2h4h", // Right fourth file
];
const LEFT_CASTLES: [&str; 12] = [
    "",
    "7g7f 7i6h 6h7g 6i7h 5i6i 4i5h 6g6f 5h6g 5g5f 8h7i 7i6h 6i7i 7i8h", // Yagura
    "5i6h 6h7h 4i5h 3i4h 5g5f",                                         // Boat
    "7g7f 5i6h 6h7h 8h7g 7h8h 7i7h 4i5h",                               // Left Mino
    "7g7f 5i6h 6h7h 8h7g 7h8h 9i9h 8h9i 7i8h 6i7i 4i5h",                // Anaguma
    "7g7f 6g6f 7i6h 6h6g 6i7h 4i5h 5i6i 3i4h",                          // Snow roof
    "5i6h 6h7h 7i6h 6i7i 4i5i",                                         // Elmo
    "6i7h 5i5h 3i3h 4i4h",                                              // Central house
    "3i4h 4g4f 4h4g 3g3f 2i3g 5i4h 2h2i 6i5h",                          // Right king
    "7g7f 5i6h 6h7h 8h6f 8i7g 7h8i 7i8h 6i7i",                          // Millennium
    "7g7f 8h2b+ 7i8h 8h7g 6i7h 3i4h 4g4f 4h4g 5i6h 3g3f 2i3g 4i4h 2h2i", // Bishop exchange
    "7g7f 7i6h 6i7h 5i6i 4i5h 3i4h",                                    // Crab
];

/// The moves that one side still means to play.
pub struct Plan(Vec<Move>);

impl Plan {
    pub fn choose(color: Color, rng: &mut impl Rng) -> Plan {
        let lists: [&[&str]; 2] = match rng.random_bool(RANGING_SHARE) {
            true => [&RANGING_ROOKS, &RIGHT_CASTLES],
            false => [&STATIC_ROOKS, &LEFT_CASTLES],
        };
        let words =
            lists.into_iter().filter_map(|list| list.choose(rng)).flat_map(|text| text.split_whitespace());
        let turned =
            |mv: Move| Some(Move::board(mv.from()?.seen_by(color), mv.to().seen_by(color), mv.promotes()));
        Plan(words.filter_map(|word| turned(word.parse().ok()?)).collect())
    }

    /// Takes the next planned move that is legal and `is_playable`.
    pub fn next(&mut self, position: &Position, is_playable: impl Fn(Move) -> bool) -> Option<Move> {
        let has_piece = |mv: &Move| {
            mv.from().is_some_and(|from| position.occupied_by(position.side_to_move()).contains(from))
        };
        // The piece that the first moves were meant for has gone elsewhere.
        self.0.drain(..self.0.iter().position(has_piece).unwrap_or(self.0.len()));
        let slot = self.0.iter().take(LOOK_AHEAD).position(|&mv| position.is_legal(mv) && is_playable(mv))?;
        Some(self.0.remove(slot))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_formation_can_be_built_against_a_side_that_passes() {
        let castles = RIGHT_CASTLES.map(|castle| format!("{} {castle}", RANGING_ROOKS[0]));
        for text in
            castles.iter().map(String::as_str).chain(RANGING_ROOKS).chain(STATIC_ROOKS).chain(LEFT_CASTLES)
        {
            let mut position = "lnsgkgsnl/1r5b1/pppppp1pp/6p2/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL b - 1"
                .parse::<Position>()
                .unwrap();
            for word in text.split_whitespace() {
                let mv = word.parse().unwrap();
                assert!(position.is_legal(mv), "{word} in {text}");
                position.play(mv);
                position.play_null_move();
            }
        }
    }
}
