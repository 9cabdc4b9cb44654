//! The squares that each piece attacks, from tables built at compile time.
//!
//! Sliders use one multiplication to gather a line's blockers, which needs no special
//! instruction and keeps the tables small enough for the first-level cache.

use super::{Bitboard, Color, Piece, PieceKind, Square};

/// A (file, rank) step as Black makes it.
type Step = (i8, i8);

const PAWN_STEPS: &[Step] = &[(0, -1)];
const KNIGHT_STEPS: &[Step] = &[(-1, -2), (1, -2)];
const SILVER_STEPS: &[Step] = &[(-1, -1), (0, -1), (1, -1), (-1, 1), (1, 1)];
const GOLD_STEPS: &[Step] = &[(-1, -1), (0, -1), (1, -1), (-1, 0), (1, 0), (0, 1)];
const KING_STEPS: &[Step] = &[(-1, -1), (0, -1), (1, -1), (-1, 0), (1, 0), (-1, 1), (0, 1), (1, 1)];
const DIAGONAL_STEPS: &[Step] = &[(1, 1), (1, -1), (-1, 1), (-1, -1)];
const STRAIGHT_STEPS: &[Step] = &[(0, 1), (0, -1), (1, 0), (-1, 0)];

/// Builds an array in a constant, where `array::from_fn` is not allowed.
macro_rules! table {
    ($len:expr, $filler:expr, |$index:ident| $value:expr) => {{
        let mut table = [$filler; $len];
        let mut $index = 0;
        while $index < $len {
            table[$index] = $value;
            $index += 1;
        }
        table
    }};
}

/// The squares reached from `from` by repeating each step up to `reach` times.
const fn walk(from: usize, steps: &[Step], color: Color, reach: u8) -> Bitboard {
    let sign = color.sign() as i8;
    let mut reached = 0;
    let mut direction = 0;
    while direction < steps.len() {
        let (files, ranks) = steps[direction];
        let (mut square, mut left) = (Square::from_index(from), reach);
        while let (Some(next), true) = (square.offset(files * sign, ranks * sign), left > 0) {
            reached |= 1 << next.index();
            (square, left) = (next, left - 1);
        }
        direction += 1;
    }
    Bitboard::from_bits(reached)
}

const fn step_table(steps: &[Step], reach: u8) -> [[Bitboard; 81]; 2] {
    table!(2, [Bitboard::EMPTY; 81], |side| table!(81, Bitboard::EMPTY, |from| walk(
        from,
        steps,
        Color::ALL[side],
        reach
    )))
}

static PAWN: [[Bitboard; 81]; 2] = step_table(PAWN_STEPS, 1);
static KNIGHT: [[Bitboard; 81]; 2] = step_table(KNIGHT_STEPS, 1);
static SILVER: [[Bitboard; 81]; 2] = step_table(SILVER_STEPS, 1);
static GOLD: [[Bitboard; 81]; 2] = step_table(GOLD_STEPS, 1);
static KING: [Bitboard; 81] = step_table(KING_STEPS, 1)[0];
static LANCE_RAYS: [[Bitboard; 81]; 2] = step_table(PAWN_STEPS, 8);
static BISHOP_RAYS: [Bitboard; 81] = step_table(DIAGONAL_STEPS, 8)[0];
static ROOK_RAYS: [Bitboard; 81] = step_table(STRAIGHT_STEPS, 8)[0];

/// Along a line of nine: the places reached from `from`, given the blockers on the inner seven.
const fn slide(from: usize, inner_blockers: usize) -> u16 {
    let blockers = inner_blockers << 1;
    let mut reached = 0;
    let mut place = from;
    while place < 8 && (place == from || blockers >> place & 1 == 0) {
        place += 1;
        reached |= 1 << place;
    }
    place = from;
    while place > 0 && (place == from || blockers >> place & 1 == 0) {
        place -= 1;
        reached |= 1 << place;
    }
    reached
}

const fn spread_over_files(files: u16) -> Bitboard {
    let (mut squares, mut file) = (0, 0);
    while file < 9 {
        if files >> file & 1 == 1 {
            squares |= Bitboard::file(file).bits();
        }
        file += 1;
    }
    Bitboard::from_bits(squares)
}

static RANKS_REACHED: [[u16; 128]; 9] =
    table!(9, [0; 128], |rank| table!(128, 0, |blockers| slide(rank, blockers)));
static FILES_REACHED: [[Bitboard; 128]; 9] =
    table!(9, [Bitboard::EMPTY; 128], |file| table!(128, Bitboard::EMPTY, |blockers| spread_over_files(
        slide(file, blockers)
    )));

