//! What the predictor sees: small counts about each king, both hands and the chances to check.

use crate::shogi::{AttackMap, Bitboard, Color, Hand, MoveSink, PieceKind, Position, Square, attacks};

pub const COUNT: usize = 128;

/// The five files around a king, shifted into one word with the king at `CENTRE`.
const CENTRE: usize = 2 * 9 + 2;

#[derive(Clone, Debug)]
pub struct Features([u8; COUNT]);

impl Features {
    #[inline(always)]
    pub fn of(position: &Position, map: &AttackMap) -> Features {
        let mut list = List { values: [0; COUNT], len: 0 };
        let attacker = position.side_to_move();
        let kings = [!attacker, attacker].map(|color| position.king(color));
        list.hand(position.hand(attacker));
        let hunted = list.king(position, map, !attacker);
        list.hand(position.hand(!attacker));
        list.king(position, map, attacker);
        list.push(match kings {
            [Some(a), Some(b)] => u32::from(a.file().abs_diff(b.file()) + a.rank().abs_diff(b.rank())),
            _ => 0,
        });
        list.checks(position, map, hunted);
        debug_assert_eq!(list.len, COUNT);
        Features(list.values)
    }

    pub fn as_floats(&self) -> [f32; COUNT] {
        self.0.map(f32::from)
    }
}

/// How tightly a king is held.
#[derive(Clone, Copy)]
struct Net {
    flights: u32,
    /// The squares next to the king that the enemy attacks and nothing else defends.
    weak: Bitboard,
}

struct List {
    values: [u8; COUNT],
    len: usize,
}

impl List {
    #[inline(always)]
    fn push(&mut self, value: u32) {
        self.values[self.len] = value as u8;
        self.len += 1;
    }

    /// Whether `count` exceeds 0, 1 and so on: a linear model can then give each its own worth.
    #[inline(always)]
    fn steps(&mut self, count: u32, steps: u32) {
        (0..steps).for_each(|step| self.push(u32::from(count > step)));
    }

    #[inline(always)]
    fn hand(&mut self, hand: Hand) {
        for kind in PieceKind::IN_HAND {
            self.push(hand.count(kind).into());
            self.push(hand.has(kind).into());
        }
        self.push(pieces_held(hand));
    }

    /// A missing king counts as one with nothing around it.
    #[inline(always)]
    fn king(&mut self, position: &Position, map: &AttackMap, owner: Color) -> Net {
        let king = position.king(owner);
        let seen = king.map_or(Square::from_index(0), |king| king.seen_by(owner));
        self.push(seen.rank().into());
        self.push(seen.file().abs_diff(4).into());

        let (guards, threats) = (&map[owner], &map[!owner]);
        let (own, attacked) = (position.occupied_by(owner), threats.at_least_once());
        let shields = position.shields(owner);
        let sets = [
            Bitboard::ALL,
            own,
            position.occupied_by(!owner),
            threats.outnumbers(guards),
            guards.outnumbers(threats),
            attacked,
            !(own | attacked),
            shields & own,
        ];
        let sets = sets.map(|set| king.map_or(0, |king| window(set, king)));
        for zone in king.map_or([0; 3], |king| zones(king, owner)) {
            // Counted as an array, which is vectorised where there is no instruction for it.
            sets.map(|set| (set & zone).count_ones()).into_iter().for_each(|count| self.push(count));
        }

        let around = king.map_or(Bitboard::EMPTY, attacks::king);
        let weak = (around & attacked) - guards.at_least_twice() - position.occupied_by(!owner);
        let drops = king.map_or(Bitboard::EMPTY, |king| drop_checks(position, king, owner));
        self.push(weak.len());
        self.push(drops.len());
        self.push((shields - own).any().into());
        Net { flights: (around - own - attacked).len(), weak }
    }

    /// The mover's real checks, and what it holds to follow them up.
    #[inline(always)]
    fn checks(&mut self, position: &Position, map: &AttackMap, net: Net) {
        let (us, mut checks) = (position.side_to_move(), Checks::default());
        position.generate_checks(&mut checks);
        let (hand, undefended) = (position.hand(us), !map[!us].at_least_once());
        let safe_drops = checks.drops & (net.weak | undefended);
        let safe_moves = checks.moves & ((net.weak & map[us].at_least_twice()) | undefended);
        let all = (checks.moves | checks.drops).len();
        self.push(position.in_check().into());
        self.push(checks.pieces);
        self.push(checks.moves.len());
        self.steps(all, 4);
        self.steps(net.flights, 4);
        self.steps((checks.moves & position.occupied()).len(), 2);
        self.steps(safe_moves.len(), 3);
        self.steps((safe_drops & net.weak).len(), 3);
        self.steps((safe_drops - net.weak).len(), 2);
        self.steps(pieces_held(hand) - u32::from(hand.count(PieceKind::Pawn)), 5);
        let finishers =
            [PieceKind::Gold, PieceKind::Silver, PieceKind::Rook].map(|kind| u32::from(hand.count(kind)));
        self.steps(finishers.iter().sum(), 3);
        let has_safe_contact = ((safe_drops | safe_moves) & net.weak).any();
        self.steps(if has_safe_contact { finishers.iter().sum() } else { 0 }, 2);
        self.steps(if has_safe_contact { 3u32.saturating_sub(net.flights) } else { 0 }, 3);
        self.steps(checks.by_sliders.len(), 2);
        self.steps(u32::from(checks.gold_drops.any()) + u32::from((checks.gold_drops & net.weak).any()), 2);
        self.push(u32::from(all > 0 && position.in_check()));
    }
}

