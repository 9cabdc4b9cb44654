//! Paths from a king, through a labelled square, to a gate that scales them: a piece in a hand, or how
//! hard either king is pressed. A hole beside the king matters only if there is a piece to drop.
//!
//! A square has a row of weights, one for each gate. The rows are summed as squares
//! change, and multiplied by the gates only when a score is wanted, so a position's 2,592
//! such paths cost little more than its squares.

use super::king_zone::KingZone;
use super::label::{COUNTS, Label};
use crate::shogi::{Color, Hand, Piece, PieceKind, Position, Square};

pub const GATES: usize = 16;
/// The amount of a gate that counts as once.
pub(in crate::eval) const ONCE: i32 = 16;
/// No more, so that 81 rows times their gates fit 32 bits.
const MOST: i32 = 3 * ONCE;

pub(in crate::eval) type Gates = [i8; GATES];

/// Squares further from the king than this count as if they were not. Their weights would differ
/// little, and fewer rows stay in the cache.
const MOST_FILES: usize = 4;
const MOST_AHEAD: usize = 5;
const MOST_BEHIND: usize = 2;
pub(in crate::eval) const OFFSETS: usize = (MOST_FILES + 1) * (MOST_AHEAD + 1 + MOST_BEHIND);

const SQUARE_ROWS: usize = OFFSETS * 3 * COUNTS;
const PIECE_ROWS: usize = OFFSETS * Piece::COUNT;
pub(in crate::eval) const ROWS: usize = SQUARE_ROWS + PIECE_ROWS + Piece::COUNT * COUNTS;
pub(in crate::eval) const WEIGHTS: usize = ROWS * GATES;

/// Where a square lies from Black's king.
pub(in crate::eval) const fn offset(king: Square, square: Square) -> usize {
    const fn at_most(distance: u8, most: usize) -> usize {
        if distance as usize > most { most } else { distance as usize }
    }
    let ahead = at_most(king.rank().saturating_sub(square.rank()), MOST_AHEAD);
    let behind = at_most(square.rank().saturating_sub(king.rank()), MOST_BEHIND);
    (MOST_BEHIND + ahead - behind) * (MOST_FILES + 1)
        + at_most(king.file().abs_diff(square.file()), MOST_FILES)
}

/// Gives `row` the start, within the family, of each row that a square's is the sum of.
/// Its offset and label are from the king's seat.
#[inline(always)]
pub(in crate::eval) fn rows(offset: usize, label: Label, mut row: impl FnMut(usize)) {
    let [own, enemy] = label.counts();
    let (counts, side) = (own * 4 + enemy, label.occupant().map_or(0, |piece| 1 + piece.color().index()));
    row(((offset * 3 + side) * COUNTS + counts) * GATES);
    if let Some(piece) = label.occupant() {
        row((SQUARE_ROWS + offset * Piece::COUNT + piece.index()) * GATES);
        row((SQUARE_ROWS + PIECE_ROWS + piece.index() * COUNTS + counts) * GATES);
    }
}

/// What one side holds, and how its king stands.
#[derive(Clone, Copy, Default)]
struct Side {
    held: [i8; PieceKind::IN_HAND.len()],
    officers: i32,
    pressure: i32,
    confinement: i32,
    advance: i32,
}

impl Side {
    #[inline(always)]
    fn of(hand: Hand, zone: &Option<KingZone>) -> Side {
        // Each further piece of a kind adds less, and each further flight.
        static BY_COUNT: [i8; 32] = {
            let mut amounts = [32; _];
            (amounts[0], amounts[1], amounts[2], amounts[3], amounts[4]) = (0, 16, 24, 28, 30);
            amounts
        };
        static BY_FLIGHTS: [i32; 10] = [24, 14, 7, 3, 0, 0, 0, 0, 0, 0];
        let mut side = Side::default();
        for kind in PieceKind::IN_HAND {
            side.held[kind.index()] = BY_COUNT[usize::from(hand.count(kind)) % BY_COUNT.len()];
        }
        side.held[PieceKind::Pawn.index()] >>= 1;
        side.officers = (ONCE / 4 * i32::from(hand.officers())).min(MOST);
        if let Some(zone) = zone {
            side.pressure = (2 * zone.hits as i32).min(MOST);
            side.confinement = times(BY_FLIGHTS[zone.flight_count()], side.pressure.min(ONCE));
            side.advance = 5 * i32::from(7u8.saturating_sub(zone.rank));
        }
        side
    }

    #[inline(always)]
    fn danger_from(&self, enemy: &Side) -> i32 {
        times(self.pressure, enemy.officers).min(MOST)
    }
}

/// The product of two amounts, neither of them negative.
#[inline(always)]
fn times(a: i32, b: i32) -> i32 {
    (a * b) >> ONCE.ilog2()
}

/// The gates of each side's king. Their order and scales are part of the model format.
#[inline(always)]
pub(in crate::eval) fn gates(position: &Position, zones: &[Option<KingZone>; 2]) -> [Gates; 2] {
    let black = Side::of(position.hand(Color::Black), &zones[Color::Black]);
    let white = Side::of(position.hand(Color::White), &zones[Color::White]);
    let sign = position.side_to_move().sign();
    [seen_by(&black, &white, sign), seen_by(&white, &black, -sign)]
}

/// `to_move` is 1 if the own side is, and -1 if not.
#[inline(always)]
fn seen_by(own: &Side, enemy: &Side, to_move: i32) -> Gates {
    let [pawn, lance, knight, silver, bishop, rook, gold] = enemy.held;
    let own_generals = own.held[PieceKind::Gold.index()] + own.held[PieceKind::Silver.index()];
    let urgency = (own.danger_from(enemy) + enemy.officers) >> 1;
    [
        pawn,
        lance,
        knight,
        silver,
        bishop,
        rook,
        gold,
        own.held[PieceKind::Pawn.index()],
        own_generals.min(MOST as i8),
        own.officers as i8,
        own.pressure as i8,
        own.danger_from(enemy) as i8,
        enemy.danger_from(own) as i8,
        (-to_move * urgency) as i8,
        own.advance as i8,
        own.confinement as i8,
    ]
}
