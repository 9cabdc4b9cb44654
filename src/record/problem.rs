//! What a file yields: games, and an account of everything that could not be read.

use std::fmt;
use std::io;
use std::path::Path;
use std::sync::Arc;

use super::limits::Limit;
use super::packed::PackedError;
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
    #[error("cannot make sense of {0}")]
    UnreadLine(Excerpt),
    #[error("cannot tell the result from {0}")]
    UnreadEnding(Excerpt),
    #[error("not a game record")]
    NotARecord,
    #[error("not {0} data, as its name says")]
    ForeignData(&'static str),
    #[error("{error}{}", if *.later > 0 { format!(", and {} more are damaged", .later) } else { String::new() })]
    DamagedData { error: PackedError, later: u64 },
    #[error(
        "the moves of {0} of the records are illegal or in another program's code; their scores and results are kept"
    )]
    ForeignMoves(u64),
    #[error("it has no scores, only zeros in their place; its moves and results are kept")]
    NoScores,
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
            Cause::UnreadLine(_) => "unknown line",
            Cause::UnreadEnding(_) => "unknown ending",
            Cause::NotARecord | Cause::ForeignData(_) => "not a game record",
            Cause::DamagedData { .. } => "damaged data",
            Cause::ForeignMoves(_) => "unreadable moves",
            Cause::NoScores => "no scores",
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

impl Excerpt {
    pub(super) fn as_str(&self) -> &str {
        &self.0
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
    /// A line is passed over that seems to say nothing of the position, the players or the result.
    Harmless,
    /// A line is passed over that may say something of them.
    Doubtful,
    /// The moves before the problem are kept, without a result.
    CutShort,
    /// Packed data is kept as far as it is sound.
    Salvaged,
    Skipped,
}

impl Effect {
    /// Whether the game is all there in spite of the problem.
    pub fn is_benign(self) -> bool {
        matches!(self, Effect::Foul | Effect::Harmless)
    }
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
            Effect::Harmless => "passed over",
            Effect::Doubtful => "passed over; it may matter",
            Effect::CutShort => "kept the moves before it",
            Effect::Salvaged => "kept the whole records that could be read",
            Effect::Skipped => "skipped",
        };
        write!(f, "{}: {} ({effect})", self.source, self.cause)
    }
}

/// The contents of one file, or a piece of a large one.
/// A file has neither games nor problems if it never claimed to be a record.
#[derive(Debug)]
pub struct Parsed {
    pub file: Arc<Path>,
    pub games: Vec<Game>,
    pub problems: Vec<Problem>,
    /// Whether another piece of the same file follows.
    pub continues: bool,
}

impl Parsed {
    pub(super) fn new(file: Arc<Path>) -> Parsed {
        Parsed { file, games: Vec::new(), problems: Vec::new(), continues: false }
    }
}
