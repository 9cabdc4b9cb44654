use std::fmt;
use std::num::NonZeroU16;
use std::ops::Deref;
use std::path::Path;
use std::sync::Arc;

use crate::shogi::{Color, Ending, History, Move, Position};
use crate::system::text::Shown;

/// The main line of one game, whatever format it came in. Its moves are legal.
#[derive(Clone, Debug)]
pub struct Game {
    pub start: Position,
    pub moves: Vec<RecordedMove>,
    /// Of the last position, where training data scores it without a move.
    pub final_score: Option<RecordedScore>,
    /// By [`Color`].
    pub players: [Player; 2],
    pub outcome: Outcome,
    pub termination: Option<Termination>,
    /// Keys as in KIF (`棋戦`, `開始日時`), without the players and the start position.
    pub headers: Vec<(String, String)>,
    /// On the start position.
    pub comment: Option<Comment>,
    /// `None` for a game that was not read from a file.
    pub source: Option<Source>,
    /// The record had moves, or lines that may bear on the position, which could not be read.
    pub is_partly_read: bool,
}

/// Where and how well a game was read is no part of it.
impl PartialEq for Game {
    fn eq(&self, other: &Game) -> bool {
        let Game {
            start,
            moves,
            final_score,
            players,
            outcome,
            termination,
            headers,
            comment,
            source: _,
            is_partly_read: _,
        } = self;
        (start, moves, players, headers) == (&other.start, &other.moves, &other.players, &other.headers)
            && *final_score == other.final_score
            && (outcome, termination, comment) == (&other.outcome, &other.termination, &other.comment)
    }
}

/// A place in a file. A member of an archive is named as if the archive were a folder.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    pub file: Arc<Path>,
    /// From 1; in packed data, the record. `None` for the file as a whole.
    pub line: Option<u32>,
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.file.shown())?;
        self.line.map_or(Ok(()), |line| write!(f, ":{line}"))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct RecordedMove {
    pub mv: Move,
    /// What the search that chose this move thought of it.
    pub score: Option<RecordedScore>,
    pub time: Option<TimeSpent>,
    pub comment: Option<Comment>,
}

// Collections hold millions of moves.
const _: () = assert!(size_of::<RecordedMove>() <= 16);

impl RecordedMove {
    pub fn new(mv: Move, score: Option<RecordedScore>) -> RecordedMove {
        RecordedMove { mv, score, time: None, comment: None }
    }
}

/// The time taken over one move, in whole seconds up to about 18 hours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TimeSpent(NonZeroU16);

impl TimeSpent {
    pub fn from_seconds(seconds: u64) -> TimeSpent {
        TimeSpent(NonZeroU16::MIN.saturating_add(seconds.try_into().unwrap_or(u16::MAX)))
    }

    pub fn seconds(self) -> u64 {
        u64::from(self.0.get() - 1)
    }
}

/// Lines of text, joined by `\n`. Boxed twice, so that a move without one pays for one pointer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Comment(Box<Box<str>>);

impl<T: Into<Box<str>>> From<T> for Comment {
    fn from(text: T) -> Comment {
        Comment(Box::new(text.into()))
    }
}

impl Deref for Comment {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

/// An engine's score from Black's side, on that engine's own scale.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RecordedScore(pub i16);

impl RecordedScore {
    /// Mate values differ by engine; in text all are clamped to this.
    pub const MATE: i16 = 30_000;

    /// A mate as training data holds it, with its length.
    pub fn mate(black_wins: bool, plies: u32) -> RecordedScore {
        const MATED: i16 = 32_000;
        let score = MATED - plies.min((MATED - Self::MATE) as u32) as i16;
        RecordedScore(if black_wins { score } else { -score })
    }

    /// As text records hold it.
    pub fn in_text(self) -> i16 {
        self.0.clamp(-Self::MATE, Self::MATE)
    }

