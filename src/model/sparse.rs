//! Tables of small numbers that are mostly zero: for each other one, the zeros before it and its
//! zigzag code, both as base-128 varints.

pub fn encode(table: impl Iterator<Item = i16>) -> Vec<u8> {
    encode_entries(table.enumerate().filter(|&(_, value)| value != 0))
}

/// `entries` are in the order of their indices.
pub fn encode_entries(entries: impl Iterator<Item = (usize, i16)>) -> Vec<u8> {
    let (mut bytes, mut next) = (Vec::new(), 0);
    for (index, value) in entries {
        put_varint(&mut bytes, (index - next) as u32);
        put_varint(&mut bytes, ((value << 1 ^ value >> 15) as u16).into());
        next = index + 1;
    }
    bytes
}

/// Writes the non-zero entries into `table`. `None` if the bytes do not describe one of its size.
pub fn decode(bytes: &[u8], table: &mut [i16]) -> Option<()> {
    decode_entries(bytes, |index, value| table.get_mut(index).map(|entry| *entry = value))
}

/// `None` if the bytes are malformed, or `take` refuses an entry.
pub fn decode_entries(mut bytes: &[u8], mut take: impl FnMut(usize, i16) -> Option<()>) -> Option<()> {
    let mut next: usize = 0;
    while !bytes.is_empty() {
        let index = next.checked_add(usize::try_from(take_varint(&mut bytes)?).ok()?)?;
        let code = u16::try_from(take_varint(&mut bytes)?).ok()?;
        take(index, (code >> 1) as i16 ^ -((code & 1) as i16))?;
        next = index + 1;
    }
    Some(())
}

fn put_varint(bytes: &mut Vec<u8>, mut number: u32) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

fn take_varint(bytes: &mut &[u8]) -> Option<u32> {
    let mut number = 0;
    for shift in [0, 7, 14, 21] {
        let byte = *bytes.split_off_first()?;
        number |= u32::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Some(number);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_value_survives_and_overruns_are_refused() {
        let table: Vec<i16> = [0; 300].into_iter().chain(i16::MIN..=i16::MAX).collect();
        let (bytes, mut decoded) = (encode(table.iter().copied()), vec![0; table.len()]);
        assert_eq!(decode(&bytes, &mut decoded), Some(()));
        assert_eq!(decoded, table);
        assert_eq!(decode(&bytes, &mut decoded[1..]), None);
        assert_eq!(decode(&bytes[..bytes.len() - 1], &mut decoded), None);
    }
}
