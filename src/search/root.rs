//! Iterative deepening over the root's moves.

use std::cmp::Reverse;

use super::depth::Depth;
use super::line::MAX_PLY;
use super::mate_lines::MateLines;
use super::worker::Worker;
use super::{Bound, Report, Variation};
use crate::policy::{Categories, Recent, Surprisal, Surprisals, categories_of, is_tactical, sensible_moves};
use crate::score::Score;
use crate::shogi::{Bitboard, CheckSquares, Move, MoveList};

const DEEPEST_ITERATION: u32 = MAX_PLY as u32 - 20;
const MOST_PLIES_SPARED: i32 = 2;

struct RootMove {
    /// From the last iteration in which the move was among the best.
    variation: Variation,
    categories: Categories,
    /// By those, unless the depth policy is plain.
    surprisal: Option<Surprisal>,
    /// By the full policy, if the search uses it.
    predicted: Option<Surprisal>,
    /// Whether it captures, promotes a pawn or checks.
    is_forcing: bool,
    nodes: u64,
}

impl RootMove {
    fn mv(&self) -> Move {
        self.variation.moves[0]
    }
}

/// Judges from the iterations so far how much of its time a move deserves.
#[derive(Default)]
struct Instability {
    previous: Option<(Move, Score)>,
    changes: f64,
}

impl Instability {
    /// The share of the time target after which no new iteration should start.
    fn time_factor(&mut self, best: &RootMove, all_nodes: u64) -> f64 {
        let (mv, score) = self
            .previous
            .replace((best.mv(), best.variation.score))
            .unwrap_or((best.mv(), best.variation.score));
        self.changes = self.changes / 2.0 + f64::from(mv != best.mv());
        let fall = (f64::from(score - best.variation.score) / 200.0).clamp(-0.1, 0.6);
        let rivalry = 1.0 - best.nodes as f64 / all_nodes.max(1) as f64;
        (0.45 + 0.7 * rivalry) * (1.0 + 0.5 * self.changes) * (1.0 + fall)
    }
}

