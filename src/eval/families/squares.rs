//! Squares as nodes, labelled with their occupant and attack counts and tied to each king.

use super::king_paths;
use super::label::{COUNTS, Label};
use super::pairs::OFFSETS;
use crate::eval::Family;
use crate::shogi::{Color, Piece, Square};

/// Each side's count of attackers capped at 2, for the larger families.
const COARSE_COUNTS: usize = 9;
/// A king is mirrored onto files 1 to 5.
pub(in crate::eval) const KING_SQUARES: usize = 45;
/// From there a square is up to four files toward the edge, or eight away from it.
const SIGNED_OFFSETS: usize = 13 * 17;

pub(in crate::eval) const SQUARE_OFFSET_CLASSES: usize = OFFSETS * 3 * COUNTS;
pub(in crate::eval) const SQUARE_ABSOLUTE_CLASSES: usize = KING_SQUARES * Square::COUNT * COARSE_COUNTS;
pub(in crate::eval) const PIECE_OFFSET_CLASSES: usize = SIGNED_OFFSETS * Piece::COUNT * COARSE_COUNTS;
pub(in crate::eval) const PIECE_ATTACKS_CLASSES: usize = Piece::COUNT * COUNTS;

/// A square from a king's seat: the number of the two squares together, and its offset alone.
#[derive(Clone, Copy)]
struct Seat {
    spot: u16,
    offset: u16,
}

/// By side, king's square and square.
static SEATS: [[[Seat; Square::COUNT]; Square::COUNT]; 2] = {
    let mut seats = [[[Seat { spot: 0, offset: 0 }; Square::COUNT]; Square::COUNT]; 2];
    let mut number = 0;
    while number < 2 * Square::COUNT * Square::COUNT {
        let (side, at, index) = (
            number / Square::COUNT / Square::COUNT,
            number / Square::COUNT % Square::COUNT,
            number % Square::COUNT,
        );
        let (king, square) = (
            Square::from_index(at).seen_by(Color::ALL[side]),
            Square::from_index(index).seen_by(Color::ALL[side]),
        );
        let (king, square) =
            if king.file() > 4 { (king.mirrored(), square.mirrored()) } else { (king, square) };
        let spot = king.index() * Square::COUNT + square.index();
        seats[side][at][index] = Seat { spot: spot as u16, offset: king_paths::offset(king, square) as u16 };
        number += 1;
    }
    seats
};

/// The board from one king's seat: turned so that it is Black's, and mirrored onto files 1 to 5.
#[derive(Clone, Copy)]
pub(in crate::eval) struct KingView {
    seats: &'static [Seat; Square::COUNT],
    owner: Color,
}

impl KingView {
    #[inline(always)]
    pub fn new(owner: Color, king: Square) -> KingView {
        KingView { seats: &SEATS[owner][king.index()], owner }
    }

    #[inline(always)]
    pub fn cell(&self, square: Square, label: Label) -> Cell {
        let Seat { spot, offset } = self.seats[square.index()];
        Cell { spot: spot.into(), offset: offset.into(), label: label.seen_by(self.owner) }
    }

    #[inline(always)]
    pub fn cells(self, labels: &[Label; Square::COUNT]) -> impl Iterator<Item = Cell> {
        labels.iter().enumerate().map(move |(index, &label)| self.cell(Square::from_index(index), label))
    }
}

/// A square whose label has changed.
#[derive(Clone, Copy)]
pub(in crate::eval) struct Change {
    pub square: Square,
    pub old: Label,
    pub new: Label,
}

/// A king, a square and its label, all from the king's seat.
#[derive(Clone, Copy)]
pub(in crate::eval) struct Cell {
    /// The number of the king's square and this one together.
    pub spot: usize,
    /// As king paths tell it.
    pub offset: usize,
    pub label: Label,
}

impl Cell {
    pub const SPOTS: usize = KING_SQUARES * Square::COUNT;

    /// Gives `twin` the index of each pair of weights that a spot with a label is the sum of.
    #[inline(always)]
    pub fn weights(spot: usize, label: Label, mut twin: impl FnMut(usize)) {
        let Spot { offset, signed_offset, unmirrored, near } = SPOTS[spot];
        let [own, enemy] = label.counts();
        let (counts, coarse) = (own * 4 + enemy, own.min(2) * 3 + enemy.min(2));
        let near_side = label.occupant().filter(|_| near).map_or(0, |piece| 1 + piece.color().index());
        twin(Family::SquareOffset.twin((usize::from(offset) * 3 + near_side) * COUNTS + counts));
        twin(Family::SquareAbsolute.twin(usize::from(unmirrored) * COARSE_COUNTS + coarse));
        if let Some(piece) = label.occupant() {
            twin(
                Family::PieceOffset.twin(
                    (usize::from(signed_offset) * Piece::COUNT + piece.index()) * COARSE_COUNTS + coarse,
                ),
            );
            twin(Family::PieceAttacks.twin(piece.index() * COUNTS + counts));
        }
    }
}

/// Where a square lies from a king.
#[derive(Clone, Copy)]
struct Spot {
    offset: u8,
    signed_offset: u8,
    /// The number of this spot, or of its mirror image if the king is on the middle file.
    unmirrored: u16,
    /// Within two steps.
    near: bool,
}

static SPOTS: [Spot; KING_SQUARES * Square::COUNT] = {
    let mut spots = [Spot { offset: 0, signed_offset: 0, unmirrored: 0, near: false }; _];
    let mut number = 0;
    while number < spots.len() {
        let (king, square) =
            (Square::from_index(number / Square::COUNT), Square::from_index(number % Square::COUNT));
        let square = if king.file() == 4 && square.file() > 4 { square.mirrored() } else { square };
        let (files, ranks) = (square.file().abs_diff(king.file()), 8 + square.rank() - king.rank());
        spots[number] = Spot {
            offset: ranks * 9 + files,
            signed_offset: ranks * 13 + 4 + square.file() - king.file(),
            unmirrored: (king.index() * Square::COUNT + square.index()) as u16,
            near: files <= 2 && ranks.abs_diff(8) <= 2,
        };
        number += 1;
    }
    spots
};
