//! The inputs of our network, each from one side's seat and mirrored so that its king is on the right.
//! Their numbers are part of the model format.
//!
//! A piece has two: its square; and its offset from the king with both sides' attack counts on it.
//! An empty square within two steps of the king has the latter, and a piece in hand has one.

use super::{Changes, View, king_of};
use crate::eval::families::label::{COUNTS, LABELS, Label};
use crate::eval::{Node, Place};
use crate::shogi::{Bitboard, Color, Piece, PieceKind, Position, Square, attacks};

/// Squares further from the king than this count as if they were not.
const MOST_LEFT: i8 = 5;
const MOST_RIGHT: i8 = 3;
const MOST_AHEAD: i8 = 5;
const MOST_BEHIND: i8 = 2;
const RANKS: usize = (MOST_AHEAD + 1 + MOST_BEHIND) as usize;
const OFFSETS: usize = (MOST_LEFT + 1 + MOST_RIGHT) as usize * RANKS;

/// Beside their offsets, the four promoted minor pieces are one kind.
const KINDS: usize = PieceKind::COUNT - 3;
/// The attacks on a piece are counted to two, and those on an empty square to three.
const CONTENTS: usize = COUNTS + 2 * KINDS * 9;

/// Always active.
pub const BIAS: u32 = 1;
const NODES: usize = BIAS as usize + 1;
const CELLS: usize = NODES + Node::COUNT;
pub const ROWS: usize = CELLS + OFFSETS * CONTENTS;

/// Sets of rows that have something in common, for a learner: the occupant at an offset, or it with its attacks.
pub const FACTORS: usize = OFFSETS * OCCUPANTS + CONTENTS;
const OCCUPANTS: usize = 1 + 2 * KINDS;

pub fn factors_of(row: usize) -> Option<[u16; 2]> {
    let (offset, content) = row.checked_sub(CELLS).map(|cell| (cell / CONTENTS, cell % CONTENTS))?;
    let occupant = content.checked_sub(COUNTS).map_or(0, |piece| 1 + piece / 9);
    Some([offset * OCCUPANTS + occupant, OFFSETS * OCCUPANTS + content].map(|factor| factor as u16))
}

/// By a king's square and another, both from its seat: the first row of that offset.
static OFFSET_ROWS: [[u16; Square::COUNT]; Square::COUNT] = {
    const fn within(distance: i8, least: i8, most: i8) -> usize {
        (if distance < least {
            least
        } else if distance > most {
            most
        } else {
            distance
        } - least) as usize
    }
    let (mut rows, mut index) = ([[0; _]; _], 0);
    while index < Square::COUNT * Square::COUNT {
        let (king, square) =
            (Square::from_index(index / Square::COUNT), Square::from_index(index % Square::COUNT));
        let left = (square.file() as i8 - king.file() as i8) * if is_mirrored(king) { -1 } else { 1 };
        let ahead = king.rank() as i8 - square.rank() as i8;
        let offset = within(left, -MOST_RIGHT, MOST_LEFT) * RANKS + within(ahead, -MOST_BEHIND, MOST_AHEAD);
        rows[king.index()][square.index()] = (CELLS + offset * CONTENTS) as u16;
        index += 1;
    }
    rows
};

/// By seat and label: the row within an offset's.
static CONTENT_ROWS: [[u8; LABELS]; 2] = {
    const fn at_most_two(count: usize) -> usize {
        if count > 2 { 2 } else { count }
    }
    let (mut rows, mut index) = ([[0; _]; _], 0);
    while index < 2 * LABELS {
        let (seat, label) = (index / LABELS, Label::from_index(index % LABELS));
        let (own, enemy) = (label.counts()[seat], label.counts()[1 - seat]);
        rows[seat][index % LABELS] = match label.occupant() {
            None => own * 4 + enemy,
            Some(piece) => {
                let kind = match piece.kind() {
                    PieceKind::ProLance | PieceKind::ProKnight | PieceKind::ProSilver => {
                        PieceKind::ProPawn.index()
                    }
                    PieceKind::Horse | PieceKind::Dragon => piece.kind().index() - 3,
                    kind => kind.index(),
                };
                let piece = (piece.color().index() ^ seat) * KINDS + kind;
                COUNTS + piece * 9 + at_most_two(own) * 3 + at_most_two(enemy)
            }
        } as u8;
        index += 1;
    }
    rows
};

