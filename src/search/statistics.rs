//! What a thread has seen work: move histories, and corrections to the evaluation.

use super::depth::Depth;
use super::parameters as tuned;
use crate::eval::Score;
use crate::shogi::{Color, Move, Piece, PieceKind, Position, Square, split_mix};
use crate::system::memory::large_table;

/// A piece arriving on a square, or a pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Arrival(u16);

impl Arrival {
    pub const NONE: Arrival = Arrival((Piece::COUNT * Square::COUNT) as u16);
    const COUNT: usize = Arrival::NONE.0 as usize + 1;

    pub fn new(landed: Piece, to: Square) -> Arrival {
        Arrival((landed.index() * Square::COUNT + to.index()) as u16)
    }

    pub fn of(position: &Position, mv: Move) -> Arrival {
        Arrival::new(position.landed_piece(mv), mv.to())
    }

    fn index(self) -> usize {
        self.0.into()
    }
}

/// The moves one, two and four plies before a node.
pub type Antecedents = [Arrival; 3];

/// A running score that saturates at ±`LIMIT`, so that old news fades.
#[derive(Clone, Copy, Default)]
struct Tally(i16);

impl Tally {
    const LIMIT: i32 = 8192;

    fn get(self) -> i32 {
        self.0.into()
    }

    fn add(&mut self, bonus: i32) {
        let bonus = bonus.clamp(-Tally::LIMIT, Tally::LIMIT);
        self.0 = (self.get() + bonus - self.get() * bonus.abs() / Tally::LIMIT) as i16;
    }
}

const CORRECTION_SLOTS: usize = 1 << 14;

pub struct Statistics {
    quiets: Vec<Tally>,
    /// A row for each earlier move.
    continuations: Vec<Tally>,
    captures: Vec<Tally>,
    /// How far searches came out above the evaluation: by hands, by kings and by last moves.
    corrections: Vec<[Tally; 3]>,
}

fn quiet_slot(color: Color, mv: Move) -> usize {
    (color.index() * Move::ORIGINS + mv.origin_index()) * Square::COUNT + mv.to().index()
}

fn capture_slot(position: &Position, mv: Move) -> usize {
    // No king is ever captured, so its number serves for promotions that take nothing.
    let captured = position.piece_at(mv.to()).map_or(PieceKind::King, Piece::kind);
    Arrival::of(position, mv).index() * PieceKind::COUNT + captured.index()
}

fn correction_slots(position: &Position, [last, before, _]: Antecedents) -> [usize; 3] {
    let us = position.side_to_move();
    let hands = u64::from(position.hand(us).bits()) << 32 | u64::from(position.hand(!us).bits());
    let kings = Color::ALL.map(|color| position.king(color).map_or(0, Square::index));
    let keys = [hands, (kings[0] << 8 | kings[1]) as u64, (last.index() << 16 | before.index()) as u64];
    keys.map(|key| (split_mix(key) as usize ^ us.index()) % CORRECTION_SLOTS)
}

impl Statistics {
    pub fn new() -> Statistics {
        Statistics {
            quiets: vec![Tally(0); 2 * Move::ORIGINS * Square::COUNT],
            continuations: large_table(Arrival::COUNT * Arrival::COUNT),
            captures: vec![Tally(0); Arrival::COUNT * PieceKind::COUNT],
            corrections: vec![[Tally(0); 3]; CORRECTION_SLOTS],
        }
    }

    pub fn clear(&mut self) {
        for table in [&mut self.quiets, &mut self.continuations, &mut self.captures] {
            table.fill(Tally(0));
        }
        self.corrections.fill([Tally(0); 3]);
    }

    /// How well a quiet move has done, in general and after these moves.
    #[inline]
    pub fn quiet(&self, color: Color, mv: Move, arrival: Arrival, antecedents: Antecedents) -> i32 {
        let after = antecedents
            .map(|earlier| self.continuations[earlier.index() * Arrival::COUNT + arrival.index()].get());
        self.quiets[quiet_slot(color, mv)].get() + after[0] + after[1] + after[2] / 2
    }

    pub fn capture(&self, position: &Position, mv: Move) -> i32 {
        self.captures[capture_slot(position, mv)].get()
    }

    pub fn reward_quiet(
        &mut self,
        color: Color,
        mv: Move,
        arrival: Arrival,
        antecedents: Antecedents,
        bonus: i32,
    ) {
        self.quiets[quiet_slot(color, mv)].add(bonus);
        for earlier in antecedents.into_iter().filter(|&earlier| earlier != Arrival::NONE) {
            self.continuations[earlier.index() * Arrival::COUNT + arrival.index()].add(bonus);
        }
    }

    pub fn reward_capture(&mut self, position: &Position, mv: Move, bonus: i32) {
        self.captures[capture_slot(position, mv)].add(bonus);
    }

    pub fn corrected(&self, evaluation: Score, position: &Position, antecedents: Antecedents) -> Score {
        let slots = correction_slots(position, antecedents).into_iter().enumerate();
        let total: i32 = slots.map(|(kind, slot)| self.corrections[slot][kind].get()).sum();
        (evaluation + total * tuned::GREATEST_CORRECTION / (3 * Tally::LIMIT)).undecided()
    }

    /// Notes that a search of `depth` came out `error` points above the corrected evaluation.
    pub fn correct(&mut self, position: &Position, antecedents: Antecedents, error: i32, depth: Depth) {
        let bonus = (error * depth.whole_plies() / 2).clamp(-Tally::LIMIT / 6, Tally::LIMIT / 6);
        for (kind, slot) in correction_slots(position, antecedents).into_iter().enumerate() {
            self.corrections[slot][kind].add(bonus);
        }
    }
}
