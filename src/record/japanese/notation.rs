//! The text of one move, in KI2 (`▲５八金右`) and in KIF (`５八金(49)`).

use super::{
    Description, Motion, NUMERALS, PIECE_LETTERS, Side, WIDE_DIGITS, digit, marked_side, piece_kind,
};
use crate::record::Cause;
use crate::shogi::{Move, PieceKind, Position, Square};

/// A legal move as books print it. With `previous`, a recapture is written `△同　銀`.
pub fn move_text(position: &Position, mv: Move, previous: Option<Move>) -> String {
    let description = Description::of(position, mv, previous);
    let mut words = piece_name(description.kind);
    words.extend(description.side.map(|side| match side {
        Side::Left => '左',
        Side::Right => '右',
        Side::Straight => '直',
    }));
    words.extend(description.motion.map(|motion| match motion {
        Motion::Forward => '上',
        Motion::Sideways => '寄',
        Motion::Backward => '引',
    }));
    words.extend(description.promotes.map(|promotes| if promotes { "成" } else { "不成" }));
    words.extend(description.says_drop.then_some('打'));
    let same = if words.chars().count() == 1 { "同　" } else { "同" };
    let mark = ['▲', '△'][position.side_to_move()];
    format!("{mark}{}{words}", description.to.map_or(same.into(), square_name))
}

/// Without `不成`, which several readers of KIF do not know.
pub fn kif_move_text(position: &Position, mv: Move, previous: Option<Move>) -> String {
    let to = if previous.map(Move::to) == Some(mv.to()) { "同　".into() } else { square_name(mv.to()) };
    let promotion = if mv.promotes() { "成" } else { "" };
    let origin = mv.from().map_or("打".into(), |from| format!("({}{})", from.file() + 1, from.rank() + 1));
    format!("{to}{}{promotion}{origin}", piece_name(position.moved_piece(mv).kind()))
}

fn square_name(square: Square) -> String {
    String::from_iter([WIDE_DIGITS[usize::from(square.file())], NUMERALS[usize::from(square.rank())]])
}

fn piece_name(kind: PieceKind) -> String {
    match kind {
        PieceKind::ProLance | PieceKind::ProKnight | PieceKind::ProSilver => {
            format!("成{}", PIECE_LETTERS[kind.unpromoted().index()])
        }
        _ => PIECE_LETTERS[kind.index()].into(),
    }
}

/// The legal move that someone typed, in either notation: `76歩`, `同銀`, `▲５八金右`, `７六歩(77)`.
pub fn parse_move(position: &Position, text: &str, previous: Option<Move>) -> Result<Move, Cause> {
    let Some((description, "")) = parse_description(text) else {
        return Err(Cause::UnreadableMove(text.into()));
    };
    let mv = description.resolve(position, previous, text)?;
    let is_in_turn = description.mover.is_none_or(|mover| mover == position.side_to_move());
    if is_in_turn && position.is_legal(mv) { Ok(mv) } else { Err(Cause::IllegalMove(text.into())) }
}

/// Reads a move from the start of `text`, and returns what follows it.
pub fn parse_description(text: &str) -> Option<(Description, &str)> {
    let mut cursor = Cursor(text);
    let mover = cursor.take(marked_side);
    let to = match cursor.take(digit) {
        Some(file) => Some(Square::from_digits(file, cursor.take(digit)?)?),
        None => None,
    };
    (cursor.skip("同仝") || to.is_some()).then_some(())?;
    let kind = match cursor.skip("成") {
        true => cursor.take(piece_kind).filter(|kind| kind.can_promote())?.promoted(),
        false => cursor.take(piece_kind)?,
    };
    let mut description = Description { mover, ..Description::new(to, kind) };
    description.side = cursor.take(side);
    description.motion = cursor.take(motion);
    description.promotes = if cursor.skip("不") {
        Some(cursor.skip("成").then_some(false)?)
    } else if cursor.skip("生") {
        Some(false)
    } else {
        cursor.skip("成").then_some(true)
    };
    description.says_drop = cursor.skip("打");
    match cursor.origin() {
        Some((0, 0)) => description.says_drop = true,
        Some((file, rank)) => description.from = Some(Square::from_digits(file, rank)?),
        None => {}
    }
    Some((description, cursor.0.trim_start()))
}

fn side(letter: char) -> Option<Side> {
    match letter {
        '左' => Some(Side::Left),
        '右' => Some(Side::Right),
        '直' => Some(Side::Straight),
        _ => None,
    }
}

