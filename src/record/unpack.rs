//! Opens a file, and the files inside it if it is an archive, all in memory.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use super::compression::{self, Compression};
use super::limits::{self, Limit};
use super::packed::PackedFormat;
use super::problem::Cause;
use super::text;
use super::walk::{is_hidden, is_review_puzzle};

/// Enough of a file to tell what it is.
const HEAD_BYTES: u64 = 4096;
const TAR_MAGIC_OFFSET: usize = 257;
const TAR_NOTES_BYTES: u64 = 16 << 20;

pub enum Content<'a> {
    Text(Vec<u8>),
    /// To be read as it comes, since it may be larger than memory.
    Packed(PackedFormat, &'a mut dyn Read),
    Refused(Cause),
}

pub type Visitor<'a> = dyn FnMut(&Path, Content) -> ControlFlow<()> + 'a;

/// The packed format that a name claims: `a.psv`, or `a.psv.gz`.
pub fn packed_format(path: &Path) -> Option<PackedFormat> {
    let extension = path.extension()?;
    let is_compressed = compression::EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known));
    PackedFormat::of(if is_compressed { path.file_stem()?.as_ref() } else { path })
}

/// Visits the file at `path`, or its members in the order that they are stored.
pub fn unpack(path: &Path, visit: &mut Visitor) -> ControlFlow<()> {
    let allowance = Cell::new(0);
    let mut unpacker = Unpacker { visit, allowance: &allowance, room: limits::FILE_BYTES };
    let outcome = unpacker.open_file(path);
    unpacker.account_for(path, outcome)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Container {
    Compressed(Compression),
    Tar,
    Zip,
    SevenZip,
    Unsupported(&'static str),
}

impl Container {
    fn of(head: &[u8]) -> Option<Container> {
        if let Some(compression) = Compression::of(head) {
            return Some(Container::Compressed(compression));
        }
        Some(match head {
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Container::Zip,
            [b'7', b'z', 0xbc, 0xaf, ..] => Container::SevenZip,
            [b'R', b'a', b'r', b'!', 0x1a, ..] => Container::Unsupported("RAR"),
            [_, _, b'-', b'l', b'h', b'0'..=b'7', b'-', ..] => Container::Unsupported("LZH"),
            _ => match head.get(TAR_MAGIC_OFFSET..)? {
                [b'u', b's', b't', b'a', b'r', 0, ..] | [b'u', b's', b't', b'a', b'r', b' ', b' ', 0, ..] => {
                    Container::Tar
                }
                _ => return None,
            },
        })
    }
}

/// Why the reading of a file ended early.
enum Halt {
    Refused(Cause),
    /// The visitor has seen enough.
    Stopped,
}

impl<E: Into<Cause>> From<E> for Halt {
    fn from(error: E) -> Halt {
        Halt::Refused(error.into())
    }
}

fn damaged(error: impl std::error::Error) -> Halt {
    io::Error::other(format!("the archive is damaged, encrypted or packed in an unknown way ({error})"))
        .into()
}

/// Fails once the allowance for unpacked bytes is spent.
struct Metered<'a, R> {
    inner: R,
    allowance: &'a Cell<u64>,
}

impl<R: Read> Read for Metered<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        self.allowance.set(self.allowance.get().saturating_sub(count as u64));
        if self.allowance.get() == 0 { Err(io::Error::other(Limit::UnpackedBytes)) } else { Ok(count) }
    }
}

struct Unpacker<'a, 'v> {
    visit: &'a mut Visitor<'v>,
    /// Shared by all the archives nested in one file.
    allowance: &'a Cell<u64>,
    /// The memory left for zips and 7zs inside one another.
    room: u64,
}

