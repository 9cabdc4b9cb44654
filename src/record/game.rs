use crate::shogi::{Color, Move, Position};

/// The main line of one game, whatever format it came in. Its moves are legal.
#[derive(Clone, Debug, PartialEq)]
pub struct Game {
    pub start: Position,
    pub moves: Vec<RecordedMove>,
    /// By [`Color`].
    pub players: [Player; 2],
    pub outcome: Outcome,
    pub termination: Option<Termination>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct RecordedMove {
    pub mv: Move,
    /// What the search that chose this move thought of it.
    pub score: Option<RecordedScore>,
}

/// An engine's score from Black's side, on that engine's own scale.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RecordedScore(pub i16);

impl RecordedScore {
    /// Mate values differ by engine; all are clamped to this.
    pub const MATE: i16 = 30_000;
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

impl Game {
    pub fn new(start: Position) -> Game {
        Game {
            start,
            moves: Vec::new(),
            players: Default::default(),
            outcome: Outcome::Unknown,
            termination: None,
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
}
