//! What a person types during a game.

use std::path::PathBuf;

use anyhow::{anyhow, bail};

use crate::engine::Level;
use crate::record::{Cause, japanese};
use crate::shogi::{History, Move};
use crate::system::language::{Language, say};
use crate::system::text;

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

pub const JAPANESE_HELP: &str = "\
指し手（76歩、同銀、55歩打、または 7g7f）か、次のコマンドを入力してください:
  合法手            指せる手の一覧
  ヒント            最強の設定で最善手を聞く
  待った            自分の直前の手を取り消す
  レベル N          強さを 1 から 10 で変える
  盤面              盤面をもう一度表示する
  保存 [ファイル]   棋譜を KIF で保存する
  宣言              入玉宣言で勝つ（27点法）
  投了              負けを認める
  終了              対局をやめる";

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
    pub fn parse(line: &str, language: Language) -> anyhow::Result<Input<'_>> {
        let (word, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        Ok(match (word.to_ascii_lowercase().as_str(), rest.trim()) {
            ("moves" | "合法手", "") => Input::Moves,
            ("hint" | "ヒント", "") => Input::Hint,
            ("undo" | "待った", "") => Input::Undo,
            ("level" | "レベル", level) => Input::Level(
                narrow(level)
                    .parse()
                    .map_err(|error| anyhow!(say!(language, "{error}", "レベルは 1 から 10 の数です")))?,
            ),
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
pub fn read_move(game: &History, text: &str, language: Language) -> anyhow::Result<Move> {
    let position = game.current();
    let in_check = if position.in_check() {
        language.pick(": you are in check", "（王手がかかっています）")
    } else {
        ""
    };
    let illegal = || {
        anyhow!(say!(
            language,
            "{text} is not legal here{in_check}. `moves` lists what is",
            "{text} は指せません{in_check}。「合法手」で指せる手を表示します"
        ))
    };
    let Some(mv) = usi_move(text) else {
        return japanese::parse_move(position, text, game.moves().last().copied()).map_err(
            |cause| match cause {
                Cause::IllegalMove(_) => illegal(),
                Cause::AmbiguousMove(_) => anyhow!(say!(
                    language,
                    "{text} could be more than one move. `moves` lists them",
                    "{text} に当てはまる手が複数あります。「合法手」で一覧を表示します"
                )),
                _ => anyhow!(say!(
                    language,
                    "{text:?} is neither a move nor a command. `help` lists them",
                    "{text:?} は指し手でもコマンドでもありません。「ヘルプ」で一覧を表示します"
                )),
            },
        );
    };
    if position.is_legal(mv) {
        return Ok(mv);
    }
    if mv.from().is_some_and(|from| position.is_legal(Move::board(from, mv.to(), true))) {
        bail!(say!(
            language,
            "that piece must promote: type {mv}+",
            "その駒は成らなければなりません。{mv}+ と入力してください"
        ));
    }
    Err(illegal())
}

fn narrow(text: &str) -> String {
    text.chars().map(text::narrow).collect()
}

/// In either case.
fn usi_move(text: &str) -> Option<Move> {
    let mut text = narrow(text).to_ascii_lowercase();
    text.get_mut(..1)?.make_ascii_uppercase();
    text.parse().ok()
}
