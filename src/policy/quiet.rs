//! The part of the policy that is cheap enough for the leaves: a log-linear model of quiet moves,
//! which orders them before any search has shown which work.
//!
//! A move's logit is the sum of five weights for the square that it reaches and five for the one
//! that it leaves. It is in points, where 100 more mean e times as likely.

use crate::shogi::capture_value;
use crate::shogi::{
    AttackMap, Bitboard, CheckSquares, Color, Gait, Move, Origin, PieceKind, Position, Square, attacks,
};

/// Squares are numbered on a grid this wide, so that a difference of two tells their offset.
const SPAN: u16 = 17;
const OFFSETS: u16 = SPAN * SPAN;
/// Offsets from the enemy king, from the own king and from where the last move ended.
const LANDMARKS: u16 = 3;
const PLACES_START: u16 = LANDMARKS * OFFSETS;
const STATES_START: u16 = PLACES_START + 8 * SPAN + 9;
const PER_ROLE: u16 = STATES_START + 256;

// The bits of a square's state. The fifth and sixth are for an enemy pawn's attack and for the enemy king's zone.
const ATTACKED: u8 = 1;
const DEFENDED: u8 = 4;
const DEFENDED_TWICE: u8 = 8;
const CHECKS: u8 = 64;
const THREATENS: u8 = 128;

/// What a piece does on a square: the start of its weights.
#[derive(Clone, Copy)]
struct Role(u16);

impl Role {
    const COUNT: usize = 2 * PieceKind::COUNT + 2 * PieceKind::IN_HAND.len();

    fn numbered(first: usize, kind: PieceKind) -> Role {
        Role((first + kind.index()) as u16 * PER_ROLE)
    }

    fn leaving(kind: PieceKind) -> Role {
        Role::numbered(0, kind)
    }

    fn arriving(kind: PieceKind) -> Role {
        Role::numbered(PieceKind::COUNT, kind)
    }

    fn promoting(kind: PieceKind) -> Role {
        Role::numbered(2 * PieceKind::COUNT, kind)
    }

    fn dropped(kind: PieceKind) -> Role {
        Role::numbered(2 * PieceKind::COUNT + PieceKind::IN_HAND.len(), kind)
    }
}

/// Each square on the grid, from each side's seat.
static GRID: [[u16; 128]; 2] = {
    let mut grid = [[0; 128]; 2];
    let mut index = 0;
    while index < Square::COUNT {
        let square = Square::from_index(index);
        grid[0][index] = square.file() as u16 * SPAN + square.rank() as u16;
        grid[1][square.rotated().index()] = grid[0][index];
        index += 1;
    }
    grid
};

/// Eight bits as the low bits of eight bytes.
static SPREAD: [u64; 256] = {
    let mut spread = [0; 256];
    let mut bits = 1;
    while bits < 256 {
        spread[bits] = spread[bits >> 1] << 8 | (bits & 1) as u64;
        bits += 1;
    }
    spread
};

/// What the weights of one position's moves depend on.
pub struct QuietFeatures {
    grid: &'static [u16; 128],
    /// What to add to a square on the grid for its weight by each landmark.
    landmarks: [u16; LANDMARKS as usize],
    states: [u8; 128],
    /// From where each kind would attack a dearer or an undefended piece.
    threats: [Bitboard; PieceKind::COUNT],
}

/// The moves of one piece that all promote or all do not, or the drops of one kind.
pub struct Mover {
    pub landed: PieceKind,
    role: Role,
    departure: Option<[u16; 5]>,
    checks: Bitboard,
    threats: Bitboard,
}

