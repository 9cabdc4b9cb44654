//! Reads a packed file of any size as games, a block at a time.

use std::io::Read;

use super::{GameFormat, PackedError, PackedFormat, PositionFormat, ScoredPosition};
use crate::record::collector::Collector;
use crate::record::{Cause, Effect, Game, Limit, RecordedMove, limits};
use crate::shogi::Position;

const BLOCK_BYTES: u64 = 1 << 20;

impl PackedFormat {
    /// Whether a file that starts with `head` is of this format.
    pub(in crate::record) fn recognises(self, mut head: &[u8]) -> bool {
        match self {
            PackedFormat::Positions(format) => {
                let records = head.chunks_exact(format.record_bytes());
                let count = records.len();
                2 * records.filter(|record| format.read(record).is_ok()).count() >= count.max(1)
            }
            PackedFormat::Games(_) if head.is_empty() => false,
            PackedFormat::Games(format) => loop {
                match format.read(&mut head) {
                    // Such a game can be four bytes, which prove little.
                    Ok(game) if game.moves.is_empty() => {}
                    Ok(_) | Err(PackedError::Truncated) => break true,
                    Err(_) => break false,
                }
            },
        }
    }
}

pub fn read(format: PackedFormat, reader: &mut dyn Read, found: &mut Collector) {
    let mut blocks = Blocks { reader, unread: Vec::new(), record: 1, failure: None };
    match format {
        PackedFormat::Positions(format) => read_positions(format, &mut blocks, found),
        PackedFormat::Games(format) => read_games(format, &mut blocks, found),
    }
    let truncated = Cause::DamagedData { error: PackedError::Truncated, later: 0 };
    if let Some(cause) = blocks.failure.or((!blocks.unread.is_empty()).then_some(truncated)) {
        found.report(Some(blocks.record), cause, Effect::Salvaged);
    }
}

struct Blocks<'a> {
    reader: &'a mut dyn Read,
    unread: Vec<u8>,
    /// The number of the first record in `unread`.
    record: u32,
    failure: Option<Cause>,
}

impl Blocks<'_> {
    /// Whether more bytes came. Those before a failure still count.
    fn refill(&mut self) -> bool {
        let before = self.unread.len();
        if before > limits::GAME_BYTES {
            self.failure = Some(Limit::GameBytes.into());
        } else if self.failure.is_none() {
            self.failure = self.reader.take(BLOCK_BYTES).read_to_end(&mut self.unread).err().map(Cause::from);
        }
        self.unread.len() > before
    }
}

/// A damaged game ends the file, since only its own end tells where the next begins.
fn read_games(format: GameFormat, blocks: &mut Blocks, found: &mut Collector) {
    while blocks.refill() {
        let (mut rest, mut used) = (&blocks.unread[..], 0);
        loop {
            match format.read(&mut rest) {
                Ok(game) if game.moves.len() > limits::PLIES => {
                    found.report(Some(blocks.record), Limit::Plies.into(), Effect::Skipped);
                }
                Ok(game) => found.add(blocks.record, game),
                Err(PackedError::Truncated) => break,
                Err(error) => return blocks.failure = Some(Cause::DamagedData { error, later: 0 }),
            }
            (used, blocks.record) = (blocks.unread.len() - rest.len(), blocks.record.saturating_add(1));
            if found.is_done() {
                return;
            }
        }
        blocks.unread.drain(..used);
    }
}

/// A damaged record costs only itself.
fn read_positions(format: PositionFormat, blocks: &mut Blocks, found: &mut Collector) {
    let (mut chain, mut first_damage, mut damaged) = (None::<Chain>, None, 0);
    while blocks.refill() {
        for record in blocks.unread.chunks_exact(format.record_bytes()) {
            match format.read(record) {
                Ok(scored) => {
                    if let Some(ended) = chain.take_if(|chain| !chain.leads_to(&scored)) {
                        found.add(ended.first_record, ended.game);
                    }
                    chain.get_or_insert_with(|| Chain::new(blocks.record, &scored)).push(scored);
                }
                Err(error) => {
                    first_damage.get_or_insert((blocks.record, error));
                    damaged += 1;
                }
            }
            blocks.record = blocks.record.saturating_add(1);
            if found.is_done() {
                return;
            }
        }
        blocks.unread.drain(..blocks.unread.len() - blocks.unread.len() % format.record_bytes());
    }
    if let Some(last) = chain {
        found.add(last.first_record, last.game);
    }
    if let Some((record, error)) = first_damage {
        found.report(Some(record), Cause::DamagedData { error, later: damaged - 1 }, Effect::Salvaged);
    }
}

/// Records of which each follows from the move of the one before.
struct Chain {
    first_record: u32,
    game: Game,
    end: Position,
}

impl Chain {
    fn new(first_record: u32, first: &ScoredPosition) -> Chain {
        let game = Game { outcome: first.outcome, ..Game::new(first.position.clone()) };
        Chain { first_record, game, end: first.position.clone() }
    }

    fn leads_to(&self, next: &ScoredPosition) -> bool {
        (self.end.key(), self.game.outcome) == (next.position.key(), next.outcome)
            && self.game.final_score.is_none()
            && self.game.moves.len() < limits::PLIES
    }

    fn push(&mut self, next: ScoredPosition) {
        match next.mv {
            Some(mv) => {
                self.end.play(mv);
                self.game.moves.push(RecordedMove::new(mv, Some(next.score)));
            }
            None => self.game.final_score = Some(next.score),
        }
    }
}
