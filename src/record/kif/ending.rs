//! The word in place of a last move, and the `まで64手で後手の勝ち` line after it.

use crate::record::Termination::{self, *};
use crate::record::japanese::split_side;
use crate::record::verdict::Ruling::*;
use crate::record::verdict::{Verdict, Vocabulary};
use crate::record::{Game, Outcome, headers};

const ENDINGS: Vocabulary = Vocabulary(&[
    ("投了", Verdict::new(Resignation, MoverLoses)),
    ("詰み", Verdict::new(Mate, MoverLoses)),
    ("詰", Verdict::new(Mate, MoverLoses)),
    ("切れ負け", Verdict::new(TimeUp, MoverLoses)),
    ("時間切れ", Verdict::new(TimeUp, MoverLoses)),
    ("Time-up", Verdict::new(TimeUp, MoverLoses)),
    ("反則負け", Verdict::new(Foul, MoverLoses)),
    ("反則勝ち", Verdict::new(Foul, MoverWins)),
    ("入玉勝ち", Verdict::new(Declaration, MoverWins)),
    ("千日手", Verdict::new(Repetition, Draw)),
    ("持将棋", Verdict::new(Impasse, Draw)),
    ("中断", Verdict::new(Interruption, Undecided)),
    ("封じ手", Verdict::new(Interruption, Undecided)),
]);

/// Written only for games without moves.
const FORFEITS: Vocabulary =
    Vocabulary(&[("不戦勝", Verdict::bare(MoverWins)), ("不戦敗", Verdict::bare(MoverLoses))]);

/// Words in a summary that names a winner.
const REASONS: [(&str, Termination); 5] = [
    ("反則", Foul),
    ("入玉", Declaration),
    ("宣言", Declaration),
    ("切れ負け", TimeUp),
    ("時間切れ", TimeUp),
];

pub const SUMMARY_MARK: &str = "まで";

pub fn meaning(word: &str) -> Option<Verdict> {
    ENDINGS.meaning(word).or_else(|| FORFEITS.meaning(word))
}

/// What a summary says: first as an ending would, then of a side by name.
pub fn read_summary(summary: &str) -> (Verdict, Option<Verdict>) {
    let text =
        summary.split_once('手').map_or(summary, |(_, text)| text).trim_start_matches(['で', '、']).trim();
    let named = text.char_indices().find_map(|(index, _)| split_side(&text[index..]));
    let winner = named.and_then(|(side, rest)| match rest {
        _ if rest.contains(['負', '敗']) => Some(!side),
        _ => rest.contains('勝').then_some(side),
    });
    let Some(winner) = winner else {
        return (meaning(text).unwrap_or(Verdict::UNKNOWN), None);
    };
    let termination = REASONS.iter().find(|(word, _)| text.contains(word)).map(|&(_, reason)| reason);
    // A win with no reason given is a resignation, if it was the loser's turn.
    let implied =
        if text.contains("不戦") { Verdict::UNKNOWN } else { Verdict::new(Resignation, MoverLoses) };
    (implied, Some(Verdict { termination, ruling: Winner(winner) }))
}

pub fn word(game: &Game) -> Option<&'static str> {
    ENDINGS.word_for(game).or_else(|| match game.outcome {
        Outcome::Win(_) => FORFEITS.word_for(game).filter(|_| game.moves.is_empty()),
        // KIF has no other word for a draw.
        Outcome::Draw => Some("持将棋"),
        Outcome::Unknown => game.termination.map(|_| "中断"),
    })
}

pub fn summary(game: &Game) -> Option<String> {
    let result = match game.outcome {
        Outcome::Win(winner) => {
            let sides = headers::side_names(game);
            match game.termination {
                Some(Foul | PerpetualCheck) if winner == game.final_mover() => {
                    format!("{}の反則勝ち", sides[winner])
                }
                Some(Foul | PerpetualCheck) => format!("{}の反則負け", sides[!winner]),
                Some(Declaration) => format!("{}の入玉勝ち", sides[winner]),
                Some(TimeUp) => format!("時間切れにより{}の勝ち", sides[winner]),
                _ => format!("{}の勝ち", sides[winner]),
            }
        }
        _ => word(game)?.to_owned(),
    };
    Some(format!("{SUMMARY_MARK}{}手で{result}", game.moves.len()))
}
