//! A game as the server has told it so far: its moves, its clocks and its record.

use std::time::Duration;

use super::clock::ServerClock;
use super::message::{Echo, ServerResult};
use crate::engine::TimeControl;
use crate::record::{
    Cause, Comment, Game, Outcome, RecordedMove, RecordedScore, Termination, TimeSpent, csa,
};
use crate::shogi::{Color, History, Move};

#[derive(Debug)]
pub struct Scoresheet {
    history: History,
    record: Game,
    clocks: [ServerClock; 2],
}

impl Scoresheet {
    /// `record` has no moves yet.
    pub(super) fn new(record: Game, clocks: [ServerClock; 2]) -> Scoresheet {
        Scoresheet { history: record.history(), record, clocks }
    }

    pub fn history(&self) -> &History {
        &self.history
    }

    pub fn record(&self) -> &Game {
        &self.record
    }

    pub fn control(&self, color: Color) -> TimeControl {
        self.clocks[color].control()
    }

    /// `measured` is how long the move took as seen from here. An error changes nothing.
    pub fn play(&mut self, echo: &Echo, measured: Duration) -> Result<Move, String> {
        self.play_charging(echo, |clock| clock.charge(echo.time, measured))
    }

    pub(super) fn play_listed(&mut self, echo: &Echo) -> Result<Move, String> {
        self.play_charging(echo, |clock| clock.charge_listed(echo.time.unwrap_or(0.0)))
    }

    fn play_charging(
        &mut self,
        echo: &Echo,
        charge: impl FnOnce(&mut ServerClock) -> Duration,
    ) -> Result<Move, String> {
        let position = self.history.current();
        let mv =
            csa::parse_move(position, &echo.written).ok().filter(|_| echo.mover == position.side_to_move());
        let mv = (mv.filter(|&mv| self.history.play(mv).is_ok()))
            .ok_or_else(|| Cause::IllegalMove(echo.written.as_str().into()).to_string())?;
        let time = TimeSpent::from_seconds(charge(&mut self.clocks[echo.mover]).as_secs());
        self.record.moves.push(RecordedMove { time: Some(time), ..RecordedMove::new(mv, None) });
        Ok(mv)
    }

    /// Gives the last move the score and the line, in CSA's notation, of the search that chose it.
    pub(super) fn annotate(&mut self, score: RecordedScore, line: &str) {
        if let Some(last) = self.record.moves.last_mut() {
            (last.score, last.comment) = (Some(score), (!line.is_empty()).then(|| Comment::of_line(line)));
        }
    }

    /// `verdict` is for `side`.
    pub(super) fn end(&mut self, side: Color, verdict: ServerResult, reason: Option<Termination>) {
        (self.record.outcome, self.record.termination) = match (verdict, reason) {
            (ServerResult::Won, _) => (Outcome::Win(side), reason),
            (ServerResult::Lost, _) => (Outcome::Win(!side), reason),
            (ServerResult::Drawn, Some(Termination::Declaration)) => {
                (Outcome::Draw, Some(Termination::Impasse))
            }
            (ServerResult::Drawn, _) => (Outcome::Draw, reason),
            (ServerResult::Suspended, _) => (Outcome::Unknown, Some(Termination::Interruption)),
        };
    }
}
