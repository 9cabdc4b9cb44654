//! Squares as nodes, labelled with their occupant and attack counts and tied to each king.

use super::Family;
use super::pairs::OFFSETS;
use crate::shogi::{AttackMap, Color, Piece, Square};

/// Each side's count of attackers, from 0 to 3.
const COUNTS: usize = 16;
/// The same with both counts capped at 2, for the larger families.
const COARSE_COUNTS: usize = 9;
const LABELS: usize = Piece::CODES * COUNTS;
/// A king is mirrored onto files 1 to 5.
pub(super) const KING_SQUARES: usize = 45;
/// From there a square is up to four files toward the edge, or eight away from it.
const SIGNED_OFFSETS: usize = 13 * 17;

pub(super) const SQUARE_OFFSET_CLASSES: usize = OFFSETS * 3 * COUNTS;
pub(super) const SQUARE_ABSOLUTE_CLASSES: usize = KING_SQUARES * Square::COUNT * COARSE_COUNTS;
pub(super) const PIECE_OFFSET_CLASSES: usize = SIGNED_OFFSETS * Piece::COUNT * COARSE_COUNTS;
pub(super) const PIECE_ATTACKS_CLASSES: usize = Piece::COUNT * COUNTS;

/// A square's occupant and both sides' attack counts on it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Label(u16);

/// Each label as Black sees it and as White does, with its own pieces and counts as Black's.
static SEEN_BY: [[Label; LABELS]; 2] = {
    let mut seen = [[Label(0); LABELS]; 2];
    let mut bits = 0;
    while bits < LABELS {
        let label = Label(bits as u16);
        let flipped = match label.occupant() {
            Some(piece) => Some(piece.flipped()),
            None => None,
        };
        let [black, white] = label.counts();
        seen[0][bits] = label;
        seen[1][bits] = Label::new(flipped, [white, black]);
        bits += 1;
    }
    seen
};

impl Label {
    const fn new(occupant: Option<Piece>, [black, white]: [usize; 2]) -> Label {
        Label((Piece::code(occupant) * COUNTS + black * 4 + white) as u16)
    }

    #[inline(always)]
    pub fn of(occupant: Option<Piece>, square: Square, attacks: &AttackMap) -> Label {
        Label::new(occupant, [attacks[0].at(square), attacks[1].at(square)])
    }

    pub const fn occupant(self) -> Option<Piece> {
        Piece::from_code(self.0 as usize / COUNTS)
    }

    const fn counts(self) -> [usize; 2] {
        [self.0 as usize / 4 % 4, self.0 as usize % 4]
    }
}

/// Each square as seen by a side, then also mirrored.
static TURNED: [[[Square; Square::COUNT]; 2]; 2] = {
    let mut turned = [[[Square::from_index(0); Square::COUNT]; 2]; 2];
    let mut index = 0;
    while index < Square::COUNT {
        let square = Square::from_index(index);
        turned[0][0][index] = square;
        turned[0][1][index] = square.mirrored();
        turned[1][0][index] = square.rotated();
        turned[1][1][index] = square.rotated().mirrored();
        index += 1;
    }
    turned
};

/// The board from one king's seat: turned so that it is Black's, and mirrored onto files 1 to 5.
#[derive(Clone, Copy)]
pub(super) struct KingView {
    turned: &'static [Square; Square::COUNT],
    labels: &'static [Label; LABELS],
    king: Square,
}

impl KingView {
    #[inline(always)]
    pub fn new(owner: Color, king: Square) -> KingView {
        let turned = &TURNED[owner][usize::from(king.seen_by(owner).file() > 4)];
        KingView { turned, labels: &SEEN_BY[owner], king: turned[king.index()] }
    }

    #[inline(always)]
    pub fn cell(&self, square: Square, label: Label) -> Cell {
        let label = self.labels[usize::from(label.0) % LABELS];
        Cell(
            (self.king.index() * Square::COUNT + self.turned[square.index()].index()) * LABELS
                + usize::from(label.0),
        )
    }
}

/// A king, a square and its label, all from the king's seat: an index into the folded table.
#[derive(Clone, Copy)]
pub(super) struct Cell(pub usize);

impl Cell {
    pub const COUNT: usize = KING_SQUARES * Square::COUNT * LABELS;

    /// Gives `twin` the index of each pair of weights that the cell is the sum of.
    #[inline(always)]
    pub fn weights(self, mut twin: impl FnMut(usize)) {
        let (label, spot) = (Label((self.0 % LABELS) as u16), self.0 / LABELS);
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
