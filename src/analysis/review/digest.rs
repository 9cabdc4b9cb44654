//! The little that a review keeps in memory of each game.

use std::fmt;

use serde::Serialize;

use super::Play;
use crate::analysis::{Analysis, Flaw, Name, Phase, Puzzle, Reason, castle_of, opening_of};
use crate::record::{Game, Outcome};
use crate::shogi::{Color, Move, Position, split_mix};

/// With this chance of winning, a game counts as won.
const WON: f64 = 0.85;
/// A smaller loss is not worth unlearning, however often it recurs.
const LEAST_SLIP: f32 = 0.04;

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
    pub plies: usize,
    /// The player's, then the opponent's.
    pub openings: [Option<Name>; 2],
    pub castles: [Option<Name>; 2],
    /// By [`Phase`].
    pub play: [Play; 3],
    pub slips: Vec<Slip>,
    /// For a won game that was not won: the index of the costliest move since, unless the player was still ahead at the end.
    pub thrown_away: Option<Option<usize>>,
    pub exercises: Vec<Exercise>,
}

/// A move of the player's that gave something up.
#[derive(Clone)]
pub struct Slip {
    pub ply: usize,
    pub position: Position,
    pub previous: Option<Move>,
    pub played: Move,
    pub better: Move,
    pub flaw: Option<Flaw>,
    pub reason: Option<Reason>,
}

pub struct Exercise {
    pub slip: Slip,
    pub puzzle: Puzzle,
}

impl Digest {
    pub fn new(analysis: &Analysis, side: Color, puzzles: Vec<Puzzle>) -> Digest {
        let Analysis { game, history, findings } = analysis;
        let (positions, moves) = (history.positions(), history.moves());
        let own = || (0..moves.len()).filter(|&ply| game.mover(ply) == side);
        let (phases, mut play) = (Phase::along(positions), [Play::default(); 3]);
        own().for_each(|ply| play[phases[ply] as usize].count(&findings[ply], side));
        let slip = |ply: usize| Slip {
            ply,
            position: positions[ply].clone(),
            previous: moves[..ply].last().copied(),
            played: moves[ply],
            better: findings[ply].best.first().copied().unwrap_or(moves[ply]),
            flaw: findings[ply].flaw,
            reason: findings[ply].reason,
        };
        let standing = match game.outcome {
            Outcome::Win(winner) if winner == side => Standing::Win,
            Outcome::Win(_) => Standing::Loss,
            Outcome::Draw => Standing::Draw,
            Outcome::Unknown => Standing::Unknown,
        };
        let won_at = own().find(|&ply| findings[ply].chance_for(side) >= WON);
        let thrown_away =
            won_at.filter(|_| matches!(standing, Standing::Loss | Standing::Draw)).map(|won_at| {
                let costliest = own()
                    .filter(|&ply| ply >= won_at)
                    .max_by(|&a, &b| findings[a].loss.total_cmp(&findings[b].loss));
                costliest.filter(|_| findings[moves.len()].chance_for(side) < WON)
            });
        Digest {
            id: GameId::of(game, side),
            side,
            opponent: game.players[!side].name.clone(),
            date: date_of(game),
            source: game.source.as_ref().map(ToString::to_string),
            standing,
            plies: moves.len(),
            openings: [side, !side].map(|side| opening_of(positions, side)),
            castles: [side, !side].map(|side| castle_of(positions, side)),
            play,
            slips: own()
                .filter(|&ply| findings[ply].loss >= LEAST_SLIP || findings[ply].flaw.is_some())
                .map(slip)
                .collect(),
            thrown_away,
            exercises: puzzles
                .into_iter()
                .map(|puzzle| Exercise { slip: slip(puzzle.ply), puzzle })
                .collect(),
        }
    }

    pub fn whole_play(&self) -> Play {
        self.play.into_iter().sum()
    }

    /// As `2026-01-31`.
    pub fn day(&self) -> Option<String> {
        self.date.as_ref().map(|date| format!("{}-{:02}-{:02}", date[0], date[1], date[2]))
    }
}

fn date_of(game: &Game) -> Option<Vec<u32>> {
    ["開始日時", "対局日", "終了日時"].into_iter().find_map(|wanted| {
        let (_, text) = game.headers.iter().find(|(key, _)| key == wanted)?;
        let numbers: Vec<u32> = text
            .split(|letter: char| !letter.is_ascii_digit())
            .filter_map(|part| part.parse().ok())
            .collect();
        matches!(numbers[..], [1000..=9999, 1..=12, 1..=31, ..]).then_some(numbers)
    })
}
