//! Judging one position and the move played in it.

use std::sync::atomic::AtomicBool;

use super::{Finding, Flaw, Reason};
use crate::eval::Score;
use crate::mate::{self, Solution, SolveOptions};
use crate::model::Model;
use crate::search::{Decision, Limits, Report, Request, Searcher, Signals, Variation};
use crate::shogi::{Ending, History, Move, Position};

const NODES_PER_MEGABYTE: u64 = 16_000;
const MOST_MEGABYTES: u64 = 256;
/// A node of the mate search costs several of the main search's, and most positions have no mate.
const NODES_PER_MATE_NODE: u64 = 4;

// The shares of the budget after which no new iteration starts, and at which one is broken off.
const FINE_SHARE: f64 = 0.2;
const SETTLED_SHARE: f64 = 0.6;
const DOUBTFUL_SHARE: f64 = 2.0;
/// Few moves look like mistakes, and calling one so in error does the most harm.
const SERIOUS_SHARE: f64 = 3.0;
const GREATEST_SHARE: u64 = 6;
/// A move that gives up less is far from any mark.
const FINE_LOSS: f64 = 0.04;
/// A loss this near to another mark's is in doubt.
const DOUBT: f64 = 0.02;

/// A line has made its point by then, unless an exchange or checks are still going on.
const LINE_PLIES: std::ops::RangeInclusive<usize> = 7..=13;
const NODES_PER_LINE_NODE: u64 = 25;

pub struct Examiner<'a> {
    model: &'a Model,
    searcher: Searcher,
    pub nodes: u64,
    mate_options: SolveOptions,
}

/// The best move and the played one, after one iteration.
struct Comparison {
    best: Variation,
    played: Variation,
    /// By this iteration and by the one before.
    losses: [f64; 2],
}

impl Comparison {
    fn after(report: &Report, played: Option<Move>, earlier: Option<&Comparison>) -> Option<Comparison> {
        let best = report.variations.first()?;
        let played = report.variations.iter().find(|line| Some(line.moves[0]) == played).unwrap_or(best);
        let loss = best.score.winning_chance() - played.score.winning_chance();
        let losses = [loss, earlier.map_or(loss, |earlier| earlier.losses[0])];
        Some(Comparison { best: best.clone(), played: played.clone(), losses })
    }

    /// Scores swing from one iteration to the next, so a mark rests on two.
    fn loss(&self) -> f64 {
        let [now, before] = self.losses;
        if now < FINE_LOSS || self.played.score.is_decisive() { now } else { (2.0 * now + before) / 3.0 }
    }

    fn share_deserved(&self) -> f64 {
        let [now, before] = self.losses;
        let (least, most) = (now.min(before), now.max(before));
        match Flaw::of_loss(least - DOUBT) == Flaw::of_loss(most + DOUBT) {
            _ if most < FINE_LOSS => FINE_SHARE,
            _ if Flaw::of_loss(most) >= Some(Flaw::Mistake) => SERIOUS_SHARE,
            true => SETTLED_SHARE,
            false => DOUBTFUL_SHARE,
        }
    }
}

