//! `engine` without a command: USI for a GUI, and a word of help for a person who has double-clicked it.

use std::io::{self, BufRead, Cursor, IsTerminal, Read};

use clap::Parser;

use super::{Cli, dispatch, note, play};
use crate::system::language::Language;

const ENGLISH: &str = "\
This is a shogi engine.
- To play on a board, add this program to a GUI such as ShogiHome.
- To review or learn from your games, run `engine --help` in a terminal.
- Here, type `play` for a game, `quit` to leave, or any USI command.";

const JAPANESE: &str = "\
これは将棋エンジンです。
- 盤面で対局するには、ShogiHome や将棋所にこのプログラムを追加します。
- 棋譜の振り返りや学習は、ターミナルで `engine --help` を実行します。
- この画面では、`play` で対局、`quit` で終了、USI コマンドも使えます。";

pub fn run() -> anyhow::Result<()> {
    if !(io::stdin().is_terminal() && io::stderr().is_terminal()) {
        return play::run_usi();
    }
    note(format_args!(
        "Musubi {}\n{}",
        env!("CARGO_PKG_VERSION"),
        Language::of_system().pick(ENGLISH, JAPANESE)
    ));
    let mut first = Vec::new();
    io::stdin().lock().read_until(b'\n', &mut first)?;
    match first.trim_ascii() {
        _ if first.is_empty() => Ok(()),
        b"play" => Cli::parse_from(["engine", "play"]).command.map_or(Ok(()), dispatch),
        _ => Ok(crate::usi::serve(Cursor::new(first).chain(io::stdin().lock()), io::stdout())?),
    }
}
