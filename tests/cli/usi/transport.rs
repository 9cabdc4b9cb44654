//! Lines, encodings, folders and pipes.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use super::gui::Gui;
use crate::support::command;

const BOOK: &str = "sfen lnsgkgsnl/1r5b1/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL b - 1\n9i9h none 0 0 1\n";

#[test]
fn odd_spacing_and_unknown_words_do_no_harm() {
    let mut gui = Gui::ready();
    gui.send_bytes(b"\r\n\n  \t \n  position   startpos \t moves  7g7f \r\n").expect_nothing_more();
    let lines = gui.send_bytes(b"go  depth  1  searchmoves  3c3d \r\n").until("bestmove");
    assert!(lines.last().unwrap().starts_with("bestmove 3c3d"), "{lines:?}");
    gui.send("frobnicate now").expect_complaint("frobnicate");
    gui.send_bytes(b"\xff\xfe\x00\x81\n").expect_complaint("unknown command");
    assert_eq!(gui.position("startpos").go("quickly depth 2 please 7").number("depth"), 2);
    gui.send("quit").expect_exit();
}

#[test]
fn a_path_keeps_its_spaces_in_utf8_and_in_cp932() {
    // In CP932 the second byte of 表 is a backslash.
    let (folder, name) = (tempfile::tempdir().unwrap(), "my  定跡 表.db");
    fs::write(folder.path().join(name), BOOK).unwrap();
    let mut gui = Gui::ready_in(folder.path());
    let line = format!("setoption name BookFile value {name}\r\n");
    for bytes in [line.as_bytes(), &encoding_rs::SHIFT_JIS.encode(&line).0] {
        gui.set("BookFile", "").expect_nothing_more();
        gui.send_bytes(bytes).expect_nothing_more();
        assert_eq!(gui.go("depth 1").best, "9i9h");
    }
    gui.set("BookFile", r"C:\無い\book.db").expect_complaint(r"C:\\u{7121}\u{3044}\book.db");
}

#[test]
fn a_relative_path_is_also_looked_for_beside_the_executable() {
    let (home, elsewhere) =
        (tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap(), tempfile::tempdir().unwrap());
    let original = Path::new(env!("CARGO_BIN_EXE_engine"));
    let installed = home.path().join(original.file_name().unwrap());
    // A copy could still be open for writing in another test's child, and so refuse to run.
    fs::hard_link(original, &installed).unwrap();
    fs::write(home.path().join("beside.db"), BOOK).unwrap();
    let mut command = Command::new(installed);
    command.current_dir(elsewhere.path());
    let mut gui = Gui::start(command);
    gui.set("EvalFile", "material").set("USI_Hash", "1").set("BookFile", "beside.db").expect_nothing_more();
    assert_eq!(gui.go("depth 1").best, "9i9h");
}

#[test]
fn quit_and_the_end_of_input_end_any_search() {
    for search in ["go infinite", "go ponder", "go btime 0 wtime 0 byoyomi 100000000"] {
        let mut gui = Gui::ready();
        gui.send(search).expect_no_answer();
        if search == "go ponder" {
            gui.close_input();
        } else {
            gui.send("quit");
        }
        assert_eq!(gui.expect_exit().iter().filter(|line| line.starts_with("bestmove")).count(), 1);
    }
}

#[test]
fn a_closed_output_ends_the_engine_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut child =
        command(Path::new(".")).stdin(Stdio::piped()).stdout(writer).stderr(Stdio::piped()).spawn().unwrap();
    let script =
        b"setoption name EvalFile value material\nsetoption name USI_Hash value 1\ngo infinite\nusi\n";
    child.stdin.as_mut().unwrap().write_all(script).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}
