//! Making a book from game records.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};
use std::fmt;

use crate::record::SelectedGame;
use crate::shogi::{Key, Move, Position};

/// The moves that games have in common. Its `Display` is the book file.
pub struct BookDraft {
    /// Sorted by SFEN, as engines that search the file on disk need.
    positions: Vec<BookPosition>,
}

struct BookPosition {
    sfen: String,
    /// The most played first.
    moves: Vec<BookMove>,
}

struct BookMove {
    mv: Move,
    reply: Option<Move>,
    games: u32,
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

        let mut kept: HashMap<Key, (String, Vec<MoveAndReply>)> = HashMap::new();
        for seen in occurrences().filter(|seen| counts[&(seen.position.key(), seen.mv)] >= min_games) {
            let (_, played) =
                kept.entry(seen.position.key()).or_insert_with(|| (seen.position.to_string(), Vec::new()));
            played.push((seen.mv, seen.reply));
        }
        let mut positions: Vec<_> =
            kept.into_values().map(|(sfen, played)| BookPosition { sfen, moves: tally(played) }).collect();
        positions.sort_by(|a, b| a.sfen.cmp(&b.sfen));
        BookDraft { positions }
    }

    pub fn positions(&self) -> usize {
        self.positions.len()
    }

    pub fn moves(&self) -> usize {
        self.positions.iter().map(|position| position.moves.len()).sum()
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
        }
    };
    let mut moves: Vec<_> = played.chunk_by(|a, b| a.0 == b.0).map(book_move).collect();
    moves.sort_by_key(|book_move| Reverse(book_move.games));
    moves
}

impl fmt::Display for BookDraft {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "#YANEURAOU-DB2016 1.00")?;
        for position in &self.positions {
            writeln!(f, "sfen {}", position.sfen)?;
            for BookMove { mv, reply, games } in &position.moves {
                // No search stands behind these moves, so score and depth are 0.
                writeln!(f, "{mv} {} 0 0 {games}", reply.map_or("none".into(), |reply| reply.to_string()))?;
            }
        }
        Ok(())
    }
}
