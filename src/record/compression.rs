//! The compressors of one stream. A file may hold several streams in a row, and padding after them.

use std::io::{self, BufRead, BufReader, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::limits;

pub const EXTENSIONS: [&str; 4] = ["gz", "xz", "bz2", "zst"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Compression {
    Gzip,
    Xz,
    Bzip2,
    Zstandard,
}

impl Compression {
    pub fn of(head: &[u8]) -> Option<Compression> {
        Some(match head {
            [0x1f, 0x8b, ..] => Compression::Gzip,
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Compression::Xz,
            [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', b'Y', ..] => Compression::Bzip2,
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Compression::Zstandard,
            _ => return None,
        })
    }

    pub fn decoder<'a>(self, packed: &'a mut dyn Read) -> Box<dyn Read + 'a> {
        let source = BufReader::new(packed);
        match self {
            Compression::Xz => Box::new(lzma_rust2::XzReader::new_mem_limit(
                source,
                true,
                (limits::DECODER_BYTES >> 10) as u32,
            )),
            Compression::Gzip => Box::new(Streams(Some(Stream::Gzip(GzDecoder::new(source).into())))),
            Compression::Bzip2 => Box::new(Streams(Some(Stream::Bzip2(BzDecoder::new(source))))),
            Compression::Zstandard => Box::new(Frames { source, frame: FrameDecoder::new() }),
        }
    }
}

/// Passes over the zeros with which `tar` fills its last block, and tells whether anything follows.
fn has_more(source: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let buffer = source.fill_buf()?;
        match buffer.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!buffer.is_empty()),
            zeros => source.consume(zeros),
        }
    }
}

enum Stream<R> {
    Gzip(Box<GzDecoder<R>>),
    Bzip2(BzDecoder<R>),
}

impl<R: BufRead> Stream<R> {
    fn following(self) -> io::Result<Option<Stream<R>>> {
        let (mut source, open): (R, fn(R) -> Stream<R>) = match self {
            Stream::Gzip(ended) => (ended.into_inner(), |rest| Stream::Gzip(GzDecoder::new(rest).into())),
            Stream::Bzip2(ended) => (ended.into_inner(), |rest| Stream::Bzip2(BzDecoder::new(rest))),
        };
        Ok(has_more(&mut source)?.then(|| open(source)))
    }
}

/// `None` after the last.
struct Streams<R>(Option<Stream<R>>);

impl<R: BufRead> Read for Streams<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = match &mut self.0 {
                Some(Stream::Gzip(decoder)) => decoder.read(buffer)?,
                Some(Stream::Bzip2(decoder)) => decoder.read(buffer)?,
                None => return Ok(0),
            };
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            self.0 = self.0.take().map_or(Ok(None), Stream::following)?;
        }
    }
}

/// Zstandard's streams.
struct Frames<R> {
    source: R,
    frame: FrameDecoder,
}

impl<R: BufRead> Frames<R> {
    fn begin(&mut self) -> io::Result<()> {
        match self.frame.reset(&mut self.source) {
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length, ..
            })) => io::copy(&mut self.source.by_ref().take(length.into()), &mut io::sink()).map(drop),
            begun => begun.map_err(io::Error::other),
        }
    }
}

impl<R: BufRead> Read for Frames<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.frame.can_collect() == 0 {
            let checksum = self.frame.get_checksum_from_data();
            if !self.frame.is_finished() {
                let one_block = BlockDecodingStrategy::UptoBlocks(1);
                self.frame.decode_blocks(&mut self.source, one_block).map_err(io::Error::other)?;
            } else if checksum.is_some() && checksum != self.frame.get_calculated_checksum() {
                return Err(io::Error::other("the checksum is wrong"));
            } else if has_more(&mut self.source)? {
                self.begin()?;
            } else {
                return Ok(0);
            }
        }
        self.frame.read(buffer)
    }
}
