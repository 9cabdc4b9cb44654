//! A game between a person and the engine: its moves, and how it ended.

use crate::record::{Game, Outcome, RecordedMove, Termination};
use crate::search::Decision;
use crate::shogi::{Color, Declaration, DeclarationRule, History, IllegalMove};
use crate::system::language::{Language, say};

pub struct HumanGame {
    history: History,
    pub human: Color,
    /// An end that the board does not show: a resignation, a declaration or the clock.
    spoken_end: Option<(Outcome, Termination)>,
}

impl HumanGame {
    pub fn new(history: History, human: Color) -> HumanGame {
        HumanGame { history, human, spoken_end: None }
    }

    pub fn history(&self) -> &History {
        &self.history
    }

    fn mover(&self) -> Color {
        self.history.current().side_to_move()
    }

    pub fn is_engines_turn(&self) -> bool {
        self.mover() != self.human && self.end().is_none()
    }

    pub fn may_declare(&self) -> bool {
        self.history.current().declaration(DeclarationRule::default()) == Some(Declaration::Win)
    }

    /// Acts for the side to move.
    pub fn decide(&mut self, decision: Decision) -> Result<(), IllegalMove> {
        self.spoken_end = Some(match decision {
            Decision::Play(mv) => return self.history.play(mv),
            Decision::DeclareWin => (Outcome::Win(self.mover()), Termination::Declaration),
            Decision::Resign => (Outcome::Win(!self.mover()), Termination::Resignation),
        });
        Ok(())
    }

    /// For the side to move.
    pub fn run_out_of_time(&mut self) {
        self.spoken_end = Some((Outcome::Win(!self.mover()), Termination::TimeUp));
    }

    /// Goes back to the person's last decision. False if there has been none.
    pub fn undo(&mut self) -> bool {
        if self.mover() == self.human && self.spoken_end.take().is_some() {
            return true;
        }
        let plies = if self.mover() == self.human { 2 } else { 1 };
        if self.history.moves().len() < plies {
            return false;
        }
        self.spoken_end = None;
        (0..plies).all(|_| self.history.undo().is_some())
    }

    pub fn end(&self) -> Option<(Outcome, Termination)> {
        self.spoken_end.or_else(|| Some(Termination::on_board(self.history.ending()?, self.mover())))
    }

    /// The end in words, if the game has ended.
    pub fn verdict(&self, language: Language) -> Option<String> {
        let (outcome, termination) = self.end()?;
        let result = match outcome {
            Outcome::Win(winner) if winner == self.human => language.pick("You win", "あなたの勝ちです"),
            Outcome::Win(_) => language.pick("Musubi wins", "Musubi の勝ちです"),
            Outcome::Draw | Outcome::Unknown => language.pick("Drawn", "引き分けです"),
        };
        let cause = match termination {
            Termination::Mate => language.pick("by mate", "詰みで"),
            Termination::Declaration => language.pick("by declaration", "入玉宣言で"),
            Termination::TimeUp => language.pick("on time", "時間切れで"),
            Termination::Repetition => language.pick("by repetition", "千日手で"),
            Termination::PerpetualCheck => {
                language.pick("because perpetual check loses", "連続王手の千日手で")
            }
            _ => language.pick("by resignation", "投了で"),
        };
        Some(say!(language, "{result} {cause}.", "{cause}{result}。"))
    }

    pub fn record(&self, opponent: String) -> Game {
        let (outcome, termination) = self.end().unwrap_or((Outcome::Unknown, Termination::Interruption));
        let moves = self.history.moves().iter().map(|&mv| RecordedMove::new(mv, None)).collect();
        let start = self.history.start().clone();
        let mut game = Game { moves, outcome, termination: Some(termination), ..Game::new(start) };
        game.players[self.human].name = Some("Player".into());
        game.players[!self.human].name = Some(opponent);
        game
    }
}
