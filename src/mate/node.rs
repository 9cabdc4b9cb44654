//! One position under search: its undecided moves, and what the decided ones add up to.

use super::convention::{capture_and_return, gap};
use super::fact::{Ancestors, Fact, Finding, Identity, Numbers, Plies};
use super::hands;
use super::path::Path;
use crate::shogi::{Bitboard, Hand, Move, PieceKind, Position, Square};

/// Lines that transpose are counted once for each way to reach them, so plain sums grow
/// exponentially in a long problem. Beyond this, only the largest of the children's numbers counts.
const LARGEST_SUMMED: u32 = 128;

/// An undecided move.
#[derive(Clone, Copy)]
pub struct Child {
    pub mv: Move,
    pub identity: Identity,
    /// For the claim that the move wins for the side that makes it.
    pub numbers: Numbers,
    pub family: Option<Family>,
    /// Left out of everything until the member of its family before it has failed.
    pub waiting: bool,
    pub visited: bool,
    /// Met before nearer the root, so its numbers may already include this node's.
    pub looks_back: bool,
}

/// Moves so alike that one usually fails as the others do: they are tried one at a time.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Family {
    /// The defender's drops.
    Interpositions,
    /// A move that loses nothing by promoting, and then its unpromoted twin.
    Twins { from: Square, to: Square },
    /// Captures of an interposed piece that give it back, to show that it was futile.
    Returns,
}

impl Family {
    #[inline(always)]
    pub fn of(position: &Position, mv: Move, attacking: bool) -> Option<Family> {
        use PieceKind::*;
        let Some(from) = mv.from() else { return (!attacking).then_some(Family::Interpositions) };
        let zone = Bitboard::promotion_zone(position.side_to_move());
        let has_twin = matches!(position.moved_piece(mv).kind(), Pawn | Bishop | Rook)
            && (zone.contains(from) || zone.contains(mv.to()));
        has_twin.then_some(Family::Twins { from, to: mv.to() })
    }
}

/// The numbers of a node, for the claim that its mover wins, and the child to search next.
pub struct Survey {
    pub numbers: Numbers,
    pub best: usize,
    /// The proof number at which another child becomes the best.
    pub runner_up: u32,
    /// The part of the disproof number that stays when the best child's rises.
    pub others: u32,
}

impl Survey {
    #[inline]
    pub fn of(children: &[Child]) -> Survey {
        let (mut best, mut proof, mut runner_up) = (0, Numbers::INFINITE, Numbers::INFINITE);
        let (mut sum, mut excess) = (0, 0);
        for (index, child) in children.iter().enumerate().filter(|(_, child)| !child.waiting) {
            sum += child.numbers.disproof.min(LARGEST_SUMMED);
            excess = excess.max(child.numbers.disproof.saturating_sub(LARGEST_SUMMED));
            if child.numbers.proof < proof {
                (best, runner_up, proof) = (index, proof, child.numbers.proof);
            } else {
                runner_up = runner_up.min(child.numbers.proof);
            }
        }
        let disproof = (sum + excess).min(Numbers::INFINITE - 1);
        let others = disproof - children[best].numbers.disproof;
        Survey { numbers: Numbers { proof, disproof }, best, runner_up, others }
    }
}

/// A decided result in the making: the best winning move, or all the failed ones together.
#[derive(Clone, Copy)]
struct Tally {
    /// Counted from this node.
    plies: Plies,
    mv: Option<Move>,
    hand: Hand,
    ancestors: Ancestors,
}

impl Tally {
    fn of_no_moves(position: &Position, attacking: bool) -> Tally {
        let (plies, hand) = if attacking {
            (Plies::UNLIMITED, hands::without_new_drops(position))
        } else {
            (Plies(0), hands::denying_interpositions(position))
        };
        Tally { plies, mv: None, hand, ancestors: Ancestors::NONE }
    }
}

/// How a node counts plies.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Counting {
    Strict,
    /// An interposition is free, until the attacker's answer shows whether it was futile.
    Book,
    /// The attacker is to answer an interposition on this square. Taking the piece and giving it
    /// back is free too; any other check pays for both plies.
    Interposed(Square),
}

#[derive(Clone)]
pub struct ProofNode {
    pub position: Position,
    pub identity: Identity,
    pub attacking: bool,
    pub limit: Plies,
    pub counting: Counting,
    /// For the claim that the mover wins.
    pub thresholds: Numbers,
    /// Whether a repetition may have inflated the numbers here or above.
    pub near_repetition: bool,
    /// Where this node's children start in the list that all nodes share.
    pub first_child: usize,
    /// The child being searched, by its place in that list.
    pub current: usize,
    pub entered_at: u64,
    win: Option<Tally>,
    failures: Tally,
}

impl ProofNode {
    pub fn new(
        position: &Position,
        identity: Identity,
        attacking: bool,
        limit: Plies,
        counting: Counting,
    ) -> ProofNode {
        ProofNode {
            position: position.clone(),
            identity,
            attacking,
            limit,
            counting,
            thresholds: Numbers::UNREACHABLE,
            near_repetition: false,
            first_child: 0,
            current: 0,
            entered_at: 0,
            win: None,
            failures: Tally::of_no_moves(position, attacking),
        }
    }

