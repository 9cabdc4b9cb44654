//! Handing out a node's moves, most promising first, and generating them only when needed.

use arrayvec::ArrayVec;

use super::exchange::{capture_value, gains_at_least, immediate_gain};
use super::parameters as tuned;
use super::statistics::{Antecedents, Arrival, Statistics};
use crate::shogi::{
    AttackMap, Bitboard, CheckSquares, Color, Gait, MAX_MOVES, Move, MoveList, MoveSink, PieceKind, Position,
    Square,
};

/// Leaves out declined promotions that can only matter for avoiding a pawn-drop mate.
struct Sensible<'a> {
    moves: &'a mut MoveList,
    color: Color,
}

impl MoveSink for Sensible<'_> {
    #[inline(always)]
    fn piece_moves(&mut self, kind: PieceKind, from: Square, plain: Bitboard, promoting: Bitboard) {
        let pointless = match kind {
            PieceKind::Bishop | PieceKind::Rook => promoting,
            PieceKind::Lance => Bitboard::far_ranks(self.color, 2),
            _ => Bitboard::EMPTY,
        };
        self.moves.piece_moves(kind, from, plain - pointless, promoting);
    }

    #[inline(always)]
    fn drops(&mut self, kind: PieceKind, targets: Bitboard) {
        self.moves.drops(kind, targets);
    }

    #[inline(always)]
    fn pawn_pushes(&mut self, color: Color, plain: Bitboard, promoting: Bitboard) {
        self.moves.pawn_pushes(color, plain - promoting, promoting);
    }
}

/// The moves to `targets` that a search tries. There is one whenever there is a legal move.
#[inline(never)]
pub fn sensible_moves(position: &Position, targets: Bitboard, moves: &mut MoveList) {
    position.generate(targets, &mut Sensible { moves, color: position.side_to_move() });
}

/// Captures and pawn promotions, which change the material for good.
pub fn is_tactical(position: &Position, mv: Move) -> bool {
    position.is_capture(mv) || (mv.promotes() && position.moved_piece(mv).kind() == PieceKind::Pawn)
}

fn tactical_moves(position: &Position, targets: Bitboard, moves: &mut MoveList) {
    let us = position.side_to_move();
    sensible_moves(position, targets & position.occupied_by(!us), moves);
    let promotions = (position.movers(us, Gait::Pawn).advanced(us) & Bitboard::promotion_zone(us) & targets)
        - position.occupied();
    let pushes =
        promotions.advanced(!us).into_iter().zip(promotions).map(|(from, to)| Move::board(from, to, true));
    moves.extend(pushes.filter(|&mv| position.is_legal(mv)));
}

/// Moves with priorities. Most nodes want only the first few, so nothing is sorted.
#[derive(Default)]
pub struct Queue {
    moves: MoveList,
    /// Each priority, with the place in `moves` in its low bits.
    keys: ArrayVec<i32, MAX_MOVES>,
}

const PLACE_BITS: u32 = 10;

impl Queue {
    /// Fills the queue with the moves that `priority` does not leave out.
    #[inline(always)]
    fn fill(&mut self, generate: impl FnOnce(&mut MoveList), mut priority: impl FnMut(Move) -> Option<i32>) {
        self.moves.clear();
        self.keys.clear();
        generate(&mut self.moves);
        for (place, &mv) in (0..).zip(&self.moves) {
            if let Some(priority) = priority(mv) {
                self.keys.push(priority << PLACE_BITS | place);
            }
        }
    }

    /// The moves of a quiescence node: answers to a check, or else tactical moves to `targets`.
    pub fn fill_forcing(
        &mut self,
        position: &Position,
        targets: Bitboard,
        mut bonus: impl FnMut(Move) -> Option<i32>,
    ) {
        const TACTICAL_FIRST: i32 = 1 << 17;
        let generate = |moves: &mut MoveList| match position.in_check() {
            true => sensible_moves(position, Bitboard::ALL, moves),
            false => tactical_moves(position, targets, moves),
        };
        self.fill(generate, |mv| {
            let gain =
                if is_tactical(position, mv) { TACTICAL_FIRST + 8 * immediate_gain(position, mv) } else { 0 };
            Some(gain - capture_value(position.moved_piece(mv).kind()) + bonus(mv)?)
        });
    }

    /// Every sensible move, by what it gains at once.
    pub fn fill_all(&mut self, position: &Position) {
        self.fill(
            |moves| sensible_moves(position, Bitboard::ALL, moves),
            |mv| Some(immediate_gain(position, mv)),
        );
    }

    pub fn pop(&mut self) -> Option<Move> {
        let best = self.keys.iter().copied().max()?;
        self.keys.swap_remove(self.keys.iter().position(|&key| key == best)?);
        Some(self.moves[best as usize % (1 << PLACE_BITS)])
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Hash,
    FindForcing,
    Forcing,
    Killer(usize),
    FindQuiets,
    Quiets,
    Losing(usize),
}

/// What quiet moves are ranked by, besides the statistics.
pub struct Surroundings {
    pub attacks: AttackMap,
    pub checks: CheckSquares,
    pub antecedents: Antecedents,
}

pub struct Picker {
    stage: Stage,
    hash_move: Option<Move>,
    killers: [Option<Move>; 2],
    queue: Queue,
    /// Tactical moves that lose material, put off to the end.
    losing: ArrayVec<Move, 64>,
    skips_quiets: bool,
}

impl Picker {
    /// `hash_move` must be legal; the killers need not be.
    #[inline(always)]
    pub fn new(hash_move: Option<Move>, killers: [Option<Move>; 2]) -> Picker {
        Picker {
            stage: Stage::Hash,
            hash_move,
            killers,
            queue: Queue::default(),
            losing: ArrayVec::new(),
            skips_quiets: false,
        }
    }

