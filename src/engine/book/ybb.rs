//! YaneuraOu's `.ybb`: a header, an index of packed positions, and then their moves.

use anyhow::Context;

use super::Entry;
use super::read::Found;
use crate::record::packed::{Dialect, PackedPosition};

pub const SIGNATURE: &[u8] = b"YANE-BINBOOK-V1\0";
/// The position, where its moves start, its ply, and how many moves it has.
const INDEX_BYTES: usize = 32 + 8 + 2 + 2;
type Indexed = [u8; INDEX_BYTES];
const HAS_DEPTHS: u64 = 1;

/// The index, the moves, and the bytes that one move takes.
fn parts(bytes: &[u8]) -> Option<(&[Indexed], &[u8], usize)> {
    let (count, rest) = bytes.strip_prefix(SIGNATURE)?.split_first_chunk()?;
    let (flags, rest) = rest.split_first_chunk()?;
    let index_bytes = usize::try_from(u64::from_le_bytes(*count)).ok()?.checked_mul(INDEX_BYTES)?;
    let (index, moves) = rest.split_at_checked(index_bytes)?;
    Some((index.as_chunks().0, moves, if u64::from_le_bytes(*flags) & HAS_DEPTHS != 0 { 6 } else { 4 }))
}

pub fn read(bytes: &[u8], found: &mut Found) -> anyhow::Result<()> {
    let (index, moves, move_bytes) = parts(bytes).context("it ends within its index of positions")?;
    // Positions share no moves, so a damaged index cannot make more of them than the file holds.
    let mut unclaimed = moves.len();
    for (number, indexed) in (1u64..).zip(index) {
        let mut locate = || {
            let (packed, rest) = indexed.split_first_chunk()?;
            let (offset, &[_, _, low, high]) = rest.split_first_chunk()? else { return None };
            let len = usize::from(u16::from_le_bytes([low, high])) * move_bytes;
            let own = moves.get(usize::try_from(u64::from_le_bytes(*offset)).ok()?..)?.get(..len)?;
            unclaimed = unclaimed.checked_sub(len)?;
            Some((Dialect::YaneuraOu.unpack(&PackedPosition(*packed), 1).ok()?, own))
        };
        let Some((position, own)) = locate() else {
            found.skip(format_args!("position {number}: skipped: it is damaged, or its moves are missing"));
            continue;
        };
        for row in own.chunks(move_bytes) {
            let (fields, _) = row.as_chunks();
            let Some(mv) = Dialect::YaneuraOu.decode_move(fields[0]).filter(|&mv| position.is_legal(mv))
            else {
                found.skip(format_args!("position {number}: skipped a move that is not legal"));
                continue;
            };
            let depth =
                fields.get(2).map_or(0, |&depth| u16::from_le_bytes(depth).try_into().unwrap_or(u8::MAX));
            found.add(Entry {
                score: i16::from_le_bytes(fields[1]),
                depth,
                ..Entry::new(position.key(), mv)
            })?;
        }
    }
    Ok(())
}
