//! Apery's `.bin`: entries of a position's key, a move, its count and its score, in the order of the keys.

use std::io::{self, BufRead};
use std::sync::LazyLock;

use rand_mt::Mt64;

use super::read::Found;
use super::{Entry, HAND_KINDS};
use crate::record::packed::Dialect;
use crate::shogi::{Color, Key, Position, Square};

const ENTRY_BYTES: usize = 16;
/// Far beyond a mate, and far below what the letters of a text would make.
const GREATEST_SCORE: u32 = 100_000;

const PIECE_CODES: usize = 31;
const HAND_COUNTS: usize = 19;
const FIRST_OF_HANDS: usize = PIECE_CODES * Square::COUNT;
const WHITE_TO_MOVE: usize = FIRST_OF_HANDS + HAND_KINDS.len() * HAND_COUNTS;

/// The format's keys are made of the first outputs of C++'s `std::mt19937_64`.
static NUMBERS: LazyLock<Vec<u64>> = LazyLock::new(|| {
    let mut twister = Mt64::new_unseeded();
    (0..=WHITE_TO_MOVE).map(|_| twister.next_u64()).collect()
});

/// It leaves out the hand of the side that is not to move.
pub fn key_of(position: &Position) -> Key {
    let mover = position.side_to_move();
    let board = Square::all().filter_map(|square| {
        let piece = position.piece_at(square)?;
        let code = 1 + piece.kind().index() + 16 * piece.color().index();
        Some(code * Square::COUNT + square.index())
    });
    let hand = (0..).zip(HAND_KINDS).map(|(number, kind)| {
        FIRST_OF_HANDS + number * HAND_COUNTS + usize::from(position.hand(mover).count(kind))
    });
    let indices = board.chain(hand).chain((mover == Color::White).then_some(WHITE_TO_MOVE));
    Key(indices.fold(0, |key, index| key ^ NUMBERS[index]))
}

fn decode(bytes: &[u8; ENTRY_BYTES]) -> Option<Entry> {
    let (key, rest) = bytes.split_first_chunk()?;
    let (&[move_low, move_high, count_low, count_high], score) = rest.split_first_chunk()?;
    let score = Some(i32::from_le_bytes(score.try_into().ok()?))
        .filter(|score| score.unsigned_abs() <= GREATEST_SCORE)?;
    Some(Entry {
        score: score.clamp(i16::MIN.into(), i16::MAX.into()) as i16,
        count: u16::from_le_bytes([count_low, count_high]).into(),
        ..Entry::new(Key(u64::from_le_bytes(*key)), Dialect::Apery.decode_move([move_low, move_high])?)
    })
}

/// The format has no signature, and shares its extension with training data.
pub fn recognises(head: &[u8]) -> bool {
    let (entries, _) = head.as_chunks();
    let keys: Vec<_> = entries.iter().filter_map(decode).map(|entry| entry.key.0).collect();
    2 * keys.len() > entries.len() && keys.is_sorted()
}

pub fn read(mut input: impl BufRead, found: &mut Found) -> io::Result<()> {
    let (mut bytes, mut number) = ([0; ENTRY_BYTES], 0u64);
    while !input.fill_buf()?.is_empty() {
        number += 1;
        match input.read_exact(&mut bytes).map(|()| decode(&bytes)) {
            Ok(Some(entry)) => found.add(entry)?,
            Err(error) if error.kind() != io::ErrorKind::UnexpectedEof => return Err(error),
            _ => found.skip(format_args!("entry {number}: skipped: it is damaged or cut short")),
        }
    }
    Ok(())
}
