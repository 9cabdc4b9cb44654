//! Comments, and the engine scores that programs hide in them.
//!
//! A line here is what follows the comment mark: `*` in KIF, `'*` in CSA.

use std::borrow::Cow;

use super::{Comment, RecordedMove, RecordedScore, text};
use crate::shogi::Color;

/// ShogiHome's labels, which are the ones written to KIF and JKF.
const SCORE_LABEL: &str = "*評価値=";
const LINE_LABEL: &str = "*読み筋=";

/// The customary points for a factor of e in the odds of winning.
const POINTS_PER_LOGIT: f64 = 600.0;
const POINTS_PER_PAWN: f64 = 100.0;

impl Comment {
    /// The moves that a search expects next.
    pub fn of_line(moves: &str) -> Comment {
        format!("{LINE_LABEL}{moves}").into()
    }
}

/// Gathers the comment lines of one move or start position.
#[derive(Default)]
pub struct Notes {
    text: String,
    score: Option<RecordedScore>,
}

impl Notes {
    pub fn add(&mut self, line: &str) {
        if self.score.is_none()
            && let Some((score, expected_line)) = score_line(line)
        {
            self.score = Some(score);
            if !expected_line.is_empty() {
                self.text.extend([LINE_LABEL, expected_line, "\n"]);
            }
            return;
        }
        self.add_text(line);
    }

    pub fn add_score(&mut self, score: RecordedScore) {
        self.score.get_or_insert(score);
    }

    /// For a line that cannot be the score of a move.
    pub fn add_text(&mut self, line: &str) {
        self.text.extend([line.trim_end(), "\n"]);
    }

    /// Leaves this empty, for the next move.
    pub fn take(&mut self) -> (Option<RecordedScore>, Option<Comment>) {
        if self.text.is_empty() {
            return (self.score.take(), None);
        }
        let text = self.text.trim_matches('\n');
        let score = self.score.take().or_else(|| score_in_text(text));
        let comment = (!text.is_empty()).then(|| text.into());
        self.text.clear();
        (score, comment)
    }
}

/// A line that is a score and nothing else, or floodgate's score and expected line.
fn score_line(line: &str) -> Option<(RecordedScore, &str)> {
    if let Some(score) = line.strip_prefix(SCORE_LABEL) {
        return Some((number(score.trim())?, ""));
    }
    let rest = line.strip_prefix("**").or_else(|| line.strip_prefix('*'))?;
    let trimmed = text::trim(rest);
    let (score, expected_line) = trimmed.split_once([' ', '\t']).unwrap_or((trimmed, ""));
    // With no space before it, a number may as well begin a sentence.
    let is_score = rest.starts_with([' ', '\t']) || expected_line.is_ascii();
    Some((number(score).filter(|_| is_score)?, expected_line.trim_start()))
}

fn decimal(text: &str) -> Option<f64> {
    text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'+' | b'-' | b'.')).then(|| text.parse().ok())?
}

fn rounded(points: f64) -> RecordedScore {
    RecordedScore::clamped(points.round() as i64)
}

fn number(text: &str) -> Option<RecordedScore> {
    decimal(text).map(rounded)
}

fn mate(black_wins: bool) -> RecordedScore {
    RecordedScore(if black_wins { RecordedScore::MATE } else { -RecordedScore::MATE })
}

fn score_in_text(text: &str) -> Option<RecordedScore> {
    shogidokoro_score(text)
        .or_else(|| text.lines().find_map(|line| labelled_score(line).or_else(|| lishogi_score(line))))
}

/// A bare number is a score only above a line of moves.
fn shogidokoro_score(text: &str) -> Option<RecordedScore> {
    let (first, rest) = text.split_once('\n')?;
    number(first).filter(|_| rest.starts_with(['▲', '△']))
}

fn labelled_score(line: &str) -> Option<RecordedScore> {
    let line = line.strip_prefix(['*', '#'])?;
    if let Some(score) = line.strip_prefix("評価値=") {
        return number(score.trim());
    }
    if let Some(winner) = line.strip_prefix("詰み=") {
        return winner.starts_with(['先', '後']).then(|| mate(winner.starts_with('先')));
    }
    if let Some(rest) = line.strip_prefix("指し手[").or_else(|| line.strip_prefix("形勢[")) {
        return number(rest.split_once(']')?.0);
    }
    // ShogiGUI, and Kishin Analytics.
    let rest = ["対局", "解析", "Engine"].iter().find_map(|label| line.trim_start().strip_prefix(label))?;
    let score =
        rest.split_once("評価値")?.1.trim_start_matches([':', '：', '=']).split_whitespace().next()?;
    if score.contains('詰') {
        return Some(mate(!score.starts_with('-')));
    }
    number(score.trim_end_matches(['↑', '↓']))
}