fn motion(letter: char) -> Option<Motion> {
    match letter {
        '上' | '行' | '入' => Some(Motion::Forward),
        '寄' => Some(Motion::Sideways),
        '引' => Some(Motion::Backward),
        _ => None,
    }
}

/// The text still to be read. Spaces count for nothing.
struct Cursor<'a>(&'a str);

impl Cursor<'_> {
    fn take<T>(&mut self, meaning: impl FnOnce(char) -> Option<T>) -> Option<T> {
        let mut letters = self.0.trim_start().chars();
        let value = meaning(letters.next()?)?;
        self.0 = letters.as_str();
        Some(value)
    }

    fn skip(&mut self, any_of: &str) -> bool {
        self.take(|letter| any_of.chars().any(|known| known == letter).then_some(())).is_some()
    }

    /// Two digits in brackets. A time, also in brackets, is left alone.
    fn origin(&mut self) -> Option<(u8, u8)> {
        let mut ahead = Cursor(self.0);
        ahead.skip("(（").then_some(())?;
        let digits = (ahead.take(digit)?, ahead.take(digit)?);
        ahead.skip(")）").then_some(())?;
        self.0 = ahead.0;
        Some(digits)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shogi::testing::{position, random_positions};

    #[test]
    fn moves_are_told_apart_by_the_customary_words() {
        let cases = [
            ("4k4/9/9/9/9/9/9/9/3GKG3 b - 1", "4i5h", "▲５八金右"),
            ("3gkg3/9/9/9/9/9/9/9/4K4 w - 1", "4a5b", "△５二金左"),
            ("k8/9/9/9/9/9/9/3G5/K4G3 b - 1", "6h5h", "▲５八金寄"),
            ("k8/9/9/9/9/9/9/9/K2GGG3 b - 1", "5i5h", "▲５八金直"),
            ("k8/9/9/9/9/9/3S1S3/9/K2S1S3 b - 1", "6g5h", "▲５八銀左引"),
            ("k8/9/9/9/9/9/3S1S3/9/K2S1S3 b - 1", "4i5h", "▲５八銀右上"),
            ("k8/9/9/9/9/9/9/9/K3+R+R3 b - 1", "5i5h", "▲５八龍左"),
            ("k8/9/9/9/9/9/9/9/K3+B+B3 b - 1", "4i4h", "▲４八馬右"),
            ("k8/9/9/4S4/9/9/9/9/K8 b S 1", "5d5c", "▲５三銀不成"),
            ("k8/9/9/4S4/9/9/9/9/K8 b S 1", "S*5c", "▲５三銀打"),
            ("k8/9/9/4+S4/9/9/9/9/K8 b S 1", "S*5c", "▲５三銀"),
            ("k8/9/9/4+S4/9/9/9/9/K8 b S 1", "5d5c", "▲５三成銀"),
        ];
        for (sfen, usi, text) in cases {
            assert_eq!(move_text(&position(sfen), usi.parse().unwrap(), None), text);
        }
    }

    #[test]
    fn every_legal_move_is_read_back_in_both_notations() {
        for position in random_positions(3, 1500) {
            let moves = position.legal_moves();
            let previous = moves.first().copied();
            for mv in moves {
                for text in [move_text(&position, mv, previous), kif_move_text(&position, mv, previous)] {
                    assert_eq!(parse_move(&position, &text, previous), Ok(mv), "{text} in {position}");
                }
            }
        }
    }

    #[test]
    fn typed_moves_are_read_loosely_but_never_guessed() {
        let start = Position::start();
        let read =
            |text| parse_move(&start, text, None).map(|mv| mv.to_string()).map_err(|cause| cause.kind());
        for text in ["76歩", " ☗７６歩 ", "七六歩上", "７六歩（７７）"] {
            assert_eq!(read(text).as_deref(), Ok("7g7f"), "{text}");
        }
        assert_eq!(read("58金"), Err("ambiguous move"));
        for text in ["75歩", "△76歩", "76歩成", "76歩打", "76銀(77)", "58金直"] {
            assert_eq!(read(text), Err("illegal move"), "{text}");
        }
        for text in ["", "同歩", "76", "76歩です", "70歩"] {
            assert_eq!(read(text), Err("unreadable move"), "{text}");
        }
    }

    #[test]
    fn a_pinned_piece_makes_no_move_ambiguous() {
        let pinned = position("k3r4/9/9/9/9/9/9/2G1G4/4K4 b - 1");
        assert_eq!(parse_move(&pinned, "68金", None), Ok("7h6h".parse().unwrap()));
    }
}
