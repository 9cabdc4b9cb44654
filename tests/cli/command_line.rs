//! What all subcommands have in common.

use std::process::Stdio;

use crate::support::{command, run};

#[test]
fn every_subcommand_has_an_example_and_completions() {
    let (help, completions) =
        (run(&["--help"]).succeeds().stdout, run(&["completions", "bash"]).succeeds().stdout);
    let listed = help
        .lines()
        .skip_while(|&line| line != "Commands:")
        .skip(1)
        .map_while(|line| line.split_whitespace().next());
    let names: Vec<&str> = listed.filter(|&name| name != "help").collect();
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
