//! What all subcommands have in common.

use std::process::Stdio;

use crate::support::{command, run};

fn subcommands(help: &str) -> Vec<&str> {
    let listed = help.lines().skip_while(|&line| line != "Commands:").skip(1);
    listed.map_while(|line| line.split_whitespace().next()).filter(|&name| name != "help").collect()
}

#[test]
fn every_subcommand_has_an_example_and_completions() {
    let (help, completions) =
        (run(&["--help"]).succeeds().stdout, run(&["completions", "bash"]).succeeds().stdout);
    let names = subcommands(&help);
    assert!(names.contains(&"learn"));
    for name in names {
        assert!(run(&[name, "--help"]).succeeds().stdout.contains(&format!("  engine {name}")), "{name}");
        assert!(completions.contains(name));
    }
}

#[test]
fn wrong_usage_exits_with_2_and_a_failure_with_1() {
    assert_eq!(run(&["learn"]).code, Some(2));
    assert_eq!(run(&["bench", "--model", "missing"]).code, Some(1));
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = command(&std::env::temp_dir())
        .args(["completions", "zsh"])
        .stdout(writer)
        .stderr(Stdio::piped())
        .output()
        .unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}

#[test]
fn help_and_errors_come_in_japanese_by_the_flag_or_the_locale() {
    let help = run(&["--help"]).succeeds().stdout;
    for name in subcommands(&help) {
        let japanese = run(&[name, "--help", "--lang", "ja"]).succeeds().stdout;
        let is_word = |word: &&str| word.len() > 1 && word.chars().all(|letter| letter.is_ascii_alphabetic());
        let is_prose = |line: &&str| {
            line.is_ascii() && !line.contains("engine ") && line.split(' ').filter(is_word).count() > 2
        };
        assert_eq!(japanese.lines().find(is_prose), None, "{name}");
        assert!(!japanese.is_ascii());
    }
    let failure =
        run(&["--lang", "ja", "learn", "--kifu", "no such games"]).fails_with("エラー: no such games ");
    assert!(!failure.stderr.contains("cannot"), "{}", failure.stderr);
    let usage =
        command(&std::env::temp_dir()).env("LANGUAGE", "ja").args(["bench", "--nonsense"]).output().unwrap();
    assert!(usage.status.code() == Some(2) && String::from_utf8_lossy(&usage.stderr).starts_with("エラー"));
}
