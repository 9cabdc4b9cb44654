//! The dialogue of a game in the terminal.

use std::io::{self, BufRead, Write};
use std::time::Duration;

use anyhow::{bail, ensure};

use super::board::View;
use super::game::HumanGame;
use super::input::{HELP, Input, read_move};
use super::saving::Saver;
use crate::engine::{Answer, Engine, Go, TimeControl};
use crate::eval::Score;
use crate::record::Game;
use crate::search::Decision;
use crate::shogi::Move;
use crate::system::text::Shown;

const HINT_PLIES: usize = 5;
const MOVES_A_LINE: usize = 5;

pub struct Terminal {
    pub engine: Engine,
    pub game: HumanGame,
    pub time: Duration,
    pub view: View,
    pub saver: Saver,
}

/// What follows an input that was accepted.
enum Step {
    Say(String),
    /// The game has changed.
    Advance(String),
    Quit,
}

impl Terminal {
    pub fn run(mut self, input: impl BufRead, out: &mut impl Write) -> anyhow::Result<()> {
        // A file that cannot be written should be known before the game, not after it.
        self.saver.save_automatically(self.record())?;
        let opening = self.game.history().clone();
        writeln!(
            out,
            "You play {} against Musubi at level {}. Type a move, or `help`.",
            self.game.human,
            self.engine.level()
        )?;
        self.advance(out)?;
        let mut lines = input.split(b'\n');
        loop {
            write!(out, "> ").and_then(|()| out.flush())?;
            let Some(line) = lines.next().transpose()? else {
                writeln!(out)?;
                break;
            };
            match self.obey(String::from_utf8_lossy(&line).trim_start_matches('\u{feff}').trim()) {
                Ok(Step::Say(text)) => writeln!(out, "{text}")?,
                Ok(Step::Advance(text)) => writeln!(out, "{text}").and_then(|()| self.advance(out))?,
                Ok(Step::Quit) => break,
                Err(error) => writeln!(out, "{error:#}.")?,
            }
        }
        if *self.game.history() != opening && !self.saver.has_saved(&self.record()) {
            writeln!(out, "The game is not saved. To return to it, add: --sfen \"{}\"", self.game.history())?;
        }
        Ok(())
    }

    /// Lets the engine move if it is to, and shows where the game stands.
    fn advance(&mut self, out: &mut impl Write) -> io::Result<()> {
        if self.game.is_engines_turn() {
            out.flush()?;
            let decision = self.think(false).decision;
            if let Decision::Play(mv) = decision {
                writeln!(out, "{}", self.announce("Musubi", mv))?;
            }
            self.game.decide(decision).map_err(io::Error::other)?;
        }
        if let Err(error) = self.saver.save_automatically(self.record()) {
            writeln!(out, "{error:#}.")?;
        }
        writeln!(out, "{}", self.situation())
    }

    fn obey(&mut self, line: &str) -> anyhow::Result<Step> {
        let input = Input::parse(line)?;
        let needs_game =
            matches!(input, Input::Move(_) | Input::Moves | Input::Hint | Input::Declare | Input::Resign);
        ensure!(!needs_game || self.game.end().is_none(), "the game is over: `undo`, `save` or `quit`");
        Ok(match input {
            Input::Move(text) => {
                let mv = read_move(self.game.history(), text)?;
                self.decide(self.announce("You", mv), Decision::Play(mv))?
            }
            Input::Declare if self.game.may_declare() => {
                self.decide("You declare.".into(), Decision::DeclareWin)?
            }
            Input::Declare => bail!(
                "a declaration needs your king and 10 more pieces in the far three ranks, no check, \
                 and 28 points for Black or 27 for White"
            ),
            Input::Resign => self.decide("You resign.".into(), Decision::Resign)?,
            Input::Undo if self.game.undo() => Step::Advance("Taken back.".into()),
            Input::Undo => bail!("there is no move of yours to take back"),
            Input::Level(level) => {
                self.engine.set_level(level);
                Step::Say(format!("Musubi now plays at level {level}."))
            }
            Input::Save(path) => {
                Step::Say(format!("Saved {}", self.saver.save(self.record(), path)?.shown()))
            }
            Input::Moves => Step::Say(self.legal_moves()),
            Input::Hint => Step::Say(self.hint()),
            Input::Board => Step::Say(self.situation()),
            Input::Help => Step::Say(HELP.into()),
            Input::Quit => Step::Quit,
        })
    }

    fn decide(&mut self, words: String, decision: Decision) -> anyhow::Result<Step> {
        self.game.decide(decision)?;
        Ok(Step::Advance(words))
    }

    fn think(&mut self, analysis: bool) -> Answer {
        self.engine.choose(self.game.history(), &Go { analysis, ..TimeControl::PerMove(self.time).into() })
    }

    fn record(&self) -> Game {
        self.game.record(self.engine.level())
    }

    fn announce(&self, player: &str, mv: Move) -> String {
        let history = self.game.history();
        format!("{}. {player}: {}", history.current().move_number(), self.view.move_text(history, mv))
    }

    fn situation(&self) -> String {
        let status = match self.game.verdict() {
            Some(verdict) => format!("{verdict} You can `undo`, `save` or `quit`."),
            None if self.game.may_declare() => "Your move. You can win with `declare`.".into(),
            None if self.game.history().current().in_check() => "Your move. You are in check.".into(),
            None => "Your move.".into(),
        };
        format!("\n{}\n\n{status}", self.view.board(self.game.history()))
    }

    fn legal_moves(&self) -> String {
        let history = self.game.history();
        let mut moves = history.current().legal_moves();
        moves.sort_by_key(Move::to_string);
        let names: Vec<_> = moves.iter().map(|&mv| self.view.move_text(history, mv)).collect();
        names.chunks(MOVES_A_LINE).map(|line| line.join("  ")).collect::<Vec<_>>().join("\n")
    }

    fn hint(&mut self) -> String {
        let answer = self.think(true);
        let Some(best) = answer.report.variations.first() else { return "Hint: `declare` wins.".into() };
        let mut game = self.game.history().clone();
        let line = best.moves.iter().take(HINT_PLIES).map_while(|&mv| {
            let text = self.view.move_text(&game, mv);
            game.play(mv).ok().map(|()| text)
        });
        format!("Hint: {}\n{}", line.collect::<Vec<_>>().join("  "), prospect(best.score))
    }
}

fn prospect(score: Score) -> String {
    match score.mate_distance() {
        Some(plies) if score.is_win() => format!("You win in {plies}."),
        Some(plies) => format!("You lose in {plies} against the best play."),
        None => format!("The score is {:+} for you; a pawn is about 90.", score.0),
    }
}