/// By [`Node::images`]'s number, a square and the code of its occupant.
static PLACEMENT_ROWS: [[[u16; Piece::CODES]; Square::COUNT]; 4] = {
    let (mut rows, mut index) = ([[[Changes::NONE as u16; _]; _]; _], 0);
    while index < 4 * Node::COUNT {
        let (image, node) = (index % 4, Node::from_index(index / 4));
        if let Place::Board(square) = node.place() {
            rows[image][square.index()][Piece::code(Some(node.piece()))] =
                node_row(node.images()[image]) as u16;
        }
        index += 1;
    }
    rows
};

const fn is_mirrored(king: Square) -> bool {
    king.index() >= 5 * 9
}

/// The row of a piece on its square or in its hand, as Black would have it.
#[inline(always)]
pub const fn node_row(node: Node) -> u32 {
    (NODES + node.index()) as u32
}

/// The board as one side sees it.
#[derive(Clone, Copy)]
pub struct Seat {
    color: Color,
    offsets: &'static [u16; Square::COUNT],
    placements: &'static [[u16; Piece::CODES]; Square::COUNT],
    near_king: Bitboard,
}

impl Seat {
    #[inline(always)]
    pub fn of(position: &Position, color: Color) -> Seat {
        let king = king_of(position, color);
        let seen = king.seen_by(color);
        Seat {
            color,
            offsets: &OFFSET_ROWS[seen.index()],
            placements: &PLACEMENT_ROWS[2 * color.index() + usize::from(is_mirrored(seen))],
            near_king: attacks::within_two_steps(king),
        }
    }

    /// The same for positions whose inputs [`Seat::changes`] can compare.
    #[inline(always)]
    pub fn bucket(position: &Position, color: Color) -> usize {
        king_of(position, color).index()
    }

    #[inline(always)]
    pub fn placement_row(&self, position: &Position, square: Square) -> u32 {
        self.placements[square.index()][Piece::code(position.piece_at(square))].into()
    }

    #[inline(always)]
    pub fn cell_row(&self, view: View<'_>, square: Square) -> u32 {
        let occupant = view.position.piece_at(square);
        let content = CONTENT_ROWS[self.color][Label::of(occupant, square, view.attacks).index()];
        let row = u32::from(self.offsets[square.seen_by(self.color).index()]) + u32::from(content);
        std::hint::select_unpredictable(
            occupant.is_some() | (self.near_king.bit(square) != 0),
            row,
            Changes::NONE,
        )
    }

    #[inline(always)]
    pub fn hand_row(&self, holder: Color, kind: PieceKind, nth: u8) -> u32 {
        node_row(Node::in_hand(Color::ALL[holder.index() ^ self.color.index()], kind, nth))
    }

    #[inline(always)]
    pub fn inputs(&self, view: View<'_>, changes: &mut Changes) {
        let position = view.position;
        changes.add(BIAS);
        for square in position.occupied() {
            changes.add(self.placement_row(position, square));
        }
        for square in position.occupied() | self.near_king {
            changes.add(self.cell_row(view, square));
        }
        for holder in Color::ALL {
            for (kind, count) in position.hand(holder).iter() {
                (0..count).for_each(|nth| changes.add(self.hand_row(holder, kind, nth)));
            }
        }
    }

    /// `touched` includes every square whose occupant differs.
    #[inline(always)]
    pub fn changes(&self, old: View<'_>, new: View<'_>, touched: Bitboard, changes: &mut Changes) {
        for square in touched {
            changes
                .replace(self.placement_row(old.position, square), self.placement_row(new.position, square));
        }
        let recounted =
            old.attacks[0].differences(&new.attacks[0]) | old.attacks[1].differences(&new.attacks[1]);
        for square in touched | (recounted & (new.position.occupied() | self.near_king)) {
            changes.replace(self.cell_row(old, square), self.cell_row(new, square));
        }
        super::hand_changes(
            old.position,
            new.position,
            changes,
            #[inline(always)]
            |holder, kind, nth| self.hand_row(holder, kind, nth),
        );
    }
}
