//! Handing out a node's moves, most promising first, and generating them only when needed.

use arrayvec::ArrayVec;

use super::exchange::gains_at_least_with;
use super::habits::{Habits, Terrain};
use super::queue::{Queue, is_tactical, sensible_moves};
use super::statistics::{Antecedents, Statistics};
use crate::shogi::{AttackMap, Bitboard, CheckSquares, Move, MoveSink, Piece, PieceKind, Position, Square};
use crate::system::cpu::accelerated;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Hash,
    FindForcing,
    Forcing,
    Killer(u8),
    FindQuiets,
    Quiets,
    Losing(u8),
}

/// Which quiet moves are worth generating.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Quiets {
    All,
    /// No piece but a pawn is dropped where it hangs, unless it checks.
    Sound,
    Checks,
    None,
}

/// What quiet moves are ranked by, besides the statistics.
pub struct Surroundings<'a> {
    pub attacks: AttackMap,
    pub checks: CheckSquares,
    pub antecedents: Antecedents,
    pub last: Option<Move>,
    pub habits: &'a Habits,
    pub history_per_habit: i32,
}

pub struct Picker {
    stage: Stage,
    hash_move: Option<Move>,
    killers: [Option<Move>; 2],
    queue: Queue,
    /// Tactical moves that lose material, put off to the end.
    losing: ArrayVec<Move, 64>,
    pub quiets: Quiets,
    /// Once the quiet moves are generated: with the greatest habit among them.
    terrain: Option<(Terrain, i32)>,
}

impl Picker {
    /// `hash_move` must be legal; the killers need not be.
    #[inline(always)]
    pub fn new(hash_move: Option<Move>, killers: [Option<Move>; 2], quiets: Quiets) -> Picker {
        Picker {
            stage: Stage::Hash,
            hash_move,
            killers,
            queue: Queue::default(),
            losing: ArrayVec::new(),
            quiets,
            terrain: None,
        }
    }

    #[inline(always)]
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
                    let victims = around.attacks[position.side_to_move()].at_least_once();
                    self.queue.fill_forcing(
                        position,
                        victims,
                        Bitboard::ALL,
                        #[inline(always)]
                        |mv| {
                            if Some(mv) == self.hash_move {
                                None
                            } else {
                                Some(statistics.of(position, mv, around.antecedents))
                            }
                        },
                    );
                    self.stage = Stage::Forcing;
                }
                Stage::Killer(_) | Stage::FindQuiets | Stage::Quiets if self.quiets == Quiets::None => {
                    self.stage = Stage::Losing(0)
                }
                Stage::Forcing | Stage::Quiets => match (self.queue.pop(), self.stage) {
                    (evasion, _) if position.in_check() => return evasion,
                    (Some(mv), Stage::Forcing) => {
                        let attacked = around.attacks[!position.side_to_move()].at_least_once();
                        if gains_at_least_with(position, attacked, mv, 0) || self.losing.try_push(mv).is_err()
                        {
                            return Some(mv);
                        }
                    }
                    (Some(mv), _) if Some(mv) == self.hash_move || self.killers.contains(&Some(mv)) => {}
                    (Some(mv), _) => return Some(mv),
                    (None, Stage::Forcing) => self.stage = Stage::Killer(0),
                    (None, _) => self.stage = Stage::Losing(0),
                },
                Stage::Killer(slot) => {
                    self.stage = if slot == 0 { Stage::Killer(1) } else { Stage::FindQuiets };
                    let usable = |&mv: &Move| {
                        Some(mv) != self.hash_move && position.is_legal(mv) && !is_tactical(position, mv)
                    };
                    if let Some(killer) = self.killers[usize::from(slot)].filter(usable) {
                        return Some(killer);
                    }
                }
                Stage::FindQuiets => {
                    accelerated(
                        #[inline(always)]
                        || self.find_quiets(position, statistics, around),
                    );
                    self.stage = Stage::Quiets;
                }
                Stage::Losing(slot) => {
                    self.stage = Stage::Losing(slot + 1);
                    return self.losing.get(usize::from(slot)).copied();
                }
            }
        }
    }

    /// Whether the move just handed out loses nothing in the exchange, if sorting it has shown that.
    pub fn is_known_safe(&self, position: &Position) -> Option<bool> {
        match self.stage {
            Stage::Forcing if !position.in_check() && !self.losing.is_full() => Some(true),
            Stage::Losing(_) => Some(false),
            _ => None,
        }
    }

    /// Whether the move just handed out is a killer.
    pub fn is_at_killer(&self) -> bool {
        matches!(self.stage, Stage::Killer(1) | Stage::FindQuiets)
    }

    /// For the move just handed out, if it is an ordinary quiet one: how many points of habit it
    /// falls short of the most habitual.
    #[inline(always)]
    pub fn doubt(&self, position: &Position, around: &Surroundings, mv: Move) -> i32 {
        let Some((terrain, greatest)) = self.terrain.as_ref().filter(|_| self.stage == Stage::Quiets) else {
            return 0;
        };
        let mover = terrain.mover(position, &around.checks, mv);
        greatest - around.habits.of_departure(&mover) - around.habits.of_arrival(terrain, &mover, mv.to())
    }

    #[inline(always)]
    fn find_quiets(&mut self, position: &Position, statistics: &Statistics, around: &Surroundings) {
        let (us, checks, mut groups) = (position.side_to_move(), &around.checks, Groups::default());
        let landings = if self.quiets == Quiets::Checks { checks.landings() } else { Bitboard::ALL };
        sensible_moves(position, landings - position.occupied(), &mut groups);
        self.queue.clear();
        let hanging = around.attacks[!us].at_least_once() - around.attacks[us].at_least_once();
        for (first, targets) in &mut groups.0 {
            let landed = position.landed_piece(*first).kind();
            let checking = checks.direct(landed)
                | first.from().map_or(Bitboard::EMPTY, |from| checks.uncovered_by(from));
            *targets = match self.quiets {
                _ if first.promotes() && landed == PieceKind::ProPawn => Bitboard::EMPTY,
                Quiets::Checks => *targets & checking,
                Quiets::Sound if first.is_drop() && landed != PieceKind::Pawn => {
                    *targets - (hanging - checking)
                }
                _ => *targets,
            };
        }
        if groups.0.iter().all(|(_, targets)| targets.is_empty()) {
            return;
        }

        let (terrain, greatest) =
            self.terrain.insert((Terrain::of(position, &around.attacks, around.last), 0));
        let mut most = i32::MIN;
        for &(first, targets) in groups.0.iter().filter(|(_, targets)| targets.any()) {
            let mover = terrain.mover(position, checks, first);
            let departure = around.habits.of_departure(&mover);
            let histories = statistics.quiets_of(first, Piece::new(us, mover.landed), around.antecedents);
            targets.into_iter().for_each(
                #[inline(always)]
                |to| {
                    let habit = departure + around.habits.of_arrival(terrain, &mover, to);
                    most = most.max(habit);
                    self.queue
                        .push(first.redirected(to), histories.to(to) + habit * around.history_per_habit);
                },
            );
        }
        *greatest = most;
    }
}