    pub fn clamped(score: i64) -> RecordedScore {
        RecordedScore(score.clamp((-Self::MATE).into(), Self::MATE.into()) as i16)
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Player {
    pub name: Option<String>,
    pub rating: Option<f32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Win(Color),
    Draw,
    Unknown,
}

/// Why a game ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Termination {
    Resignation,
    Mate,
    Declaration,
    Repetition,
    PerpetualCheck,
    Impasse,
    MoveLimit,
    TimeUp,
    Foul,
    Interruption,
}

impl Termination {
    /// How a record has an ending on the board, with `mover` to move.
    pub fn on_board(ending: Ending, mover: Color) -> (Outcome, Termination) {
        let termination = match ending {
            Ending::NoLegalMove => Termination::Mate,
            Ending::Repetition => Termination::Repetition,
            Ending::PerpetualCheck { .. } => Termination::PerpetualCheck,
        };
        (ending.winner(mover).map_or(Outcome::Draw, Outcome::Win), termination)
    }
}

impl Game {
    pub fn new(start: Position) -> Game {
        Game {
            start,
            moves: Vec::new(),
            final_score: None,
            players: Default::default(),
            outcome: Outcome::Unknown,
            termination: None,
            headers: Vec::new(),
            comment: None,
            source: None,
            is_partly_read: false,
        }
    }

    /// Each move with the position that it was played in.
    pub fn replay(&self) -> impl Iterator<Item = (Position, &RecordedMove)> {
        self.moves.iter().scan(self.start.clone(), |position, recorded| {
            let before = position.clone();
            position.play(recorded.mv);
            Some((before, recorded))
        })
    }

    /// The side to move after so many plies.
    pub fn mover(&self, ply: usize) -> Color {
        if ply.is_multiple_of(2) { self.start.side_to_move() } else { !self.start.side_to_move() }
    }

    /// Of the position before each move, and of the final one if it has a score.
    pub fn scores(&self) -> impl Iterator<Item = Option<RecordedScore>> {
        self.moves.iter().map(|recorded| recorded.score).chain(self.final_score.map(Some))
    }

    /// Every position of the game.
    pub fn history(&self) -> History {
        let mut history = History::new(self.start.clone());
        for recorded in &self.moves {
            history.play(recorded.mv).expect("the moves of a game are legal");
        }
        history
    }

    pub fn final_position(&self) -> Position {
        let mut position = self.start.clone();
        self.moves.iter().for_each(|recorded| position.play(recorded.mv));
        position
    }

    /// Year, month, day, and whatever follows of the time.
    pub fn date(&self) -> Option<Vec<u32>> {
        ["開始日時", "対局日", "終了日時"].into_iter().find_map(|wanted| {
            let (_, text) = self.headers.iter().find(|(key, _)| key == wanted)?;
            let numbers: Vec<u32> = text
                .split(|letter: char| !letter.is_ascii_digit())
                .filter_map(|part| part.parse().ok())
                .collect();
            matches!(numbers[..], [1000..=9999, 1..=12, 1..=31, ..]).then_some(numbers)
        })
    }

    pub fn has_score(&self) -> bool {
        self.final_score.is_some() || self.moves.iter().any(|recorded| recorded.score.is_some())
    }

    /// Roughly what holding this game takes.
    pub fn memory_bytes(&self) -> usize {
        const STRING_BYTES: usize = 48;
        let comments = self.moves.iter().map(|recorded| &recorded.comment).chain([&self.comment]);
        let texts = (comments.filter_map(Option::as_deref))
            .chain(self.players.iter().filter_map(|player| player.name.as_deref()))
            .chain(self.headers.iter().flat_map(|(key, value)| [key.as_str(), value]));
        size_of::<Game>()
            + size_of_val(&self.moves[..])
            + texts.map(|text| STRING_BYTES + text.len()).sum::<usize>()
    }

    /// The side whose turn it is after the last move.
    pub(super) fn final_mover(&self) -> Color {
        self.mover(self.moves.len())
    }
}
