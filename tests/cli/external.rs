//! Starting an external engine for a match.
#![cfg(unix)]

use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;

use tempfile::TempDir;

use crate::support::{Run, run_in};

/// Needs `weights` where it is started, and the file that its option names.
const MOCK: &str = r#"
    while read -r word _ name _ value; do case $word in
        usi) echo 'option name Notes type filename default <empty>'; echo usiok;;
        setoption) [ -e "$value" ] || exit 4;;
        isready)
            [ -e weights ] || { echo 'info string no weights'; printf 'cannot open\033[2J\n' >&2; exit 3; }
            echo readyok;;
        go) echo 'bestmove resign';;
        quit) exit;;
    esac; done"#;

/// The engine is `engines/mock`, a link to the shell, with the script `mock.sh` as its argument.
fn folder_with_engine() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("engines")).unwrap();
    symlink("/bin/sh", folder.path().join("engines/mock")).unwrap();
    fs::write(folder.path().join("mock.sh"), MOCK).unwrap();
    folder
}

fn play(folder: &Path, command: &str, flags: &[&str]) -> Run {
    let common = ["selfplay", "--model", "material", "--games", "1", "--nodes", "50", "--opponent-engine"];
    run_in(folder, &[&common[..], &[command], flags].concat())
}

#[test]
fn an_engine_starts_in_its_own_folder_and_still_finds_the_users_files() {
    let folder = folder_with_engine();
    for file in ["engines/weights", "engines/its.txt", "mine.txt"] {
        fs::write(folder.path().join(file), "").unwrap();
    }
    for option in ["Notes=mine.txt", "Notes=its.txt"] {
        let run = play(folder.path(), "engines/mock mock.sh", &["--opponent-option", option]);
        assert!(run.succeeds().stdout.contains("resignation"));
    }
    let by_bare_name = play(&folder.path().join("engines"), "mock ../mock.sh", &[]);
    assert!(by_bare_name.succeeds().stdout.contains("resignation"));
}

#[test]
fn a_failed_start_is_told_in_the_engines_own_words() {
    let run = play(folder_with_engine().path(), "engines/mock mock.sh", &[]).fails_with("no `readyok`");
    let run = run.fails_with("exit status: 3").fails_with("no weights").fails_with("cannot open");
    assert!(!run.stderr.contains('\x1b'));
}
