//! What a table's stored state means: its game, its clocks and its record.

use std::time::Duration;

use crate::app::store::tables::{SpokenEnd, State};
use crate::arena::GameClock;
use crate::record::{Game, TimeSpent};
use crate::search::Decision;
use crate::shogi::{Color, History};
use crate::workflow::human_game::HumanGame;

impl State {
    pub fn human(&self) -> Color {
        Color::ALL[usize::from(self.human_is_white)]
    }

    fn given_plies(&self) -> usize {
        self.moves.len().saturating_sub(self.spent.len())
    }

    pub fn game(&self) -> anyhow::Result<HumanGame> {
        let mut history = History::new(self.start.clone());
        self.moves.iter().try_for_each(|&mv| history.play(mv))?;
        let mut game = HumanGame::new(history, self.human());
        match self.ending {
            Some(SpokenEnd::Resigned) => game.decide(Decision::Resign)?,
            Some(SpokenEnd::Declared) => game.decide(Decision::DeclareWin)?,
            Some(SpokenEnd::RanOutOfTime) => game.run_out_of_time(),
            None => {}
        }
        Ok(game)
    }

    /// By colour, as the present turn began.
    pub fn clocks(&self) -> Option<[GameClock; 2]> {
        let mut clocks = [GameClock::from(self.control?); 2];
        for (ply, &milliseconds) in (self.given_plies()..).zip(&self.spent) {
            clocks[(self.start.side_to_move().index() + ply) % 2].charge(Duration::from_millis(milliseconds));
        }
        Some(clocks)
    }

    /// For the side to move in `history`, which is this state's.
    pub fn decide(&mut self, history: &History, decision: Decision, spent: Duration) -> anyhow::Result<()> {
        match decision {
            Decision::Play(mv) => {
                history.clone().play(mv)?;
                self.moves.push(mv);
                self.spent.push(spent.as_millis() as u64);
            }
            Decision::Resign => self.ending = Some(SpokenEnd::Resigned),
            Decision::DeclareWin => self.ending = Some(SpokenEnd::Declared),
        }
        Ok(())
    }

    /// Back to the user's last decision, with the clocks as they then were. False if there has been none.
    pub fn undo(&mut self) -> anyhow::Result<bool> {
        let (mut game, given) = (self.game()?, self.given_plies());
        let Some(played) = game.undo().then(|| game.history().moves().len().checked_sub(given)).flatten()
        else {
            return Ok(false);
        };
        self.moves.truncate(given + played);
        self.spent.truncate(played);
        self.ending = None;
        Ok(true)
    }

    pub fn record(&self) -> anyhow::Result<Game> {
        let mut record = self.game()?.record(self.names[1].clone());
        record.players[self.human()].name = Some(self.names[0].clone());
        for (recorded, milliseconds) in record.moves.iter_mut().skip(self.given_plies()).zip(&self.spent) {
            recorded.time = Some(TimeSpent::from_seconds((milliseconds + 500) / 1000));
        }
        record.headers.extend((!self.began.is_empty()).then(|| ("開始日時".into(), self.began.clone())));
        record.headers.extend(self.control.map(|control| {
            let seconds = [control.main_ms, control.byoyomi_ms, control.increment_ms]
                .map(|time| (time / 1000).to_string());
            ("TIME".into(), seconds.join("+"))
        }));
        Ok(record)
    }
}
