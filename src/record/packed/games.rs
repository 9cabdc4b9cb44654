//! hcpe3 and `.pack`: a start position, then a move and a score for each ply.

use super::moves::is_no_move;
use super::{Dialect, PackedError, PackedPosition, read_score, read_winner, take, write_score, write_winner};
use crate::record::{Game, Outcome, RecordedMove, RecordedScore, Termination};
use crate::shogi::Position;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GameFormat {
    Hcpe3,
    Pack,
}

const DIALECT: Dialect = Dialect::Apery;

/// The bits of an hcpe3 result above its winner.
const HCPE3_ENDINGS: [(u8, Termination); 3] =
    [(4, Termination::Repetition), (8, Termination::Declaration), (16, Termination::MoveLimit)];
const HCPE3_WINNER: u8 = 3;
const HCPE3_CANDIDATE_BYTES: usize = 4;

/// Of two entries that share a code or an ending, the first is used.
const PACK_ENDINGS: [(u8, Termination); 12] = [
    (0, Termination::Resignation),
    (0, Termination::Mate),
    (1, Termination::Repetition),
    (2, Termination::MoveLimit),
    (3, Termination::Interruption),
    (4, Termination::TimeUp),
    (5, Termination::Foul),
    (6, Termination::PerpetualCheck),
    (12, Termination::Declaration),
    (10, Termination::Declaration),
    (11, Termination::Impasse),
    (13, Termination::Declaration),
];
/// Only a game's header tells these wins from a declaration under the 27-point rule. The first is CSA V3's.
const PACK_RULES: [(u8, (&str, &str)); 2] = [(10, ("JISHOGI", "24")), (13, ("入玉ルール", "トライルール"))];
/// A game ends with a move from a square to itself, whose number is the winner's.
const PACK_END: u16 = 0x81;

impl GameFormat {
    /// Takes one game off the front of `bytes`.
    pub fn read(self, bytes: &mut &[u8]) -> Result<Game, PackedError> {
        match self {
            GameFormat::Hcpe3 => read_hcpe3(bytes),
            GameFormat::Pack => read_pack(bytes),
        }
    }

    /// Likewise, by its counts and marks alone, which a damaged game may still have.
    pub(super) fn skip(self, bytes: &mut &[u8]) -> Result<(), PackedError> {
        const START_BYTES: usize = size_of::<PackedPosition>() + size_of::<u16>();
        match self {
            GameFormat::Hcpe3 => {
                let ([.., low, high], [_result, _opponent]) = (take::<START_BYTES>(bytes)?, take(bytes)?);
                for _ in 0..u16::from_le_bytes([low, high]) {
                    let _move_and_score: [u8; 4] = take(bytes)?;
                    skip_candidates(bytes)?;
                }
            }
            GameFormat::Pack => {
                match take(bytes)? {
                    [1] => {}
                    [0] => _ = take::<START_BYTES>(bytes)?,
                    _ => return Err(PackedError::Position),
                }
                while !is_no_move(take(bytes)?) {
                    let _score: [u8; 2] = take(bytes)?;
                }
                let [_reason] = take(bytes)?;
            }
        }
        Ok(())
    }

    /// Appends a game, unless it lacks a king.
    pub fn write(self, game: &Game, out: &mut Vec<u8>) {
        let Some(start) = DIALECT.pack(&game.start) else { return };
        match self {
            GameFormat::Hcpe3 => write_hcpe3(game, start, out),
            GameFormat::Pack => write_pack(game, start, out),
        }
    }
}

fn play(game: &mut Game, position: &mut Position, mv: [u8; 2], score: [u8; 2]) -> Result<(), PackedError> {
    let mv = DIALECT.unpack_move(mv, position)?;
    game.moves.push(RecordedMove::new(mv, Some(read_score(score, position.side_to_move()))));
    position.play(mv);
    Ok(())
}

/// Each ply's move and score.
fn plies(game: &Game) -> impl Iterator<Item = [[u8; 2]; 2]> {
    let movers = [game.start.side_to_move(), !game.start.side_to_move()].into_iter().cycle();
    game.moves.iter().zip(movers).map(|(recorded, mover)| {
        [DIALECT.pack_move(recorded.mv), write_score(recorded.score.unwrap_or(RecordedScore(0)), mover)]
    })
}

fn code_of(endings: &[(u8, Termination)], termination: Option<Termination>) -> u8 {
    endings.iter().find(|ending| Some(ending.1) == termination).map_or(0, |ending| ending.0)
}

