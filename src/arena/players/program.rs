//! What a command line runs, and in which folder.

use std::env;
use std::ffi::OsString;
use std::io;
use std::path::{self, Path, PathBuf};
use std::process::Command;

use crate::system::files::with_suffix;

#[derive(Clone, Debug)]
pub struct Program {
    executable: PathBuf,
    arguments: Vec<OsString>,
    /// Engines look for their files where they are started. `None` for a program from the
    /// `PATH`, such as an interpreter, whose own folder is nobody's.
    folder: Option<PathBuf>,
}

impl Program {
    pub fn find(command_line: &str) -> io::Result<Program> {
        let words =
            if Path::new(command_line).is_file() { vec![command_line.into()] } else { split(command_line) };
        let (name, arguments) = words.split_first().ok_or(io::Error::other("the command is empty"))?;
        let is_installed = is_bare(name) && (is_on_the_path(name) || !is_program(Path::new(name)));
        let executable = if is_installed { name.into() } else { path::absolute(name)? };
        let folder = executable.parent().filter(|_| !is_installed).map(Path::to_owned);
        let mut program = Program { executable, arguments: Vec::new(), folder };
        for word in arguments {
            // A bare word that happens to name a folder is more likely a subcommand.
            let is_path = !is_bare(word) || Path::new(word).is_file();
            let moved = program.path_from_its_folder(word).filter(|_| is_path);
            program.arguments.push(moved.map_or_else(|| word.into(), OsString::from));
        }
        Ok(program)
    }

    /// How the program can reach what `text` names in the current folder, if not by `text` itself.
    pub fn path_from_its_folder(&self, text: &str) -> Option<PathBuf> {
        let (path, here) = (Path::new(text), env::current_dir().ok()?);
        (*self.folder.as_ref()? != here && path.is_relative() && path.exists()).then(|| here.join(path))
    }

    pub fn command(&self) -> Command {
        let mut command = Command::new(&self.executable);
        command.args(&self.arguments);
        if let Some(folder) = &self.folder {
            command.current_dir(folder);
        }
        command
    }
}

fn is_bare(name: &str) -> bool {
    !name.contains(path::is_separator)
}

/// On Windows its `.exe` may be left out.
fn is_program(path: &Path) -> bool {
    path.is_file() || with_suffix(path, env::consts::EXE_SUFFIX).is_file()
}

fn is_on_the_path(name: &str) -> bool {
    let folders = env::var_os("PATH").unwrap_or_default();
    env::split_paths(&folders).any(|folder| is_program(&folder.join(name)))
}

/// Splits at spaces outside quotes. No shell is involved, and backslashes are left for Windows paths.
fn split(command_line: &str) -> Vec<String> {
    let (mut words, mut word, mut quote) = (Vec::new(), None::<String>, None);
    for character in command_line.chars() {
        match quote {
            Some(open) if character == open => quote = None,
            None if character == '"' || character == '\'' => {
                quote = Some(character);
                word.get_or_insert_default();
            }
            None if character.is_whitespace() => words.extend(word.take()),
            _ => word.get_or_insert_default().push(character),
        }
    }
    words.extend(word);
    words
}

#[cfg(test)]
mod tests {
    #[test]
    fn quotes_keep_spaces() {
        let words = super::split(r#" "C:\My Engines\a.exe"  --name 'it "is"' '' $HOME;"#);
        assert_eq!(words, [r"C:\My Engines\a.exe", "--name", r#"it "is""#, "", "$HOME;"]);
    }
}
