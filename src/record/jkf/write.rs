use std::borrow::Cow;

use super::schema::{Action, Cell, Clock, Entry, Header, Initial, Place, Record, State, Times};
use super::{OTHER_PRESET, WINNER_KEY};
use crate::record::japanese::{Description, Motion, Side};
use crate::record::{Game, Outcome, comment, csa, handicaps, headers};
use crate::shogi::{Color, Handicap, Move, PieceKind, Position, Square};

/// On one line.
pub fn write(game: &Game) -> String {
    let mut header = headers::of_players(game);
    header.extend(game.headers.iter().filter(|(key, _)| !headers::is_reserved(key)).cloned());
    let mut moves = entries(game);
    let special = csa::ENDINGS.word_for(game).or_else(|| match game.outcome {
        Outcome::Win(winner) => {
            header.push((WINNER_KEY.into(), headers::side_names(game)[winner].into()));
            None
        }
        Outcome::Draw => Some("HIKIWAKE"),
        Outcome::Unknown => game.termination.map(|_| "CHUDAN"),
    });
    moves.extend(special.map(|special| Entry { special: Some(special.into()), ..Entry::default() }));
    let record = Record { header: Header(header), initial: Some(initial(&game.start)), moves };
    serde_json::to_string(&record).expect("every key is a string") + "\n"
}

fn initial(start: &Position) -> Initial {
    if let Some(handicap) = Handicap::of(start) {
        return Initial { preset: handicaps::preset_name(handicap).into(), data: None };
    }
    let cell = |file: usize, rank: usize| {
        let piece = start.piece_at(Square::from_index(file * 9 + rank));
        Cell { color: piece.map(|piece| piece.color() as u8), kind: piece.map(|piece| code(piece.kind())) }
    };
    let state = State {
        color: start.side_to_move() as u8,
        board: std::array::from_fn(|file| std::array::from_fn(|rank| cell(file, rank))),
        hands: Color::ALL
            .map(|color| PieceKind::IN_HAND.map(|kind| (code(kind), start.hand(color).count(kind))).into()),
    };
    Initial { preset: OTHER_PRESET.into(), data: Some(state) }
}

fn code(kind: PieceKind) -> String {
    csa::piece_code(kind).into()
}

fn comments<'a>(lines: impl Iterator<Item = Cow<'a, str>>) -> Option<Vec<String>> {
    Some(lines.map(String::from).collect::<Vec<_>>()).filter(|lines| !lines.is_empty())
}

fn entries(game: &Game) -> Vec<Entry> {
    let mut entries =
        vec![Entry { comments: comments(comment::text_lines(game.comment.as_ref())), ..Entry::default() }];
    let (mut previous, mut totals) = (None, [0; 2]);
    for (position, recorded) in game.replay() {
        let time = recorded.time.map(|time| {
            let (spent, total) = (time.seconds(), &mut totals[position.side_to_move()]);
            *total += spent;
            let clock = |h: Option<u64>, m: u64, s: u64| Clock {
                h: h.map(Into::into),
                m: Some(m.into()),
                s: Some(s.into()),
            };
            Times {
                now: clock(None, spent / 60, spent % 60),
                total: clock(Some(*total / 3600), *total / 60 % 60, *total % 60),
            }
        });
        entries.push(Entry {
            action: Some(action(&position, recorded.mv, previous.replace(recorded.mv))),
            special: None,
            time,
            comments: comments(comment::labelled_lines(recorded)),
        });
    }
    entries
}

fn action(position: &Position, mv: Move, previous: Option<Move>) -> Action {
    let description = Description::of(position, mv, previous);
    let place = |square: Square| Place { x: square.file() + 1, y: square.rank() + 1 };
    let side = description.side.map(|side| match side {
        Side::Left => 'L',
        Side::Straight => 'C',
        Side::Right => 'R',
    });
    let motion = description.motion.map(|motion| match motion {
        Motion::Forward => 'U',
        Motion::Sideways => 'M',
        Motion::Backward => 'D',
    });
    let relative: String =
        [side, motion, description.says_drop.then_some('H')].into_iter().flatten().collect();
    Action {
        color: Some(position.side_to_move() as u8),
        from: mv.from().map(place),
        to: Some(place(mv.to())),
        piece: code(description.kind),
        same: description.to.is_none().then_some(true),
        promote: description.promotes,
        capture: position.piece_at(mv.to()).map(|piece| code(piece.kind())),
        relative: (!relative.is_empty()).then_some(relative),
    }
}
