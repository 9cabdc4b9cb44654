//! What the policy knows of a move, all from the mover's seat.
//!
//! A move has rows of the network from four places: the position, the square that it leaves, the
//! square that it reaches, and itself. The first three are shared by many moves. It also has a
//! few hashed conjunctions, too rare to be worth more than one weight each.

use arrayvec::ArrayVec;

use super::categories::{Category, Classifier};
use super::recent::Recent;
use crate::eval::Progress;
use crate::mate::mate_in_one;
use crate::shogi::conventional_value;
use crate::shogi::{
    AttackMap, Bitboard, CheckSquares, Color, Move, Piece, PieceKind, Position, Square, attacks,
};

pub type Row = u16;
pub const CONJUNCTION_BITS: u32 = 18;
pub type Conjunctions = [u32; 8];

const KINDS: usize = PieceKind::COUNT;
/// A kind that moves, one that promotes, or one that is dropped.
const ROLES: usize = 2 * KINDS;
/// Nothing, the mover's kinds, the other side's, and the edge of the board.
const OCCUPANTS: usize = 2 * KINDS + 2;
const EDGE: usize = OCCUPANTS - 1;
/// Up to four files and ranks either way, or to a square that is missing.
const OFFSETS: usize = Square::COUNT + 1;
/// Pawn; lance or knight; general; major; king; or nothing.
const ATTACKERS: usize = 6;
/// Both sides' attacks on a square, each counted up to three.
const COUNTS: usize = 16;
const CATEGORIES: usize = Category::ALL.len();
/// Whether a move is safe, and whether it checks.
const MANNERS: usize = 4;

/// The board with an edge round it, file by file.
const COLUMN: usize = 13;
const CELLS: usize = 11 * COLUMN;
/// The eight neighbours, the square two ahead, and a knight's two.
const NEIGHBOURS: [isize; 11] = [-14, -13, -12, -1, 1, 12, 13, 14, -2, -15, 11];

/// Gives each table the rows after the one before. Their order is part of the model format.
macro_rules! tables {
    ($start:expr => $end:ident;) => { pub const $end: usize = $start; };
    ($start:expr => $end:ident; $name:ident: $size:expr, $($rest:tt)*) => {
        const $name: usize = $start;
        tables!($name + $size => $end; $($rest)*);
    };
}

tables! { 0 => SQUARE_ROWS;
    PLACE: Square::COUNT,
    FROM_LANDMARK: 4 * OFFSETS,
    CONTEST: OCCUPANTS * COUNTS,
    CHEAPEST: OCCUPANTS * ATTACKERS * 2,
    LINES: OCCUPANTS * 4,
    NEIGHBOUR: NEIGHBOURS.len() * OCCUPANTS * 4,
}

tables! { 0 => ROWS;
    PLACEMENT: OCCUPANTS * Square::COUNT,
    HAND: 2 * PieceKind::IN_HAND.len() * 4,
    PROGRESS: Progress::END.0 as usize + 1,
    BALANCE: 17,
    LAST_CATEGORY: CATEGORIES + 1,
    KING_DANGER: 2 * 9 * 4,
    THREATENED: 2 * KINDS,
    URGENCY: 3,
    ORIGIN: SQUARE_ROWS,
    DESTINATION: SQUARE_ROWS,
    GUARDS: KINDS * 2,
    UNCOVERS: OCCUPANTS,
    ROLE_PLACE: ROLES * Square::COUNT,
    ROLE_FROM_KING: 2 * ROLES * OFFSETS,
    ROLE_STEP: ROLES * 25,
    ROLE_CAPTURE: ROLES * (KINDS + 1) * MANNERS,
    ROLE_CONTEST: ROLES * COUNTS,
    ROLE_RINGS: ROLES * 4 * 4,
    CATEGORY: CATEGORIES,
    ATTACKS: KINDS * KINDS * 2,
    DEFENDS: KINDS * KINDS,
}

pub struct MoveFeatures {
    pub rows: ArrayVec<Row, 40>,
    pub conjunctions: Conjunctions,
}

/// What the features of one position's moves depend on.
pub struct Scene<'a> {
    position: &'a Position,
    attacks: &'a AttackMap,
    recent: Recent,
    checks: CheckSquares,
    classifier: Classifier,
    us: Color,
    /// Each cell's occupant, times four, plus a bit for each side that attacks it.
    cells: [u8; CELLS],
    /// The enemy king, the own king, and where the last two moves ended.
    landmarks: [Option<Square>; 4],
    /// The squares round the enemy king, and round the own.
    rings: [Bitboard; 2],
    /// The squares that each class of attacker reaches: the mover's, then the other side's.
    reaches: [[Bitboard; ATTACKERS - 1]; 2],
    /// Likewise for pieces that slide.
    slides: [Bitboard; 2],
    /// What each of the conjunctions with a move's role and destination has from the position.
    settings: [u32; 5],
}

