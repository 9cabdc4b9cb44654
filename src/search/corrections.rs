//! Correction history: how far searches came out from the evaluation, in positions that have
//! something in common with this one.

use super::depth::Depth;
use super::histories::{EarlierMoves, HistoryScore};
use super::line::Line;
use super::parameters::Parameters;
use crate::score::Score;
use crate::shogi::{Bitboard, Color, Gait, Piece, Position, Square};

/// The things that positions may have in common. Each has a table.
const TRAITS: usize = 9;
const SLOT_BITS: u32 = 13;
const GREATEST_BONUS: i32 = HistoryScore::LIMIT / 6;

/// A position has many changed squares, so each learns by only this many eighths of the bonus.
const PLACEMENT_RATE: i32 = 3;

/// Every table is for one side to move.
pub struct Corrections {
    by_trait: Box<[[HistoryScore; 1 << SLOT_BITS]; TRAITS]>,
    /// What a piece on a square is worth beyond the evaluator's opinion. Unlike a hashed trait, it
    /// carries over to positions that were never searched.
    by_placement: Box<[[[HistoryScore; Piece::CODES]; Square::COUNT]; 2]>,
}

/// A position in a search.
#[derive(Clone, Copy)]
pub struct Situation<'a> {
    pub root: &'a Position,
    pub position: &'a Position,
    pub earlier_moves: EarlierMoves,
}

impl<'a> Situation<'a> {
    #[inline(always)]
    pub fn at_end_of(line: &'a Line<'_>, earlier_moves: EarlierMoves) -> Situation<'a> {
        Situation { root: line.root(), position: line.position(), earlier_moves }
    }

    /// Where a piece has come or gone since the root. The other pieces are in nearly every position
    /// of the search, and so tell none from another.
    #[inline(always)]
    fn changed_squares(self) -> Bitboard {
        let changed = |color| self.position.occupied_by(color) ^ self.root.occupied_by(color);
        changed(Color::Black) | changed(Color::White)
    }
}

/// Folds `squares` into a word whose low bits depend on its high ones.
#[inline(always)]
fn folded(squares: Bitboard) -> u64 {
    let (low, high) = (squares.bits() as u64, (squares.bits() >> 64) as u64);
    let word = low ^ high.wrapping_mul(0xd6e8_feb8_6659_fd93);
    word ^ word >> 29
}

#[inline(always)]
fn trait_slots(Situation { position, earlier_moves: [last, before, _], .. }: Situation) -> [usize; TRAITS] {
    let (us, pawns) = (position.side_to_move(), position.with_gait(Gait::Pawn));
    let king = |color| position.king(color).map_or(0, Square::index) as u64;
    let slot =
        |key: u64| (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (u64::BITS - SLOT_BITS)) as usize ^ us.index();
    [
        slot(u64::from(position.hand(us).bits()) << 32 | u64::from(position.hand(!us).bits())),
        slot(king(us) << 8 | king(!us)),
        slot(last.index() as u64),
        slot((last.index() << 16 | before.index()) as u64),
        slot(folded(position.with_gait(Gait::Rook) | position.with_gait(Gait::Bishop))),
        slot(folded(position.with_gait(Gait::Gold) | position.with_gait(Gait::Silver))),
        slot(folded(pawns)),
        slot(folded(position.occupied_by(us) - pawns)),
        slot(folded(position.occupied_by(!us) - pawns)),
    ]
}

impl Corrections {
    pub fn new() -> Corrections {
        Corrections {
            by_trait: Box::new([[HistoryScore::default(); 1 << SLOT_BITS]; TRAITS]),
            by_placement: Box::new([[[HistoryScore::default(); Piece::CODES]; Square::COUNT]; 2]),
        }
    }

    pub fn clear(&mut self) {
        self.by_trait.as_flattened_mut().fill(HistoryScore::default());
        self.by_placement.as_flattened_mut().as_flattened_mut().fill(HistoryScore::default());
    }

    /// `evaluation`, moved toward what searches of such positions found.
    #[inline(always)]
    pub fn corrected(&self, evaluation: Score, situation: Situation, tuned: &Parameters) -> Score {
        let Situation { root, position, .. } = situation;
        let (mut traits, mut placements) = (0, 0);
        for (table, slot) in self.by_trait.iter().zip(trait_slots(situation)) {
            traits += table[slot].get();
        }
        let table = &self.by_placement[position.side_to_move().index()];
        situation.changed_squares().into_iter().for_each(
            #[inline(always)]
            |square| {
                let worth = |piece| table[square.index()][Piece::code(piece)].get();
                placements += worth(position.piece_at(square)) - worth(root.piece_at(square));
            },
        );
        let sum = traits * tuned.correction_per_trait + placements * tuned.correction_per_placement;
        (evaluation + sum / HistoryScore::LIMIT).undecided()
    }

    /// Notes that a search of `depth` came out `error` points above the corrected evaluation.
    pub fn update(&mut self, situation: Situation, error: i32, depth: Depth) {
        let Situation { root, position, .. } = situation;
        let bonus = (error * depth.whole_plies() / 2).clamp(-GREATEST_BONUS, GREATEST_BONUS);
        for (table, slot) in self.by_trait.iter_mut().zip(trait_slots(situation)) {
            table[slot].add(bonus);
        }
        let (table, bonus) =
            (&mut self.by_placement[position.side_to_move().index()], bonus * PLACEMENT_RATE / 8);
        for square in situation.changed_squares() {
            for (piece, bonus) in [(position.piece_at(square), bonus), (root.piece_at(square), -bonus)] {
                if piece.is_some() {
                    table[square.index()][Piece::code(piece)].add(bonus);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::histories::PieceTo;
    use crate::shogi::History;
    use crate::shogi::testing::random_positions;

    const EARLIER_MOVES: EarlierMoves = [PieceTo::NONE; 3];

    #[test]
    fn a_correction_closes_in_on_the_searched_score_until_it_is_cleared() {
        let (mut corrections, tuned) = (Corrections::new(), Parameters::default());
        for (number, positions) in random_positions(23, 400).windows(4).enumerate() {
            let situation =
                Situation { root: &positions[0], position: &positions[3], earlier_moves: EARLIER_MOVES };
            let (evaluation, searched) = (Score(40), Score(number as i32 - 160));
            let corrected = |corrections: &Corrections| corrections.corrected(evaluation, situation, &tuned);
            for _ in 0..40 {
                corrections.update(situation, searched - corrected(&corrections), Depth::plies(4));
            }
            let (gap, left) = (searched - evaluation, searched - corrected(&corrections));
            assert!(left.abs() <= gap.abs() / 8 + 1, "{left} of {gap} in {}", situation.position);
            corrections.clear();
            assert_eq!(corrected(&corrections), evaluation);
        }
    }

    #[test]
    fn what_is_learned_of_a_placement_carries_over_to_other_lines() {
        let after = |moves| format!("startpos moves {moves}").parse::<History>().unwrap().current().clone();
        let (root, searched, alike, unlike) =
            (Position::start(), after("7g7f 3c3d"), after("7g7f 8c8d"), after("2g2f 8c8d"));
        let situation = |position| Situation { root: &root, position, earlier_moves: EARLIER_MOVES };
        let mut corrections = Corrections::new();
        for _ in 0..10 {
            corrections.update(situation(&searched), 200, Depth::plies(8));
        }
        let corrected =
            |position| corrections.corrected(Score::ZERO, situation(position), &Parameters::default());
        assert!(corrected(&searched) > corrected(&alike) && corrected(&alike) > corrected(&unlike));
    }
}
