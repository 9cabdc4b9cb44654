//! The word in place of a last move, and the `まで64手で後手の勝ち` line after it.

use crate::record::Termination::{self, *};
use crate::record::japanese::{NUMERALS, split_side};
use crate::record::verdict::Ruling::*;
use crate::record::verdict::StatedResult;
use crate::record::vocabulary::Vocabulary;
use crate::record::{Game, Outcome, headers};
use crate::shogi::Color;

const ENDINGS: Vocabulary = Vocabulary(&[
    ("投了", StatedResult::new(Resignation, MoverLoses)),
    ("詰み", StatedResult::new(Mate, MoverLoses)),
    ("切れ負け", StatedResult::new(TimeUp, MoverLoses)),
    ("反則負け", StatedResult::new(Foul, MoverLoses)),
    ("反則勝ち", StatedResult::new(Foul, MoverWins)),
    ("入玉勝ち", StatedResult::new(Declaration, MoverWins)),
    ("千日手", StatedResult::new(Repetition, Draw)),
    ("持将棋", StatedResult::new(Impasse, Draw)),
    ("中断", StatedResult::new(Interruption, Undecided)),
]);

/// Read, but never written: few programs know them.
const RARE_ENDINGS: [(&[&str], StatedResult); 13] = [
    (&["Resign", "Resigns"], StatedResult::new(Resignation, MoverLoses)),
    (&["詰", "詰め", "詰み上がり"], StatedResult::new(Mate, MoverLoses)),
    (&["時間切れ", "時間切れ負け", "切負", "Time-up", "Timeout"], StatedResult::new(TimeUp, MoverLoses)),
    (&["時間切れ勝ち", "切れ勝ち"], StatedResult::new(TimeUp, MoverWins)),
    (
        &["接続切れ", "接続切れ負け", "通信切れ", "回線切れ", "切断", "切断負け"],
        StatedResult::new(Interruption, MoverLoses),
    ),
    // The king that reached the other's first square has just moved.
    (&["トライ", "トライルール"], StatedResult::new(Declaration, MoverLoses)),
    (&["宣言勝ち", "勝ち宣言", "入玉宣言", "入玉宣言勝ち"], StatedResult::new(Declaration, MoverWins)),
    // Only the moves can tell whose.
    (&["反則", "反則手", "連続王手の千日手"], StatedResult::new(Foul, Undecided)),
    (&["引き分け", "引分"], StatedResult::bare(Draw)),
    (&["最大手数", "手数制限"], StatedResult::new(MoveLimit, Draw)),
    (&["千日手成立"], StatedResult::new(Repetition, Draw)),
    (&["持将棋成立"], StatedResult::new(Impasse, Draw)),
    (&["封じ手", "中止"], StatedResult::new(Interruption, Undecided)),
];

/// Of a problem.
const NO_MATE: &str = "不詰";

/// Written only for games without moves.
const FORFEITS: Vocabulary =
    Vocabulary(&[("不戦勝", StatedResult::bare(MoverWins)), ("不戦敗", StatedResult::bare(MoverLoses))]);

/// Words in a summary that names a winner.
const REASONS: [(&str, Termination); 10] = [
    ("反則", Foul),
    ("王手放置", Foul),
    ("連続王手", Foul),
    ("接続", Interruption),
    ("切断", Interruption),
    ("トライ", Declaration),
    ("入玉", Declaration),
    ("宣言", Declaration),
    ("切れ負け", TimeUp),
    ("時間切れ", TimeUp),
];

pub const SUMMARY_MARK: &str = "まで";

pub fn meaning(word: &str) -> Option<StatedResult> {
    let rare = || RARE_ENDINGS.iter().find(|(words, _)| words.contains(&word)).map(|&(_, verdict)| verdict);
    (ENDINGS.meaning(word).or_else(|| FORFEITS.meaning(word)).or_else(rare))
        .or((word == NO_MATE).then_some(StatedResult::UNKNOWN))
}

/// An ending word by itself, or said of a side: `後手投了`, `先手の勝ち`.
pub fn statement(text: &str) -> Option<StatedResult> {
    let Some((side, rest)) = split_side(text) else { return meaning(text) };
    match rest.trim_start_matches(['の', 'が', ' ', '　']) {
        "勝ち" | "勝" | "勝利" => Some(StatedResult::bare(Winner(side))),
        "負け" | "負" => Some(StatedResult::bare(Winner(!side))),
        "トライ" | "トライ勝ち" => Some(StatedResult::new(Declaration, Winner(side))),
        "反則" | "反則手" => Some(StatedResult::new(Foul, Winner(!side))),
        word => meaning(word).filter(|verdict| verdict.termination != Some(Mate)).map(|it| it.said_of(side)),
    }
}

/// What a summary says: first as an ending would, then of a side by name. `None` if that is unclear.
pub fn read_summary(summary: &str) -> Option<(StatedResult, Option<StatedResult>)> {
    let is_filler = |c: char| c.is_whitespace() || matches!(c, '、' | '。' | ',');
    let text = summary.trim_start_matches(|c: char| {
        is_filler(c) || c.is_numeric() || NUMERALS.contains(&c) || "十百".contains(c)
    });
    let text = text.strip_prefix('手').unwrap_or(text).trim_matches(is_filler);
    let text = text.trim_start_matches('で').trim_start_matches("にて").trim_matches(is_filler);
    if let Some(verdict) = meaning(text).or(text.is_empty().then_some(StatedResult::UNKNOWN)) {
        return Some((verdict, None));
    }
    let termination = REASONS.iter().find(|(word, _)| text.contains(word)).map(|&(_, reason)| reason);
    let named = named_winner(text).map(|winner| StatedResult { termination, ruling: Winner(winner) });
    // A win with no reason given is a resignation, if it was the loser's turn.
    let implied = if text.contains("不戦") {
        StatedResult::UNKNOWN
    } else {
        StatedResult::new(Resignation, MoverLoses)
    };
    Some((implied, Some(named.or_else(|| statement(text))?)))
}

/// Each side answers only for the words up to the next: `先手の反則により後手の勝ち`.
fn named_winner(mut text: &str) -> Option<Color> {
    loop {
        let (index, (side, rest)) =
            text.char_indices().rev().find_map(|(index, _)| Some((index, split_side(&text[index..])?)))?;
        if rest.contains(['負', '敗']) {
            return Some(!side);
        } else if rest.contains('勝') {
            return Some(side);
        }
        text = &text[..index];
    }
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
                // cshogi finds no winner in this form, so it is kept for where no ending gives the reason.
                Some(TimeUp) if word(game).is_none() => format!("時間切れにより{}の勝ち", sides[winner]),
                _ => format!("{}の勝ち", sides[winner]),
            }
        }
        _ => word(game)?.to_owned(),
    };
    Some(format!("{SUMMARY_MARK}{}手で{result}", game.moves.len()))
}
