//! Paths from a king, through a labelled square, to a circumstance: a piece in a hand, or how
//! hard either king is pressed. A hole beside the king matters only if there is a piece to drop.
//!
//! A square has a row of weights, one for each circumstance. The rows are summed as squares
//! change, and multiplied by the circumstances only when a score is wanted, so a position's 2,592
//! such paths cost little more than its squares.

use super::label::{COUNTS, Label};
use crate::shogi::{AttackMap, Color, Piece, PieceKind, Position, Square, attacks};

pub const CIRCUMSTANCES: usize = 16;
/// The amount of a circumstance that counts as once.
pub(super) const ONCE: i32 = 16;
/// No more, so that 81 rows times their circumstances fit 32 bits.
const MOST: i32 = 3 * ONCE;

pub(super) type Circumstances = [i32; CIRCUMSTANCES];

/// Squares further from the king than this count as if they were not. Their weights would differ
/// little, and fewer rows stay in the cache.
const MOST_FILES: usize = 4;
const MOST_AHEAD: usize = 5;
const MOST_BEHIND: usize = 2;
pub(super) const OFFSETS: usize = (MOST_FILES + 1) * (MOST_AHEAD + 1 + MOST_BEHIND);

const SQUARE_ROWS: usize = OFFSETS * 3 * COUNTS;
const PIECE_ROWS: usize = OFFSETS * Piece::COUNT;
pub(super) const ROWS: usize = SQUARE_ROWS + PIECE_ROWS + Piece::COUNT * COUNTS;
pub(super) const WEIGHTS: usize = ROWS * CIRCUMSTANCES;

/// Where a square lies from Black's king.
pub(super) const fn offset(king: Square, square: Square) -> usize {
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
pub(super) fn rows(offset: usize, label: Label, mut row: impl FnMut(usize)) {
    let [own, enemy] = label.counts();
    let (counts, side) = (own * 4 + enemy, label.occupant().map_or(0, |piece| 1 + piece.color().index()));
    row(((offset * 3 + side) * COUNTS + counts) * CIRCUMSTANCES);
    if let Some(piece) = label.occupant() {
        row((SQUARE_ROWS + offset * Piece::COUNT + piece.index()) * CIRCUMSTANCES);
        row((SQUARE_ROWS + PIECE_ROWS + piece.index() * COUNTS + counts) * CIRCUMSTANCES);
    }
}

/// What one side holds, and how its king stands.
#[derive(Clone, Copy, Default)]
struct Side {
    held: [i32; PieceKind::IN_HAND.len()],
    officers: i32,
    pressure: i32,
    confinement: i32,
    advance: i32,
}

impl Side {
    #[inline(always)]
    fn of(position: &Position, map: &AttackMap, color: Color) -> Side {
        // Each further piece of a kind adds less, and each further flight.
        const BY_COUNT: [i32; 8] = [0, 16, 24, 28, 30, 32, 32, 32];
        const BY_FLIGHTS: [i32; 8] = [24, 14, 7, 3, 0, 0, 0, 0];
        let (hand, mut side) = (position.hand(color), Side::default());
        for kind in PieceKind::IN_HAND {
            side.held[kind.index()] = BY_COUNT[usize::from(hand.count(kind).min(7))];
        }
        side.held[PieceKind::Pawn.index()] /= 2;
        side.officers = (ONCE / 4 * i32::from(hand.officers())).min(MOST);
        if let Some(king) = position.king(color) {
            let (ring, zone, threats) = (attacks::king(king), attacks::within_two_steps(king), &map[!color]);
            let attacked = threats.at_least_once();
            let hits =
                (zone & attacked).len() + (ring & attacked).len() + (zone & threats.at_least_twice()).len();
            let flights = (ring - attacked - position.occupied_by(color)).len();
            side.pressure = (2 * hits as i32).min(MOST);
            side.confinement = BY_FLIGHTS[flights.min(7) as usize] * side.pressure.min(ONCE) / ONCE;
            side.advance = 5 * i32::from(7u8.saturating_sub(king.rank_for(color)));
        }
        side
    }

    #[inline(always)]
    fn danger_from(&self, enemy: &Side) -> i32 {
        (self.pressure * enemy.officers / ONCE).min(MOST)
    }
}

/// The circumstances of each side's king. Their order and scales are part of the model format.
#[inline(always)]
pub(super) fn circumstances(position: &Position, map: &AttackMap) -> [Circumstances; 2] {
    let (black, white) = (Side::of(position, map, Color::Black), Side::of(position, map, Color::White));
    let mover = position.side_to_move();
    [seen_by(&black, &white, mover == Color::Black), seen_by(&white, &black, mover == Color::White)]
}

#[inline(always)]
fn seen_by(own: &Side, enemy: &Side, is_to_move: bool) -> Circumstances {
    let [pawn, lance, knight, silver, bishop, rook, gold] = enemy.held;
    let own_generals = (own.held[PieceKind::Gold.index()] + own.held[PieceKind::Silver.index()]).min(MOST);
    let urgency = (own.danger_from(enemy) + enemy.officers) / 2;
    [
        pawn,
        lance,
        knight,
        silver,
        bishop,
        rook,
        gold,
        own.held[PieceKind::Pawn.index()],
        own_generals,
        own.officers,
        own.pressure,
        own.danger_from(enemy),
        enemy.danger_from(own),
        if is_to_move { -urgency } else { urgency },
        own.advance,
        own.confinement,
    ]
}
