//! Parsing the command line, with its help and its errors in the user's language.

use std::ffi::OsString;
use std::io::{self, Write};

use clap::{Command, CommandFactory, FromArgMatches};

use super::Cli;
use crate::system::language::Language;

/// What the parser adds within a line of help.
const LABELS: [(&str, &str); 2] = [("[default: ", "[既定: "), ("[possible values: ", "[選べる値: ")];

fn translated(mut command: Command, language: Language) -> Command {
    let say = |text: &clap::builder::StyledStr| language.message(&text.to_string());
    if let Some(about) = command.get_about().map(say) {
        command = command.about(about);
    }
    command
        .mut_args(|arg| match arg.get_help().map(say) {
            Some(help) => arg.help(help),
            None => arg,
        })
        .mut_subcommands(|subcommand| translated(subcommand, language))
}

/// Ends the program after help, or with 2 after an error.
pub fn parse(words: Vec<OsString>, language: Language) -> Cli {
    let command = translated(Cli::command(), language);
    let error = match command.try_get_matches_from(words).and_then(|matches| Cli::from_arg_matches(&matches))
    {
        Ok(cli) => return cli,
        Err(error) if language == Language::English => error.exit(),
        Err(error) => error,
    };
    let text = language.message(&error.to_string());
    let text = LABELS.iter().fold(text, |text, (english, japanese)| text.replace(english, japanese));
    let _ = if error.use_stderr() {
        io::stderr().write_all(text.as_bytes())
    } else {
        io::stdout().write_all(text.as_bytes())
    };
    std::process::exit(error.exit_code())
}
