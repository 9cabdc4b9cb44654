//! What a file yields: games, and an account of everything that could not be read.

use std::fmt;
use std::io;
use std::path::Path;
use std::sync::Arc;

use super::limits::{self, Limit};
use super::{Game, Source, text};

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Cause {
    #[error("illegal move {0}")]
    IllegalMove(Excerpt),
    #[error("ambiguous move {0}")]
    AmbiguousMove(Excerpt),
    #[error("unreadable move {0}")]
    UnreadableMove(Excerpt),
    #[error("move {found} stands where move {expected} should")]
    MoveOutOfOrder { expected: u32, found: u32 },
    #[error("move {0} comes after the end of the game")]
    MoveAfterEnd(Excerpt),
    #[error("bad start position: {0}")]
    BadPosition(String),
    #[error("unknown handicap {0}, and no diagram")]
    UnknownHandicap(Excerpt),
    #[error("malformed record: {0}")]
    Malformed(String),
    #[error("not a game record")]
    NotARecord,
    #[error("cannot be read: {0}")]
    UnreadableFile(String),
    #[error(transparent)]
    OverLimit(#[from] Limit),
}

impl Cause {
    /// The heading under which a summary counts this.
    pub fn kind(&self) -> &'static str {
        match self {
            Cause::IllegalMove(_) => "illegal move",
            Cause::AmbiguousMove(_) => "ambiguous move",
            Cause::UnreadableMove(_) => "unreadable move",
            Cause::MoveOutOfOrder { .. } | Cause::MoveAfterEnd(_) => "move out of order",
            Cause::BadPosition(_) => "bad start position",
            Cause::UnknownHandicap(_) => "unknown handicap",
            Cause::Malformed(_) => "malformed record",
            Cause::NotARecord => "not a game record",
            Cause::UnreadableFile(_) => "unreadable file",
            Cause::OverLimit(_) => "over a limit",
        }
    }
}

impl From<io::Error> for Cause {
    fn from(error: io::Error) -> Cause {
        match error.downcast::<Limit>() {
            Ok(limit) => limit.into(),
            Err(error) => Cause::UnreadableFile(text::one_line(&error.to_string()).into()),
        }
    }
}

/// The start of some text from a file, safe to show on a terminal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Excerpt(String);

impl From<&str> for Excerpt {
    fn from(text: &str) -> Excerpt {
        const CHARACTERS: usize = 40;
        let cut = text.char_indices().nth(CHARACTERS).map_or(text.len(), |(index, _)| index);
        let ellipsis = if cut < text.len() { "..." } else { "" };
        Excerpt(format!("{}{ellipsis}", text::one_line(&text[..cut])))
    }
}

impl fmt::Display for Excerpt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{}\"", self.0)
    }
}

/// What became of the game or file that had a problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// The record is sound: it says that the game ended on this illegal move.
    Foul,
    /// The moves before the problem are kept, without a result.
    CutShort,
    Skipped,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub source: Source,
    pub cause: Cause,
    pub effect: Effect,
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let effect = match self.effect {
            Effect::Foul => "a recorded foul; kept the moves before it and the result",
            Effect::CutShort => "kept the moves before it",
            Effect::Skipped => "skipped",
        };
        write!(f, "{}: {} ({effect})", self.source, self.cause)
    }
}

/// The contents of one file. It has neither games nor problems if it never claimed to be a record.
#[derive(Debug)]
pub struct Parsed {
    pub file: Arc<Path>,
    pub games: Vec<Game>,
    pub problems: Vec<Problem>,
}

impl Parsed {
    pub(super) fn new(file: &Path) -> Parsed {
        Parsed { file: file.into(), games: Vec::new(), problems: Vec::new() }
    }

    pub(super) fn refused(file: &Path, cause: Cause) -> Parsed {
        let mut parsed = Parsed::new(file);
        parsed.report(None, cause, Effect::Skipped);
        parsed
    }

    pub(super) fn source(&self, line: Option<u32>) -> Source {
        Source { file: self.file.clone(), line }
    }

    pub(super) fn report(&mut self, line: Option<u32>, cause: Cause, effect: Effect) {
        self.problems.push(Problem { source: self.source(line), cause, effect });
    }

    /// Whether a reader must stop at `line`, which is then reported.
    pub(super) fn overflows_at(&mut self, line: u32) -> bool {
        let full = self.games.len() + self.problems.len() > limits::GAMES_IN_FILE;
        if full {
            self.report(Some(line), Limit::GamesInFile.into(), Effect::Skipped);
        }
        full
    }
}