    /// Turns a copy of the parent into its child, in place because a node is large.
    #[inline]
    pub fn descend(&mut self, child: &Child, thresholds: Numbers) {
        self.limit = self.limit_after(child);
        if self.counting != Counting::Strict {
            self.counting = self.interposition(child.mv).map_or(Counting::Book, Counting::Interposed);
        }
        match child.family {
            Some(Family::Returns) => capture_and_return(&mut self.position, child.mv),
            _ => self.position.play(child.mv),
        }
        self.identity = child.identity;
        self.attacking = !self.attacking;
        self.thresholds = thresholds.opposite();
        self.near_repetition &= child.looks_back;
        self.failures = Tally::of_no_moves(&self.position, self.attacking);
    }

    /// The square of `mv`, if it is an interposition that may prove futile.
    #[inline(always)]
    pub fn interposition(&self, mv: Move) -> Option<Square> {
        (self.counting == Counting::Book && !self.attacking && gap(&self.position).contains(mv.to()))
            .then(|| mv.to())
    }

    /// The plies that `child`'s move adds to the length.
    #[inline(always)]
    fn cost(&self, child: &Child) -> u16 {
        match self.counting {
            Counting::Strict => 1,
            Counting::Book => u16::from(self.interposition(child.mv).is_none()),
            Counting::Interposed(_) if child.family == Some(Family::Returns) => 0,
            Counting::Interposed(_) => 2,
        }
    }

    #[inline(always)]
    pub fn limit_after(&self, child: &Child) -> Plies {
        self.limit.shorter_by(self.cost(child))
    }

    /// The plies that the limit leaves for moves that count, from this node on.
    #[inline(always)]
    pub fn room(&self) -> Plies {
        self.limit.shorter_by(matches!(self.counting, Counting::Interposed(_)).into())
    }

    pub fn is_won(&self) -> bool {
        self.win.is_some()
    }

    /// Takes in what is known after `child`'s move. Returns whether that decides the move.
    #[inline(always)]
    pub fn absorb(&mut self, child: &mut Child, Finding { fact, hand }: Finding) -> bool {
        let (is_mate, plies, ancestors) = match fact {
            Fact::Open { numbers, .. } => {
                child.numbers = numbers.for_mover(self.attacking);
                return false;
            }
            Fact::Mate { plies, .. } => (true, plies, Ancestors::NONE),
            Fact::NoMate { plies, .. } => (false, plies, Ancestors::NONE),
            Fact::Repeats { ancestors, .. } => (false, Plies::UNLIMITED, ancestors),
        };
        let hand = match (self.attacking, is_mate) {
            _ if child.family == Some(Family::Returns) => hand,
            (true, _) => hands::before_check(&self.position, child.mv, hand),
            (false, true) => hand,
            (false, false) => hands::before_evasion(&self.position, child.mv, hand),
        };
        let tally = Tally { plies: plies.longer_by(self.cost(child)), mv: Some(child.mv), hand, ancestors };
        if is_mate == self.attacking {
            self.add_win(tally)
        } else {
            self.add_failure(tally)
        }
        true
    }

    fn add_win(&mut self, new: Tally) {
        let is_better = |old: Tally| {
            if self.attacking {
                new.plies < old.plies
            } else {
                (new.ancestors.shallowest, new.plies) > (old.ancestors.shallowest, old.plies)
            }
        };
        if self.win.is_none_or(is_better) {
            self.win = Some(new);
        }
    }

    fn add_failure(&mut self, new: Tally) {
        let all = &mut self.failures;
        if self.attacking {
            all.plies = all.plies.min(new.plies);
            all.hand = all.hand.intersection(new.hand);
            all.ancestors = all.ancestors.and(new.ancestors);
        } else {
            all.hand = all.hand.union(new.hand);
            if new.plies > all.plies {
                (all.plies, all.mv) = (new.plies, new.mv);
            }
        }
    }

    /// Fails the checks that there is no room for, at an attacker's node with no mate in one that it has room for.
    pub fn run_out_of_plies(&mut self) {
        self.failures.plies = if self.counting == Counting::Strict { Plies(2) } else { self.limit };
        self.failures.hand = hands::without_mate_in_one(&self.position);
    }

    /// The result, once a move has won or all have failed. This node is the last of `path`.
    pub fn conclusion(&self, path: &Path) -> Finding {
        let Tally { plies, mv, hand, ancestors } = self.win.unwrap_or(self.failures);
        let fact = if self.is_won() == self.attacking {
            Fact::Mate { plies, mv }
        } else if ancestors.shallowest >= path.depth() {
            Fact::NoMate { plies, mv }
        } else {
            path.resting_on(Ancestors { deepest: ancestors.deepest.min(path.depth() - 1), ..ancestors })
        };
        Finding { fact, hand }
    }
}