impl QuietFeatures {
    #[inline(always)]
    pub fn of(position: &Position, map: &AttackMap, last: Option<Move>) -> QuietFeatures {
        let (us, them) = (position.side_to_move(), !position.side_to_move());
        let grid = &GRID[us];
        let (enemy_king, own_king) = (position.king(them), position.king(us));
        let landmark = |number: u16, square: Option<Square>| {
            number * OFFSETS + OFFSETS / 2 - square.map_or(0, |square| grid[square.index() % 128])
        };
        let planes = [
            map[them].at_least_once(),
            map[them].at_least_twice(),
            map[us].at_least_once(),
            map[us].at_least_twice(),
            position.movers(them, Gait::Pawn).advanced(them),
            enemy_king.map_or(Bitboard::EMPTY, attacks::within_two_steps),
        ];
        let mut eights = [0; 16];
        for (bit, plane) in planes.into_iter().enumerate() {
            for (eight, byte) in
                eights[..Square::COUNT.div_ceil(8)].iter_mut().zip(plane.bits().to_le_bytes())
            {
                *eight |= SPREAD[usize::from(byte)] << bit;
            }
        }
        let mut states = [0; 128];
        states.copy_from_slice(eights.map(u64::to_le_bytes).as_flattened());
        QuietFeatures {
            grid,
            landmarks: [landmark(0, enemy_king), landmark(1, own_king), landmark(2, last.map(Move::to))],
            states,
            threats: threats(position, map, them),
        }
    }

    #[inline(always)]
    fn features(&self, role: Role, square: Square, flags: u8) -> [u16; 5] {
        let (place, state) =
            (role.0 + self.grid[square.index() % 128], self.states[square.index() % 128] | flags);
        let [enemy_king, own_king, last] = self.landmarks;
        [
            place + enemy_king,
            place + own_king,
            place + last,
            place + PLACES_START,
            role.0 + STATES_START + u16::from(state),
        ]
    }

    /// The mover of the legal move `mv`, which serves for every other destination too.
    #[inline(always)]
    pub fn mover(&self, position: &Position, checks: &CheckSquares, mv: Move) -> Mover {
        let kind = position.moved_piece(mv).kind();
        let (role, landed, departure) = match mv.origin() {
            Origin::Hand(_) => (Role::dropped(kind), kind, None),
            Origin::Board(from) => {
                let uncovers = if checks.uncovered_by(from).any() { CHECKS } else { 0 };
                let departure = Some(self.features(Role::leaving(kind), from, uncovers));
                match mv.promotes() {
                    true => (Role::promoting(kind), kind.promoted(), departure),
                    false => (Role::arriving(kind), kind, departure),
                }
            }
        };
        Mover {
            landed,
            role,
            departure,
            checks: checks.direct(landed),
            threats: self.threats[landed.index()],
        }
    }

    #[inline(always)]
    fn arrival(&self, mover: &Mover, to: Square) -> [u16; 5] {
        let flags = mover.checks.bit(to) as u8 * CHECKS + mover.threats.bit(to) as u8 * THREATENS;
        self.features(mover.role, to, flags)
    }

    /// The indices of the weights of a legal, quiet move.
    pub fn indices(
        &self,
        position: &Position,
        checks: &CheckSquares,
        mv: Move,
    ) -> impl Iterator<Item = u16> + use<> {
        let mover = self.mover(position, checks, mv);
        self.arrival(&mover, mv.to()).into_iter().chain(mover.departure.into_iter().flatten())
    }
}

#[inline(always)]
fn threats(position: &Position, map: &AttackMap, them: Color) -> [Bitboard; PieceKind::COUNT] {
    let (theirs, occupied) = (|gait| position.movers(them, gait), position.occupied());
    let officers = position.occupied_by(them) - theirs(Gait::Pawn) - position.pieces(them, PieceKind::King);
    let (loose, majors) = (officers - map[them].at_least_once(), theirs(Gait::Bishop) | theirs(Gait::Rook));
    let [mut lance, mut knight, mut silver, mut gold, mut bishop, mut rook] = [Bitboard::EMPTY; 6];
    for target in loose | majors | theirs(Gait::Gold) | theirs(Gait::Silver) {
        knight |= attacks::knight(them, target);
    }
    for target in loose | majors {
        lance |= attacks::lance(them, target, occupied);
        silver |= attacks::silver(them, target);
        gold |= attacks::gold(them, target);
    }
    for target in loose {
        bishop |= attacks::bishop(target, occupied);
        rook |= attacks::rook(target, occupied);
    }
    let (pawn, king) = (officers.advanced(them), Bitboard::EMPTY);
    [pawn, lance, knight, silver, bishop, rook, gold, king, gold, gold, gold, gold, bishop, rook]
}

/// Any 16-bit index is within the table, which spares the search a bounds check for each.
const TABLE: usize = 1 << 16;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct QuietPolicy {
    weights: Box<[i16; TABLE]>,
    trained: bool,
}