impl Worker<'_> {
    /// Searches deeper and deeper until a limit is reached. Only the main thread has `on_report`,
    /// and only it decides that enough time has been used.
    pub fn deepen(&mut self, mut on_report: Option<&mut dyn FnMut(&Report)>) -> Report {
        let (request, signals) = (self.shared.request, self.shared.signals);
        let mut moves = self.root_moves();
        let lines = request.multi_pv.max(1).min(moves.len());
        let mut instability = Instability::default();
        let (mut proof, mut mate_lines) = (None, MateLines::default());
        let deepest = if moves.is_empty() {
            0
        } else {
            request.limits.depth.unwrap_or(u32::MAX).clamp(1, DEEPEST_ITERATION)
        };
        for iteration in 1..=deepest {
            (self.iteration, self.selective_depth) = (iteration, 0);
            for line in 0..lines {
                self.search_with_aspiration(&mut moves[line..]);
                if !self.stopped {
                    moves[..=line].sort_by_key(|root| Reverse(root.variation.score));
                }
            }
            if let Some(index) = moves[lines..].iter().position(|root| Some(root.mv()) == request.compared) {
                moves[lines..=lines + index].rotate_right(1);
                self.search_with_aspiration(&mut moves[lines..=lines]);
                if !self.stopped {
                    moves[..=lines].sort_by_key(|root| Reverse(root.variation.score));
                }
            }
            if self.stopped {
                break;
            }
            let Some(on_report) = &mut on_report else { continue };
            if proof.is_none()
                && self.wants_only_the_best()
                && request.compared.is_none()
                && !moves[0].variation.score.is_win()
            {
                proof = self.prove_root_mate();
            }
            on_report(&self.report(&moves, lines, proof, &mut mate_lines));

            let mate_is_settled = moves[..lines].iter().all(|root| {
                root.variation.score.mate_distance().is_some_and(|plies| iteration >= 2 * plies + 4)
            });
            // A move that is named with a node count is there to be scored.
            let is_appraisal = !request.only_moves.is_empty() && request.limits.nodes.is_some();
            let has_no_choice = moves.len() == 1
                && !is_appraisal
                && signals.time_limit().is_some()
                && iteration as i32 >= self.tuned.aspiration_from_plies;
            let settled = mate_is_settled && request.limits.depth.is_none();
            if settled
                || has_no_choice
                || signals.has_used_target(instability.time_factor(&moves[0], self.nodes))
            {
                break;
            }
        }
        self.report(&moves, lines, proof, &mut mate_lines)
    }

    fn wants_only_the_best(&self) -> bool {
        self.shared.request.multi_pv <= 1 && self.shared.request.only_moves.is_empty()
    }

    /// A perpetual check scores above being mated, but loses on the spot, where the opponent might miss the mate.
    fn playable_moves(&self) -> MoveList {
        let (game, mut sensible) = (self.shared.game, MoveList::new());
        sensible_moves(game.current(), Bitboard::ALL, &mut sensible);
        let mut kept = sensible.clone();
        kept.retain(|mv| !game.loses_by_perpetual_check(*mv));
        if kept.is_empty() {
            kept = game.current().legal_moves();
            kept.retain(|mv| !game.loses_by_perpetual_check(*mv));
        }
        if kept.is_empty() { sensible } else { kept }
    }

    /// The likeliest first, or without a policy in the order of their evaluations.
    fn root_moves(&mut self) -> Vec<RootMove> {
        let position = self.line.position();
        let (request, mut allowed) = (self.shared.request, position.legal_moves());
        allowed.retain(|mv| request.only_moves.contains(mv));
        if allowed.is_empty() {
            allowed = self.playable_moves();
            let declined = request.compared.filter(|mv| !allowed.contains(mv) && position.is_legal(*mv));
            allowed.extend(declined);
        }
        self.plies[0].evaluation = (!position.in_check()).then(|| self.line.evaluate());
        let hash_move = self.shared.table.probe(self.line.position().key()).and_then(|entry| entry.mv);
        let prediction = self.policy.map(|policy| policy.predict_next(self.shared.game));
        let predicted = |mv| prediction.as_ref().map(|prediction| prediction.of(mv));
        let surprisals = self.surprisals(Recent::of(self.shared.game).category);
        let checks = CheckSquares::of(self.line.position());
        let mut moves: Vec<RootMove> =
            allowed.into_iter().map(|mv| self.unsearched(mv, &checks, surprisals, predicted(mv))).collect();
        moves.sort_by_key(|root| {
            (Some(root.mv()) != hash_move, root.predicted, Reverse(root.variation.score))
        });
        moves
    }

    fn unsearched(
        &mut self,
        mv: Move,
        checks: &CheckSquares,
        surprisals: Option<Surprisals<'_>>,
        predicted: Option<Surprisal>,
    ) -> RootMove {
        let categories = categories_of(self.line.position(), self.shared.game.moves().last().copied(), mv);
        let position = self.line.position();
        let is_forcing = is_tactical(position, mv) || checks.is_check(mv, position.landed_piece(mv));
        // Only the order needs it, which a policy gives better.
        let score = if predicted.is_some() { Score::ZERO } else { self.line.evaluation_after(mv) };
        RootMove {
            variation: Variation { moves: vec![mv], score, bound: Bound::Exact, depth: 0 },
            categories,
            surprisal: surprisals.map(|surprisals| surprisals.of(categories)),
            predicted,
            is_forcing,
            nodes: 0,
        }
    }

    /// Aspiration windows: brings the best of `moves` to the front, starting narrowly round its last score.
    fn search_with_aspiration(&mut self, moves: &mut [RootMove]) {
        let guess = moves[0].variation.score;
        let narrow = self.iteration as i32 >= self.tuned.aspiration_from_plies && !guess.is_decisive();
        let mut width =
            if narrow { self.tuned.aspiration_window + guess.0.abs() / 16 } else { 2 * Score::INFINITE.0 };
        let (mut alpha, mut beta) = (guess - width, guess + width);
        // A move that keeps beating the window is confirmed by shallower searches.
        let mut rises = 0;
        while !self.stopped {
            (alpha, beta) = (alpha.max(-Score::INFINITE), beta.min(Score::INFINITE));
            let score =
                self.search_root(moves, (alpha, beta), Depth::plies((self.iteration as i32 - rises).max(1)));
            width = width.saturating_mul(2).min(2 * Score::INFINITE.0);
            if score <= alpha {
                (alpha, rises) = (score - width, 0);
            } else if score >= beta {
                beta = score + width;
                rises = if score.is_decisive() { 0 } else { (rises + 1).min(MOST_PLIES_SPARED) };
            } else {
                break;
            }
        }
    }

    /// Policy pruning at the root, without which a short search spends most of its nodes on absurd moves.
    fn may_skip(&self, root: &RootMove, depth: Depth) -> bool {
        let limit =
            self.tuned.greatest_surprisal(depth.whole_plies(), 0, false) - self.tuned.root_pruning_strictness;
        self.wants_only_the_best()
            && !root.is_forcing
            && root.predicted.is_some_and(|Surprisal(surprisal)| i32::from(surprisal) > limit)
    }

    fn search_root(
        &mut self,
        moves: &mut [RootMove],
        (mut alpha, beta): (Score, Score),
        depth: Depth,
    ) -> Score {
        let mut best = -Score::INFINITE;
        for rank in 0..moves.len() {
            if !best.is_loss() && self.may_skip(&moves[rank], depth) {
                continue;
            }
            let (mv, categories, nodes_before) = (moves[rank].mv(), moves[rank].categories, self.nodes);
            let late = self.tuned.reduction_by_rank(depth, rank as i32 + 1) - self.tuned.root_discount;
            let cost = match moves[rank].predicted {
                Some(predicted) => late + self.tuned.reduction_by_policy(predicted),
                None => self.tuned.with_category(late, moves[rank].surprisal, moves[rank].is_forcing),
            };
            let reduction = (rank > 0).then_some(cost.max(Depth::ZERO));
            (self.plies[0].category, self.plies[2].cutoffs) = (Some(categories.first()), 0);
            let score = self.search_move::<true>(mv, (alpha, beta), depth - Depth::PLY, reduction, false);
            moves[rank].nodes += self.nodes - nodes_before;
            if self.stopped {
                break;
            }
            best = best.max(score);
            if score > alpha {
                self.adopt_variation(mv);
                let bound = if score >= beta { Bound::Lower } else { Bound::Exact };
                moves[rank].variation = Variation {
                    moves: self.plies[0].variation.to_vec(),
                    score,
                    bound,
                    depth: self.iteration,
                };
                moves[..=rank].rotate_right(1);
                alpha = score;
                if score >= beta {
                    break;
                }
            }
        }
        best
    }

    /// `proof` is a mate by PDS. It stands in for the only line, until that is a mate as short.
    fn report(
        &mut self,
        moves: &[RootMove],
        lines: usize,
        proof: Option<(Move, Score)>,
        mate_lines: &mut MateLines,
    ) -> Report {
        let compared = moves[lines..].iter().find(|root| Some(root.mv()) == self.shared.request.compared);
        let mut variations: Vec<Variation> =
            moves[..lines].iter().chain(compared).map(|root| root.variation.clone()).collect();
        if let (Some((first, score)), [best]) = (proof, &mut variations[..])
            && score > best.score
        {
            *best = Variation { moves: vec![first], score, bound: Bound::Exact, depth: best.depth };
        }
        if self.complete_mates(&mut variations, mate_lines) && !self.stopped {
            variations[..lines].sort_by_key(|variation| Reverse(variation.score));
        }
        Report {
            variations,
            selective_depth: self.selective_depth as u32,
            nodes: self.total_nodes(),
            elapsed: self.shared.started.elapsed(),
            mate_time: self.mate_time,
            hash_full: self.shared.table.fullness(),
        }
    }
}