impl<'a> Scene<'a> {
    #[inline(always)]
    pub fn new(position: &'a Position, attacks: &'a AttackMap, recent: Recent) -> Scene<'a> {
        let us = position.side_to_move();
        let landmarks =
            [position.king(!us), position.king(us), recent.last.map(Move::to), recent.own.map(Move::to)];
        let mut scene = Scene {
            position,
            attacks,
            recent,
            checks: CheckSquares::of(position),
            classifier: Classifier::new(position, attacks, recent.last),
            us,
            cells: [4 * EDGE as u8; CELLS],
            landmarks,
            rings: [0, 1].map(|king| landmarks[king].map_or(Bitboard::EMPTY, attacks::king)),
            reaches: Default::default(),
            slides: Default::default(),
            settings: [0; _],
        };
        let attacked = [us, !us].map(|side| attacks[side].at_least_once());
        for square in Square::all() {
            let state = attacked[0].bit(square) + 2 * attacked[1].bit(square);
            scene.cells[scene.cell(square)] = (4 * scene.occupant(square) + state) as u8;
        }
        for square in position.occupied() {
            let Some(piece) = position.piece_at(square) else { continue };
            let (side, reach) = (scene.side(piece), attacks::of(piece, square, position.occupied()));
            scene.reaches[side][attacker_class(piece.kind())] |= reach;
            scene.slides[side] |= reach - attacks::steps(piece, square);
        }
        let [enemy_king, own_king, last, own] = landmarks.map(|square| {
            square.map_or(0, |square| (scene.occupant(square) * Square::COUNT + scene.place(square)) as u32)
        });
        let rook_file = |side| {
            let rooks = position.pieces(side, PieceKind::Rook).into_iter();
            rooks.map(|square| u32::from(square.seen_by(us).file())).min().unwrap_or(9)
        };
        scene.settings = [enemy_king, own_king, last, own, 10 * rook_file(us) + rook_file(!us)];
        scene
    }

    #[inline(always)]
    fn side(&self, piece: Piece) -> usize {
        usize::from(piece.color() != self.us)
    }

    #[inline(always)]
    fn place(&self, square: Square) -> usize {
        square.seen_by(self.us).index()
    }

    #[inline(always)]
    fn cell(&self, square: Square) -> usize {
        let seen = square.seen_by(self.us);
        usize::from(seen.file() + 1) * COLUMN + usize::from(seen.rank() + 2)
    }

    #[inline(always)]
    fn occupant(&self, square: Square) -> usize {
        self.position.piece_at(square).map_or(0, |piece| 1 + self.side(piece) * KINDS + piece.kind().index())
    }

    #[inline(always)]
    fn counts(&self, square: Square) -> usize {
        4 * self.attacks[self.us].at(square) + self.attacks[!self.us].at(square)
    }

    /// From `origin` to `square`, with files and ranks counted up to `reach`.
    #[inline(always)]
    fn offset(&self, origin: Square, square: Square, reach: i32) -> usize {
        let step =
            |from: u8, to: u8| ((i32::from(to) - i32::from(from)) * self.us.sign()).clamp(-reach, reach);
        let (files, ranks) = (step(origin.file(), square.file()), step(origin.rank(), square.rank()));
        ((files + reach) * (2 * reach + 1) + ranks + reach) as usize
    }

    #[inline(always)]
    fn landmark_offset(&self, landmark: usize, square: Square) -> usize {
        self.landmarks[landmark].map_or(OFFSETS - 1, |origin| self.offset(origin, square, 4))
    }

    /// The rows of the position.
    #[inline(always)]
    pub fn context(&self) -> ArrayVec<Row, 96> {
        let (position, mut rows, mut balance) = (self.position, ArrayVec::new(), 0);
        let mut add = |row: usize| rows.push(row as Row);
        for square in position.occupied() {
            add(PLACEMENT + self.occupant(square) * Square::COUNT + self.place(square));
            let worth = |piece: Piece| conventional_value(piece.kind()) * piece.color().sign();
            balance += position.piece_at(square).map_or(0, worth);
        }
        for (side, color) in [self.us, !self.us].into_iter().enumerate() {
            for (kind, count) in position.hand(color).iter() {
                add(HAND + (side * PieceKind::IN_HAND.len() + kind.index()) * 4 + usize::from(count.min(4))
                    - 1);
                balance += conventional_value(kind) * i32::from(count) * color.sign();
            }
            let (own, enemy) = (&self.attacks[color], &self.attacks[!color]);
            let (ring, pieces) = (self.rings[1 - side], position.occupied_by(color));
            let flights = (ring - pieces - enemy.at_least_once()).len().min(3);
            add(KING_DANGER
                + (side * 9 + (ring & enemy.at_least_once()).len() as usize) * 4
                + flights as usize);
            let (mut cheaper, mut threatened) = (enemy.outnumbers(own), 0u16);
            for (class, reach) in self.reaches[1 - side].into_iter().enumerate() {
                for piece in (pieces & cheaper).into_iter().filter_map(|square| position.piece_at(square)) {
                    threatened |= u16::from(attacker_class(piece.kind()) >= class) << piece.kind().index();
                }
                cheaper = reach;
            }
            (0..KINDS)
                .filter(|kind| threatened >> kind & 1 == 1)
                .for_each(|kind| add(THREATENED + side * KINDS + kind));
        }
        add(PROGRESS + usize::from(Progress::of(position).0));
        add(BALANCE + ((balance * self.us.sign() / 300).clamp(-8, 8) + 8) as usize);
        add(LAST_CATEGORY + self.last_category());
        add(URGENCY
            + position.after_null_move().map_or(2, |after| usize::from(mate_in_one(&after).is_some())));
        rows
    }

    #[inline(always)]
    fn last_category(&self) -> usize {
        self.recent.category.map_or(CATEGORIES, |category| category as usize)
    }

    #[inline(always)]
    fn square(&self, start: usize, square: Square) -> [Row; 8 + NEIGHBOURS.len()] {
        let (occupant, cell) = (self.occupant(square), self.cell(square));
        let cheapest = |side: usize| {
            let classes = self.reaches[side].iter().rev();
            classes
                .fold(0, |rank, reach| if reach.bit(square) == 1 { 0 } else { rank + 1 })
                .min(ATTACKERS - 1)
        };
        let own = [
            PLACE + self.place(square),
            FROM_LANDMARK + self.landmark_offset(0, square),
            FROM_LANDMARK + OFFSETS + self.landmark_offset(1, square),
            FROM_LANDMARK + 2 * OFFSETS + self.landmark_offset(2, square),
            FROM_LANDMARK + 3 * OFFSETS + self.landmark_offset(3, square),
            CONTEST + occupant * COUNTS + self.counts(square),
            CHEAPEST + (occupant * ATTACKERS + cheapest(1)) * 2 + self.reaches[0][0].bit(square),
            LINES + occupant * 4 + self.slides[0].bit(square) + 2 * self.slides[1].bit(square),
        ];
        let mut rows = [0; _];
        for (row, own) in rows.iter_mut().zip(own) {
            *row = (start + own) as Row;
        }
        for (direction, (row, step)) in rows[own.len()..].iter_mut().zip(NEIGHBOURS).enumerate() {
            let neighbour = usize::from(self.cells[cell.wrapping_add_signed(step)]);
            *row = (start + NEIGHBOUR + direction * OCCUPANTS * 4 + neighbour) as Row;
        }
        rows
    }

    #[inline(always)]
    pub fn destination(&self, to: Square) -> [Row; 8 + NEIGHBOURS.len()] {
        self.square(DESTINATION, to)
    }

    /// With what the piece on `from` guards, and what a slider behind it would attack.
    #[inline(always)]
    pub fn origin(&self, from: Square) -> ArrayVec<Row, 48> {
        let (position, occupied) = (self.position, self.position.occupied());
        let mut rows: ArrayVec<Row, 48> = self.square(ORIGIN, from).into_iter().collect();
        let reach =
            position.piece_at(from).map_or(Bitboard::EMPTY, |piece| attacks::of(piece, from, occupied));
        for square in reach & position.occupied_by(self.us) & self.attacks[!self.us].at_least_once() {
            let is_shared = self.attacks[self.us].at_least_twice().bit(square);
            rows.push((GUARDS + (self.occupant(square) - 1) * 2 + is_shared) as Row);
        }
        for side in Color::ALL {
            for slider in attacks::unblocked(position.snipers(side, from), from, occupied) {
                let beyond = (attacks::ray(slider, from) - attacks::between(slider, from)) & occupied;
                let targets = (beyond & position.occupied_by(!side)) - Bitboard::of(from);
                if let Some(target) = attacks::unblocked(targets, from, occupied).first() {
                    rows.push((UNCOVERS + self.occupant(target)) as Row);
                }
            }
        }
        rows
    }

    /// `mv` must be legal.
    #[inline(always)]
    pub fn of_move(&self, mv: Move) -> MoveFeatures {
        let (position, to, them) = (self.position, mv.to(), !self.us);
        let (moved, landed) = (position.moved_piece(mv).kind(), position.landed_piece(mv));
        let role =
            moved.index() + usize::from(mv.promotes()) * KINDS + usize::from(mv.is_drop()) * 3 * KINDS / 2;
        let safe = self.classifier.is_safe(position, mv);
        let manner = 2 * usize::from(safe) + usize::from(self.checks.is_check(mv, landed));
        let categories = self.classifier.categories(position, &self.checks, mv, safe);
        let left = mv.from().map_or(Bitboard::EMPTY, Bitboard::of);
        let reach = attacks::of(landed, to, position.occupied() - left);
        let [pressed, covered] = [self.rings[0], self.rings[1] & self.attacks[them].at_least_once()]
            .map(|ring| (reach & ring).len().min(3) as usize);
        let captured = position.piece_at(to).map_or(KINDS, |piece| piece.kind().index());
        // A drop has no step, and tells how many more such pieces there are.
        let step = match mv.from() {
            Some(from) => self.offset(from, to, 2),
            None => position.hand(self.us).count(moved).min(4).into(),
        };
        let placed = role * Square::COUNT + self.place(to);

        let mut rows = ArrayVec::new();
        let mut add = |row: usize| rows.push(row as Row);
        add(ROLE_PLACE + placed);
        add(ROLE_FROM_KING + 2 * role * OFFSETS + self.landmark_offset(0, to));
        add(ROLE_FROM_KING + (2 * role + 1) * OFFSETS + self.landmark_offset(1, to));
        add(ROLE_STEP + role * 25 + step);
        add(ROLE_CAPTURE + (role * (KINDS + 1) + captured) * MANNERS + manner);
        add(ROLE_CONTEST + role * COUNTS + self.counts(to));
        add(ROLE_RINGS + (role * 4 + pressed) * 4 + covered);
        categories.indices().for_each(|category| add(CATEGORY + category));
        let (by, guarded) = (landed.kind().index() * KINDS, self.attacks[them].at_least_once());
        for square in reach & position.occupied_by(them) {
            add(ATTACKS + (by + self.occupant(square) - 1 - KINDS) * 2 + guarded.bit(square));
        }
        for square in reach & guarded & (position.occupied_by(self.us) - left) {
            add(DEFENDS + by + self.occupant(square) - 1);
        }

        let cell = self.cell(to);
        let ahead = [cell - 14, cell - 1, cell + 12].map(|cell| u32::from(self.cells[cell] / 4));
        let [enemy_king, own_king, last, own, rooks] = self.settings;
        let (placed, from) = (placed as u32, mv.from().map_or(Square::COUNT, |from| self.place(from)) as u32);
        let pairs = [
            (placed, enemy_king),
            (placed, own_king),
            (placed, last),
            (placed, own),
            (placed, rooks),
            (placed, from),
            (role as u32, ahead[0] << 10 | ahead[1] << 5 | ahead[2]),
            (categories.first() as u32, self.last_category() as u32),
        ];
        let mut conjunctions = [0; _];
        for ((conjunction, (first, second)), number) in conjunctions.iter_mut().zip(pairs).zip(0..) {
            *conjunction =
                (number << 28 | first << 16 | second).wrapping_mul(0x9e37_79b1) >> (32 - CONJUNCTION_BITS);
        }
        MoveFeatures { rows, conjunctions }
    }
}

