//! Judging one position and the move played in it.

use std::sync::atomic::AtomicBool;

use super::{Finding, Flaw};
use crate::eval::Score;
use crate::mate::{self, Solution, SolveOptions};
use crate::model::Model;
use crate::search::{Decision, Limits, Request, Searcher, Signals, Variation};
use crate::shogi::{Ending, History, Move, Position};

const NODES_PER_MEGABYTE: u64 = 32_000;
const MOST_MEGABYTES: u64 = 256;
/// A node of the mate search costs several of the main search's, and most positions have no mate.
const NODES_PER_MATE_NODE: u64 = 4;

pub struct Examiner<'a> {
    model: &'a Model,
    searcher: Searcher,
    nodes: u64,
    mate_options: SolveOptions,
}

impl<'a> Examiner<'a> {
    pub fn new(model: &'a Model, nodes: u64) -> anyhow::Result<Examiner<'a>> {
        let (hash_mb, mate_nodes) = (
            (nodes / NODES_PER_MEGABYTE).clamp(1, MOST_MEGABYTES) as usize,
            nodes.div_ceil(NODES_PER_MATE_NODE),
        );
        let mate_options = SolveOptions {
            hash_mb,
            node_limit: Some(mate_nodes),
            shortening_nodes: mate_nodes,
            ..SolveOptions::default()
        };
        Ok(Examiner { model, searcher: Searcher::new(hash_mb, 1)?, nodes, mate_options })
    }

    pub fn examine(&mut self, game: &History, played: Option<Move>) -> Finding {
        let mover = game.current().side_to_move();
        let finding = |score: Score, best, flaw| Finding { score: Score(score.0 * mover.sign()), best, flaw };
        // A record may go on past a repetition; only its last position is taken as ended.
        match game.ending().filter(|_| played.is_none()) {
            Some(Ending::NoLegalMove) => return finding(Score::mated_in(0), vec![], None),
            Some(Ending::Repetition) => return finding(Score::ZERO, vec![], None),
            Some(Ending::PerpetualCheck { loser }) => {
                return finding(
                    if loser == mover { -Score::WON_CYCLE } else { Score::WON_CYCLE },
                    vec![],
                    None,
                );
            }
            None => {}
        }
        if let Solution::Mate { line, .. } = self.solve(game.current()) {
            let missed =
                played.is_some_and(|mv| mv != line[0] && self.lets_escape(&game.current().after(mv)));
            return finding(Score::mate_in(line.len()), line, missed.then_some(Flaw::MissedMate));
        }
        let best = match self.search(game, None, vec![]) {
            (_, Some(best)) => best,
            (Decision::DeclareWin, None) => return finding(Score::WON_CYCLE, vec![], None),
            (_, None) => return finding(Score::mated_in(0), vec![], None),
        };
        // The played move is searched as deeply as the best one, so that both have the same horizon.
        let rival = played
            .filter(|&mv| mv != best.moves[0])
            .and_then(|mv| self.search(game, Some(best.depth), vec![mv]).1);
        finding(best.score, best.moves, rival.and_then(|rival| Flaw::of_loss(best.score, rival.score)))
    }

    fn search(
        &mut self,
        game: &History,
        depth: Option<u32>,
        only_moves: Vec<Move>,
    ) -> (Decision, Option<Variation>) {
        let request = Request { only_moves, ..Limits { nodes: Some(self.nodes), depth }.into() };
        let (decision, report) =
            self.searcher.search(self.model.knowledge(), game, &request, &Signals::default(), |_| {});
        (decision, report.variations.into_iter().next())
    }

    fn solve(&self, position: &Position) -> Solution {
        mate::solve(position, &self.mate_options, &AtomicBool::new(false))
    }

    /// Whether the defender, to move, is shown to be out of the mate. A slower mate is still one.
    fn lets_escape(&self, position: &Position) -> bool {
        let escapes =
            |&reply: &Move| !position.in_check() || self.solve(&position.after(reply)) == Solution::NoMate;
        position.legal_moves().iter().any(escapes)
    }
}
