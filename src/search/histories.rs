//! What a thread has seen work: the histories of quiet moves and of captures.

use std::hint::select_unpredictable;

use crate::policy::is_tactical;
use crate::shogi::{Color, Move, Piece, PieceKind, Position, Square};
use crate::system::memory::large_table;

/// A piece arriving on a square, or a null move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PieceTo(u16);

impl PieceTo {
    pub const NONE: PieceTo = PieceTo((Piece::COUNT * Square::COUNT) as u16);
    const COUNT: usize = PieceTo::NONE.0 as usize + 1;

    pub fn new(landed: Piece, to: Square) -> PieceTo {
        PieceTo((landed.index() * Square::COUNT + to.index()) as u16)
    }

    #[inline(always)]
    pub fn of(position: &Position, mv: Move) -> PieceTo {
        PieceTo::new(position.landed_piece(mv), mv.to())
    }

    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// The moves one, two and four plies before a node.
pub type EarlierMoves = [PieceTo; 3];

/// History gravity: a running score that saturates at ±`LIMIT`, so that old news fades.
#[derive(Clone, Copy, Default)]
pub struct HistoryScore(i16);

impl HistoryScore {
    pub const LIMIT: i32 = 8192;

    pub fn get(self) -> i32 {
        self.0.into()
    }

    pub fn add(&mut self, bonus: i32) {
        let bonus = bonus.clamp(-HistoryScore::LIMIT, HistoryScore::LIMIT);
        self.0 = (self.get() + bonus - self.get() * bonus.abs() / HistoryScore::LIMIT) as i16;
    }
}

pub struct Histories {
    quiets: Vec<HistoryScore>,
    /// A row for each earlier move.
    continuations: Vec<HistoryScore>,
    /// For each earlier move, a bit for each piece with any continuation. Most have none, and
    /// reading their zeros would miss the cache.
    continued: Box<[u32; PieceTo::COUNT]>,
    captures: Vec<HistoryScore>,
}

/// The histories of one piece's quiet moves, by destination.
pub struct QuietRows<'a>([&'a [HistoryScore; Square::COUNT]; 4]);

impl QuietRows<'_> {
    #[inline(always)]
    pub fn to(&self, square: Square) -> i32 {
        let score = |row: usize| self.0[row][square.index()].get();
        // What followed the very last move says the most.
        (3 * score(0) + 6 * score(1) + 3 * score(2) + 2 * score(3)) >> 2
    }
}

fn quiet_slot(color: Color, mv: Move) -> usize {
    (color.index() * Move::ORIGINS + mv.origin_index()) * Square::COUNT + mv.to().index()
}

#[inline(always)]
fn capture_slot(position: &Position, mv: Move) -> usize {
    // No king is ever captured, so its number serves for promotions that take nothing.
    let captured = position.piece_at(mv.to()).map_or(PieceKind::King, Piece::kind);
    PieceTo::of(position, mv).index() * PieceKind::COUNT + captured.index()
}

impl Histories {
    pub fn new() -> Histories {
        Histories {
            quiets: vec![HistoryScore(0); 2 * Move::ORIGINS * Square::COUNT],
            continuations: large_table(PieceTo::COUNT * PieceTo::COUNT),
            continued: Box::new([0; PieceTo::COUNT]),
            captures: vec![HistoryScore(0); PieceTo::COUNT * PieceKind::COUNT],
        }
    }

    pub fn clear(&mut self) {
        for table in [&mut self.quiets, &mut self.continuations, &mut self.captures] {
            table.fill(HistoryScore(0));
        }
        self.continued.fill(0);
    }

    /// How well the quiet moves that differ from `mv` only in their destination have done, in
    /// general and after these moves.
    #[inline(always)]
    pub fn quiets_of(&self, mv: Move, landed: Piece, [one, two, four]: EarlierMoves) -> QuietRows<'_> {
        fn row(table: &[HistoryScore], start: usize) -> &[HistoryScore; Square::COUNT] {
            table[start..].first_chunk().expect("a row has every square")
        }
        let first = Square::from_index(0);
        let after = |earlier: PieceTo| {
            let start = earlier.index() * PieceTo::COUNT + PieceTo::new(landed, first).index();
            let is_continued = self.continued[earlier.index()] >> landed.index() & 1 == 1;
            // Nothing continues a null move.
            row(
                &self.continuations,
                select_unpredictable(is_continued, start, PieceTo::NONE.index() * PieceTo::COUNT),
            )
        };
        QuietRows([
            row(&self.quiets, quiet_slot(landed.color(), mv.redirected(first))),
            after(one),
            after(two),
            after(four),
        ])
    }

    /// How well a move has done so far, from the table for its kind.
    #[inline(always)]
    pub fn of(&self, position: &Position, mv: Move, earlier_moves: EarlierMoves) -> i32 {
        match is_tactical(position, mv) {
            true => self.captures[capture_slot(position, mv)].get(),
            false => self.quiets_of(mv, position.landed_piece(mv), earlier_moves).to(mv.to()),
        }
    }

    pub fn update_quiet(
        &mut self,
        color: Color,
        mv: Move,
        piece_to: PieceTo,
        earlier_moves: EarlierMoves,
        bonus: i32,
    ) {
        self.quiets[quiet_slot(color, mv)].add(bonus);
        for earlier in earlier_moves.into_iter().filter(|&earlier| earlier != PieceTo::NONE) {
            self.continuations[earlier.index() * PieceTo::COUNT + piece_to.index()].add(bonus);
            self.continued[earlier.index()] |= 1 << (piece_to.index() / Square::COUNT);
        }
    }

    pub fn update_capture(&mut self, position: &Position, mv: Move, bonus: i32) {
        self.captures[capture_slot(position, mv)].add(bonus);
    }
}
