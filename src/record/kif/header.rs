//! Headers as people type them, which may hold more than their key says.

use crate::record::japanese::{SIDE_NAMES, marked_side, piece_kind};
use crate::record::player::folded;
use crate::record::usi;
use crate::shogi::Color;

/// What a header that is not understood seems to speak of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    Position,
    /// A hand, if the record has a diagram.
    Pieces,
    Players,
    Result,
}

/// Words in keys.
const SUBJECTS: [(Subject, &[&str]); 3] = [
    (
        Subject::Position,
        &[
            "持駒",
            "持ち駒",
            "手駒",
            "の駒",
            "駒台",
            "駒落",
            "ごま",
            "ゴマ",
            "手番",
            "手合",
            "局面",
            "盤面",
            "配置",
            "玉方",
            "攻方",
            "hand",
            "piece",
            "attack",
            "defen",
            "turn",
            "tomove",
            "position",
            "sfen",
            "variant",
        ],
    ),
    (Subject::Players, &["対局者", "player"]),
    (Subject::Result, &["勝者", "敗者", "勝敗", "結果", "result", "winner"]),
];

/// Words in the keys of a game's statistics, which count by piece and by side.
const STATISTICS: [&str; 4] = ["使用", "移動", "回数", "キル"];

/// Values that say no more than a record says without them.
const DEFAULTS: [&str; 4] = ["", "通常", "平手", "初期局面"];

/// Words in the keys of titles, people and notes, whose values may name a piece in passing.
const DESCRIPTIVE: [&str; 17] = [
    "作", "題", "名", "者", "分類", "戦", "囲い", "手筋", "場所", "発表", "出典", "掲載", "備考", "賞", "振",
    "時間", "日",
];

pub fn subject(key: &str, value: &str) -> Option<Subject> {
    if DEFAULTS.contains(&value) || STATISTICS.iter().any(|word| key.contains(word)) {
        return None;
    }
    let key = folded(key);
    if let Some(&(subject, _)) =
        SUBJECTS.iter().find(|(_, words)| words.iter().any(|word| key.contains(word)))
    {
        Some(subject)
    } else if value.contains('/') && usi::recognises(value) {
        Some(Subject::Position)
    } else {
        let is_descriptive = DESCRIPTIVE.iter().any(|word| key.contains(word));
        let names_a_piece = value.starts_with(|letter| piece_kind(letter).is_some() || letter == '残');
        (names_a_piece && !is_descriptive).then_some(Subject::Pieces)
    }
}

/// Splits `青木 / 後手: 白川`, where a name runs on into the header of the `other` side.
pub fn split_players(name: &str, other: Color) -> Option<(&str, &str)> {
    let mut labels = SIDE_NAMES.iter().flat_map(|sides| name.match_indices(sides[other]));
    let (first, second) = labels.find_map(|(index, label)| {
        Some((&name[..index], name[index + label.len()..].trim_start().strip_prefix(['：', ':'])?))
    })?;
    let is_separator = |c: char| c.is_whitespace() || "/／,，、;|｜".contains(c) || marked_side(c).is_some();
    let first = first.trim_end_matches(is_separator);
    let versus = first
        .rsplit_once(char::is_whitespace)
        .filter(|(_, word)| ["vs", "vs.", "対", "-"].contains(&&*folded(word)));
    Some((versus.map_or(first, |(name, _)| name.trim_end()), second.trim()))
}
