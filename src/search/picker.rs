//! Handing out a node's moves, most promising first, and generating them only when needed.

use arrayvec::ArrayVec;

use super::histories::{EarlierMoves, Histories};
use super::parameters::Parameters;
use super::predictions::Predictions;
use super::queue::Queue;
use crate::policy::{
    MovePolicy, Prediction, QuietFeatures, QuietPolicy, Recent, Surprisal, is_tactical, sensible_moves,
};
use crate::shogi::see_at_least_with;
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
    Safe,
    Checks,
    None,
}

/// What quiet moves are ranked by, besides the histories.
pub struct Surroundings<'a> {
    pub attacks: AttackMap,
    pub checks: CheckSquares,
    pub earlier_moves: EarlierMoves,
    pub recent: Recent,
    pub quiet_policy: &'a QuietPolicy,
    /// Where there is depth enough to pay for it.
    pub policy: Option<&'a MovePolicy>,
}

pub struct Picker {
    stage: Stage,
    hash_move: Option<Move>,
    killers: [Option<Move>; 2],
    queue: Queue,
    /// Tactical moves that lose material, put off to the end.
    losing: ArrayVec<Move, 64>,
    pub quiets: Quiets,
    /// Once the quiet policy has ranked the quiet moves: with the greatest logit among them.
    quiet_features: Option<(QuietFeatures, i32)>,
    /// Empty until the full policy has ranked them.
    prediction: Prediction,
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
            quiet_features: None,
            prediction: Prediction::default(),
        }
    }

    #[inline(always)]
    pub fn next(
        &mut self,
        position: &Position,
        histories: &Histories,
        predictions: &mut Predictions,
        around: &Surroundings,
        tuned: &Parameters,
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
                                Some(histories.of(position, mv, around.earlier_moves))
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
                        if see_at_least_with(position, attacked, mv, 0) || self.losing.try_push(mv).is_err() {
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
                        || match around.policy {
                            Some(policy) => {
                                predictions.fill(
                                    &mut self.prediction,
                                    policy,
                                    position,
                                    &around.attacks,
                                    around.recent,
                                );
                                self.rank_predicted_quiets(position, histories, around, tuned);
                            }
                            None => self.find_quiets(position, histories, around, tuned),
                        },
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

    /// For the move just handed out, if it is an ordinary quiet one: how many points of the
    /// quiet policy it falls short of the likeliest.
    #[inline(always)]
    pub fn policy_gap(&self, position: &Position, around: &Surroundings, mv: Move) -> i32 {
        let Some((quiet_features, greatest)) =
            self.quiet_features.as_ref().filter(|_| self.stage == Stage::Quiets)
        else {
            return 0;
        };
        let mover = quiet_features.mover(position, &around.checks, mv);
        greatest
            - around.quiet_policy.of_departure(&mover)
            - around.quiet_policy.of_arrival(quiet_features, &mover, mv.to())
    }

    /// What the full policy says of the move just handed out, if it has been asked.
    #[inline(always)]
    pub fn surprisal(&self, mv: Move) -> Option<Surprisal> {
        (!self.prediction.moves.is_empty()).then(|| self.prediction.of(mv))
    }

    #[inline(always)]
    fn rank_predicted_quiets(
        &mut self,
        position: &Position,
        histories: &Histories,
        around: &Surroundings,
        tuned: &Parameters,
    ) {
        self.queue.clear();
        for (mv, Surprisal(surprisal)) in self.prediction.iter().filter(|&(mv, _)| !is_tactical(position, mv))
        {
            let malus = i32::from(surprisal) * tuned.history_per_bit / Surprisal::BIT;
            self.queue.push(mv, histories.of(position, mv, around.earlier_moves) - malus);
        }
    }

    #[inline(always)]
    fn find_quiets(
        &mut self,
        position: &Position,
        histories: &Histories,
        around: &Surroundings,
        tuned: &Parameters,
    ) {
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
                Quiets::Safe if first.is_drop() && landed != PieceKind::Pawn => {
                    *targets - (hanging - checking)
                }
                _ => *targets,
            };
        }
        if groups.0.iter().all(|(_, targets)| targets.is_empty()) {
            return;
        }

        let (quiet_features, greatest) =
            self.quiet_features.insert((QuietFeatures::of(position, &around.attacks, around.recent.last), 0));
        let mut most = i32::MIN;
        for &(first, targets) in groups.0.iter().filter(|(_, targets)| targets.any()) {
            let mover = quiet_features.mover(position, checks, first);
            let departure = around.quiet_policy.of_departure(&mover);
            let histories = histories.quiets_of(first, Piece::new(us, mover.landed), around.earlier_moves);
            targets.into_iter().for_each(
                #[inline(always)]
                |to| {
                    let logit = departure + around.quiet_policy.of_arrival(quiet_features, &mover, to);
                    most = most.max(logit);
                    self.queue.push(
                        first.redirected(to),
                        histories.to(to) + logit * tuned.history_per_policy_point,
                    );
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
    use crate::search::histories::PieceTo;
    use crate::shogi::MoveList;
    use crate::shogi::testing::random_positions;

    fn picked(
        position: &Position,
        mut picker: Picker,
        histories: &Histories,
        quiet_policy: &QuietPolicy,
    ) -> Vec<Move> {
        let around = Surroundings {
            attacks: position.attack_map(),
            checks: CheckSquares::of(position),
            earlier_moves: [PieceTo::NONE; 3],
            recent: Recent::default(),
            quiet_policy,
            policy: None,
        };
        let (mut predictions, tuned) = (Predictions::new(), Parameters::default());
        let mut moves: Vec<Move> =
            std::iter::from_fn(|| picker.next(position, histories, &mut predictions, &around, &tuned))
                .collect();
        moves.sort();
        moves
    }

    #[test]
    fn every_sensible_move_comes_exactly_once_and_no_narrowing_loses_a_check() {
        let (histories, quiet_policy, mut strays) = (Histories::new(), QuietPolicy::default(), [None; 2]);
        for position in random_positions(21, 3000) {
            let mut expected = MoveList::new();
            sensible_moves(&position, Bitboard::ALL, &mut expected);
            assert_eq!(expected.is_empty(), position.legal_moves().is_empty());
            let killers =
                strays.map(|stray| stray.filter(|mv| expected.contains(mv) || !position.is_legal(*mv)));
            let picker = Picker::new(expected.last().copied(), killers, Quiets::All);
            strays = [expected.first().copied().filter(|&mv| Some(mv) != strays[0]), strays[0]];
            expected.sort();
            assert_eq!(picked(&position, picker, &histories, &quiet_policy), expected.to_vec(), "{position}");

            expected.retain(|&mut mv| {
                position.in_check() || is_tactical(&position, mv) || position.after(mv).in_check()
            });
            let only =
                |quiets| picked(&position, Picker::new(None, [None; 2], quiets), &histories, &quiet_policy);
            assert_eq!(only(Quiets::Checks), expected.to_vec(), "{position}");
            let safe = only(Quiets::Safe);
            assert!(expected.iter().all(|mv| safe.contains(mv)), "{position}");
        }
    }
}
