//! Reads a packed file as games.

use std::io::Read;

use super::{Blocks, GameFormat, PackedError, PackedFormat, PositionFormat, ScoredPosition};
use crate::record::collector::Collector;
use crate::record::{Cause, Effect, Game, Limit, RecordedMove, limits};
use crate::shogi::Position;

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
    let mut blocks = Blocks::new(reader);
    let next = match format {
        PackedFormat::Positions(format) => read_positions(format, &mut blocks, found),
        PackedFormat::Games(format) => read_games(format, &mut blocks, found),
    };
    if let Some((record, cause)) = next.zip(blocks.failure()) {
        found.report(Some(record), cause, Effect::Salvaged);
    }
}

/// Gives the number of the record that would have come next, unless `found` has seen enough.
fn read_games(format: GameFormat, blocks: &mut Blocks<impl Read>, found: &mut Collector) -> Option<u32> {
    let mut record = 1u32;
    while let Some((game, _)) = blocks.next_game(format) {
        match game.moves.len() > limits::PLIES {
            true => found.report(Some(record), Limit::Plies.into(), Effect::Skipped),
            false => found.add(record, game),
        }
        record = record.saturating_add(1);
        if found.is_done() {
            return None;
        }
    }
    Some(record)
}

/// Likewise. A damaged record costs only itself.
fn read_positions(
    format: PositionFormat,
    blocks: &mut Blocks<impl Read>,
    found: &mut Collector,
) -> Option<u32> {
    let (mut chain, mut first_damage, mut damaged, mut record) = (None::<Chain>, None, 0, 1u32);
    while let Some(bytes) = blocks.next_record(format.record_bytes()) {
        match format.read(bytes) {
            Ok(scored) => {
                if let Some(ended) = chain.take_if(|chain| !chain.leads_to(&scored)) {
                    found.add(ended.first_record, ended.game);
                }
                chain.get_or_insert_with(|| Chain::new(record, &scored)).push(scored);
            }
            Err(error) => {
                first_damage.get_or_insert((record, error));
                damaged += 1;
            }
        }
        record = record.saturating_add(1);
        if found.is_done() {
            return None;
        }
    }
    if let Some(last) = chain {
        found.add(last.first_record, last.game);
    }
    if let Some((record, error)) = first_damage {
        found.report(Some(record), Cause::DamagedData { error, later: damaged - 1 }, Effect::Salvaged);
    }
    Some(record)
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
