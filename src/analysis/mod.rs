//! Going over games: scores, mistakes with their reasons, puzzles, and the names of what was played.
//! docs/analysis.md describes it. `report` draws the results.

mod examine;
mod flaw;
mod formations;
mod names;
mod phase;
mod puzzle;
mod reason;
pub mod review;
mod survey;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

pub use flaw::Flaw;
pub use formations::{Name, castle_in, castle_of, opening_of};
pub use phase::Phase;
pub use puzzle::Puzzle;
pub use reason::Reason;
pub use survey::{Change, KingSafety, Survey, Worth, worth_of};

use self::examine::Examiner;
use crate::eval::Score;
use crate::model::Model;
use crate::record::Game;
use crate::shogi::{Color, History, Move, Position};

pub struct Analysis {
    pub game: Game,
    pub history: History,
    /// For each position, the last included.
    pub findings: Vec<Finding>,
}

/// What the engine thinks of a position, and of the move played in it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Finding {
    /// For Black.
    pub score: Score,
    pub best: Vec<Move>,
    pub depth: u32,
    /// The chance of winning that the move gave up, from 0 to 1.
    pub loss: f32,
    pub flaw: Option<Flaw>,
    pub reason: Option<Reason>,
    /// For a flawed move: what follows it.
    pub refutation: Vec<Move>,
}

impl Finding {
    pub fn chance_for(&self, color: Color) -> f64 {
        Score(self.score.0 * color.sign()).winning_chance()
    }
}

impl Analysis {
    /// Searches each position for about its mover's `nodes`, on all threads. The result does not
    /// depend on their number.
    pub fn new(
        game: Game,
        model: &Model,
        nodes: [u64; 2],
        on_position: impl Fn() + Sync,
    ) -> anyhow::Result<Analysis> {
        let history = game.history();
        let examine = |ply: usize| {
            let mut examiner = Examiner::new(model, nodes[game.mover(ply)])?;
            let finding = examiner.examine(&history.until(ply), history.moves().get(ply).copied());
            on_position();
            Ok(finding)
        };
        let plies = (0..history.positions().len()).into_par_iter().with_max_len(1);
        let findings = plies.map(examine).collect::<anyhow::Result<_>>()?;
        Ok(Analysis { game, history, findings })
    }

    /// Each flawed move's index, with its flaw.
    pub fn flaws(&self) -> impl Iterator<Item = (usize, Flaw)> {
        self.findings.iter().enumerate().filter_map(|(ply, finding)| Some((ply, finding.flaw?)))
    }

    /// The flawed move of index `ply`, and then its refutation.
    pub fn punished_line(&self, ply: usize) -> Vec<Move> {
        [&self.history.moves()[ply..=ply], &self.findings[ply].refutation].concat()
    }
}

fn is_legal_line(position: &Position, line: &[Move]) -> bool {
    let after = |position: Position, &mv: &Move| position.is_legal(mv).then(|| position.after(mv));
    line.iter().try_fold(position.clone(), after).is_some()
}
