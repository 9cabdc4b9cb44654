//! ShogiGUI's `.sbk`: states in Protocol Buffers. Only roots hold a position; the others are reached by moves.

use std::io;
use std::path::Path;

use super::read::Found;
use super::{Entry, HAND_KINDS};
use crate::record::text;
use crate::shogi::{Move, Position, Square};

/// The numbers of the fields: of the book, of a state, and of a move.
const STATE: u64 = 3;
const SFEN: u64 = 7;
const MOVE: u64 = 9;
const CODE: u64 = 1;
const MARK: u64 = 2;
const WEIGHT: u64 = 3;
const NEXT: u64 = 4;

/// 絶対手, and the marks of moves that are there as warnings: 疑問手 and 悪手.
const ONLY_MOVE: i32 = 1;
const WARNINGS: [i32; 2] = [3, 4];

enum Value<'a> {
    Number(i32),
    Bytes(&'a [u8]),
}

fn varint(bytes: &mut &[u8]) -> Option<u64> {
    let len = bytes.iter().take(10).position(|byte| byte & 0x80 == 0)? + 1;
    Some(bytes.split_off(..len)?.iter().rev().fold(0, |number, byte| number << 7 | u64::from(byte & 0x7f)))
}

/// Takes a field off the front of a message.
fn field<'a>(message: &mut &'a [u8]) -> Option<(u64, Value<'a>)> {
    let tag = varint(message)?;
    let len = match tag & 7 {
        0 => return Some((tag >> 3, Value::Number(varint(message)? as i32))),
        1 => 8,
        2 => usize::try_from(varint(message)?).ok()?,
        5 => 4,
        _ => return None,
    };
    Some((tag >> 3, Value::Bytes(message.split_off(..len)?)))
}

/// The format has no signature. It starts with its author and description, if it has any, and then a state.
pub fn recognises(path: &Path, mut head: &[u8]) -> bool {
    let is_named = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("sbk"));
    if is_named && text::is_binary(head) && matches!(head, [0x0a | 0x12 | 0x1a, ..]) {
        return true;
    }
    loop {
        match field(&mut head) {
            Some((STATE, Value::Bytes(state))) => return State::read(state).is_some(),
            Some((1..STATE, Value::Bytes(_))) => {}
            _ => return false,
        }
    }
}

#[derive(Default)]
struct State<'a> {
    sfen: &'a [u8],
    moves: Vec<Link>,
}

#[derive(Default)]
struct Link {
    code: i32,
    mark: i32,
    weight: i32,
    next: i32,
}

impl State<'_> {
    fn read(mut message: &[u8]) -> Option<State<'_>> {
        let mut state = State::default();
        while !message.is_empty() {
            match field(&mut message)? {
                (SFEN, Value::Bytes(sfen)) => state.sfen = sfen,
                (MOVE, Value::Bytes(link)) => state.moves.push(Link::read(link)?),
                _ => {}
            }
        }
        Some(state)
    }
}

impl Link {
    fn read(mut message: &[u8]) -> Option<Link> {
        let mut link = Link::default();
        while !message.is_empty() {
            match field(&mut message)? {
                (CODE, Value::Number(code)) => link.code = code,
                (MARK, Value::Number(mark)) => link.mark = mark,
                (WEIGHT, Value::Number(weight)) => link.weight = weight,
                (NEXT, Value::Number(next)) => link.next = next,
                _ => {}
            }
        }
        Some(link)
    }

    fn mv(&self) -> Option<Move> {
        const PROMOTION: u8 = 8;
        let [from, to, marks, piece] = self.code.to_le_bytes();
        let square = |byte: u8| Square::from_digits(byte >> 4, byte & 15);
        match from {
            0 => Some(Move::drop(*HAND_KINDS.get(usize::from(piece & 15).checked_sub(1)?)?, square(to)?)),
            _ if from == to => None,
            _ => Some(Move::board(square(from)?, square(to)?, marks & PROMOTION != 0)),
        }
    }
}

pub fn read(mut bytes: &[u8], found: &mut Found) -> io::Result<()> {
    // Each is taken out when its position is known, so that it is visited once.
    let mut states = Vec::new();
    while !bytes.is_empty() {
        match field(&mut bytes) {
            Some((STATE, Value::Bytes(state))) => states.push(Some(state)),
            Some(_) => {}
            None => {
                found.skip(format_args!(
                    "state {}: skipped the rest: it is damaged or cut short",
                    states.len()
                ));
                break;
            }
        }
    }
    let mut pending = Vec::new();
    for (number, slot) in states.iter_mut().enumerate() {
        let sfen = slot.and_then(State::read).map_or(&[][..], |state| state.sfen);
        if sfen.is_empty() && number > 0 {
            continue;
        }
        let text = String::from_utf8_lossy(sfen);
        match if sfen.is_empty() { Ok(Position::start()) } else { text.trim_start_matches("sfen ").parse() } {
            Ok(position) => pending.extend(slot.take().map(|message| (number, message, position))),
            Err(error) => found.skip(format_args!("state {number}: skipped its position: {error}")),
        }
    }
    while let Some((number, message, position)) = pending.pop() {
        let Some(State { moves, .. }) = State::read(message) else {
            found.skip(format_args!("state {number}: skipped: it is damaged"));
            continue;
        };
        let has_only_move = moves.iter().any(|link| link.mark == ONLY_MOVE);
        for link in moves {
            let Some(mv) = link.mv().filter(|&mv| position.is_legal(mv)) else {
                found.skip(format_args!("state {number}: skipped a move that is not legal"));
                continue;
            };
            let is_playable = link.mark == ONLY_MOVE || !has_only_move && !WARNINGS.contains(&link.mark);
            found.add(Entry {
                count: link.weight.max(0) as u32,
                is_playable,
                ..Entry::new(position.key(), mv)
            })?;
            if let Ok(next) = usize::try_from(link.next)
                && let Some(message) = states.get_mut(next).and_then(Option::take)
            {
                pending.push((next, message, position.after(mv)));
            }
        }
    }
    Ok(())
}
