//! Writes games as packed data, and keeps account of what the formats cannot hold.

use super::{GameFormat, PackedFormat, PositionFormat, ScoredPosition};
use crate::record::{Game, Outcome, RecordedMove, RecordedScore, counted};
use crate::shogi::Color;

/// What becomes of a move without a score. A learner would believe a 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unscored {
    LeftOut,
    Zero,
}

pub struct Packer {
    format: PackedFormat,
    unscored: Unscored,
    positions: usize,
    unscored_moves: usize,
    moveless_positions: usize,
    kingless_games: usize,
    undecided_games: usize,
}

impl Packer {
    pub fn new(format: PackedFormat, unscored: Unscored) -> Packer {
        Packer {
            format,
            unscored,
            positions: 0,
            unscored_moves: 0,
            moveless_positions: 0,
            kingless_games: 0,
            undecided_games: 0,
        }
    }

    /// How many have been written with a score.
    pub fn positions(&self) -> usize {
        self.positions
    }

    pub fn add(&mut self, mut game: Game, out: &mut Vec<u8>) {
        if Color::ALL.iter().any(|&color| game.start.king(color).is_none()) {
            return self.kingless_games += 1;
        }
        let filler = (self.unscored == Unscored::Zero).then_some(RecordedScore(0));
        for recorded in game.moves.iter_mut().filter(|recorded| recorded.score.is_none()) {
            self.unscored_moves += 1;
            recorded.score = filler;
        }
        // A position by itself is written like one whose move is missing.
        if game.moves.is_empty() && game.final_score.is_none() {
            self.unscored_moves += 1;
            game.final_score = filler;
        }
        let before = self.positions;
        match self.format {
            PackedFormat::Positions(format) => self.add_positions(format, &game, out),
            PackedFormat::Games(format) => self.add_runs(format, &game, out),
        }
        self.undecided_games += usize::from(game.outcome == Outcome::Unknown && self.positions > before);
    }

    fn add_positions(&mut self, format: PositionFormat, game: &Game, out: &mut Vec<u8>) {
        let played = game
            .replay()
            .filter_map(|(position, recorded)| Some((position, Some(recorded.mv), recorded.score?)));
        let last = game.final_score.map(|score| (game.final_position(), None, score));
        for (position, mv, score) in played.chain(last) {
            format.write(&ScoredPosition { position, mv, score, outcome: game.outcome }, out);
            self.positions += 1;
        }
    }

    /// Each run of scored moves is a game. Only hcpe3 can carry an unscored move along, marked as such.
    fn add_runs(&mut self, format: GameFormat, game: &Game, out: &mut Vec<u8>) {
        self.moveless_positions += usize::from(game.final_score.is_some());
        let is_scored = |recorded: &RecordedMove| recorded.score.is_some();
        let (mut start, mut rest) = (game.start.clone(), &game.moves[..]);
        while let Some(first) = rest.iter().position(is_scored) {
            let gap = rest[first..].iter().position(|recorded| !is_scored(recorded));
            let end = gap.filter(|_| format == GameFormat::Pack).map_or(rest.len(), |gap| first + gap);
            rest[..first].iter().for_each(|recorded| start.play(recorded.mv));
            let (moves, outcome, termination) = (rest[first..end].to_vec(), game.outcome, game.termination);
            let run = Game { moves, outcome, termination, ..Game::new(start) };
            format.write(&run, out);
            self.positions += run.moves.iter().filter(|recorded| is_scored(recorded)).count();
            (start, rest) = (run.final_position(), &rest[end..]);
        }
    }

    /// A line for each kind of thing that was left out or made up.
    pub fn losses(&self) -> impl Iterator<Item = String> {
        let unscored = match self.unscored {
            Unscored::LeftOut => ("left out", self.unscored_moves, "move", "without a score"),
            Unscored::Zero => {
                ("wrote the score 0 for", self.unscored_moves, "move", "since the input has no scores")
            }
        };
        let undecided = match self.format {
            PackedFormat::Games(GameFormat::Pack) => "wrote an interruption for",
            _ => "wrote a draw for",
        };
        [
            unscored,
            ("left out", self.moveless_positions, "position", "without a move"),
            ("left out", self.kingless_games, "game", "without both kings"),
            (undecided, self.undecided_games, "game", "without a result"),
        ]
        .into_iter()
        .filter(|&(_, count, ..)| count > 0)
        .map(|(deed, count, noun, why)| format!("{deed} {} {why}", counted(count, noun)))
    }
}
