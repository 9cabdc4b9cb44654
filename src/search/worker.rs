//! One thread's state during a search, and the steps that every kind of node shares.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::{Duration, Instant};

use arrayvec::ArrayVec;

use super::corrections::{Corrections, Situation};
use super::histories::{EarlierMoves, Histories, PieceTo};
use super::line::{Line, MAX_PLY};
use super::predictions::Predictions;
use super::repetitions::{Repetition, Repetitions};
use super::table::{Entry, Table};
use super::{DepthPolicy, Knowledge, Parameters, Request, Signals};
use crate::mate::Prover;
use crate::policy::{Category, Context, MovePolicy, Surprisals};
use crate::score::Score;
use crate::shogi::{Declaration, History, Move};

/// What the threads of one search have in common.
pub struct Shared<'a> {
    pub knowledge: Knowledge<'a>,
    pub game: &'a History,
    pub request: &'a Request,
    pub signals: &'a Signals,
    pub table: &'a Table,
    pub started: Instant,
    /// Lags each thread by less than [`POLL_NODES`].
    pub nodes: AtomicU64,
    /// Set when the main thread has its answer.
    pub finished: AtomicBool,
}

impl Shared<'_> {
    pub fn is_finished(&self) -> bool {
        self.finished.load(Ordering::Relaxed)
    }
}

/// What a thread keeps from one search to the next.
pub struct Memory {
    histories: Histories,
    corrections: Corrections,
    predictions: Predictions,
    prover: Prover,
}

impl Memory {
    pub fn new() -> Memory {
        Memory {
            histories: Histories::new(),
            corrections: Corrections::new(),
            predictions: Predictions::new(),
            prover: Prover::new(),
        }
    }

    pub fn clear(&mut self) {
        self.histories.clear();
        self.corrections.clear();
        self.predictions.clear();
        self.prover.clear();
    }
}

/// Nodes between looks at the clock: well under a millisecond.
const POLL_NODES: u64 = 128;

/// What is known about one ply of the current line.
#[derive(Clone)]
pub struct Ply {
    /// The move being searched from here, if it is not a null move.
    pub played: Option<Move>,
    pub piece_to: PieceTo,
    pub category: Option<Category>,
    pub played_quiet: bool,
    /// `None` in check.
    pub evaluation: Option<Score>,
    pub killers: [Option<Move>; 2],
    /// How many nodes at this ply have reached beta since its grandparent was entered.
    pub cutoffs: u32,
    /// A move left out to see whether any other comes near it.
    pub excluded: Option<Move>,
    /// The best line from here, on principal nodes.
    pub variation: ArrayVec<Move, MAX_PLY>,
}

pub struct Worker<'a> {
    pub shared: &'a Shared<'a>,
    pub histories: &'a mut Histories,
    pub corrections: &'a mut Corrections,
    pub predictions: &'a mut Predictions,
    pub prover: &'a mut Prover,
    pub line: Line<'a>,
    pub plies: Vec<Ply>,
    pub tuned: Parameters,
    /// The model's, if the depth policy uses it.
    pub policy: Option<&'a MovePolicy>,
    pub nodes: u64,
    /// Spent in PDS and its predictor.
    pub mate_time: Duration,
    pub selective_depth: usize,
    /// The whole plies of the current iteration.
    pub iteration: u32,
    /// Once set, every score returned is meaningless.
    pub stopped: bool,
    /// The last moves of the real game, the latest first.
    before_root: [PieceTo; 4],
    repetitions: Repetitions,
    reported_nodes: u64,
    next_poll: u64,
}