    pub fn skip_quiets(&mut self) {
        self.skips_quiets = true;
    }

    pub fn next(
        &mut self,
        position: &Position,
        statistics: &Statistics,
        around: &Surroundings,
    ) -> Option<Move> {
        loop {
            match self.stage {
                Stage::Hash => {
                    self.stage = Stage::FindForcing;
                    if self.hash_move.is_some() {
                        return self.hash_move;
                    }
                }
                Stage::FindForcing => {
                    self.queue.fill_forcing(position, Bitboard::ALL, |mv| {
                        (Some(mv) != self.hash_move)
                            .then(|| history(position, mv, statistics, around.antecedents))
                    });
                    self.stage = Stage::Forcing;
                }
                Stage::Forcing if position.in_check() => return self.queue.pop(),
                Stage::Forcing => match self.queue.pop() {
                    Some(mv) if gains_at_least(position, mv, 0) || self.losing.try_push(mv).is_err() => {
                        return Some(mv);
                    }
                    Some(_) => {}
                    None => self.stage = Stage::Killer(0),
                },
                Stage::Killer(_) | Stage::FindQuiets | Stage::Quiets if self.skips_quiets => {
                    self.stage = Stage::Losing(0)
                }
                Stage::Killer(slot) => {
                    self.stage = if slot == 0 { Stage::Killer(1) } else { Stage::FindQuiets };
                    let usable = |&mv: &Move| {
                        Some(mv) != self.hash_move && position.is_legal(mv) && !is_tactical(position, mv)
                    };
                    if let Some(killer) = self.killers[slot].filter(usable) {
                        return Some(killer);
                    }
                }
                Stage::FindQuiets => {
                    self.find_quiets(position, statistics, around);
                    self.stage = Stage::Quiets;
                }
                Stage::Quiets => match self.queue.pop() {
                    Some(mv) if Some(mv) == self.hash_move || self.killers.contains(&Some(mv)) => {}
                    Some(mv) => return Some(mv),
                    None => self.stage = Stage::Losing(0),
                },
                Stage::Losing(slot) => {
                    self.stage = Stage::Losing(slot + 1);
                    return self.losing.get(slot).copied();
                }
            }
        }
    }

    fn find_quiets(&mut self, position: &Position, statistics: &Statistics, around: &Surroundings) {
        let us = position.side_to_move();
        let (ours, theirs) = (&around.attacks[us], &around.attacks[!us]);
        let hanging = theirs.at_least_once() - ours.at_least_once();
        // A piece that moves to a square no longer counts as its defender.
        let unsafe_for = [theirs.at_least_once() - ours.at_least_twice(), hanging];
        let generate = |moves: &mut MoveList| sensible_moves(position, !position.occupied(), moves);
        self.queue.fill(generate, |mv| {
            let landed = position.landed_piece(mv);
            if mv.promotes() && landed.kind() == PieceKind::ProPawn {
                return None;
            }
            let at_risk = tuned::ORDER_PER_POINT_AT_RISK * capture_value(landed.kind());
            let exposed = unsafe_for[usize::from(mv.is_drop())].contains(mv.to());
            let rescued = mv.from().is_some_and(|from| hanging.contains(from));
            let checks = around.checks.direct(landed.kind()).contains(mv.to());
            Some(
                statistics.quiet(us, mv, Arrival::new(landed, mv.to()), around.antecedents)
                    + at_risk * (i32::from(rescued) - i32::from(exposed))
                    + tuned::ORDER_SAFE_CHECK * i32::from(checks & !exposed)
                    + tuned::ORDER_PROMOTION * i32::from(mv.promotes()),
            )
        });
    }
}

/// How well a move has done so far, from the table for its kind.
pub fn history(position: &Position, mv: Move, statistics: &Statistics, antecedents: Antecedents) -> i32 {
    if is_tactical(position, mv) {
        statistics.capture(position, mv)
    } else {
        statistics.quiet(position.side_to_move(), mv, Arrival::of(position, mv), antecedents)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shogi::testing::random_positions;

    #[test]
    fn every_sensible_move_comes_exactly_once() {
        let (statistics, mut strays) = (Statistics::new(), [None; 2]);
        for position in random_positions(21, 3000) {
            let mut expected = MoveList::new();
            sensible_moves(&position, Bitboard::ALL, &mut expected);
            assert_eq!(expected.is_empty(), position.legal_moves().is_empty());
            let killers =
                strays.map(|stray| stray.filter(|mv| expected.contains(mv) || !position.is_legal(*mv)));
            let around = Surroundings {
                attacks: position.attack_map(),
                checks: CheckSquares::of(&position),
                antecedents: [Arrival::NONE; 3],
            };
            let mut picker = Picker::new(expected.last().copied(), killers);
            let mut picked: Vec<Move> =
                std::iter::from_fn(|| picker.next(&position, &statistics, &around)).collect();
            strays = [expected.first().copied().filter(|&mv| Some(mv) != strays[0]), strays[0]];
            picked.sort();
            expected.sort();
            assert_eq!(picked, expected.to_vec(), "{position}");
        }
    }
}
