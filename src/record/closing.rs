//! Comments after the last move in which sites give the result: `時間切れにて終局`, `Sente resigns.`

use super::Termination::{self, *};
use super::verdict::{Ruling, StatedResult};
use super::{Game, kif};
use crate::shogi::Color;

/// No site says more.
const LONGEST_BYTES: usize = 120;

const SIDES: [[&str; 3]; 2] = [["sente", "black", "shitate"], ["gote", "white", "uwate"]];

const LOSSES: [(&str, Termination); 10] = [
    ("resigns", Resignation),
    ("resigned", Resignation),
    ("left the game", Interruption),
    ("disconnected", Interruption),
    ("forfeits on time", TimeUp),
    ("ran out of time", TimeUp),
    ("timed out", TimeUp),
    ("is checkmated", Mate),
    ("made an illegal move", Foul),
    ("played an illegal move", Foul),
];

/// Words in the reason for a result.
const REASONS: [(&str, Termination); 13] = [
    ("resign", Resignation),
    ("mate", Mate),
    ("time", TimeUp),
    ("perpetual", PerpetualCheck),
    ("repetition", Repetition),
    ("illegal", Foul),
    ("foul", Foul),
    ("impasse", Declaration),
    ("declaration", Declaration),
    ("try", Declaration),
    ("forfeit", Interruption),
    ("disconnect", Interruption),
    ("abandon", Interruption),
];

/// What a whole line says. One that only seems to end the game leaves it undecided, for no reason.
pub fn read(line: &str) -> Option<StatedResult> {
    // lishogi's notes in brackets come first.
    let line = line.rsplit(']').next()?.trim();
    if line.len() > LONGEST_BYTES || !line.starts_with(char::is_alphabetic) {
        return None;
    }
    let line = line.trim_end_matches(['.', '!', '。']);
    match line.strip_suffix("終局") {
        Some(reason) => {
            let word = ["にて", "により", "で"].iter().find_map(|particle| reason.strip_suffix(particle))?;
            Some(kif::statement(word).unwrap_or(StatedResult::UNKNOWN))
        }
        None if line.is_ascii() => english(&line.to_ascii_lowercase()),
        None => None,
    }
}

fn reason_in(text: &str) -> Option<Termination> {
    REASONS.iter().find(|(word, _)| text.contains(word)).map(|&(_, reason)| reason)
}

fn english(line: &str) -> Option<StatedResult> {
    let (subject, deed) = line.split_once(' ').unwrap_or((line, ""));
    let Some(side) = Color::ALL.into_iter().find(|&color| SIDES[color].contains(&subject)) else {
        return without_winner(line);
    };
    if let Some(&(_, reason)) = LOSSES.iter().find(|(loss, _)| *loss == deed) {
        return Some(StatedResult::new(reason, Ruling::Winner(!side)));
    }
    let verbs = [("wins", side), ("won", side), ("is victorious", side), ("loses", !side), ("lost", !side)];
    let (how, winner) = verbs.iter().find_map(|&(verb, winner)| Some((deed.strip_prefix(verb)?, winner)))?;
    if how.is_empty() {
        return Some(StatedResult::bare(Ruling::Winner(winner)));
    }
    // `Black wins a pawn` is only a comment.
    [" by ", " on ", " due to "].iter().any(|link| how.starts_with(link)).then(|| {
        reason_in(how)
            .map_or(StatedResult::UNKNOWN, |reason| StatedResult::new(reason, Ruling::Winner(winner)))
    })
}

fn without_winner(line: &str) -> Option<StatedResult> {
    match line.trim_start_matches("the ") {
        "draw" | "game is a draw" | "game drawn" => Some(StatedResult::bare(Ruling::Draw)),
        "repetition" => Some(StatedResult::new(Repetition, Ruling::Draw)),
        "game was aborted" | "game aborted" => Some(StatedResult::new(Interruption, Ruling::Undecided)),
        "cheat detected" | "time out" | "timeout" | "illegal move" => Some(StatedResult::UNKNOWN),
        other => {
            let is_repetition = reason_in(other.strip_prefix("draw by ")?) == Some(Repetition);
            Some(StatedResult { termination: is_repetition.then_some(Repetition), ruling: Ruling::Draw })
        }
    }
}

/// Whether a reader would take the last comment of `game` for its result, were no ending written.
pub fn is_mimicked_in(game: &Game) -> bool {
    let comment = game.moves.last().and_then(|last| last.comment.as_deref());
    comment.is_some_and(|comment| comment.lines().any(|line| read(&super::text::one_line(line)).is_some()))
}
