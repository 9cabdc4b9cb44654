//! What a person types during a game.

use std::path::PathBuf;

use anyhow::{anyhow, bail};

use crate::engine::Level;
use crate::record::{Cause, japanese};
use crate::shogi::{History, Move};

pub const HELP: &str = "\
Type a move in USI (7g7f, 8h2b+, P*5e) or in Japanese notation, or one of:
  moves        list the legal moves
  hint         ask the engine at full strength
  undo         take back your last move
  level N      change the engine's level, from 1 to 10
  board        show the board again
  save [FILE]  write the game as KIF
  declare      win by entering king (27 points)
  resign       give up
  quit         leave";

pub enum Input<'a> {
    /// Anything that is not a command.
    Move(&'a str),
    Moves,
    Hint,
    Undo,
    Level(Level),
    Board,
    Save(Option<PathBuf>),
    Declare,
    Resign,
    Help,
    Quit,
}

impl Input<'_> {
    pub fn parse(line: &str) -> anyhow::Result<Input<'_>> {
        let (word, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        Ok(match (word.to_ascii_lowercase().as_str(), rest.trim()) {
            ("moves", "") => Input::Moves,
            ("hint" | "ヒント", "") => Input::Hint,
            ("undo" | "待った", "") => Input::Undo,
            ("level" | "レベル", level) => Input::Level(level.parse()?),
            ("board" | "盤面" | "", "") => Input::Board,
            ("save" | "保存", "") => Input::Save(None),
            ("save" | "保存", path) => Input::Save(Some(path.trim_matches('"').into())),
            ("declare" | "宣言", "") => Input::Declare,
            ("resign" | "投了", "") => Input::Resign,
            ("help" | "?" | "ヘルプ", "") => Input::Help,
            ("quit" | "exit" | "終了", "") => Input::Quit,
            _ => Input::Move(line),
        })
    }
}

/// The legal move that `text` stands for.
pub fn read_move(game: &History, text: &str) -> anyhow::Result<Move> {
    let position = game.current();
    let in_check = if position.in_check() { ": you are in check" } else { "" };
    let illegal = || anyhow!("{text} is not legal here{in_check}. `moves` lists what is");
    let Some(mv) = usi_move(text) else {
        return japanese::parse_move(position, text, game.moves().last().copied()).map_err(
            |cause| match cause {
                Cause::IllegalMove(_) => illegal(),
                Cause::AmbiguousMove(_) => anyhow!("{text} could be more than one move. `moves` lists them"),
                _ => anyhow!("{text:?} is neither a move nor a command. `help` lists them"),
            },
        );
    };
    if position.is_legal(mv) {
        return Ok(mv);
    }
    if mv.from().is_some_and(|from| position.is_legal(Move::board(from, mv.to(), true))) {
        bail!("that piece must promote: type {mv}+");
    }
    Err(illegal())
}

/// In either case, and in the wide letters of a Japanese keyboard.
fn usi_move(text: &str) -> Option<Move> {
    const WIDE_OFFSET: u32 = '！' as u32 - '!' as u32;
    let narrow = |letter: char| match letter {
        '！'..='～' => char::from_u32(u32::from(letter) - WIDE_OFFSET).unwrap_or(letter),
        _ => letter,
    };
    let mut text = text.chars().map(narrow).collect::<String>().to_ascii_lowercase();
    text.get_mut(..1)?.make_ascii_uppercase();
    text.parse().ok()
}