fn read_hcpe3(bytes: &mut &[u8]) -> Result<Game, PackedError> {
    let mut position = DIALECT.unpack(&PackedPosition(take(bytes)?), 1)?;
    let (mut game, plies, [result, _opponent]) =
        (Game::new(position.clone()), u16::from_le_bytes(take(bytes)?), take(bytes)?);
    game.outcome = read_winner(result & HCPE3_WINNER)?;
    game.termination = HCPE3_ENDINGS.iter().find(|ending| result & ending.0 != 0).map(|ending| ending.1);
    for _ in 0..plies {
        play(&mut game, &mut position, take(bytes)?, take(bytes)?)?;
        let candidates = skip_candidates(bytes)?;
        // A move that was never searched holds 0 in place of a score.
        if let Some(last) = game.moves.last_mut().filter(|_| candidates == 0) {
            last.score.take_if(|score| score.0 == 0);
        }
    }
    Ok(game)
}

/// Gives how many there were.
fn skip_candidates(bytes: &mut &[u8]) -> Result<usize, PackedError> {
    let candidates = usize::from(u16::from_le_bytes(take(bytes)?));
    bytes.split_off(..candidates * HCPE3_CANDIDATE_BYTES).ok_or(PackedError::Truncated)?;
    Ok(candidates)
}

fn write_hcpe3(game: &Game, start: PackedPosition, out: &mut Vec<u8>) {
    const ONE: [u8; 2] = 1u16.to_le_bytes();
    let count = u16::try_from(game.moves.len()).unwrap_or(u16::MAX);
    out.extend(start.0);
    out.extend(count.to_le_bytes());
    out.extend([write_winner(game.outcome) | code_of(&HCPE3_ENDINGS, game.termination), 0]);
    for (recorded, [mv, score]) in game.moves.iter().zip(plies(game)).take(count.into()) {
        // Learners pass over a move without candidates. The one played is the only one, with one visit.
        match recorded.score {
            Some(_) => out.extend([mv, score, ONE, mv, ONE].as_flattened()),
            None => out.extend([mv, score, [0; 2]].as_flattened()),
        }
    }
}

fn read_pack(bytes: &mut &[u8]) -> Result<Game, PackedError> {
    let mut position = match take(bytes)? {
        [1] => Position::start(),
        [0] => {
            DIALECT.unpack(&PackedPosition(take(bytes)?), u16::from_le_bytes(take(bytes)?).max(1).into())?
        }
        _ => return Err(PackedError::Position),
    };
    let mut game = Game::new(position.clone());
    let end = loop {
        match take(bytes)? {
            end if is_no_move(end) => break u16::from_le_bytes(end),
            mv => play(&mut game, &mut position, mv, take(bytes)?)?,
        }
    };
    let ([reason], outcome) = (take(bytes)?, read_winner((end / PACK_END) as u8)?);
    game.termination = PACK_ENDINGS.iter().find(|ending| ending.0 == reason).map(|ending| ending.1);
    let rule = PACK_RULES.iter().find(|rule| rule.0 == reason);
    game.headers.extend(rule.map(|&(_, (key, value))| (key.into(), value.into())));
    game.outcome = outcome;
    if game.termination == Some(Termination::Interruption) {
        match outcome {
            // The game was won, but not at the end of these moves.
            Outcome::Win(_) => game.termination = None,
            _ => game.outcome = Outcome::Unknown,
        }
    }
    Ok(game)
}

fn write_pack(game: &Game, start: PackedPosition, out: &mut Vec<u8>) {
    if game.start == Position::start() {
        out.push(1);
    } else {
        out.push(0);
        out.extend(start.0);
        out.extend(u16::try_from(game.start.move_number()).unwrap_or(u16::MAX).to_le_bytes());
    }
    out.extend(plies(game).flatten().flatten());
    out.extend((PACK_END * u16::from(write_winner(game.outcome))).to_le_bytes());
    // Code 0 would claim a resignation, so an ending that is not known is an interruption.
    let termination = game.termination.filter(|_| game.outcome != Outcome::Unknown);
    let is_named = |&&(_, rule): &&(u8, (&str, &str))| {
        game.headers.iter().any(|(key, value)| (&**key, &**value) == rule)
    };
    out.push(match PACK_RULES.iter().find(is_named) {
        Some(&(code, _)) if termination == Some(Termination::Declaration) => code,
        _ => code_of(&PACK_ENDINGS, termination.or(Some(Termination::Interruption))),
    });
}
