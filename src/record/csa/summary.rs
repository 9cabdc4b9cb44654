//! shogi-server's `'summary:<reason>:<name> win:<name> lose`, which knows more than the `%` line.

use crate::record::Termination::{self, *};
use crate::record::verdict::{Ruling, StatedResult};
use crate::record::{Game, Outcome, text};
use crate::shogi::Color;

pub const LABEL: &str = "summary:";

/// For a result whose reason is not known, whatever the `%` line suggests.
pub const NO_REASON: &str = "unknown";

/// Where two reasons mean the same, the first is written.
const REASONS: [(&str, Termination); 14] = [
    ("toryo", Resignation),
    ("tsumi", Mate),
    ("kachi", Declaration),
    ("time up", TimeUp),
    ("sennichite", Repetition),
    ("jishogi", Impasse),
    ("max_moves", MoveLimit),
    ("abnormal", Interruption),
    ("illegal move", Foul),
    ("illegal kachi", Foul),
    ("uchifuzume", Foul),
    ("oute_kaihimore", Foul),
    ("outori", Foul),
    ("oute_sennichite", PerpetualCheck),
];

/// `None` if the line does not say which of `names`, Black's and White's, won.
pub fn read(summary: &str, names: [&str; 2]) -> Option<StatedResult> {
    let (reason, results) = summary.split_once(':')?;
    let termination = REASONS.iter().find(|(known, _)| *known == reason).map(|&(_, termination)| termination);
    if results.ends_with(" draw") {
        return Some(StatedResult { termination, ruling: Ruling::Draw });
    }
    // Old files do not always put Black first.
    Color::ALL.into_iter().find_map(|first| {
        let winner = match results.strip_prefix(names[first])?.strip_prefix(' ')?.split_once(':')? {
            ("win", rest) if rest.strip_suffix(" lose") == Some(names[!first]) => first,
            ("lose", rest) if rest.strip_suffix(" win") == Some(names[!first]) => !first,
            _ => return None,
        };
        Some(StatedResult { termination, ruling: Ruling::Winner(winner) })
    })
}

pub fn write(game: &Game) -> Option<String> {
    let [black_result, white_result] = match game.outcome {
        Outcome::Win(Color::Black) => ["win", "lose"],
        Outcome::Win(Color::White) => ["lose", "win"],
        Outcome::Draw => ["draw", "draw"],
        Outcome::Unknown => return None,
    };
    let reason = REASONS
        .iter()
        .find(|&&(_, known)| Some(known) == game.termination)
        .map_or(NO_REASON, |entry| entry.0);
    let [black, white] =
        game.players.each_ref().map(|player| text::one_line(player.name.as_deref().unwrap_or_default()));
    Some(format!(
        "'{LABEL}{reason}:{} {black_result}:{} {white_result}",
        text::trim(&black),
        text::trim(&white)
    ))
}
