//! The little that a review keeps in memory of each game.

use std::fmt;

use serde::Serialize;

use super::{Play, TimeUse};
use crate::analysis::{Analysis, Defeat, Name, Phase, Puzzle, Slip, castle_of, opening_of};
use crate::record::{Game, Outcome, Termination};
use crate::shogi::{Color, Move, Position, split_mix};

/// With this chance of winning, a game counts as won.
const WON: f64 = 0.85;

/// The same for a game and a side in every release, whatever file it is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GameId(u64);

impl GameId {
    pub fn of(game: &Game, side: Color) -> GameId {
        let start = split_mix(game.start.key().0 ^ side.index() as u64);
        GameId(
            game.moves.iter().fold(start, |hash, recorded| split_mix(hash ^ u64::from(recorded.mv.bits()))),
        )
    }
}

impl fmt::Display for GameId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:016x}", self.0)
    }
}

/// How a game ended for the player.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Standing {
    Win,
    Loss,
    Draw,
    Unknown,
}

pub struct Digest {
    pub id: GameId,
    pub side: Color,
    pub opponent: Option<String>,
    /// Year, month, day, and whatever follows of the time.
    pub date: Option<Vec<u32>>,
    pub source: Option<String>,
    pub standing: Standing,
    pub termination: Option<Termination>,
    pub start: Position,
    pub moves: Vec<Move>,
    /// The player's, then the opponent's.
    pub openings: [Option<Name>; 2],
    pub castles: [Option<Name>; 2],
    /// By [`Phase`].
    pub play: [Play; 3],
    pub time_use: TimeUse,
    /// The player's marked moves.
    pub slips: Vec<Slip>,
    /// Why the player lost.
    pub defeat: Option<Defeat>,
    /// The player's chance of winning in each position.
    pub chances: Vec<f64>,
    /// For a won game that was not won: the index of the costliest move since, unless the player was still ahead at the end.
    pub thrown_away: Option<usize>,
    pub exercises: Vec<Exercise>,
}

pub struct Exercise {
    pub slip: Slip,
    pub puzzle: Puzzle,
}

impl Digest {
    pub fn new(analysis: &Analysis, side: Color, puzzles: Vec<Puzzle>) -> Digest {
        let Analysis { game, history, .. } = analysis;
        let (positions, moves, own) = (history.positions(), history.moves(), analysis.plies_of(side));
        let (phases, mut play, mut time_use) =
            (Phase::along(positions), [Play::default(); 3], TimeUse::default());
        for ply in own.clone() {
            let one = Play::of_move(analysis, ply);
            play[phases[ply] as usize] += one;
            analysis.times[ply].into_iter().for_each(|time| time_use.count(time, one));
        }
        let standing = match game.outcome {
            Outcome::Win(winner) if winner == side => Standing::Win,
            Outcome::Win(_) => Standing::Loss,
            Outcome::Draw => Standing::Draw,
            Outcome::Unknown => Standing::Unknown,
        };
        let is_won = |ply: usize| analysis.chance(ply, side) >= WON;
        let is_spoilt = matches!(standing, Standing::Loss | Standing::Draw) && !is_won(moves.len());
        let since_won = own.clone().skip_while(|&ply| !is_won(ply));
        let exercise = |puzzle: Puzzle| Some(Exercise { slip: analysis.slip(puzzle.ply)?, puzzle });
        Digest {
            id: GameId::of(game, side),
            side,
            opponent: game.players[!side].name.clone(),
            date: game.date(),
            source: game.source.as_ref().map(ToString::to_string),
            standing,
            termination: game.termination,
            start: game.start.clone(),
            moves: moves.to_vec(),
            openings: [side, !side].map(|side| opening_of(positions, side)),
            castles: [side, !side].map(|side| castle_of(positions, side)),
            play,
            time_use,
            slips: own.filter_map(|ply| analysis.slip(ply)).collect(),
            defeat: analysis.defeat().filter(|&(loser, _)| loser == side).map(|(_, defeat)| defeat),
            chances: (0..positions.len()).map(|ply| analysis.chance(ply, side)).collect(),
            thrown_away: since_won
                .max_by(|&a, &b| analysis.loss(a).total_cmp(&analysis.loss(b)))
                .filter(|_| is_spoilt),
            exercises: puzzles.into_iter().filter_map(exercise).collect(),
        }
    }

    pub fn slip(&self, ply: usize) -> Option<&Slip> {
        self.slips.iter().find(|slip| slip.ply == ply)
    }

    pub fn is_lost_on_time(&self) -> bool {
        self.standing == Standing::Loss && self.termination == Some(Termination::TimeUp)
    }

    pub fn whole_play(&self) -> Play {
        self.play.into_iter().sum()
    }

    /// As `2026-01-31`.
    pub fn day(&self) -> Option<String> {
        self.date.as_ref().map(|date| format!("{}-{:02}-{:02}", date[0], date[1], date[2]))
    }
}
