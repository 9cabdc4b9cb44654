//! Making a book from game records.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};
use std::fmt;

use crate::record::SelectedGame;
use crate::score::Score;
use crate::shogi::{Key, Move, Position};

/// YaneuraOu at its defaults plays no move of a lesser depth.
const LEAST_DEPTH: u32 = 16;
/// Nor one scored below these, as Black and as White.
const YANEURAOU_FLOORS: [Score; 2] = [Score(0), Score(-140)];

/// The moves that games have in common. Its `Display` is the book file.
pub struct BookDraft {
    /// Sorted by SFEN, as engines that search the file on disk need.
    pub(super) positions: Vec<BookPosition>,
}

pub(super) struct BookPosition {
    pub position: Position,
    /// The best first, and of equal ones the most played.
    pub moves: Vec<BookMove>,
}

pub(super) struct BookMove {
    pub mv: Move,
    reply: Option<Move>,
    games: u32,
    /// The mover's, and the depth of the search that it comes from. Both are 0 until the book is scored.
    pub score: Score,
    pub depth: u32,
}

type MoveAndReply = (Move, Option<Move>);

/// One move of one game, with the move that followed it.
struct Occurrence {
    position: Position,
    mv: Move,
    reply: Option<Move>,
}

impl BookDraft {
    /// Keeps the moves of the first `plies` that occur in at least `min_games` games.
    pub fn new(games: &[SelectedGame], plies: usize, min_games: u32) -> BookDraft {
        let occurrences = || games.iter().flat_map(|game| occurrences(game, plies));
        // Most moves occur once, so they are counted before anything large is kept.
        let mut counts: HashMap<(Key, Move), u32> = HashMap::new();
        occurrences().for_each(|seen| *counts.entry((seen.position.key(), seen.mv)).or_default() += 1);

        let mut kept: HashMap<Key, (Position, Vec<MoveAndReply>)> = HashMap::new();
        for seen in occurrences().filter(|seen| counts[&(seen.position.key(), seen.mv)] >= min_games) {
            let (_, played) =
                kept.entry(seen.position.key()).or_insert_with(|| (seen.position.clone(), Vec::new()));
            played.push((seen.mv, seen.reply));
        }
        let mut positions: Vec<_> = kept
            .into_values()
            .map(|(position, played)| BookPosition { position, moves: tally(played) })
            .collect();
        positions.sort_by_cached_key(|entry| entry.position.to_string());
        BookDraft { positions }
    }

    pub fn positions(&self) -> usize {
        self.positions.len()
    }

    pub fn moves(&self) -> usize {
        self.positions.iter().map(|position| position.moves.len()).sum()
    }

    /// How many positions have only moves that YaneuraOu at its defaults finds too poor.
    pub fn refused_by_yaneuraou(&self) -> usize {
        let is_refused =
            |entry: &&BookPosition| entry.moves[0].score < YANEURAOU_FLOORS[entry.position.side_to_move()];
        self.positions.iter().filter(is_refused).count()
    }
}

/// A move that a game repeats counts once.
fn occurrences(selected: &SelectedGame, plies: usize) -> impl Iterator<Item = Occurrence> {
    let mut seen = HashSet::new();
    selected.game.replay().take(plies).enumerate().filter_map(move |(ply, (position, recorded))| {
        let (mv, reply) = (recorded.mv, selected.game.moves.get(ply + 1).map(|next| next.mv));
        let counts = selected.sides[position.side_to_move()] && seen.insert((position.key(), mv));
        counts.then_some(Occurrence { position, mv, reply })
    })
}

fn tally(mut played: Vec<MoveAndReply>) -> Vec<BookMove> {
    played.sort_unstable();
    let book_move = |same_move: &[MoveAndReply]| {
        let replies = same_move.chunk_by(|a, b| a == b).filter_map(|same| Some((same.len(), same[0].1?)));
        BookMove {
            mv: same_move[0].0,
            reply: replies.max().map(|(_, reply)| reply),
            games: same_move.len() as u32,
            score: Score::ZERO,
            depth: 0,
        }
    };
    let mut moves: Vec<_> = played.chunk_by(|a, b| a.0 == b.0).map(book_move).collect();
    moves.sort_by_key(|book_move| Reverse(book_move.games));
    moves
}

impl fmt::Display for BookDraft {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "#YANEURAOU-DB2016 1.00")?;
        for BookPosition { position, moves } in &self.positions {
            writeln!(f, "sfen {position}")?;
            for &BookMove { mv, reply, games, score, depth } in moves {
                let reply = reply.map_or("none".into(), |reply| reply.to_string());
                writeln!(f, "{mv} {reply} {} {} {games}", score.0, depth.max(LEAST_DEPTH))?;
            }
        }
        Ok(())
    }
}
