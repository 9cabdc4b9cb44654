//! A record's headers, under labels that the reader of a page knows.

use crate::system::language::Language;

/// As records have it, and in English and Japanese.
const LABELS: [(&str, &str, &str); 21] = [
    ("開始日時", "Started", "開始日時"),
    ("終了日時", "Ended", "終了日時"),
    ("対局日", "Date", "対局日"),
    ("棋戦", "Event", "棋戦"),
    ("表題", "Title", "表題"),
    ("場所", "Place", "場所"),
    ("戦型", "Recorded opening", "戦型"),
    ("持ち時間", "Time control", "持ち時間"),
    ("TIME_LIMIT", "Time control", "持ち時間"),
    ("TIME", "Time control", "持ち時間"),
    ("TimeControl", "Time control", "持ち時間"),
    ("秒読み", "Byoyomi", "秒読み"),
    ("消費時間", "Time used", "消費時間"),
    ("先手段級", "Black's rank", "先手段級"),
    ("後手段級", "White's rank", "後手段級"),
    ("掲載", "Published in", "掲載"),
    ("出典", "Source", "出典"),
    ("作者", "Author", "作者"),
    ("記録係", "Recorder", "記録係"),
    ("備考", "Note", "備考"),
    ("結末", "Ending", "結末"),
];

/// An English page gives a Japanese key that it does not know as part of a note.
pub fn labelled(language: Language, (key, value): &(String, String)) -> (&str, String) {
    match LABELS.iter().find(|(recorded, ..)| recorded == key) {
        Some(&(_, english, japanese)) => (language.pick(english, japanese), value.clone()),
        None if language == Language::English && !key.is_ascii() => ("Note", format!("{value} ({key})")),
        None => (key, value.clone()),
    }
}
