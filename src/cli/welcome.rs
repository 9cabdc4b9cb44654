//! `engine` without a command: USI for a GUI, and the app for a person who has double-clicked it.

use std::io::{self, BufRead, Cursor, IsTerminal, Read};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use clap::Parser;

use super::{Cli, app, dispatch, language, note, play};

/// A GUI that gives its engine a terminal has spoken by then.
const GUI_PATIENCE: Duration = Duration::from_millis(400);

const ENGLISH: &str = "\
This is a shogi engine. Its app is opening in your browser.
- To use it in a GUI such as ShogiHome, add this program there.
- Here, type `play` for a game, `quit` to leave, or any USI command.";

const JAPANESE: &str = "\
これは将棋エンジンです。ブラウザでアプリを開きます。
- ShogiHome や将棋所で使うには、このプログラムをエンジンとして追加します。
- この画面では、`play` で対局、`quit` で終了、USI コマンドも使えます。";

/// A file manager gives a program no input, and nobody reads its output.
#[cfg(target_os = "linux")]
fn is_started_from_a_desktop() -> bool {
    let target = |stream| std::fs::read_link(format!("/proc/self/fd/{stream}")).unwrap_or_default();
    ["DISPLAY", "WAYLAND_DISPLAY"].iter().any(|name| std::env::var_os(name).is_some())
        && target(0).as_os_str() == "/dev/null"
        && !target(1).to_string_lossy().starts_with("pipe:")
        && !io::stdout().is_terminal()
}

/// The other systems open a terminal for it.
#[cfg(not(target_os = "linux"))]
fn is_started_from_a_desktop() -> bool {
    false
}

pub fn run() -> anyhow::Result<()> {
    if is_started_from_a_desktop() {
        return app::run(app::Args::default());
    }
    if !(io::stdin().is_terminal() && io::stdout().is_terminal() && io::stderr().is_terminal()) {
        return play::run_usi();
    }
    let (has_spoken, speech) = mpsc::channel();
    thread::spawn(move || {
        if speech.recv_timeout(GUI_PATIENCE).is_err() {
            note(format_args!(
                "Musubi {}\n{}",
                env!("CARGO_PKG_VERSION"),
                language::current().pick(ENGLISH, JAPANESE)
            ));
            if let Err(error) = app::run(app::Args::default()) {
                super::report_error(&error);
            }
        }
    });
    let mut first = Vec::new();
    io::stdin().lock().read_until(b'\n', &mut first)?;
    let _ = has_spoken.send(());
    match first.trim_ascii() {
        _ if first.is_empty() => Ok(()),
        b"play" => Cli::parse_from(["engine", "play"]).command.map_or(Ok(()), dispatch),
        _ => Ok(crate::usi::serve(Cursor::new(first).chain(io::stdin().lock()), io::stdout())?),
    }
}
