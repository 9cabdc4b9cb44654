//! The frame around models and checkpoints: magic, version, length, checksum, and named sections.

use std::io::{Read, Write};

use flate2::Compression;
use flate2::read::DeflateDecoder;
use flate2::write::DeflateEncoder;
use serde::Serialize;
use serde::de::DeserializeOwned;

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum FormatError {
    #[error("it is not a Musubi {0} file")]
    Foreign(&'static str),
    #[error("it has format version {found} and this Musubi reads up to {known}: use a newer Musubi")]
    Newer { found: u32, known: u32 },
    #[error("it is truncated")]
    Truncated,
    #[error("it is corrupt: the checksum does not match")]
    Checksum,
    #[error("it is corrupt: its contents cannot be unpacked")]
    Packing,
    #[error("it is corrupt: the section {0:?} is missing or invalid")]
    Section(&'static str),
}

/// A kind of file.
pub struct Kind {
    pub name: &'static str,
    pub magic: [u8; 8],
    pub version: u32,
    /// The most bytes that a file may have or unpack to.
    pub largest: usize,
}

const MOST_SECTIONS: usize = 256;
/// The most that decoding one small section may allocate.
const VALUE_LIMIT: usize = 16 << 20;

/// Named blocks of bytes, in order.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Sections(Vec<(String, Vec<u8>)>);

impl Sections {
    pub fn put_bytes(&mut self, name: &'static str, bytes: Vec<u8>) {
        self.0.push((name.into(), bytes));
    }

    pub fn put(&mut self, name: &'static str, value: &impl Serialize) {
        let bytes = bincode::serde::encode_to_vec(value, bincode::config::standard());
        self.put_bytes(name, bytes.expect("plain data can be encoded"));
    }

    pub fn has(&self, name: &'static str) -> bool {
        self.bytes(name).is_ok()
    }

    pub fn bytes(&self, name: &'static str) -> Result<&[u8], FormatError> {
        self.0
            .iter()
            .find(|section| section.0 == name)
            .map(|section| &section.1[..])
            .ok_or(FormatError::Section(name))
    }

    pub fn get<T: DeserializeOwned>(&self, name: &'static str) -> Result<T, FormatError> {
        let bytes = self.bytes(name)?;
        match bincode::serde::decode_from_slice(
            bytes,
            bincode::config::standard().with_limit::<VALUE_LIMIT>(),
        ) {
            Ok((value, used)) if used == bytes.len() => Ok(value),
            _ => Err(FormatError::Section(name)),
        }
    }

    pub fn checksum(&self) -> u32 {
        let mut hasher = crc32fast::Hasher::new();
        self.0
            .iter()
            .for_each(|(name, bytes)| [name.as_bytes(), bytes].iter().for_each(|block| hasher.update(block)));
        hasher.finalize()
    }

    fn read(mut body: impl Read) -> Option<Sections> {
        let mut sections = Sections::default();
        let count = usize::try_from(u64::from_le_bytes(block(&mut body)?.try_into().ok()?)).ok()?;
        for _ in 0..Some(count).filter(|&count| count <= MOST_SECTIONS)? {
            sections.0.push((String::from_utf8(block(&mut body)?).ok()?, block(&mut body)?));
        }
        Some(sections)
    }

    fn write(&self, body: &mut impl Write) -> std::io::Result<()> {
        let count = (self.0.len() as u64).to_le_bytes();
        let blocks = self.0.iter().flat_map(|(name, bytes)| [name.as_bytes(), bytes]);
        for block in [&count[..]].into_iter().chain(blocks) {
            body.write_all(&(block.len() as u64).to_le_bytes())?;
            body.write_all(block)?;
        }
        Ok(())
    }
}

/// A length and that many bytes. Memory grows with the bytes that arrive, not with the claim.
fn block(body: &mut impl Read) -> Option<Vec<u8>> {
    let (mut length, mut bytes) = ([0; 8], Vec::new());
    body.read_exact(&mut length).ok()?;
    let length = u64::from_le_bytes(length);
    (body.take(length).read_to_end(&mut bytes).ok()? as u64 == length).then_some(bytes)
}

impl Kind {
    pub fn pack(&self, sections: &Sections) -> Vec<u8> {
        self.pack_with(sections, Compression::default())
    }

    /// For files that are written often and hardly compress.
    pub fn pack_uncompressed(&self, sections: &Sections) -> Vec<u8> {
        self.pack_with(sections, Compression::none())
    }

    fn pack_with(&self, sections: &Sections, compression: Compression) -> Vec<u8> {
        let mut encoder = DeflateEncoder::new(Vec::new(), compression);
        let body =
            sections.write(&mut encoder).and_then(|()| encoder.finish()).expect("writing to memory succeeds");
        let (length, checksum) = ((body.len() as u64).to_le_bytes(), crc32fast::hash(&body).to_le_bytes());
        [&self.magic[..], &self.version.to_le_bytes(), &length, &checksum, &body].concat()
    }

    pub fn unpack(&self, bytes: &[u8]) -> Result<Sections, FormatError> {
        let Some(rest) = bytes.strip_prefix(&self.magic) else {
            return Err(if self.magic.starts_with(bytes) {
                FormatError::Truncated
            } else {
                FormatError::Foreign(self.name)
            });
        };
        let (version, rest) = rest.split_first_chunk().ok_or(FormatError::Truncated)?;
        match u32::from_le_bytes(*version) {
            0 => return Err(FormatError::Foreign(self.name)),
            found if found > self.version => return Err(FormatError::Newer { found, known: self.version }),
            _ => {}
        }
        let (length, rest) = rest.split_first_chunk().ok_or(FormatError::Truncated)?;
        let (checksum, body) = rest.split_first_chunk().ok_or(FormatError::Truncated)?;
        let length = u64::from_le_bytes(*length);
        if (body.len() as u64) < length {
            return Err(FormatError::Truncated);
        }
        if body.len() as u64 != length || crc32fast::hash(body) != u32::from_le_bytes(*checksum) {
            return Err(FormatError::Checksum);
        }
        Sections::read(DeflateDecoder::new(body).take(self.largest as u64)).ok_or(FormatError::Packing)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const KIND: Kind = Kind { name: "test", magic: *b"MUSUBI\0T", version: 2, largest: 1000 };

    fn sample(size: usize) -> Sections {
        let mut sections = Sections::default();
        sections.put("numbers", &vec![7u32; size]);
        sections
    }

    #[test]
    fn every_truncation_and_every_flipped_byte_is_noticed() {
        let bytes = KIND.pack(&sample(20));
        assert_eq!(KIND.unpack(&bytes), Ok(sample(20)));
        for at in 0..bytes.len() {
            assert_eq!(KIND.unpack(&bytes[..at]), Err(FormatError::Truncated));
            let mut damaged = bytes.clone();
            damaged[at] ^= 0x10;
            assert!(KIND.unpack(&damaged).is_err(), "byte {at}");
        }
    }

    #[test]
    fn newer_and_oversized_files_are_refused() {
        let newer = Kind { version: 3, ..KIND }.pack(&sample(1));
        assert_eq!(KIND.unpack(&newer), Err(FormatError::Newer { found: 3, known: 2 }));
        assert_eq!(KIND.unpack(&KIND.pack(&sample(5000))), Err(FormatError::Packing));
    }
}
