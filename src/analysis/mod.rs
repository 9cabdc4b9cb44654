//! Going over games: scores, mistakes with their reasons, puzzles, and the names of what was played.
//! docs/analysis.md describes it. `report` draws the results.

mod clock;
mod defeat;
mod examine;
mod flaw;
mod formations;
mod mark;
mod names;
mod natural;
mod phase;
mod puzzle;
mod reason;
pub mod review;
mod scores;
mod survey;

use serde::{Deserialize, Serialize};

pub use clock::MoveTime;
pub use defeat::Defeat;
pub use flaw::Flaw;
pub use formations::{Name, castle_in, castle_of, opening_of};
pub use mark::{Mark, Slip};
pub use phase::Phase;
pub use puzzle::{Puzzle, Turn, WrongTry};
pub use reason::{Explanation, Invasion, Reason, Theme};
pub use survey::{Change, KingSafety, Survey, Worth, worth_of};

use self::scores::Scorer;
use crate::model::Model;
use crate::record::Game;
use crate::score::Score;
use crate::shogi::{Color, History, Move, Position};

pub struct Analysis {
    pub game: Game,
    pub history: History,
    /// For each position, the last included.
    pub findings: Vec<Finding>,
    /// For each move.
    pub times: Vec<Option<MoveTime>>,
}

/// What the engine thinks of a position, and of the move played in it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Finding {
    /// For Black. Every chance and loss that is shown comes from these.
    pub score: Score,
    pub best: Vec<Move>,
    pub mark: Option<Mark>,
}

impl Analysis {
    /// Works on all threads, and the result does not depend on their number. With a `player`, the
    /// other side's mistakes are confirmed less deeply.
    pub fn new(
        game: Game,
        model: &Model,
        nodes: u64,
        player: Option<Color>,
        on_position: impl Fn() -> anyhow::Result<()>,
    ) -> anyhow::Result<Analysis> {
        let history = game.history();
        let mut scorer = Scorer::new(&history, model, nodes, player)?;
        let lines = scorer.settle(on_position)?;
        let findings = scorer.map(|examiner, ply| mark::finding(examiner, &history, &lines, ply));
        Ok(Analysis::with(game, findings))
    }

    fn with(game: Game, findings: Vec<Finding>) -> Analysis {
        Analysis { history: game.history(), times: clock::move_times(&game), game, findings }
    }

    /// Of winning, from 0 to 1, after `ply` moves.
    pub fn chance(&self, ply: usize, color: Color) -> f64 {
        chance_for(self.findings[ply].score, color)
    }

    /// The chance of winning that the move of index `ply` gave up.
    pub fn loss(&self, ply: usize) -> f64 {
        let mover = self.game.mover(ply);
        (self.chance(ply, mover) - self.chance(ply + 1, mover)).max(0.0)
    }

    pub fn flaw(&self, ply: usize) -> Option<Flaw> {
        self.findings[ply].mark.as_ref().map(|mark| mark.flaw)
    }

    /// The indices of a side's moves.
    pub fn plies_of(&self, side: Color) -> impl DoubleEndedIterator<Item = usize> + Clone {
        (0..self.game.moves.len()).filter(move |&ply| self.game.mover(ply) == side)
    }
}

pub fn chance_for(for_black: Score, color: Color) -> f64 {
    Score(for_black.0 * color.sign()).winning_chance()
}

/// `None` if a move of `line` is illegal.
fn end_of(position: &Position, line: &[Move]) -> Option<Position> {
    let after = |position: Position, &mv: &Move| position.is_legal(mv).then(|| position.after(mv));
    line.iter().try_fold(position.clone(), after)
}

#[cfg(test)]
impl Analysis {
    /// By material alone, so that a test does not depend on what has been learned.
    fn of_usi(game: &str, nodes: u64) -> Analysis {
        let game = crate::record::parse("a.usi".as_ref(), game.as_bytes()).games.remove(0);
        Analysis::new(game, &Model::named("material".as_ref()).unwrap(), nodes, None, || Ok(())).unwrap()
    }
}
