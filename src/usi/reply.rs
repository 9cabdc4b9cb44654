//! The text of what the engine sends.

use std::fmt::Display;
use std::time::Duration;

use crate::engine::{Answer, OptionKind, Options};
use crate::mate::Solution;
use crate::score::Score;
use crate::search::{Bound, Decision, Report, Variation};
use crate::shogi::Move;

/// The reply to `usi`.
pub fn introduction() -> Vec<String> {
    let name = format!("id name Musubi {}", env!("CARGO_PKG_VERSION"));
    let options =
        Options::declarations().map(|(name, kind)| format!("option name {name} type {}", declare(kind)));
    [name, "id author the Musubi project".into()].into_iter().chain(options).chain(["usiok".into()]).collect()
}

fn declare(kind: OptionKind) -> String {
    match kind {
        OptionKind::Check { default } => format!("check default {default}"),
        OptionKind::Spin { default, range } => {
            format!("spin default {default} min {} max {}", range.start(), range.end())
        }
        OptionKind::Combo { default, choices } => {
            format!("combo default {default} var {}", choices.join(" var "))
        }
        OptionKind::File => "filename default <empty>".into(),
        OptionKind::Folder => "string default <empty>".into(),
    }
}

const LONGEST_MESSAGE: usize = 1000;

/// One line of ASCII with single spaces, whatever `message` holds: GUIs disagree on encodings.
pub fn info_string(message: impl Display) -> String {
    let mut line = String::new();
    for character in message.to_string().chars().take(LONGEST_MESSAGE) {
        if character.is_ascii_graphic() || character.is_ascii_whitespace() {
            line.push(character);
        } else {
            line.extend(character.escape_unicode());
        }
    }
    ["info", "string"].into_iter().chain(line.split_whitespace()).collect::<Vec<_>>().join(" ")
}

pub fn report_lines(report: &Report) -> Vec<String> {
    (1..).zip(&report.variations).map(|(rank, variation)| info(report, rank, variation)).collect()
}

/// What is said of a search that has ended, even if it had no move to search.
pub fn final_lines(answer: &Answer) -> Vec<String> {
    match answer.decision {
        Decision::DeclareWin => vec!["info depth 0 score mate 1".into()],
        Decision::Resign if answer.report.variations.is_empty() => vec!["info depth 0 score mate -0".into()],
        _ => report_lines(&answer.report),
    }
}

fn info(report: &Report, rank: usize, variation: &Variation) -> String {
    let Report { nodes, elapsed, hash_full, .. } = *report;
    let (depth, selective_depth) = (variation.depth, report.selective_depth.max(variation.depth));
    let rank = if report.variations.len() > 1 { format!(" multipv {rank}") } else { String::new() };
    let bound = match variation.bound {
        Bound::Exact => "",
        Bound::Lower => " lowerbound",
        Bound::Upper => " upperbound",
    };
    let speed = (nodes as f64 / elapsed.max(Duration::from_millis(1)).as_secs_f64()) as u64;
    format!(
        "info depth {depth} seldepth {selective_depth}{rank} score {}{bound} nodes {nodes} nps {speed} \
         hashfull {hash_full} time {} pv {}",
        score(variation.score),
        elapsed.as_millis(),
        Move::list(&variation.moves),
    )
}

fn score(score: Score) -> String {
    match score.mate_distance() {
        Some(plies) => format!("mate {}{plies}", if score.is_loss() { "-" } else { "" }),
        None => format!("cp {}", score.0),
    }
}

pub fn best_move(answer: Option<&Answer>) -> String {
    match answer.map(|answer| (answer.decision, answer.expected_reply())) {
        Some((Decision::Play(mv), Some(reply))) => format!("bestmove {mv} ponder {reply}"),
        Some((Decision::Play(mv), None)) => format!("bestmove {mv}"),
        Some((Decision::DeclareWin, _)) => "bestmove win".into(),
        Some((Decision::Resign, _)) | None => "bestmove resign".into(),
    }
}

pub fn checkmate(solution: &Solution) -> String {
    match solution {
        Solution::Mate { line, .. } => format!("checkmate {}", Move::list(line)),
        Solution::NoMate => "checkmate nomate".into(),
        Solution::Unknown => "checkmate timeout".into(),
    }
}