impl<'a> Worker<'a> {
    pub fn new(
        shared: &'a Shared<'a>,
        Memory { histories, corrections, predictions, prover }: &'a mut Memory,
    ) -> Worker<'a> {
        let blank = Ply {
            played: None,
            piece_to: PieceTo::NONE,
            category: None,
            played_quiet: false,
            evaluation: None,
            killers: [None; 2],
            cutoffs: 0,
            excluded: None,
            variation: ArrayVec::new(),
        };
        let game = shared.game;
        let before_root = std::array::from_fn(|back| match game.moves().len().checked_sub(back + 1) {
            Some(earlier) => PieceTo::of(&game.positions()[earlier], game.moves()[earlier]),
            None => PieceTo::NONE,
        });
        Worker {
            shared,
            before_root,
            histories,
            corrections,
            predictions,
            prover,
            line: Line::new(shared.knowledge.evaluator, shared.game.current()),
            plies: vec![blank; MAX_PLY + 3],
            tuned: shared.request.parameters.clone(),
            policy: shared.knowledge.policy.filter(|_| shared.request.depth_policy == DepthPolicy::History),
            nodes: 0,
            mate_time: Duration::ZERO,
            selective_depth: 0,
            iteration: 0,
            stopped: false,
            repetitions: Repetitions::new(shared.game.positions()),
            reported_nodes: 0,
            next_poll: 0,
        }
    }

    /// Warns the hash table of a legal move, or a null move, that will probably be played.
    #[inline(always)]
    pub fn prefetch_child(&self, mv: Option<Move>) {
        let position = self.line.position();
        self.shared.table.prefetch(match mv {
            Some(mv) => position.key_after(mv),
            None => position.key_after_null_move(),
        });
    }

    /// Plays a legal move, or a null move.
    #[inline(always)]
    pub fn descend(&mut self, mv: Option<Move>) {
        let (position, ply) = (self.line.position(), &mut self.plies[self.line.ply()]);
        (ply.played, ply.piece_to, ply.played_quiet) = (mv, PieceTo::NONE, false);
        if let Some(mv) = mv {
            (ply.piece_to, ply.played_quiet) = (PieceTo::of(position, mv), !position.is_capture(mv));
        }
        self.line.push(mv);
        self.repetitions.push(self.line.position(), mv.is_none());
        self.selective_depth = self.selective_depth.max(self.line.ply());
        self.nodes += 1;
        if self.nodes >= self.next_poll {
            self.poll();
        }
    }

    pub fn ascend(&mut self) {
        self.line.pop();
        self.repetitions.pop();
    }

    /// Adds this thread's new nodes to the common count, and returns that.
    pub fn total_nodes(&mut self) -> u64 {
        let new = self.nodes - std::mem::replace(&mut self.reported_nodes, self.nodes);
        self.shared.nodes.fetch_add(new, Ordering::Relaxed) + new
    }

    #[cold]
    pub fn poll(&mut self) {
        let nodes_left =
            self.shared.request.limits.nodes.unwrap_or(u64::MAX).saturating_sub(self.total_nodes());
        self.next_poll = self.nodes + nodes_left.min(POLL_NODES);
        // Until the first iteration has ended, no move has a score that a search stands behind.
        let may_stop = self.iteration > 1;
        self.stopped |=
            (may_stop && (nodes_left == 0 || self.shared.signals.must_stop())) || self.shared.is_finished();
    }

    /// The moves before the node at `ply`, those of the real game included.
    #[inline(always)]
    pub fn earlier_moves(&self, ply: usize) -> EarlierMoves {
        let piece_to = |back: usize| match ply.checked_sub(back) {
            Some(earlier) => self.plies[earlier].piece_to,
            None => self.before_root[back - ply - 1],
        };
        [piece_to(1), piece_to(2), piece_to(4)]
    }

    /// Unless the side to move is in check: the evaluation, and that with its correction.
    #[inline(always)]
    pub fn evaluate(&mut self, entry: Option<&Entry>, earlier_moves: EarlierMoves) -> Option<(Score, Score)> {
        if self.line.position().in_check() {
            return None;
        }
        let raw = match entry.and_then(|entry| entry.evaluation) {
            Some(stored) => stored,
            None => self.line.evaluate(),
        };
        let situation = Situation::at_end_of(&self.line, earlier_moves);
        Some((raw, self.corrections.corrected(raw, situation, &self.tuned)))
    }

    /// What the depth policy makes of each category here, after a move of the category `last`.
    #[inline(always)]
    pub fn surprisals(&self, last: Option<Category>) -> Option<Surprisals<'a>> {
        let probabilities = self.shared.knowledge.move_probabilities;
        match self.shared.request.depth_policy {
            _ if !probabilities.is_trained() => None,
            DepthPolicy::History => {
                Some(probabilities.surprisals(Some(Context::new(self.line.position(), last))))
            }
            DepthPolicy::Category => Some(probabilities.surprisals(None)),
            DepthPolicy::Plain => None,
        }
    }

    /// The score that the rules give the current position without any search, if they do.
    #[inline(always)]
    pub fn ruling(&mut self) -> Option<Score> {
        let (position, rules, ply) = (self.line.position(), &self.shared.request.rules, self.line.ply());
        if let Some(repetition) = self.repetitions.current() {
            return Some(match repetition {
                Repetition::Draw => Score::ZERO,
                Repetition::Won => Score::WON_REPETITION,
                Repetition::Lost => -Score::WON_REPETITION,
            });
        }
        if rules.move_limit.is_some_and(|limit| position.move_number() > limit) {
            // A mate on the last ply stands.
            return Some(if position.legal_moves().is_empty() { Score::mated_in(ply) } else { Score::ZERO });
        }
        if let Some(Declaration::Win | Declaration::Try(_)) = position.declaration(rules.declaration) {
            return Some(Score::mate_in(ply + 1));
        }
        (self.stopped || ply >= MAX_PLY).then(|| self.line.evaluate())
    }

    /// Makes `mv`, followed by the child's best line, the best line from the current node.
    pub fn adopt_variation(&mut self, mv: Move) {
        if let [here, child, ..] = &mut self.plies[self.line.ply()..] {
            here.variation.clear();
            here.variation.push(mv);
            here.variation.extend(child.variation.iter().copied().take(MAX_PLY - 1));
        }
    }
}