impl<'a> Examiner<'a> {
    pub fn new(model: &'a Model, nodes: u64) -> anyhow::Result<Examiner<'a>> {
        let hash_mb = (nodes / NODES_PER_MEGABYTE).clamp(1, MOST_MEGABYTES) as usize;
        let mate_options = SolveOptions::within(nodes.div_ceil(NODES_PER_MATE_NODE), hash_mb);
        Ok(Examiner { model, searcher: Searcher::new(hash_mb, 1)?, nodes, mate_options })
    }

    pub fn examine(&mut self, game: &History, played: Option<Move>) -> Finding {
        let finding = self.examine_for_mover(game, played);
        Finding { score: Score(finding.score.0 * game.current().side_to_move().sign()), ..finding }
    }

    fn examine_for_mover(&mut self, game: &History, played: Option<Move>) -> Finding {
        let (position, scored) = (game.current(), |score| Finding { score, ..Finding::default() });
        // A record may go on past a repetition; only its last position is taken as ended.
        match game.ending().filter(|_| played.is_none()) {
            Some(Ending::NoLegalMove) => return scored(Score::mated_in(0)),
            Some(Ending::Repetition) => return scored(Score::ZERO),
            Some(Ending::PerpetualCheck { loser }) => {
                return scored(Score(
                    -Score::WON_REPETITION.0 * loser.sign() * position.side_to_move().sign(),
                ));
            }
            None => {}
        }
        if let Some(line) = self.mate(position) {
            return self.examine_mate(game, played, line);
        }
        let Some(comparison) = self.compare(game, played) else { return scored(Score::WON_REPETITION) };
        let (loss, Comparison { best, played: rival, .. }) = (comparison.loss(), comparison);
        let flaw = Flaw::of_loss(loss);
        let mut finding =
            Finding { best: best.moves, depth: best.depth, loss: loss as f32, flaw, ..scored(best.score) };
        if flaw.is_some() {
            finding.best = self.lengthened(game, finding.best);
            let mut punished = self.lengthened(game, rival.moves);
            finding.reason = Reason::find(self, position, &finding.best, &mut punished);
            finding.refutation = punished.split_off(1);
        }
        finding
    }

    fn examine_mate(&mut self, game: &History, played: Option<Move>, best: Vec<Move>) -> Finding {
        let missed = played.filter(|&mv| mv != best[0] && self.lets_escape(&game.current().after(mv)));
        let mut finding = Finding { score: Score::mate_in(best.len()), best, ..Finding::default() };
        if let Some(mv) = missed {
            let request =
                Request { only_moves: vec![mv], ..Limits { nodes: Some(self.nodes), depth: None }.into() };
            let left = self.search(game, &request).pop().map_or(1.0, |line| line.score.winning_chance());
            finding.loss = (1.0 - left) as f32;
            (finding.flaw, finding.reason) =
                (Some(Flaw::MissedMate), Some(Reason::MissesMate { plies: finding.best.len() }));
        }
        finding
    }

    /// One search scores both moves, so that they have the same horizon. It goes on for as long as
    /// the verdict is in doubt. `None` if the game is won by declaring.
    fn compare(&mut self, game: &History, played: Option<Move>) -> Option<Comparison> {
        let limits = Limits { nodes: Some(self.nodes.saturating_mul(GREATEST_SHARE)), depth: None };
        let (request, signals, mut last) =
            (Request { compared: played, ..limits.into() }, Signals::default(), None);
        self.searcher.search(self.model.knowledge(), game, &request, &signals, |report| {
            last = Comparison::after(report, played, last.as_ref());
            if last
                .as_ref()
                .is_some_and(|last| report.nodes as f64 >= last.share_deserved() * self.nodes as f64)
            {
                signals.stop();
            }
        });
        last
    }

    /// The lines of the last whole iteration.
    pub fn search(&mut self, game: &History, request: &Request) -> Vec<Variation> {
        let mut lines = Vec::new();
        let keep = |report: &Report| lines.clone_from(&report.variations);
        match self.searcher.search(self.model.knowledge(), game, request, &Signals::default(), keep).0 {
            Decision::Play(_) => lines,
            Decision::DeclareWin | Decision::Resign => Vec::new(),
        }
    }

    /// A search's line can stop short at a hash table's entry or in the middle of an exchange.
    pub fn lengthened(&mut self, game: &History, line: Vec<Move>) -> Vec<Move> {
        let request = Limits { nodes: Some(self.nodes.div_ceil(NODES_PER_LINE_NODE)), depth: None }.into();
        let (start, mut game, mut planned) = (game.moves().len(), game.clone(), line.into_iter());
        loop {
            let plies = game.moves().len() - start;
            if planned.len() == 0 && game.ending().is_none() {
                planned =
                    self.search(&game, &request).pop().map_or(Vec::new(), |line| line.moves).into_iter();
            }
            let (position, next) = (game.current(), planned.next());
            let is_calm =
                |mv| !position.in_check() && !position.is_capture(mv) && !position.after(mv).in_check();
            let is_needed =
                |&mv: &Move| plies < *LINE_PLIES.start() || plies < *LINE_PLIES.end() && !is_calm(mv);
            if next.filter(is_needed).is_none_or(|mv| game.play(mv).is_err()) {
                return game.moves()[start..].to_vec();
            }
        }
    }

    fn solve(&self, position: &Position) -> Solution {
        mate::solve(position, &self.mate_options, &AtomicBool::new(false))
    }

    /// A mate by checks for the side to move.
    pub fn mate(&self, position: &Position) -> Option<Vec<Move>> {
        mate::mating_line(position, &self.mate_options)
    }

    /// The mate that the side to move is threatened with: 詰めろ.
    pub fn threat(&self, position: &Position) -> Option<Vec<Move>> {
        self.mate(&position.after_null_move()?)
    }

    /// Whether the defender, to move, is shown to be out of the mate. A slower mate is still one.
    fn lets_escape(&self, position: &Position) -> bool {
        let escapes =
            |&reply: &Move| !position.in_check() || self.solve(&position.after(reply)) == Solution::NoMate;
        position.legal_moves().iter().any(escapes)
    }
}
