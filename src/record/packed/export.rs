//! Writes games as packed data, and keeps account of what the formats cannot hold.

use super::{GameFormat, PackedFormat, PositionFormat, ScoredPosition};
use crate::record::{Game, Outcome, RecordedMove, RecordedScore, counted, packed_format};
use crate::shogi::Color;

/// dlshogi refuses a longer game.
const HCPE3_PLIES: usize = 513;
/// Text records give no mate's length. This is about the longest that packed data's readers take for a mate.
const UNKNOWN_MATE_PLIES: u32 = 200;
/// How much of an hcpe file may wait for a record with a move.
const HELD_BYTES: usize = 1 << 20;

/// What becomes of a move without a score. A learner would believe a 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unscored {
    LeftOut,
    Zero,
}

pub struct Packer {
    format: PackedFormat,
    unscored: Unscored,
    /// Of hcpe: the last record with a move, and those since. dlshogi knows the format by the move of a
    /// file's last record, and takes any other file for hcpe3.
    held: Vec<u8>,
    has_records: bool,
    moveless_files: usize,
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
            held: Vec::new(),
            has_records: false,
            moveless_files: 0,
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
        if game.source.as_ref().is_none_or(|source| packed_format(&source.file).is_none()) {
            let scores =
                game.moves.iter_mut().map(|recorded| &mut recorded.score).chain([&mut game.final_score]);
            for score in scores.flatten().filter(|score| score.0.abs() == RecordedScore::MATE) {
                *score = RecordedScore::mate(score.0 > 0, UNKNOWN_MATE_PLIES);
            }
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
            let scored = ScoredPosition { position, mv, score, outcome: game.outcome };
            match format {
                PositionFormat::Psv => format.write(&scored, out),
                PositionFormat::Hcpe => self.add_hcpe(&scored, out),
            }
            self.positions += 1;
        }
    }

    fn add_hcpe(&mut self, scored: &ScoredPosition, out: &mut Vec<u8>) {
        if scored.mv.is_some() {
            out.append(&mut self.held);
        } else if self.held.len() > HELD_BYTES {
            out.extend(self.held.drain(PositionFormat::Hcpe.record_bytes()..));
        }
        let must_wait = scored.mv.is_some() || !self.held.is_empty();
        PositionFormat::Hcpe.write(scored, if must_wait { &mut self.held } else { out });
        self.has_records = true;
    }

    /// Ends a file. The next game begins another.
    pub fn finish(&mut self, out: &mut Vec<u8>) {
        match self.held.split_at_checked(PositionFormat::Hcpe.record_bytes()) {
            Some((with_a_move, later)) => out.extend([later, with_a_move].concat()),
            None => self.moveless_files += usize::from(self.has_records),
        }
        (self.held, self.has_records) = (Vec::new(), false);
    }

    /// Each run of scored moves is a game. Only the one that reaches the end says how the game ended.
    fn add_runs(&mut self, format: GameFormat, game: &Game, out: &mut Vec<u8>) {
        self.moveless_positions += usize::from(game.final_score.is_some());
        let is_scored = |recorded: &RecordedMove| recorded.score.is_some();
        let longest = if format == GameFormat::Hcpe3 { HCPE3_PLIES } else { usize::MAX };
        let (mut start, mut rest) = (game.start.clone(), &game.moves[..]);
        while let Some(first) = rest.iter().position(is_scored) {
            rest[..first].iter().for_each(|recorded| start.play(recorded.mv));
            let scored = rest[first..].iter().take_while(|recorded| is_scored(recorded));
            let moves: Vec<_> = scored.take(longest).cloned().collect();
            rest = &rest[first + moves.len()..];
            let (termination, headers) = (game.termination.filter(|_| rest.is_empty()), game.headers.clone());
            let run = Game { moves, outcome: game.outcome, termination, headers, ..Game::new(start) };
            format.write(&run, out);
            self.positions += run.moves.len();
            start = run.final_position();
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
            (
                "wrote",
                self.moveless_files,
                "file",
                "without any move, which dlshogi takes for hcpe3 and cannot read",
            ),
        ]
        .into_iter()
        .filter(|&(_, count, ..)| count > 0)
        .map(|(deed, count, noun, why)| format!("{deed} {} {why}", counted(count, noun)))
    }
}
