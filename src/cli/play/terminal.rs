//! The dialogue of a game in the terminal.

use std::io::{self, BufRead, Write};
use std::time::Duration;

use anyhow::{bail, ensure};

use super::board::View;
use super::input::{HELP, Input, JAPANESE_HELP, read_move};
use super::saving::Saver;
use crate::engine::{Answer, Engine, Go, TimeControl};
use crate::record::Game;
use crate::score::Score;
use crate::search::Decision;
use crate::shogi::Move;
use crate::system::language::{Language, say};
use crate::system::text::Shown;
use crate::workflow::human_game::HumanGame;

const HINT_PLIES: usize = 5;
const MOVES_A_LINE: usize = 5;

pub struct Terminal {
    pub engine: Engine,
    pub game: HumanGame,
    pub time: Duration,
    pub view: View,
    pub language: Language,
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
        let (language, level) = (self.language, self.engine.level());
        let opponent = match self.engine.is_imitating() {
            true => language.pick("Musubi's imitation", "棋風をまねた Musubi").into(),
            false => say!(language, "Musubi at level {level}", "レベル{level}の Musubi"),
        };
        let side = language.side(self.game.human);
        writeln!(
            out,
            "{}",
            say!(
                language,
                "You play {side} against {opponent}. Type a move, or `help`.",
                "あなたは{side}、相手は{opponent} です。指し手か「ヘルプ」を入力してください。"
            )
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
                Err(error) => writeln!(out, "{}{}", language.error(&error), language.pick(".", "。"))?,
            }
        }
        if *self.game.history() != opening && !self.saver.has_saved(&self.record()) {
            let advice = language.pick(
                "The game is not saved. To return to it, add",
                "棋譜は保存されていません。続きを指すには次を付けてください",
            );
            writeln!(out, "{advice}: --sfen \"{}\"", self.game.history())?;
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
            writeln!(out, "{}.", self.language.error(&error))?;
        }
        writeln!(out, "{}", self.situation())
    }

    fn obey(&mut self, line: &str) -> anyhow::Result<Step> {
        let language = self.language;
        let input = Input::parse(line, language)?;
        let needs_game =
            matches!(input, Input::Move(_) | Input::Moves | Input::Hint | Input::Declare | Input::Resign);
        ensure!(
            !needs_game || self.game.end().is_none(),
            language.pick(
                "the game is over: `undo`, `save` or `quit`",
                "終局しています。「待った」「保存」「終了」が使えます"
            )
        );
        Ok(match input {
            Input::Move(text) => {
                let mv = read_move(self.game.history(), text, language)?;
                self.decide(self.announce(language.pick("You", "あなた"), mv), Decision::Play(mv))?
            }
            Input::Declare if self.game.may_declare() => {
                self.decide(language.pick("You declare.", "入玉を宣言しました。").into(), Decision::DeclareWin)?
            }
            Input::Declare => bail!(language.pick(
                "a declaration needs your king and 10 more pieces in the far three ranks, no check, \
                 and 28 points for Black or 27 for White",
                "宣言には、敵陣に玉とほかの駒が10枚以上あり、王手がかかっておらず、先手は28点、後手は27点あることが必要です"
            )),
            Input::Resign => self.decide(language.pick("You resign.", "投了しました。").into(), Decision::Resign)?,
            Input::Undo if self.game.undo() => Step::Advance(language.pick("Taken back.", "一手戻しました。").into()),
            Input::Undo => bail!(language.pick("there is no move of yours to take back", "取り消せる手がありません")),
            Input::Level(level) => {
                self.engine.set_level(level);
                Step::Say(say!(language, "Musubi now plays at level {level}.", "レベルを{level}にしました。"))
            }
            Input::Save(path) => {
                Step::Say(say!(language, "Saved {file}", "{file} に保存しました。", file = self.saver.save(self.record(), path)?.shown()))
            }
            Input::Moves => Step::Say(self.legal_moves()),
            Input::Hint => Step::Say(self.hint()),
            Input::Board => Step::Say(self.situation()),
            Input::Help => Step::Say(language.pick(HELP, JAPANESE_HELP).into()),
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
        self.game.record(match self.engine.is_imitating() {
            true => "Musubi imitation".into(),
            false => format!("Musubi level {}", self.engine.level()),
        })
    }

    fn announce(&self, player: &str, mv: Move) -> String {
        let history = self.game.history();
        format!("{}. {player}: {}", history.current().move_number(), self.view.move_text(history, mv))
    }

    fn situation(&self) -> String {
        let language = self.language;
        let status = match self.game.verdict(language) {
            Some(verdict) => say!(
                language,
                "{verdict} You can `undo`, `save` or `quit`.",
                "{verdict}「待った」「保存」「終了」が使えます。"
            ),
            None if self.game.may_declare() => language
                .pick("Your move. You can win with `declare`.", "あなたの番です。「宣言」で勝てます。")
                .into(),
            None if self.game.history().current().in_check() => {
                language.pick("Your move. You are in check.", "あなたの番です。王手がかかっています。").into()
            }
            None => language.pick("Your move.", "あなたの番です。").into(),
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
        let Some(best) = answer.report.variations.first() else {
            return self.language.pick("Hint: `declare` wins.", "ヒント: 「宣言」で勝てます。").into();
        };
        let mut game = self.game.history().clone();
        let line = best.moves.iter().take(HINT_PLIES).map_while(|&mv| {
            let text = self.view.move_text(&game, mv);
            game.play(mv).ok().map(|()| text)
        });
        format!(
            "{}: {}\n{}",
            self.language.pick("Hint", "ヒント"),
            line.collect::<Vec<_>>().join("  "),
            prospect(best.score, self.language)
        )
    }
}

fn prospect(score: Score, language: Language) -> String {
    match score.mate_distance() {
        Some(plies) if score.is_win() => say!(language, "You win in {plies}.", "{plies}手で勝ちです。"),
        Some(plies) => say!(
            language,
            "You lose in {plies} against the best play.",
            "最善を尽くされると{plies}手で負けです。"
        ),
        None => say!(
            language,
            "The score is {s:+} for you; a pawn is about 90.",
            "あなたから見た評価値は{s:+}です（歩一枚が約90）。",
            s = score.0
        ),
    }
}
