//! A game gone over by the engine: scores, mistakes with better lines, and missed mates.
//! docs/explain.md describes it.

mod examine;
mod page;
mod text;

use rayon::prelude::*;
use serde::Serialize;

use self::examine::Examiner;
use crate::eval::Score;
use crate::learn::optimise::Blend;
use crate::model::Model;
use crate::record::Game;
use crate::shogi::{History, Move};

pub struct Analysis {
    game: Game,
    history: History,
    /// For each position, the last included.
    findings: Vec<Finding>,
}

/// What the engine thinks of a position, and of the move played in it.
struct Finding {
    /// For Black.
    score: Score,
    best: Vec<Move>,
    flaw: Option<Flaw>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
enum Flaw {
    Inaccuracy,
    Mistake,
    Blunder,
    MissedMate,
}

impl Flaw {
    const ALL: [Flaw; 4] = [Flaw::Inaccuracy, Flaw::Mistake, Flaw::Blunder, Flaw::MissedMate];

    /// Judged by the chance of winning given up, so that points lost in a decided game count little.
    fn of_loss(best: Score, played: Score) -> Option<Flaw> {
        let lost = winning_chance(best) - winning_chance(played);
        let grades = [(0.3, Flaw::Blunder), (0.18, Flaw::Mistake), (0.1, Flaw::Inaccuracy)];
        grades.into_iter().find(|&(least, _)| lost >= least).map(|(_, flaw)| flaw)
    }

    fn name(self) -> &'static str {
        ["Inaccuracy", "Mistake", "Blunder", "Missed mate"][self as usize]
    }

    fn japanese(self) -> &'static str {
        ["緩手", "疑問手", "悪手", "詰み逃し"][self as usize]
    }

    fn symbol(self) -> &'static str {
        ["?!", "?", "??", "#?"][self as usize]
    }
}

fn winning_chance(score: Score) -> f64 {
    1.0 / (1.0 + (-f64::from(score.0) / f64::from(Blend::POINTS_PER_LOGIT)).exp())
}

impl Analysis {
    /// Searches each position for `nodes`, on all cores. The result does not depend on their number.
    pub fn new(
        game: Game,
        model: &Model,
        nodes: u64,
        on_position: impl Fn() + Sync,
    ) -> anyhow::Result<Analysis> {
        let history = game.history();
        let examine = |ply: usize| {
            let mut so_far = history.clone();
            (ply..history.moves().len()).for_each(|_| _ = so_far.undo());
            let finding = Examiner::new(model, nodes)?.examine(&so_far, history.moves().get(ply).copied());
            on_position();
            Ok(finding)
        };
        let findings =
            (0..history.positions().len()).into_par_iter().map(examine).collect::<anyhow::Result<_>>()?;
        Ok(Analysis { game, history, findings })
    }

    /// Each flawed move's index, with its flaw.
    fn flaws(&self) -> impl Iterator<Item = (usize, Flaw)> {
        self.findings.iter().enumerate().filter_map(|(ply, finding)| Some((ply, finding.flaw?)))
    }
}