impl<'a> Unpacker<'a, '_> {
    fn open_file(&mut self, path: &Path) -> Result<(), Halt> {
        let mut file = File::open(path)?;
        let metadata = file.metadata()?;
        self.allowance.set(limits::UNPACKED_BYTES + limits::UNPACKED_RATIO * metadata.len());
        let head = read_head(&mut file)?;
        match Container::of(&head) {
            // These are read where they lie, so they may be larger than memory.
            Some(container @ (Container::Zip | Container::SevenZip)) if metadata.is_file() => {
                file.rewind()?;
                self.open_indexed(path, container, BufReader::new(file), 1)
            }
            _ => self.open(path, &mut head.as_slice().chain(file), metadata.len(), 0),
        }
    }

    fn account_for(&mut self, path: &Path, outcome: Result<(), Halt>) -> ControlFlow<()> {
        match outcome {
            Ok(()) => ControlFlow::Continue(()),
            Err(Halt::Stopped) => ControlFlow::Break(()),
            Err(Halt::Refused(cause)) => (self.visit)(path, Content::Refused(cause)),
        }
    }

    fn metered<R>(&self, inner: R) -> Metered<'a, R> {
        Metered { inner, allowance: self.allowance }
    }

    /// `size` is 0 if unknown. `depth` counts the containers around `reader`.
    fn open(&mut self, path: &Path, reader: &mut dyn Read, size: u64, depth: usize) -> Result<(), Halt> {
        let head = read_head(reader)?;
        let mut whole = head.as_slice().chain(reader);
        // Before any magic number, which packed data can start with by chance.
        if let Some(format) = packed_format(path).filter(|format| format.recognises(&head)) {
            return (self.visit)(path, Content::Packed(format, &mut whole))
                .continue_value()
                .ok_or(Halt::Stopped);
        }
        match Container::of(&head) {
            None if text::is_binary(&head) => Err(Cause::NotARecord.into()),
            None => {
                let bytes = read_whole(whole, size, limits::FILE_BYTES)?;
                (self.visit)(path, Content::Text(bytes)).continue_value().ok_or(Halt::Stopped)
            }
            Some(_) if depth == limits::ARCHIVE_DEPTH => Err(Limit::ArchiveDepth.into()),
            Some(Container::Unsupported(name)) => {
                Err(Cause::UnreadableFile(format!("unpack this {name} archive first")).into())
            }
            Some(Container::Compressed(compression)) => {
                self.open(path, &mut self.metered(compression.decoder(&mut whole)), 0, depth + 1)
            }
            Some(Container::Tar) => self.open_tar(path, &mut whole, depth + 1),
            Some(container) => {
                let (room, bytes) = (self.room, read_whole(whole, size, self.room)?);
                self.room -= bytes.len() as u64;
                let outcome = self.open_indexed(path, container, Cursor::new(bytes), depth + 1);
                self.room = room;
                outcome
            }
        }
    }

    /// A bad member costs only itself, unless the archive has used up its allowance.
    fn open_member(
        &mut self,
        archive: &Path,
        name: &[u8],
        reader: &mut dyn Read,
        size: u64,
        depth: usize,
    ) -> Result<(), Halt> {
        if size >= self.allowance.get() && size > limits::FILE_BYTES {
            return Err(Limit::UnpackedBytes.into());
        }
        // Japanese archives name their members in CP932.
        let name = text::decode(name).replace(':', "_");
        let parts = name.split(['/', '\\']).filter(|part| !matches!(*part, "" | "." | ".."));
        if parts.clone().any(|part| is_hidden(part.as_ref())) || is_review_puzzle(name.as_ref()) {
            return Ok(());
        }
        let path = archive.join(parts.collect::<PathBuf>());
        let outcome = self.open(&path, reader, size, depth);
        if self.allowance.get() == 0 {
            return Err(Limit::UnpackedBytes.into());
        }
        self.account_for(&path, outcome).continue_value().ok_or(Halt::Stopped)
    }

    fn open_tar(&mut self, path: &Path, reader: &mut dyn Read, depth: usize) -> Result<(), Halt> {
        // Long names and other notes on a member are read whole, so they get an allowance of their own.
        let for_notes = Cell::new(TAR_NOTES_BYTES);
        for entry in tar::Archive::new(Metered { inner: &mut *reader, allowance: &for_notes }).entries()? {
            let mut entry = entry?;
            for_notes.set(entry.size().saturating_add(TAR_NOTES_BYTES));
            if entry.header().entry_type().is_file() {
                let (name, size) = (entry.path_bytes().into_owned(), entry.size());
                self.open_member(path, &name, &mut entry, size, depth)?;
            }
            io::copy(&mut entry, &mut io::sink())?;
            for_notes.set(TAR_NOTES_BYTES);
        }
        // The checksum of a compressed archive comes last.
        io::copy(reader, &mut io::sink())?;
        Ok(())
    }

    fn open_indexed(
        &mut self,
        path: &Path,
        container: Container,
        source: impl Read + Seek,
        depth: usize,
    ) -> Result<(), Halt> {
        if container == Container::Zip {
            self.open_zip(path, source, depth)
        } else {
            self.open_7z(path, source, depth)
        }
    }

    fn open_zip(&mut self, path: &Path, source: impl Read + Seek, depth: usize) -> Result<(), Halt> {
        let mut archive = zip::ZipArchive::new(source).map_err(damaged)?;
        for index in 0..archive.len() {
            match archive.by_index(index) {
                Ok(member) if member.is_file() => {
                    let (name, size) = (member.name_raw().to_vec(), member.size());
                    self.open_member(path, &name, &mut self.metered(member), size, depth)?;
                }
                Ok(_) => {}
                Err(error) => {
                    self.account_for(path, Err(damaged(error))).continue_value().ok_or(Halt::Stopped)?
                }
            }
        }
        Ok(())
    }

    fn open_7z(&mut self, path: &Path, source: impl Read + Seek, depth: usize) -> Result<(), Halt> {
        let mut archive = sevenz_rust2::ArchiveReader::new_with_memory_limit(
            source,
            sevenz_rust2::Password::empty(),
            limits::DECODER_BYTES >> 10,
        )
        .map_err(damaged)?;
        // With more threads it unpacks whole blocks ahead, out of the meter's sight.
        archive.set_thread_count(1);
        let mut outcome = Ok(());
        let finished = archive.for_each_entries(|entry, reader| {
            if outcome.is_ok() && !entry.is_directory() {
                let mut reader = self.metered(reader);
                outcome = self
                    .open_member(path, entry.name().as_bytes(), &mut reader, entry.size(), depth)
                    .and_then(|()| {
                        // The next member starts where this one ends.
                        io::copy(&mut reader, &mut io::sink())?;
                        Ok(())
                    });
            }
            Ok(outcome.is_ok())
        });
        outcome.and(finished.map_err(damaged))
    }
}

fn read_head(reader: &mut dyn Read) -> io::Result<Vec<u8>> {
    let mut head = Vec::with_capacity(HEAD_BYTES as usize);
    reader.take(HEAD_BYTES).read_to_end(&mut head)?;
    Ok(head)
}

fn read_whole(reader: impl Read, size: u64, most: u64) -> Result<Vec<u8>, Cause> {
    if size <= most {
        let mut bytes = Vec::with_capacity(size as usize);
        if reader.take(most + 1).read_to_end(&mut bytes)? as u64 <= most {
            bytes.shrink_to_fit();
            return Ok(bytes);
        }
    }
    Err(Limit::FileBytes.into())
}
