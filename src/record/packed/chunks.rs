//! A packed file cut into chunks of whole records, which can be read in any order.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;

use super::flaws::Flaws;
use super::import::{self, SCORES_HEAD_BYTES, Scores};
use super::{Blocks, GameFormat, PackedFormat, PositionFormat};
use crate::record::collector::Collector;
use crate::record::{Cause, Effect, Game, Problem, Source};

const HEAD_BYTES: u64 = 4096;

#[derive(Clone, Debug)]
pub struct Chunk {
    file: Arc<Path>,
    format: PackedFormat,
    scores: Scores,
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
    pub fn all_of(path: &Path, format: PackedFormat, size: u64) -> (Vec<Chunk>, Vec<Problem>) {
        let head = read_part(path, 0..SCORES_HEAD_BYTES as u64).unwrap_or_default();
        let mut scan =
            Scan { file: path.into(), format, scores: format.scores_in(&head), chunks: Vec::new() };
        let outcome = match format {
            PackedFormat::Positions(format) => scan.positions(format, size),
            PackedFormat::Games(format) => scan.games(format, size),
        };
        let mut problems: Vec<_> = match outcome {
            Ok((flaws, failure)) => flaws.problems(failure).collect(),
            Err(error) => vec![(None, error.into(), Effect::Salvaged)],
        };
        problems.extend((scan.scores == Scores::Blank).then_some((None, Cause::NoScores, Effect::Doubtful)));
        let located = |(line, cause, effect)| Problem {
            source: Source { file: scan.file.clone(), line },
            cause,
            effect,
        };
        let problems = problems.into_iter().map(located).collect();
        (scan.chunks, problems)
    }

    pub fn file(&self) -> &Path {
        &self.file
    }

    pub fn games(&self) -> io::Result<Vec<Game>> {
        let bytes = read_part(&self.file, self.bytes.clone())?;
        if crc32fast::hash(&bytes) != self.checksum {
            return Err(io::Error::other("it has changed since it was first read"));
        }
        let blocks = Blocks::new(&bytes[..]);
        Ok(Collector::gather(&self.file, |found| {
            import::read_blocks(self.format, blocks, self.scores, found)
        })
        .games)
    }
}

/// With whatever ended the file early, and after how many records.
type Damage = (Flaws, Option<(u64, Cause)>);

struct Scan {
    file: Arc<Path>,
    format: PackedFormat,
    scores: Scores,
    chunks: Vec<Chunk>,
}

impl Scan {
    fn chunk(&self, start: u64, bytes: &[u8], positions: usize) -> Chunk {
        let (file, checksum) = (self.file.clone(), crc32fast::hash(bytes));
        let bytes = start..start + bytes.len() as u64;
        Chunk { file, format: self.format, scores: self.scores, bytes, positions, checksum }
    }

    fn positions(&mut self, format: PositionFormat, size: u64) -> io::Result<Damage> {
        let (len, record) = (self.file.metadata()?.len(), format.record_bytes() as u64);
        let size = size.next_multiple_of(record);
        let check = |number: u64| {
            let bytes = read_part(&self.file, number * size..len.min((number + 1) * size))?;
            let records = (number * size / record..).zip(bytes.chunks(format.record_bytes()));
            let mut flaws = Flaws::default();
            let sound = records.filter_map(|(at, record)| flaws.read(format, at, record)).count();
            Ok((self.chunk(number * size, &bytes, sound), flaws))
        };
        let checked: Vec<_> =
            (0..len.div_ceil(size)).into_par_iter().map(check).collect::<io::Result<_>>()?;
        let flaws = checked.iter().map(|part| part.1).fold(Flaws::default(), Flaws::followed_by);
        self.chunks.extend(checked.into_iter().map(|part| part.0).filter(|chunk| chunk.positions > 0));
        Ok((flaws, None))
    }

    fn games(&mut self, format: GameFormat, size: u64) -> io::Result<Damage> {
        let (mut blocks, mut flaws, mut games) = (Blocks::new(File::open(&self.file)?), Flaws::default(), 0);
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
            match game {
                Ok(game) => positions += game.moves.len(),
                Err(error) => flaws.add_damage(games, error),
            }
            games += 1;
        }
        Ok((flaws, blocks.failure().map(|cause| (games, cause))))
    }
}
