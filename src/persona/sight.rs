//! What each move is worth to a player who looks more or less far ahead.

use crate::score::Score;
use crate::search::{Knowledge, LeafSearch, Limits, Report, Request, Searcher, Signals, Variation};
use crate::shogi::{History, Move};

/// The evaluation right after the move, that after the captures which follow, and two searches.
pub const HORIZONS: usize = 4;
const DEPTHS: [u32; 2] = [2, 5];
/// So many moves are searched, besides the one that a search prefers.
const CANDIDATES: usize = 5;
/// Guards against a position that explodes.
const MOST_NODES: u64 = 6000;
/// Worse than this, all moves are equally bad.
const WINDOW: i32 = 1200;
/// In choosing the candidates, this many points count as odds of e to 1.
const POINTS_PER_DOUBT: f32 = 400.0;

pub struct Sight {
    /// For each move and horizon. A move that was not searched is taken to lose what it does at once.
    pub scores: Vec<[Score; HORIZONS]>,
    /// Those of the candidates, best first.
    pub lines: Vec<Variation>,
}

impl Sight {
    /// `logits` say how likely each of `moves` looks.
    pub fn new(
        knowledge: Knowledge<'_>,
        searcher: &mut Searcher,
        game: &History,
        signals: &Signals,
        (moves, logits): (&[Move], &[f32]),
    ) -> Sight {
        let mut search = |only_moves: Vec<Move>, on_report: &mut dyn FnMut(&Report)| {
            let limits = Limits { depth: Some(DEPTHS[1]), nodes: Some(MOST_NODES) };
            let request = Request { multi_pv: only_moves.len(), only_moves, ..limits.into() };
            searcher.search(knowledge, game, &request, signals, on_report).1.variations
        };
        let preferred = search(Vec::new(), &mut |_| {}).first().map(|line| line.moves[0]);

        let (mut leaves, mut best) =
            (LeafSearch::new(knowledge.evaluator, game.current()), -Score::EVALUATION_LIMIT);
        let mut order: Vec<usize> = (0..moves.len()).collect();
        order.sort_by(|&a, &b| logits[b].total_cmp(&logits[a]));
        let mut scores = vec![[Score::ZERO; HORIZONS]; moves.len()];
        for &index in &order {
            let settled =
                leaves.leaf(moves[index], 1, best - WINDOW).map_or(best - WINDOW, |leaf| leaf.score);
            (scores[index][0], scores[index][1]) = (leaves.evaluation_after(moves[index]), settled);
            best = best.max(settled.undecided());
        }
        let shortfall = |scores: &[Score; HORIZONS]| (best - scores[1]).clamp(0, WINDOW);
        let promise = |index: usize| logits[index] - shortfall(&scores[index]) as f32 / POINTS_PER_DOUBT;
        order.sort_by(|&a, &b| promise(b).total_cmp(&promise(a)));
        let others = order.iter().map(|&index| moves[index]).filter(|&mv| Some(mv) != preferred);

        let mut by_depth = [Vec::new(), Vec::new()];
        search(others.take(CANDIDATES).chain(preferred).collect(), &mut |report| {
            let reached = report.variations.first().map_or(0, |line| line.depth);
            for (lines, _) in by_depth.iter_mut().zip(DEPTHS).filter(|&(_, depth)| reached <= depth) {
                lines.clone_from(&report.variations);
            }
        });
        for (horizon, lines) in (HORIZONS - DEPTHS.len()..).zip(&by_depth) {
            let top = lines.first().map_or(best, |line| line.score);
            // Where the best move mates, one that was not searched probably does not.
            let usual = if top.is_win() { best } else { top };
            for (scores, &mv) in scores.iter_mut().zip(moves) {
                let searched = lines.iter().find(|line| line.moves[0] == mv);
                scores[horizon] = searched.map_or(usual - shortfall(scores), |line| line.score);
            }
        }
        let [_, lines] = by_depth;
        Sight { scores, lines }
    }

    pub fn line_of(&self, mv: Move) -> Option<&Variation> {
        self.lines.iter().find(|line| line.moves[0] == mv)
    }
}
