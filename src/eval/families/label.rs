//! What the evaluator knows of a square.

use crate::shogi::{AttackMap, Color, Piece, Square};

/// Each side's count of attackers, from 0 to 3.
pub(in crate::eval) const COUNTS: usize = 16;
pub(in crate::eval) const LABELS: usize = Piece::CODES * COUNTS;

/// A square's occupant and both sides' attack counts on it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::eval) struct Label(u16);

/// Each label as White sees it, with its own pieces and counts as Black's.
static SEEN_BY_WHITE: [Label; LABELS] = {
    let mut seen = [Label(0); LABELS];
    let mut bits = 0;
    while bits < LABELS {
        let label = Label(bits as u16);
        let flipped = match label.occupant() {
            Some(piece) => Some(piece.flipped()),
            None => None,
        };
        let [black, white] = label.counts();
        seen[bits] = Label::new(flipped, [white, black]);
        bits += 1;
    }
    seen
};

impl Label {
    pub const fn new(occupant: Option<Piece>, [black, white]: [usize; 2]) -> Label {
        Label((Piece::code(occupant) * COUNTS + black * 4 + white) as u16)
    }

    pub const fn from_index(index: usize) -> Label {
        Label(index as u16)
    }

    pub fn all() -> impl Iterator<Item = Label> {
        (0..LABELS as u16).map(Label)
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        usize::from(self.0) % LABELS
    }

    #[inline(always)]
    pub fn of(occupant: Option<Piece>, square: Square, attacks: &AttackMap) -> Label {
        Label::new(occupant, [attacks[0].at(square), attacks[1].at(square)])
    }

    #[inline(always)]
    pub fn seen_by(self, owner: Color) -> Label {
        match owner {
            Color::Black => self,
            Color::White => SEEN_BY_WHITE[self.index()],
        }
    }

    pub const fn occupant(self) -> Option<Piece> {
        Piece::from_code(self.0 as usize / COUNTS)
    }

    pub const fn counts(self) -> [usize; 2] {
        [self.0 as usize / 4 % 4, self.0 as usize % 4]
    }
}
