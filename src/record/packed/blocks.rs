//! Whole records from a packed file of any size, which is read a block at a time.

use std::io::Read;

use super::{GameFormat, PackedError};
use crate::record::{Cause, Game, Limit, limits};

const BLOCK_BYTES: u64 = 1 << 20;

pub struct Blocks<R> {
    reader: R,
    bytes: Vec<u8>,
    /// How many of `bytes` have been handed out.
    taken: usize,
    failure: Option<Cause>,
}

impl<R: Read> Blocks<R> {
    pub fn new(reader: R) -> Blocks<R> {
        Blocks { reader, bytes: Vec::new(), taken: 0, failure: None }
    }

    /// With its bytes, which a damaged game has too if it still tells where it ends. One that does not ends the file.
    pub fn next_game(&mut self, format: GameFormat) -> Option<(Result<Game, PackedError>, &[u8])> {
        let len = loop {
            let mut rest = &self.bytes[self.taken..];
            match format.skip(&mut rest).map(|()| self.bytes.len() - self.taken - rest.len()) {
                Err(PackedError::Truncated) if self.refill().is_some() => {}
                len => break len.ok(),
            }
        };
        match (format.read(&mut &self.bytes[self.taken..]), len) {
            (game, Some(len)) => return Some((game, self.take(len))),
            (Ok(_) | Err(PackedError::Truncated), None) => {}
            (Err(error), None) => drop(self.failure.get_or_insert(Cause::DamagedData { error, later: 0 })),
        }
        None
    }

    /// Up to so many bytes from the start, before any is taken.
    pub(super) fn head(&mut self, most: usize) -> &[u8] {
        self.refill();
        &self.bytes[..most.min(self.bytes.len())]
    }

    pub(super) fn next_record(&mut self, len: usize) -> Option<&[u8]> {
        while self.bytes.len() - self.taken < len {
            self.refill()?;
        }
        Some(self.take(len))
    }

    /// Once no record is left: why, unless the file simply ended.
    pub fn failure(&mut self) -> Option<Cause> {
        let truncated = Cause::DamagedData { error: PackedError::Truncated, later: 0 };
        self.failure.take().or((self.taken < self.bytes.len()).then_some(truncated))
    }

    fn take(&mut self, len: usize) -> &[u8] {
        self.taken += len;
        &self.bytes[self.taken - len..self.taken]
    }

    /// `None` if no more bytes came. Those before a failure still count.
    fn refill(&mut self) -> Option<()> {
        self.bytes.drain(..std::mem::take(&mut self.taken));
        let before = self.bytes.len();
        if before > limits::GAME_BYTES {
            self.failure = Some(Limit::GameBytes.into());
        } else if self.failure.is_none() {
            self.failure =
                (&mut self.reader).take(BLOCK_BYTES).read_to_end(&mut self.bytes).err().map(Cause::from);
        }
        (self.bytes.len() > before).then_some(())
    }
}