/// The squares on which checks land.
#[derive(Default)]
struct Checks {
    pieces: u32,
    moves: Bitboard,
    by_sliders: Bitboard,
    drops: Bitboard,
    gold_drops: Bitboard,
}

impl MoveSink for Checks {
    #[inline(always)]
    fn piece_moves(&mut self, kind: PieceKind, _: Square, plain: Bitboard, promoting: Bitboard) {
        self.pieces += u32::from((plain | promoting).any());
        self.moves |= plain | promoting;
        if matches!(kind.unpromoted(), PieceKind::Bishop | PieceKind::Rook) {
            self.by_sliders |= plain | promoting;
        }
    }

    #[inline(always)]
    fn drops(&mut self, kind: PieceKind, targets: Bitboard) {
        self.drops |= targets;
        if kind == PieceKind::Gold {
            self.gold_drops = targets;
        }
    }
}

fn pieces_held(hand: Hand) -> u32 {
    PieceKind::IN_HAND.into_iter().map(|kind| u32::from(hand.count(kind))).sum()
}

/// The empty squares from which a piece in the enemy's hand would attack `owner`'s king.
#[inline(always)]
fn drop_checks(position: &Position, king: Square, owner: Color) -> Bitboard {
    let (hand, occupied) = (position.hand(!owner), position.occupied());
    let with = |kind, squares| if hand.has(kind) { squares } else { Bitboard::EMPTY };
    let lines = attacks::rook(king, occupied);
    (with(PieceKind::Pawn, attacks::pawn(owner, king))
        | with(PieceKind::Lance, lines & attacks::lance_ray(owner, king))
        | with(PieceKind::Knight, attacks::knight(owner, king))
        | with(PieceKind::Silver, attacks::silver(owner, king))
        | with(PieceKind::Gold, attacks::gold(owner, king))
        | with(PieceKind::Bishop, attacks::bishop(king, occupied))
        | with(PieceKind::Rook, lines))
        - occupied
}

#[inline(always)]
fn window(set: Bitboard, king: Square) -> u64 {
    (set.bits() << CENTRE >> king.index()) as u64
}

/// In a [`window`]: the 8 squares next to the king, the 14 within two steps that are level with
/// it or ahead, and the 10 behind.
#[inline(always)]
fn zones(king: Square, owner: Color) -> [u64; 3] {
    const EACH_FILE: u64 = 1 | 1 << 9 | 1 << 18 | 1 << 27 | 1 << 36;
    const RING: u64 = (0b01110 * (1 << 9 | 1 << 18 | 1 << 27)) & !(1 << CENTRE);
    // Ranks that are off the board would show the neighbouring file's squares.
    let ranks = (0x1ff << 2 >> king.rank()) & 0b11111;
    let on_board = (ranks * EACH_FILE) & !(1 << CENTRE);
    let behind = EACH_FILE * if owner == Color::Black { 0b11000 } else { 0b00011 };
    [on_board & RING, on_board & !behind, on_board & behind]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shogi::testing::random_positions;
    use crate::shogi::{Piece, Setup};

    #[test]
    fn zones_are_the_squares_near_the_king() {
        for (king, owner) in Square::all().flat_map(|king| Color::ALL.map(|owner| (king, owner))) {
            for square in Square::all() {
                let (distance, is_behind) =
                    (king.distance(square), square.rank_for(owner) > king.rank_for(owner));
                let is_near = matches!(distance, 1 | 2);
                let found = zones(king, owner).map(|zone| zone & window(Bitboard::of(square), king) != 0);
                assert_eq!(found, [distance == 1, is_near && !is_behind, is_near && is_behind]);
            }
        }
    }

    #[test]
    fn features_are_the_same_for_either_colour() {
        for position in random_positions(64, 1500) {
            let Setup { mut board, hands: [black, white], side_to_move, move_number } = position.setup();
            board.reverse();
            let board = board.map(|piece| piece.map(Piece::flipped));
            let turned = Setup { board, hands: [white, black], side_to_move: !side_to_move, move_number };
            let [a, b] = [position, turned.validate().unwrap()].map(|p| Features::of(&p, &p.attack_map()).0);
            assert_eq!(a, b);
        }
    }
}