/// A rank or diagonal through one square. It has at most one square on each file.
#[derive(Clone, Copy)]
struct Crossing {
    squares: Bitboard,
    /// Its squares on the seven inner files, which fit one word.
    inner: u64,
    /// Multiplying by this lines those squares up in the top seven bits, without carries.
    gather: u64,
}

impl Crossing {
    const NONE: Crossing = Crossing { squares: Bitboard::EMPTY, inner: 0, gather: 0 };

    const fn through(from: usize, slope: i8) -> Crossing {
        let squares = walk(from, &[(1, slope), (-1, -slope)], Color::Black, 8);
        let inner = (squares.bits() >> 9) as u64 & (u64::MAX >> 1);
        let (mut gather, mut rest) = (0, inner);
        while rest != 0 {
            let bit = rest.trailing_zeros();
            gather |= 1 << (57 + bit / 9 - bit);
            rest &= rest - 1;
        }
        Crossing { squares, inner, gather }
    }

    #[inline(always)]
    fn attacks(&self, from: Square, occupied: Bitboard) -> Bitboard {
        let blockers = ((occupied.bits() >> 9) as u64 & self.inner).wrapping_mul(self.gather) >> 57;
        FILES_REACHED[usize::from(from.file())][blockers as usize] & self.squares
    }
}

static RANKS: [Crossing; 81] = table!(81, Crossing::NONE, |from| Crossing::through(from, 0));
static DIAGONALS: [[Crossing; 2]; 81] =
    table!(81, [Crossing::NONE; 2], |from| [Crossing::through(from, 1), Crossing::through(from, -1)]);

/// For each pair of squares, which of a square's `RAYS` leads from the first to the second.
static DIRECTION: [[u8; 81]; 81] = table!(81, [0; 81], |from| table!(81, 0, |to| {
    let mut direction = 0;
    while direction < 8 && RAYS[from][direction].bits() >> to & 1 == 0 {
        direction += 1;
    }
    direction as u8
}));
/// The ninth ray is empty, for squares that share no line.
static RAYS: [[Bitboard; 9]; 81] =
    table!(81, [Bitboard::EMPTY; 9], |from| table!(9, Bitboard::EMPTY, |direction| {
        if direction < 8 { walk(from, &[KING_STEPS[direction]], Color::Black, 8) } else { Bitboard::EMPTY }
    }));

pub fn pawn(color: Color, from: Square) -> Bitboard {
    PAWN[color][from.index()]
}

pub fn knight(color: Color, from: Square) -> Bitboard {
    KNIGHT[color][from.index()]
}

pub fn silver(color: Color, from: Square) -> Bitboard {
    SILVER[color][from.index()]
}

pub fn gold(color: Color, from: Square) -> Bitboard {
    GOLD[color][from.index()]
}

pub fn king(from: Square) -> Bitboard {
    KING[from.index()]
}

/// The five-by-five block around `centre`.
pub fn within_two_steps(centre: Square) -> Bitboard {
    static BLOCKS: [Bitboard; 81] = table!(81, Bitboard::EMPTY, |centre| {
        let (mut block, mut neighbours) = (0, KING[centre].bits());
        while neighbours != 0 {
            block |= KING[neighbours.trailing_zeros() as usize].bits();
            neighbours &= neighbours - 1;
        }
        Bitboard::from_bits(block)
    });
    BLOCKS[centre.index()]
}

#[inline(always)]
fn along_file(from: Square, occupied: Bitboard) -> Bitboard {
    let start = from.index() - usize::from(from.rank());
    let blockers = (occupied.bits() >> (start + 1)) as usize & 127;
    Bitboard::from_bits(u128::from(RANKS_REACHED[usize::from(from.rank())][blockers]) << start)
}

#[inline(always)]
pub fn lance(color: Color, from: Square, occupied: Bitboard) -> Bitboard {
    lance_ray(color, from) & along_file(from, occupied)
}

/// The attacks of all of `lances` together.
#[inline(always)]
pub fn lances(color: Color, lances: Bitboard, occupied: Bitboard) -> Bitboard {
    let edge = Bitboard::far_ranks(color, 1);
    let (lances, blockers) = ((lances - edge).bits(), (occupied | edge).bits());
    Bitboard::from_bits(match color {
        // The borrow runs down the file as far as the first blocker.
        Color::White => (blockers - (lances << 1)) ^ blockers,
        // Each round doubles the distance covered.
        Color::Black => {
            let (mut reached, mut open) = (lances, !blockers);
            for distance in [1, 2, 4] {
                reached |= open & reached >> distance;
                open &= open >> distance;
            }
            reached >> 1
        }
    })
}

