//! Moves and boards as Japanese books print them: `▲７六歩`, and the BOD diagram.

mod bod;
mod description;
mod hands;
mod notation;

pub(super) use bod::Diagram;
pub use bod::diagram;
pub(super) use description::{Description, Motion, Side};
pub(super) use notation::{kif_move_text, parse_description};
pub use notation::{move_text, parse_move};

use crate::shogi::{Color, PieceKind};

/// In the order of [`PieceKind::ALL`], one character each as in diagrams.
pub const PIECE_LETTERS: [char; PieceKind::COUNT] =
    ['歩', '香', '桂', '銀', '角', '飛', '金', '玉', 'と', '杏', '圭', '全', '馬', '龍'];
pub const WIDE_DIGITS: [char; 9] = ['１', '２', '３', '４', '５', '６', '７', '８', '９'];
pub const NUMERALS: [char; 9] = ['一', '二', '三', '四', '五', '六', '七', '八', '九'];

pub(super) fn piece_kind(letter: char) -> Option<PieceKind> {
    match letter {
        '王' => Some(PieceKind::King),
        '竜' => Some(PieceKind::Dragon),
        _ => PIECE_LETTERS.iter().position(|&known| known == letter).map(|index| PieceKind::ALL[index]),
    }
}

/// The value of a digit or numeral in any of the three scripts.
fn digit(letter: char) -> Option<u8> {
    match letter {
        '0'..='9' => Some(letter as u8 - b'0'),
        '０'..='９' => Some((u32::from(letter) - u32::from('０')) as u8),
        _ => (1..).zip(NUMERALS).find(|&(_, numeral)| numeral == letter).map(|(value, _)| value),
    }
}

/// The side that a mark before a move stands for.
pub(super) fn marked_side(mark: char) -> Option<Color> {
    match mark {
        '▲' | '☗' | '▼' => Some(Color::Black),
        '△' | '☖' | '▽' => Some(Color::White),
        _ => None,
    }
}

/// What each side is called in an even game, then in a handicap game.
pub(super) const SIDE_NAMES: [[&str; 2]; 2] = [["先手", "後手"], ["下手", "上手"]];

/// Splits `後手番` into White and `番`.
pub(super) fn split_side(text: &str) -> Option<(Color, &str)> {
    let mut names = SIDE_NAMES.iter().flat_map(|names| Color::ALL.into_iter().zip(names));
    names.find_map(|(color, name)| Some((color, text.strip_prefix(name)?)))
}