#[inline(always)]
fn attacker_class(kind: PieceKind) -> usize {
    [0, 1, 1, 2, 3, 3, 2, 4, 0, 1, 1, 2, 3, 3][kind.index()]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shogi::testing::random_positions;

    fn sorted(position: &Position, mv: Move) -> (Vec<Row>, Conjunctions) {
        let (attacks, recent) = (position.attack_map(), Recent { last: Some(mv), ..Recent::default() });
        let scene = Scene::new(position, &attacks, recent);
        let MoveFeatures { rows, conjunctions } = scene.of_move(mv);
        let mut all = [&rows[..], &scene.context(), &scene.destination(mv.to())].concat();
        all.extend(mv.from().into_iter().flat_map(|from| scene.origin(from)));
        all.sort();
        (all, conjunctions)
    }

    #[test]
    fn a_move_has_the_same_features_for_either_colour() {
        for position in random_positions(41, 1500).into_iter().step_by(7) {
            for mv in position.legal_moves().into_iter().step_by(3) {
                let (own, image) = (sorted(&position, mv), sorted(&position.flipped(), mv.rotated()));
                assert!(own.0.iter().all(|&row| usize::from(row) < ROWS));
                // Exchanges take the first of two equal attackers, which depends on the seat.
                if !position.is_attacked(!position.side_to_move(), mv.to(), Bitboard::EMPTY) {
                    assert_eq!(own, image, "{mv} in {position}");
                }
            }
        }
    }
}
