//! A packed file cut into chunks of whole records, which can be read in any order.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;

use super::{Blocks, GameFormat, PackedFormat, PositionFormat, import};
use crate::record::collector::Collector;
use crate::record::{Cause, Effect, Game, Problem, Source};

const HEAD_BYTES: u64 = 4096;

#[derive(Clone, Debug)]
pub struct Chunk {
    file: Arc<Path>,
    format: PackedFormat,
    bytes: Range<u64>,
    pub positions: usize,
    /// Of its bytes.
    pub checksum: u32,
}

fn read_part(path: &Path, part: Range<u64>) -> io::Result<Vec<u8>> {
    let (mut file, mut bytes) = (File::open(path)?, Vec::with_capacity((part.end - part.start) as usize));
    file.seek(SeekFrom::Start(part.start))?;
    file.take(part.end - part.start).read_to_end(&mut bytes)?;
    Ok(bytes)
}

impl Chunk {
    /// The format of a file that can be cut up: one on a disk, not compressed, and what its name says.
    pub fn format_of(path: &Path) -> Option<PackedFormat> {
        PackedFormat::of(path).filter(|format| {
            path.is_file() && read_part(path, 0..HEAD_BYTES).is_ok_and(|head| format.recognises(&head))
        })
    }

    /// Reads the whole file once. Gives its sound records in chunks of about `size` bytes, and what is wrong with the rest.
    pub fn all_of(path: &Path, format: PackedFormat, size: u64) -> (Vec<Chunk>, Option<Problem>) {
        let mut scan = Scan { file: path.into(), format, chunks: Vec::new() };
        let damage = match format {
            PackedFormat::Positions(format) => scan.positions(format, size),
            PackedFormat::Games(format) => scan.games(format, size),
        };
        let (record, cause) = match damage {
            Ok(None) => return (scan.chunks, None),
            Ok(Some((record, cause))) => (u32::try_from(record + 1).ok(), cause),
            Err(error) => (None, error.into()),
        };
        let source = Source { file: scan.file, line: record };
        (scan.chunks, Some(Problem { source, cause, effect: Effect::Salvaged }))
    }

    pub fn file(&self) -> &Path {
        &self.file
    }

    pub fn games(&self) -> io::Result<Vec<Game>> {
        let bytes = read_part(&self.file, self.bytes.clone())?;
        if crc32fast::hash(&bytes) != self.checksum {
            return Err(io::Error::other("it has changed since it was first read"));
        }
        Ok(Collector::gather(&self.file, |found| import::read(self.format, &mut &bytes[..], found)).games)
    }
}

/// How many records come before the first that is damaged, and how.
type Damage = Option<(u64, Cause)>;

struct Scan {
    file: Arc<Path>,
    format: PackedFormat,
    chunks: Vec<Chunk>,
}

impl Scan {
    fn chunk(&self, start: u64, bytes: &[u8], positions: usize) -> Chunk {
        let (file, checksum) = (self.file.clone(), crc32fast::hash(bytes));
        Chunk { file, format: self.format, bytes: start..start + bytes.len() as u64, positions, checksum }
    }

    fn positions(&mut self, format: PositionFormat, size: u64) -> io::Result<Damage> {
        let (len, record) = (self.file.metadata()?.len(), format.record_bytes() as u64);
        let size = size.next_multiple_of(record);
        let check = |number: u64| {
            let bytes = read_part(&self.file, number * size..len.min((number + 1) * size))?;
            let records = (number * size / record..).zip(bytes.chunks(format.record_bytes()));
            let mut errors = records.filter_map(|(at, record)| Some((at, format.read(record).err()?)));
            let first = errors.next();
            let damaged = usize::from(first.is_some()) + errors.count();
            let sound = bytes.len().div_ceil(format.record_bytes()) - damaged;
            Ok((self.chunk(number * size, &bytes, sound), first, damaged as u64))
        };
        let checked: Vec<_> =
            (0..len.div_ceil(size)).into_par_iter().map(check).collect::<io::Result<_>>()?;
        let (first, damaged) =
            (checked.iter().find_map(|part| part.1), checked.iter().map(|part| part.2).sum::<u64>());
        self.chunks.extend(checked.into_iter().map(|part| part.0).filter(|chunk| chunk.positions > 0));
        Ok(first.map(|(at, error)| (at, Cause::DamagedData { error, later: damaged - 1 })))
    }

    fn games(&mut self, format: GameFormat, size: u64) -> io::Result<Damage> {
        let (mut blocks, mut games) = (Blocks::new(File::open(&self.file)?), 0);
        let (mut start, mut bytes, mut positions, mut room) = (0, Vec::new(), 0, size as usize);
        loop {
            let next = blocks.next_game(format);
            if next.as_ref().is_none_or(|(_, more)| !bytes.is_empty() && bytes.len() + more.len() > room) {
                self.chunks.extend((positions > 0).then_some(self.chunk(start, &bytes, positions)));
                (start, positions, room) = (start + bytes.len() as u64, 0, size as usize);
                bytes.clear();
            }
            let Some((game, more)) = next else { break };
            // A game may be longer than a chunk.
            while more.len() > room {
                room *= 2;
            }
            bytes.extend(more);
            (positions, games) = (positions + game.moves.len(), games + 1);
        }
        Ok(blocks.failure().map(|cause| (games, cause)))
    }
}