#[inline(always)]
pub fn bishop(from: Square, occupied: Bitboard) -> Bitboard {
    let [rising, falling] = &DIAGONALS[from.index()];
    rising.attacks(from, occupied) | falling.attacks(from, occupied)
}

#[inline(always)]
pub fn rook(from: Square, occupied: Bitboard) -> Bitboard {
    RANKS[from.index()].attacks(from, occupied) | along_file(from, occupied)
}

/// A lance's attacks on an empty board.
pub fn lance_ray(color: Color, from: Square) -> Bitboard {
    LANCE_RAYS[color][from.index()]
}

/// A bishop's attacks on an empty board.
pub fn bishop_rays(from: Square) -> Bitboard {
    BISHOP_RAYS[from.index()]
}

/// A rook's attacks on an empty board.
pub fn rook_rays(from: Square) -> Bitboard {
    ROOK_RAYS[from.index()]
}

#[inline]
pub fn of(piece: Piece, from: Square, occupied: Bitboard) -> Bitboard {
    use PieceKind::*;
    let color = piece.color();
    match piece.kind() {
        Pawn => pawn(color, from),
        Lance => lance(color, from, occupied),
        Knight => knight(color, from),
        Silver => silver(color, from),
        Bishop => bishop(from, occupied),
        Rook => rook(from, occupied),
        Gold | ProPawn | ProLance | ProKnight | ProSilver => gold(color, from),
        King => king(from),
        Horse => bishop(from, occupied) | king(from),
        Dragon => rook(from, occupied) | king(from),
    }
}

/// What a piece attacks but for its slides, which cover four of a horse's or dragon's king steps.
#[inline(always)]
pub fn steps(piece: Piece, from: Square) -> Bitboard {
    use PieceKind::*;
    const fn of_kind(kind: PieceKind) -> &'static [Step] {
        match kind {
            Lance | Bishop | Rook => &[],
            Pawn => PAWN_STEPS,
            Knight => KNIGHT_STEPS,
            Silver => SILVER_STEPS,
            Gold | ProPawn | ProLance | ProKnight | ProSilver => GOLD_STEPS,
            King => KING_STEPS,
            Horse => STRAIGHT_STEPS,
            Dragon => DIAGONAL_STEPS,
        }
    }
    static STEPS: [[[Bitboard; 81]; 2]; PieceKind::COUNT] = table!(
        PieceKind::COUNT,
        [[Bitboard::EMPTY; 81]; 2],
        |kind| step_table(of_kind(PieceKind::ALL[kind]), 1)
    );
    STEPS[piece.kind().index()][piece.color()][from.index()]
}

/// The squares from `from` (left out) through `toward` to the edge; empty if they share no line.
pub fn ray(from: Square, toward: Square) -> Bitboard {
    RAYS[from.index()][usize::from(DIRECTION[from.index()][toward.index()])]
}

/// The squares strictly between two squares; empty if they share no line.
pub fn between(a: Square, b: Square) -> Bitboard {
    ray(a, b) & ray(b, a)
}

/// Those of `snipers`, each on a line to `target`, that have nothing in the way.
#[inline(always)]
pub fn unblocked(snipers: Bitboard, target: Square, occupied: Bitboard) -> Bitboard {
    let mut attackers = Bitboard::EMPTY;
    for sniper in snipers {
        attackers |=
            if (between(target, sniper) & occupied).any() { Bitboard::EMPTY } else { Bitboard::of(sniper) };
    }
    attackers
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::shogi::testing::rng;

    fn slide_by_steps(from: Square, steps: &[Step], occupied: Bitboard) -> Bitboard {
        let mut reached = Bitboard::EMPTY;
        for &(files, ranks) in steps {
            let mut square = from;
            while let Some(next) = square.offset(files, ranks) {
                reached |= Bitboard::of(next);
                if occupied.contains(next) {
                    break;
                }
                square = next;
            }
        }
        reached
    }

    #[test]
    fn sliders_stop_at_the_first_blocker() {
        let mut rng = rng(2);
        for _ in 0..300 {
            let occupied = Bitboard::from_bits(rng.random::<u128>() & rng.random::<u128>()) & Bitboard::ALL;
            for from in Square::all() {
                let expected = |steps: &[Step]| slide_by_steps(from, steps, occupied);
                assert_eq!(rook(from, occupied), expected(&[(0, 1), (0, -1), (1, 0), (-1, 0)]));
                assert_eq!(bishop(from, occupied), expected(&[(1, 1), (1, -1), (-1, 1), (-1, -1)]));
                assert_eq!(lance(Color::Black, from, occupied), expected(&[(0, -1)]));
                assert_eq!(lance(Color::White, from, occupied), expected(&[(0, 1)]));
            }
        }
    }
}