/// Moves that differ only in their destination: one of them, and all the destinations.
#[derive(Default)]
struct Groups(ArrayVec<(Move, Bitboard), 96>);

impl Groups {
    #[inline(always)]
    fn add(&mut self, targets: Bitboard, to_move: impl Fn(Square) -> Move) {
        if let Some(to) = targets.first() {
            self.0.push((to_move(to), targets));
        }
    }
}

impl MoveSink for Groups {
    #[inline(always)]
    fn piece_moves(&mut self, _: PieceKind, from: Square, plain: Bitboard, promoting: Bitboard) {
        self.add(promoting, |to| Move::board(from, to, true));
        self.add(plain, |to| Move::board(from, to, false));
    }

    #[inline(always)]
    fn drops(&mut self, kind: PieceKind, targets: Bitboard) {
        self.add(targets, |to| Move::drop(kind, to));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::statistics::Arrival;
    use crate::shogi::MoveList;
    use crate::shogi::testing::random_positions;

    fn picked(
        position: &Position,
        mut picker: Picker,
        statistics: &Statistics,
        habits: &Habits,
    ) -> Vec<Move> {
        let around = Surroundings {
            attacks: position.attack_map(),
            checks: CheckSquares::of(position),
            antecedents: [Arrival::NONE; 3],
            last: None,
            habits,
            history_per_habit: 20,
        };
        let mut moves: Vec<Move> =
            std::iter::from_fn(|| picker.next(position, statistics, &around)).collect();
        moves.sort();
        moves
    }

    #[test]
    fn every_sensible_move_comes_exactly_once_and_no_narrowing_loses_a_check() {
        let (statistics, habits, mut strays) = (Statistics::new(), Habits::default(), [None; 2]);
        for position in random_positions(21, 3000) {
            let mut expected = MoveList::new();
            sensible_moves(&position, Bitboard::ALL, &mut expected);
            assert_eq!(expected.is_empty(), position.legal_moves().is_empty());
            let killers =
                strays.map(|stray| stray.filter(|mv| expected.contains(mv) || !position.is_legal(*mv)));
            let picker = Picker::new(expected.last().copied(), killers, Quiets::All);
            strays = [expected.first().copied().filter(|&mv| Some(mv) != strays[0]), strays[0]];
            expected.sort();
            assert_eq!(picked(&position, picker, &statistics, &habits), expected.to_vec(), "{position}");

            expected.retain(|&mut mv| {
                position.in_check() || is_tactical(&position, mv) || position.after(mv).in_check()
            });
            let only = |quiets| picked(&position, Picker::new(None, [None; 2], quiets), &statistics, &habits);
            assert_eq!(only(Quiets::Checks), expected.to_vec(), "{position}");
            let sound = only(Quiets::Sound);
            assert!(expected.iter().all(|mv| sound.contains(mv)), "{position}");
        }
    }
}