/// `[%eval 0.52]` in pawns, or `[%eval #-3]` for a mate.
fn lishogi_score(line: &str) -> Option<RecordedScore> {
    let (value, _) = line.split_once("[%eval ")?.1.split_once([']', ','])?;
    match value.trim().strip_prefix('#') {
        Some(moves) => decimal(moves).map(|moves| mate(moves.is_sign_positive())),
        None => Some(rounded(decimal(value.trim())? * POINTS_PER_PAWN)),
    }
}

/// AobaZero's `v=0.545,...`, the chance that the side which moved will win.
pub fn win_rate_score(remark: &str, mover: Color) -> Option<RecordedScore> {
    let rate = decimal(remark.strip_prefix("v=")?.split(',').next()?.trim())?;
    let points = (rate / (1.0 - rate)).ln() * POINTS_PER_LOGIT;
    (0.0..=1.0).contains(&rate).then(|| rounded(points * f64::from(mover.sign())))
}

/// The lines of a comment, none of which can be taken for a score line.
pub fn text_lines(comment: Option<&Comment>) -> impl Iterator<Item = Cow<'_, str>> {
    let lines = comment.into_iter().flat_map(|comment| comment.lines()).map(text::one_line);
    lines.map(|line| if score_line(&line).is_some() { format!(" {line}").into() } else { line })
}

/// A move's score and comment as KIF and JKF hold them.
pub fn labelled_lines(recorded: &RecordedMove) -> impl Iterator<Item = Cow<'_, str>> {
    let score = recorded.score.map(|score| format!("{SCORE_LABEL}{}", score.in_text()).into());
    score.into_iter().chain(text_lines(recorded.comment.as_ref()))
}

/// A move's score and comment as CSA holds them: the score shares a line with the moves expected.
pub fn floodgate_lines(recorded: &RecordedMove) -> impl Iterator<Item = Cow<'_, str>> {
    let mut lines: Vec<_> = text_lines(recorded.comment.as_ref()).collect();
    if let Some(score) = recorded.score.map(RecordedScore::in_text) {
        let expected = lines.iter().enumerate().find_map(|(index, line)| {
            Some((index, line.strip_prefix(LINE_LABEL).filter(|moves| !moves.trim().is_empty())?))
        });
        match expected {
            Some((index, moves)) => lines[index] = format!("* {score} {moves}").into(),
            None => lines.insert(0, format!("* {score}").into()),
        }
    }
    lines.into_iter()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scores_are_found_as_each_program_writes_them() {
        let cases = [
            ("* 113 -3334FU +2625FU", Some(113)),
            ("* -999999999", Some(-30_000)),
            ("*評価値=120", Some(120)),
            ("互角\n#評価値=-45\n#深さ=20", Some(-45)),
            ("*詰み=後手勝ち:5手", Some(-30_000)),
            ("*対局 時間 00:01.0 深さ 9/12 評価値 -88 読み筋 △３四歩(33)", Some(-88)),
            ("*解析 0  候補1 評価値 +詰 7 読み筋 ▲５二金打", Some(30_000)),
            ("#指し手[72]▲７六歩", Some(72)),
            ("-3\n△３二金(41)▲６八玉(59)", Some(-3)),
            ("*45", Some(45)),
            ("*-45 +7776FU", Some(-45)),
            ("* -30.5", Some(-31)),
            ("*\t+1e9", None),
            ("*1983 年の名局", None),
            ("#評価値=12.4", Some(12)),
            (" [%eval 0.52] [%clk 0:01:00]", Some(52)),
            (" [%eval #-3]", Some(-30_000)),
            ("* Engine 水匠 Version 5 候補1 深さ 13 評価値 44 読み筋 △３四歩(33)", Some(44)),
            ("1983\nの名局", None),
            ("評価値 120 ほどか", None),
        ];
        for (lines, score) in cases {
            let mut notes = Notes::default();
            lines.lines().for_each(|line| notes.add(line));
            assert_eq!(notes.take().0, score.map(RecordedScore), "{lines}");
        }
    }
}
