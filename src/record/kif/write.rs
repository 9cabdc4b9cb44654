use encoding_rs::SHIFT_JIS;

use super::line::{Line, MOVES_HEADING};
use super::{ending, header};
use crate::record::headers::{self, HANDICAP_KEY};
use crate::record::text::{one_line, trim};
use crate::record::{Game, comment, csa, handicaps, japanese, psn, usi};
use crate::shogi::{Color, Handicap};

pub const UTF8_DECLARATION: &str = "#KIF version=2.0 encoding=UTF-8\n";

/// The width that moves are padded to before their times, counting a kanji as two.
const MOVE_COLUMNS: usize = 13;

pub fn write(game: &Game) -> String {
    let mut lines: Vec<String> = game.headers.iter().map(|(key, value)| header_line(key, value)).collect();
    let is_unmistakable = |name: &&str| {
        headers::start_named(name, &game.headers).is_some_and(|named| named.key() == game.start.key())
    };
    match Handicap::of(&game.start).map(handicaps::handicap_name).filter(is_unmistakable) {
        Some(name) => lines.push(format!("{HANDICAP_KEY}：{name}")),
        None => {
            // Readers that know no diagrams then refuse the file, instead of taking it for an even game.
            lines.push(format!("{HANDICAP_KEY}：その他"));
            lines.extend(japanese::diagram(&game.start).lines().map(String::from));
        }
    }
    lines.extend(headers::of_players(game).iter().map(|(key, value)| format!("{key}：{}", one_line(value))));
    // A name that seems to hold both players stays whole if the other side has a line.
    for color in Color::ALL.into_iter().filter(|&color| game.players[color].name.is_none()) {
        if game.players[!color]
            .name
            .as_deref()
            .is_some_and(|name| header::split_players(&one_line(name), color).is_some())
        {
            lines.push(format!("{}：", headers::side_names(game)[color]));
        }
    }
    lines.push(MOVES_HEADING.into());
    lines.extend(comment::text_lines(game.comment.as_ref()).map(|line| format!("*{line}")));
    write_moves(game, &mut lines);
    lines.extend(ending::word(game).map(|word| format!("{:4} {word}", game.moves.len() + 1)));
    lines.extend(ending::summary(game));
    lines.join("\n") + "\n"
}

/// A header from another format that would be taken for something else becomes a remark.
fn header_line(key: &str, value: &str) -> String {
    let (key, value) = (one_line(key), one_line(value));
    let line = format!("{}：{}", trim(&key), trim(&value));
    let is_header = Line::of(&line) == Line::Header(trim(&key), trim(&value))
        && !headers::is_reserved(trim(&key))
        && !line.starts_with(|first: char| first.is_ascii_punctuation())
        && !csa::recognises(&line)
        && !usi::recognises(&line)
        && !psn::recognises(&line);
    if is_header { line } else { format!("# {line}") }
}

fn write_moves(game: &Game, lines: &mut Vec<String>) {
    let (mut previous, mut totals) = (None, [0; 2]);
    for (number, (position, recorded)) in (1..).zip(game.replay()) {
        let text = japanese::kif_move_text(&position, recorded.mv, previous.replace(recorded.mv));
        let clock = recorded.time.map(|time| {
            let (spent, total) = (time.seconds(), &mut totals[position.side_to_move()]);
            *total += spent;
            let columns: usize = text.chars().map(|letter| if letter.is_ascii() { 1 } else { 2 }).sum();
            let padding = " ".repeat(MOVE_COLUMNS.saturating_sub(columns));
            let (hours, minutes, seconds) = (*total / 3600, *total / 60 % 60, *total % 60);
            format!("{padding}({:2}:{:02}/{hours:02}:{minutes:02}:{seconds:02})", spent / 60, spent % 60)
        });
        lines.push(format!("{number:4} {text}{}", clock.unwrap_or_default()));
        lines.extend(comment::labelled_lines(recorded).map(|line| format!("*{line}")));
    }
}

/// With Windows line endings. A character that CP932 lacks is written like `&#9731;`.
pub fn to_cp932(text: &str) -> Vec<u8> {
    SHIFT_JIS.encode(&text.replace('\n', "\r\n").replace('〜', "～")).0.into_owned()
}
