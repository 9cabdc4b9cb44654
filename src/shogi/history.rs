//! A game so far: every position since the start, which the repetition rules need.

use std::fmt;
use std::str::FromStr;

use super::{Color, Move, ParseMoveError, Position, SfenError};

/// A start position and the legal moves played from it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct History {
    /// One more than there are moves.
    positions: Vec<Position>,
    moves: Vec<Move>,
}

/// A way in which the board itself ends a game.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The side to move has no legal move, in check or not, and loses.
    NoLegalMove,
    /// The fourth occurrence of a position: a draw.
    Repetition,
    /// The fourth occurrence of a position, with one side checking throughout.
    PerpetualCheck { loser: Color },
}

impl Ending {
    /// With `mover` to move in the last position.
    pub fn winner(self, mover: Color) -> Option<Color> {
        match self {
            Ending::NoLegalMove => Some(!mover),
            Ending::Repetition => None,
            Ending::PerpetualCheck { loser } => Some(!loser),
        }
    }
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0} is not a legal move")]
pub struct IllegalMove(pub Move);

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum PositionCommandError {
    #[error("expected `moves` after `startpos`")]
    MovesExpected,
    #[error(transparent)]
    Sfen(#[from] SfenError),
    #[error("move {0}: {1}")]
    Unreadable(usize, ParseMoveError),
    #[error("move {0}: {1}")]
    Illegal(usize, IllegalMove),
}

impl History {
    pub fn new(start: Position) -> History {
        History { positions: vec![start], moves: Vec::new() }
    }

    pub fn start(&self) -> &Position {
        &self.positions[0]
    }

    pub fn current(&self) -> &Position {
        &self.positions[self.moves.len()]
    }

    /// From the start to the current position.
    pub fn positions(&self) -> &[Position] {
        &self.positions
    }

    pub fn moves(&self) -> &[Move] {
        &self.moves
    }

    pub fn play(&mut self, mv: Move) -> Result<(), IllegalMove> {
        if !self.current().is_legal(mv) {
            return Err(IllegalMove(mv));
        }
        self.positions.push(self.current().after(mv));
        self.moves.push(mv);
        Ok(())
    }

    /// The game as it stood after so many of its moves.
    pub fn until(&self, plies: usize) -> History {
        History { positions: self.positions[..=plies].to_vec(), moves: self.moves[..plies].to_vec() }
    }

    /// Takes back the last move, if there is one.
    pub fn undo(&mut self) -> Option<Move> {
        let mv = self.moves.pop()?;
        self.positions.pop();
        Some(mv)
    }

    pub fn ending(&self) -> Option<Ending> {
        self.repetition().or_else(|| self.current().legal_moves().is_empty().then_some(Ending::NoLegalMove))
    }

    /// Whether a legal move loses by perpetual check, at once or by a reply that the opponent may choose.
    pub fn loses_by_perpetual_check(&self, mv: Move) -> bool {
        let is_checking = self.positions.iter().rev().nth(1).is_some_and(Position::in_check);
        if !is_checking || !self.current().after(mv).in_check() {
            return false;
        }
        let (mut game, lost) =
            (self.clone(), Some(Ending::PerpetualCheck { loser: self.current().side_to_move() }));
        let is_lost_after = |game: &mut History, mv| game.play(mv).is_ok() && game.repetition() == lost;
        is_lost_after(&mut game, mv)
            || game.current().legal_moves().into_iter().any(|reply| {
                let is_lost = is_lost_after(&mut game, reply);
                game.undo();
                is_lost
            })
    }

    fn repetition(&self) -> Option<Ending> {
        let key = self.current().key();
        let first = (0..self.positions.len()).rev().filter(|&ply| self.positions[ply].key() == key).nth(3)?;
        let span = &self.positions[first + 1..];
        let always_checked =
            |color| span.iter().filter(|position| position.side_to_move() == color).all(Position::in_check);
        Some(match Color::ALL.into_iter().find(|&color| always_checked(color)) {
            Some(checked) => Ending::PerpetualCheck { loser: !checked },
            None => Ending::Repetition,
        })
    }
}

/// What GUIs and sites put after the last move of a finished game.
const LAST_WORDS: [&str; 6] = ["resign", "win", "timeout", "rep_draw", "draw", "break"];

/// Reads `[position] (startpos | [sfen] SFEN) [moves ...] [resign]`.
impl FromStr for History {
    type Err = PositionCommandError;

    fn from_str(text: &str) -> Result<History, PositionCommandError> {
        let finished =
            text.trim_end().rsplit_once(char::is_whitespace).filter(|(_, last)| LAST_WORDS.contains(last));
        let mut words = finished.map_or(text, |(game, _)| game).split_whitespace().peekable();
        words.next_if_eq(&"position");
        words.next_if_eq(&"sfen");
        let start: Vec<&str> = words.by_ref().take_while(|&word| word != "moves").collect();
        let mut history = History::new(match start[..] {
            ["startpos"] => Position::start(),
            ["startpos", ..] => return Err(PositionCommandError::MovesExpected),
            _ => start.join(" ").parse()?,
        });
        for (number, word) in (1..).zip(words) {
            let mv = word.parse().map_err(|error| PositionCommandError::Unreadable(number, error))?;
            history.play(mv).map_err(|error| PositionCommandError::Illegal(number, error))?;
        }
        Ok(history)
    }
}

/// Written as the arguments of USI's `position` command.
impl fmt::Display for History {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if *self.start() == Position::start() {
            f.write_str("startpos")?;
        } else {
            write!(f, "sfen {}", self.start())?;
        }
        if !self.moves.is_empty() {
            f.write_str(" moves")?;
        }
        self.moves.iter().try_for_each(|mv| write!(f, " {mv}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ending(start: &str, moves: &str) -> Option<Ending> {
        let mut history: History = format!("{start} moves {moves}").parse().unwrap();
        let ending = history.ending();
        while history.undo().is_some() {
            assert_eq!(history.ending(), None, "the game ends no earlier");
        }
        ending
    }

    #[test]
    fn the_fourth_occurrence_draws_and_the_start_counts() {
        assert_eq!(ending("startpos", &"2h3h 8b7b 3h2h 7b8b ".repeat(3)), Some(Ending::Repetition));
    }

    #[test]
    fn the_perpetual_checker_loses_whoever_moves_last() {
        let lost = Some(Ending::PerpetualCheck { loser: Color::Black });
        assert_eq!(ending("8k/9/9/9/7R1/9/9/9/K8 b -", &"2e1e 1a2a 1e2e 2a1a ".repeat(3)), lost);
        assert_eq!(ending("8k/9/9/9/8R/9/9/9/K8 w -", &"1a2a 1e2e 2a1a 2e1e ".repeat(3)), lost);
    }

    #[test]
    fn the_check_that_allows_the_fourth_occurrence_loses_too() {
        let loses = |start: &str, cycle: &str, plies: usize| {
            let moves: Vec<_> = cycle.split(' ').cycle().take(plies + 1).collect();
            let game: History = format!("{start} moves {}", moves[..plies].join(" ")).parse().unwrap();
            game.loses_by_perpetual_check(moves[plies].parse().unwrap())
        };
        let (black_first, white_first) = ("8k/9/9/9/7R1/9/9/9/K8 b -", "8k/9/9/9/8R/9/9/9/K8 w -");
        assert_eq!([8, 10].map(|plies| loses(black_first, "2e1e 1a2a 1e2e 2a1a", plies)), [false, true]);
        assert_eq!(
            [9, 10, 11].map(|plies| loses(white_first, "1a2a 1e2e 2a1a 2e1e", plies)),
            [false, false, true]
        );
    }

    #[test]
    fn one_quiet_move_makes_it_a_draw() {
        let moves = "2e3e 1a1b 3e2e 1b1a ".to_owned() + &"2e1e 1a2a 1e2e 2a1a ".repeat(2);
        assert_eq!(ending("8k/9/9/9/7R1/9/9/9/K8 b -", &moves), Some(Ending::Repetition));
    }

    #[test]
    fn stalemate_loses() {
        assert_eq!(ending("8k/9/6GS1/9/9/9/9/9/9 b -", "3c3b"), Some(Ending::NoLegalMove));
    }

    #[test]
    fn only_the_last_word_may_end_the_game() {
        for text in ["startpos", "startpos moves 7g7f", "sfen 8k/9/9/9/9/9/9/9/9 b G 7"] {
            assert_eq!(format!("{text} resign\n").parse::<History>().unwrap().to_string(), text);
        }
        assert!("startpos moves 7g7f resign 3c3d".parse::<History>().is_err());
    }

    #[test]
    fn position_commands_survive_a_round_trip() {
        for text in ["startpos", "startpos moves 7g7f 3c3d 8h2b+", "sfen 8k/9/9/9/9/9/9/9/9 b G 7 moves G*1c"]
        {
            assert_eq!(format!("position {text}").parse::<History>().unwrap().to_string(), text);
        }
        assert_eq!(
            "startpos moves 7g7f 7f7e".parse::<History>().unwrap_err().to_string(),
            "move 2: 7f7e is not a legal move"
        );
    }
}
