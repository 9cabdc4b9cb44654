//! Turning a player's mistakes into puzzles.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::examine::Examiner;
use super::{Analysis, Finding, Flaw};
use crate::model::Model;
use crate::search::{Limits, Request};
use crate::shogi::{Color, History, Move, Position};

/// Of a game's mistakes, the costliest so many are tried.
const MOST_TRIED: usize = 3;
const LONGEST_MATE: usize = 9;
/// With so many good moves there is nothing to find.
const TOO_MANY_ANSWERS: usize = 4;
/// A move that gives up less of the chance of winning is about as good as the best.
const TOLERANCE: f64 = 0.05;
/// A puzzle is not about losing more slowly.
const LEAST_CHANCE: f64 = 0.25;
/// The confirming search may take this many times the nodes of an ordinary position.
const GREATEST_SHARE: u64 = 12;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Puzzle {
    /// The index of the move that was a mistake.
    pub ply: usize,
    pub best: Vec<Move>,
    /// Every first move that counts as a solution.
    pub accepted: Vec<Move>,
}

impl Analysis {
    /// In the order of the game.
    pub fn puzzles(&self, side: Color, model: &Model, nodes: u64) -> anyhow::Result<Vec<Puzzle>> {
        let is_promising = |&(ply, flaw): &(usize, Flaw)| {
            let finding = &self.findings[ply];
            self.game.mover(ply) == side
                && self.history.positions()[ply].legal_moves().len() > TOO_MANY_ANSWERS
                && match flaw {
                    Flaw::Inaccuracy => false,
                    Flaw::MissedMate => finding.best.len() <= LONGEST_MATE,
                    Flaw::Mistake | Flaw::Blunder => finding.chance_for(side) >= LEAST_CHANCE,
                }
        };
        let mut tried: Vec<(usize, Flaw)> = self.flaws().filter(is_promising).collect();
        // One chance that is missed for several moves makes one puzzle.
        tried.dedup_by_key(|&mut (ply, _)| self.findings[ply].best[0]);
        tried.sort_by(|a, b| b.1.cmp(&a.1).then(self.findings[b.0].loss.total_cmp(&self.findings[a.0].loss)));
        tried.truncate(MOST_TRIED);
        tried.sort();
        let confirm = |(ply, flaw): (usize, Flaw)| {
            let (mut examiner, game, finding) =
                (Examiner::new(model, nodes)?, self.history.until(ply), &self.findings[ply]);
            let solution = match flaw {
                Flaw::MissedMate => {
                    Some((finding.best.clone(), mating_checks(&examiner, game.current(), finding.best[0])))
                }
                _ => confirmed(&mut examiner, &game, self.history.moves()[ply], finding),
            };
            Ok(solution.map(|(best, accepted)| Puzzle { ply, best, accepted }))
        };
        tried.into_par_iter().map(confirm).filter_map(Result::transpose).collect()
    }
}

fn mating_checks(examiner: &Examiner<'_>, position: &Position, known: Move) -> Vec<Move> {
    let mates = |after: Position| {
        after.in_check()
            && after.legal_moves().iter().all(|&reply| examiner.mate(&after.after(reply)).is_some())
    };
    position.legal_moves().into_iter().filter(|&mv| mv == known || mates(position.after(mv))).collect()
}

/// The best line and the good moves, if a deeper search than the one behind `finding` still calls `played` a mistake.
fn confirmed(
    examiner: &mut Examiner<'_>,
    game: &History,
    played: Move,
    finding: &Finding,
) -> Option<(Vec<Move>, Vec<Move>)> {
    let limits =
        Limits { nodes: Some(examiner.nodes.saturating_mul(GREATEST_SHARE)), depth: Some(finding.depth + 1) };
    let deep = examiner.search(game, &Request { compared: Some(played), ..limits.into() });
    let (best, rival) = (deep.first()?, deep.last()?);
    let chance = best.score.winning_chance();
    let is_confirmed = best.depth > finding.depth
        && chance >= LEAST_CHANCE
        && Flaw::of_loss(chance - rival.score.winning_chance()) >= Some(Flaw::Mistake);
    if !is_confirmed {
        return None;
    }
    // Several lines cost several times as much, so these get fewer nodes.
    let limits = Limits { nodes: Some(examiner.nodes.saturating_mul(GREATEST_SHARE / 2)), ..limits };
    let lines = examiner.search(game, &Request { multi_pv: TOO_MANY_ANSWERS, ..limits.into() });
    let good = lines.iter().filter(|line| chance - line.score.winning_chance() < TOLERANCE);
    let others = good.map(|line| line.moves[0]).filter(|&mv| mv != best.moves[0] && mv != played);
    let accepted: Vec<Move> = [best.moves[0]].into_iter().chain(others).collect();
    (accepted.len() < TOO_MANY_ANSWERS).then(|| (examiner.lengthened(game, best.moves.clone()), accepted))
}