/// Rules of thumb for a model that has learned none: keep pieces out of harm, check and promote.
impl Default for QuietPolicy {
    fn default() -> QuietPolicy {
        const SAFE_CHECK: i16 = 200;
        const PROMOTION: i16 = 150;
        let mut weights = vec![0; QuietPolicy::WEIGHTS];
        for (kind, state) in
            PieceKind::ALL.into_iter().flat_map(|kind| (0..=u8::MAX).map(move |state| (kind, state)))
        {
            let mut set =
                |role: Role, weight| weights[usize::from(role.0 + STATES_START + u16::from(state))] = weight;
            let at_stake = (capture_value(kind) / 5) as i16;
            let hangs_unless = |defence: u8| state & ATTACKED != 0 && state & defence == 0;
            let arriving = |defence: u8| match hangs_unless(defence) {
                true => -at_stake,
                false => SAFE_CHECK * i16::from(state & CHECKS != 0),
            };
            set(Role::leaving(kind), at_stake * i16::from(hangs_unless(DEFENDED)));
            // A piece that moves to a square no longer counts as its defender.
            set(Role::arriving(kind), arriving(DEFENDED_TWICE));
            if PieceKind::IN_HAND.contains(&kind) {
                set(Role::promoting(kind), PROMOTION + arriving(DEFENDED_TWICE));
                set(Role::dropped(kind), arriving(DEFENDED));
            }
        }
        QuietPolicy { trained: false, ..QuietPolicy::learned(&weights) }
    }
}

impl QuietPolicy {
    /// Their order is part of the model format.
    pub const WEIGHTS: usize = Role::COUNT * PER_ROLE as usize;
    /// Far beyond any learned weight, and small enough that no move's priority overflows.
    const LARGEST: i16 = 1000;

    pub fn learned(weights: &[i16]) -> QuietPolicy {
        let mut table: Box<[i16; TABLE]> = vec![0; TABLE].try_into().expect("it has that length");
        for (entry, weight) in table.iter_mut().zip(weights) {
            *entry = *weight.clamp(&-QuietPolicy::LARGEST, &QuietPolicy::LARGEST);
        }
        QuietPolicy { weights: table, trained: true }
    }

    pub fn weights(&self) -> &[i16] {
        &self.weights[..QuietPolicy::WEIGHTS]
    }

    pub fn is_trained(&self) -> bool {
        self.trained
    }

    #[inline(always)]
    fn sum(&self, indices: [u16; 5]) -> i32 {
        let weight = |slot: usize| i32::from(self.weights[usize::from(indices[slot])]);
        weight(0) + weight(1) + weight(2) + weight(3) + weight(4)
    }

    #[inline(always)]
    pub fn of_departure(&self, mover: &Mover) -> i32 {
        mover.departure.map_or(0, |indices| self.sum(indices))
    }

    #[inline(always)]
    pub fn of_arrival(&self, quiet_features: &QuietFeatures, mover: &Mover, to: Square) -> i32 {
        self.sum(quiet_features.arrival(mover, to))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shogi::testing::{position, random_positions};

    fn indices(position: &Position, mv: Move) -> Vec<u16> {
        QuietFeatures::of(position, &position.attack_map(), Some(mv))
            .indices(position, &CheckSquares::of(position), mv)
            .collect()
    }

    #[test]
    fn a_move_has_the_same_weights_for_either_colour() {
        for position in random_positions(26, 1500).into_iter().step_by(5) {
            let turned = position.flipped();
            for mv in position.legal_moves() {
                let image = mv.rotated();
                assert_eq!(indices(&position, mv), indices(&turned, image), "{mv} in {position}");
                assert!(
                    indices(&position, mv).iter().all(|&index| usize::from(index) < QuietPolicy::WEIGHTS)
                );
            }
        }
    }

    #[test]
    fn the_rules_of_thumb_prefer_a_safe_check_to_giving_a_piece_away() {
        let (position, policy) = (position("4k4/9/4P4/9/9/9/9/9/4K4 b S"), QuietPolicy::default());
        let logit = |mv: &str| {
            indices(&position, mv.parse().unwrap())
                .iter()
                .map(|&index| policy.weights()[usize::from(index)])
                .sum::<i16>()
        };
        assert!(logit("S*5b") > logit("S*1e") && logit("S*1e") > logit("S*4b"));
    }
}
